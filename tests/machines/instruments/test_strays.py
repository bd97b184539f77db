"""Stray light is what shows between two pictures, and never light that a program means to give."""

import random

import numpy as np
import pytest

from machines.instruments.strays import Strays, find_strays, stray_seconds

DWELL_S, WRITE_S = 1e-3, 5e-6


def strays_of(states, swapped=False):
    """`states` has the columns, the rows and the seconds of each."""
    columns, rows, lengths_s = map(np.array, zip(*states, strict=True))
    sides = [columns.astype(np.uint32), rows.astype(np.uint32)]
    strays = Strays.zeroed()
    times_s = np.cumsum(lengths_s) - lengths_s
    find_strays(strays, times_s, *(sides[::-1] if swapped else sides), np.arange(len(states), dtype=np.int32))
    return stray_seconds(strays).T if swapped else stray_seconds(strays)


def one_at_a_time(columns, old, new):
    for bit in range(8):
        if (old ^ new) >> bit & 1:
            old ^= 1 << bit
            yield columns, old, WRITE_S


def scan(pictures, order):
    """Show each picture on the next of four columns. `order` says when the rows are written."""
    states = [(1, pictures[0], DWELL_S)]
    for number, rows in enumerate(pictures[1:], 1):
        before, old, _ = states[-1]
        column = 1 << number % 4
        if order == "too soon":
            states += [*one_at_a_time(before, old, rows), (0, rows, WRITE_S)]
        elif order == "too late":
            states += [(0, old, WRITE_S), (column, old, WRITE_S), *one_at_a_time(column, old, rows)]
        else:
            states += [(0, old, WRITE_S), *one_at_a_time(0, old, rows)]
        states.append((column, rows, DWELL_S))
    return [*states, (0, 0, DWELL_S)]


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("order", ["too soon", "too late", "while blank"])
def test_stray_light_is_all_that_falls_on_leds_outside_the_picture(order, swapped):
    rng = random.Random(order)
    for _ in range(30):
        picture = [rng.randrange(1, 256) for _ in range(4)]
        states = scan(picture * 3, order)
        expected = np.zeros((32, 32))
        for columns, rows, seconds in states:
            for column in range(4):
                if columns >> column & 1:
                    expected[column, :8] += seconds * ((rows & ~picture[column]) >> np.arange(8) & 1)
        assert expected.any() == (order != "while blank")
        assert strays_of(states, swapped) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("planes", [(0, 1, 2, 3), (3, 2, 1, 0), (0, 1, 2), (2, 1, 0)])
@pytest.mark.parametrize("blanking", [False, True])
def test_bit_planes_are_not_taken_for_ghosts(planes, blanking):
    rng = random.Random(1)
    for _ in range(30):
        picture = [{plane: rng.randrange(16) for plane in planes} for _ in range(4)]
        states = []
        for column in [*range(4)] * 3:
            for plane in planes:
                if blanking and states:
                    states += [(0, states[-1][1], WRITE_S), (0, picture[column][plane], WRITE_S)]
                states.append((1 << column, picture[column][plane], DWELL_S * 2**plane))
        assert not strays_of(states).any()


def test_a_column_that_is_shown_briefly_is_dim_and_no_ghost():
    turn = [(1, 3, DWELL_S), (0, 3, WRITE_S), (2, 3, 10 * WRITE_S), (0, 3, WRITE_S), (0, 12, WRITE_S), (4, 12, DWELL_S)]
    assert not strays_of([*turn, (0, 12, WRITE_S), (0, 3, WRITE_S)] * 3).any()
