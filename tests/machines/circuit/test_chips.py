"""Each chip against its model, through wiring files and traces."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.machines.circuit.models import Max7219, duty_of, panel_duty_of
from tests.machines.circuit.random_circuits import (
    KINDS,
    PINS,
    noise,
    random_chip,
    random_network,
    random_panel,
    showing,
)
from tests.machines.circuit.rig import MS, US, build, duty, names, sent, timed
from tests.support import EFFORT, probe, watch

SEEDS = range(6 * EFFORT)
SERIAL = {"data": "data", "clock": "clock", "latch": "latch"}
WHOLE_SCANS_NS = 840 * Max7219.SLOT_NS  # of any number of digits up to 8


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_chip_does_as_its_model(tmp_path, kind, seed):
    rng = random.Random(f"{kind} {seed}")
    chip, outputs = random_chip(rng, "u", kind, PINS)
    trace, display = noise(rng, PINS, 400), showing(outputs)
    expected = duty_of(display, *trace, [chip])
    assert expected.any()
    assert_allclose(duty(build(tmp_path, *trace, [display], [chip]), trace[1]), expected, atol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_chips_feed_chips_in_whatever_order_the_file_has_them(tmp_path, seed):
    rng = random.Random(seed)
    chips, outputs = random_network(rng, 5)
    trace, display = noise(rng, PINS, 300), showing(rng.sample(outputs, 32))
    machine = build(tmp_path, *trace, [display], rng.sample(chips, len(chips)))
    assert_allclose(duty(machine, trace[1]), duty_of(display, *trace, chips), atol=1e-6)


@pytest.mark.parametrize("seed", range(3 * EFFORT))
@pytest.mark.parametrize(("kind", "width"), [("74hc595", 8), ("stp16cp05", 16)])
def test_chips_joined_by_their_serial_outputs_are_one_long_chain(tmp_path, kind, width, seed):
    trace = noise(random.Random(seed), [*SERIAL, "p0"], 500)
    first = {"name": "near", "kind": kind} | SERIAL
    second = first | {"name": "far", "data": "near.out"}
    machine = build(tmp_path, *trace, [showing(names("near.", width) + names("far.", width))], [second, first])
    expected = duty_of(showing(names("near.", 2 * width)), *trace, [first | {"count": 2}])
    assert_allclose(duty(machine, trace[1]), expected, atol=1e-6)


@pytest.mark.parametrize(("kind", "width", "sign"), [("74hc595", 8, ""), ("stp16cp05", 16, "!")])
def test_the_first_word_sent_reaches_the_end_of_the_longest_chain(tmp_path, kind, width, sign):
    instants, end = timed(sent([0b1011, *[0] * 31], width))
    display = {"shape": "matrix", "columns": [f"{sign}u.{31 * width}..{31 * width + 4}"], "rows": ["VCC"]}
    machine = build(tmp_path, instants, end + MS, [display], [{"name": "u", "kind": kind, "count": 32} | SERIAL])
    machine.run_for(end / 1e9)
    assert_allclose(duty(machine, MS)[:, 0], [1, 1, 0, 1, 0], atol=1e-6)


@pytest.mark.parametrize("size", [(1, 4), (5, 8), (32, 16), (33, 32), (64, 32), (128, 64)], ids=str)
def test_a_panel_does_as_its_model(tmp_path, size):
    rng = random.Random(str(size))
    panel, nets = random_panel(rng, *size)
    trace = noise(rng, nets, 300 + 10 * size[0], 5 * US)
    expected = panel_duty_of(panel, *trace)
    assert expected[0].any() and expected[-1].any()
    assert_allclose(duty(build(tmp_path, *trace, [panel]), trace[1], "hub75"), expected, atol=1e-6)


def digits_of(name, stem):
    return {"name": name, "shape": "digits", "columns": [f"!{stem}.dig0..7"], "rows": [f"{stem}.a..g", f"{stem}.dp"]}


@pytest.mark.parametrize("seed", range(10 * EFFORT))
def test_a_chain_of_max7219s_shows_what_its_registers_say(tmp_path, seed):
    """The chain is two chips, and a third on their serial output. Loads come after any number of words."""
    rng = random.Random(seed)
    models, in_chain, steps = [Max7219() for _ in range(3)], [0] * 3, []
    loads = [[Max7219.RUNNING << 8 | 1] * 3]
    for _ in range(30):
        words = [rng.getrandbits(16) for _ in range(rng.choice((1, 3, 3, 4)))]
        loads.append([word for word in words if word >> 8 & 15 not in (12, 15) or rng.random() < 0.3])
    for words in loads:
        steps += sent(words, 16)
        in_chain = [*reversed(words), *in_chain][:3]
        for model, word in zip(models, in_chain, strict=True):
            model.load(word)
    instants, end = timed(steps)
    near = {"name": "near", "kind": "max7219", "count": 2} | SERIAL
    far = near | {"name": "far", "count": 1, "data": "near.out"}
    displays = [digits_of("first", "near"), digits_of("second", "near.1"), digits_of("third", "far")]
    machine = build(tmp_path, instants, end, displays, [far, near])
    machine.run_for(end / 1e9 + 0.002)
    duties = watch(machine, WHOLE_SCANS_NS / 1e9).duties
    assert_allclose(list(duties.values()), [model.duty() for model in models], atol=2e-5)


def max7219(tmp_path, words, storage_ns=0, **keys):
    trace = timed([step for word in words for step in sent([word], 16)])
    display = digits_of("digits", "u") | {"column_storage_ns": storage_ns}
    return build(tmp_path, *trace, [display], [{"name": "u", "kind": "max7219"} | SERIAL], **keys)


@pytest.mark.parametrize("first", [0, 8])
def test_a_max7219_has_the_font_of_code_b(tmp_path, first):
    words = [0x9FF, 0xA0F, 0xB07, 0xC01, *(digit + 1 << 8 | first + digit for digit in range(8))]
    machine, model = max7219(tmp_path, words), Max7219()
    for word in words:
        model.load(word)
    machine.run_for(0.01)
    assert_allclose(duty(machine, 10 * MS, "digits"), model.duty(), atol=2e-5)


@pytest.mark.parametrize(("digits", "slower"), [(8, 1), (3, 1), (1, 1), (8, 100)])
def test_a_max7219_scans_6400_digits_a_second_however_slow_the_trace(tmp_path, digits, slower):
    machine = max7219(tmp_path, [0x1FF, 0xA07, 0xB00 | digits - 1, 0xC01], slower=slower)
    machine.run_for(0.05)
    machine.tracing = True
    outputs = []
    machine.run(30, outputs.append)
    rises = sum(np.sum(np.diff(output.traces["digits"].columns.astype(int) & 1) > 0) for output in outputs)
    assert rises == pytest.approx(0.03 * 6400 / digits, abs=1)


def test_a_max7219_blanks_between_digits_for_long_enough_that_a_transistor_lets_go(tmp_path):
    machine = max7219(tmp_path, [0x10F, 0x2F0, 0xA0F, 0xB01, 0xC01], storage_ns=4000)
    result = probe(machine, 0.01, 0.01)
    assert (result["warnings"], np.max(result["leds"]["digits"]["ghost_share"])) == ([], 0)


def test_a_max7219_is_dark_until_it_is_woken(tmp_path):
    assert not duty(max7219(tmp_path, [0x1FF, 0xA0F, 0xB07]), 10 * MS, "digits").any()
