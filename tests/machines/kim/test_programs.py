"""Our own programs, judged by their light alone."""

import numpy as np
import pytest

from machines.frontend.launch import Launch
from tests.support import tap, watch

FRAME_S = 0.008


def started(program):
    machine = Launch("kim", program).build()
    machine.run_for(0.02)
    return machine


def film(machine, count, seconds):
    return [watch(machine, seconds) for _ in range(count)]


def levels(glimpses):
    return np.array([glimpse.duty("digits").max(axis=1) for glimpse in glimpses])


def test_text_is_even():
    seen = watch(started("text"), 1)
    duty = seen.duty("digits")
    assert seen.text == "5CAn0n"
    assert duty[duty > 0] == pytest.approx(0.16, abs=0.003)


@pytest.mark.parametrize(("program", "count"), [("bright-digit", 6), ("bright-segment", 1)])
def test_the_bright_part_has_over_ten_times_the_duty(program, count):
    duty = watch(started(program), 1).duty("digits")
    assert (np.count_nonzero(duty), np.count_nonzero(duty[1] > 10 * duty[0].max())) == (36, count)
    assert duty[1, 6] == duty.max()


def test_the_glow_slides_to_each_end_and_back():
    seen = levels(film(started("sliding-glow"), 70, 5 * FRAME_S))
    places = seen.argmax(axis=1)
    assert places[np.diff(places, prepend=-1) != 0].tolist() == [0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0]
    assert seen.max() > 20 * seen.min() > 0


def test_words_fade_through_many_levels():
    seen = film(started("fade"), 160, 4 * FRAME_S)
    first = levels(seen)[:50, 0]
    assert len(set(first.round(3))) > 15
    assert (np.diff(first[:22]) > -5e-3).all()
    assert (np.diff(first[30:]) < 5e-3).all()
    assert {glimpse.text for glimpse in seen} >= {"FADEIn", "H0LD0n", "5LIPBy"}


def test_the_message_scrolls_a_place_at_a_time():
    machine, texts = started("scroller"), []
    for _ in range(8):
        machine.run_for(15 * FRAME_S)
        texts.append(watch(machine, FRAME_S).text)
        machine.run_for(16 * FRAME_S)
    assert texts == ["     0nLy 0nE "[place : place + 6] for place in range(8)]


def test_interrupts_alone_keep_the_counter_lit():
    machine = started("irq-refresh")
    machine.run_for(12.4)
    seen = watch(machine, 0.009)
    assert 110 < int(seen.text) < 125
    machine.board.cpu.p |= 0x04
    machine.board.system.may_interrupt = 0
    machine.board.cpu.irq_from = 1 << 60
    machine.run_for(0.01)
    assert np.count_nonzero(levels([watch(machine, 0.1)])) == 1


def test_a_key_switches_the_ghosts():
    machine, ghosts = started("ghosting"), []
    for _ in range(3):
        duty = watch(machine, 0.2).duty("digits")
        ghosts.append(duty[1::2].max() / duty.max())
        tap(machine, "5")
    assert ghosts == [pytest.approx(0.13, abs=0.04), 0, pytest.approx(0.13, abs=0.04)]


def mole(machine):
    while not (holes := np.flatnonzero(watch(machine, 2 * FRAME_S).duty("digits")[:, 2])).size:
        assert machine.seconds < 100
    return holes[0]


def test_moles_scores_hits_and_ends_after_three_misses():
    machine, holes = started("moles"), []
    assert watch(machine, 0.1).text == "PLAy  "
    tap(machine, "GO")
    for _ in range(43):
        holes.append(mole(machine))
        tap(machine, str(holes[-1] + 1))
    assert set(holes) == set(range(6))
    tap(machine, str((mole(machine) + 1) % 6 + 1))
    machine.run_for(6)  # two more get away
    assert watch(machine, 0.1).text == "EnD 43"
    tap(machine, "GO")
    machine.run_for(12)
    assert watch(machine, 0.1).text == "EnD 00"
