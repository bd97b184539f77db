"""A spinning display's light must fall in the arcs that it was meant for, lap after lap."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from machines.circuit.plan import ARCS_PER_TURN
from machines.errors import InputError
from tests.machines.circuit.rig import MS, US, build, cut, matrix, write

SPOKES = {"r0": (90, 100), "r1": (270, 275)}  # the arcs from which and up to which each LED is lit
PULSES = {
    "clean": [0, 200 * US],
    "bouncing as it begins": [0, 10 * US, 30 * US, 50 * US, 90 * US, 2 * MS],
    "long, and bouncing as it ends": [0, 15 * MS, 15 * MS + 20 * US, 15 * MS + 50 * US],
    "long, with a short gap": [0, 35_900 * US],
}
ARM = matrix(1, 2, spin="propeller") | {"columns": ["VCC"]}


def turns(lengths_ns, pulse=PULSES["clean"]):
    """The instants of some turns. `pulse` has the times of the index's edges."""
    instants, start = [(0, dict.fromkeys(SPOKES, 0))], 0
    for length in lengths_ns:
        instants += [(start + time, {"hall": 1 - edge % 2}) for edge, time in enumerate(pulse)]
        for net, arcs in SPOKES.items():
            instants += [(start + length * arc // ARCS_PER_TURN, {net: 1 - edge}) for edge, arc in enumerate(arcs)]
        start += length
    return sorted(instants, key=lambda instant: instant[0])


def light_by_arc(machine, seconds):
    light = np.zeros((ARCS_PER_TURN, len(SPOKES)))
    machine.run_for(seconds, lambda output: np.add.at(light, output.arcs, output.light["matrix"].sum(axis=(1, 2))))
    return light


def assert_spokes(machine, seconds):
    light = light_by_arc(machine, seconds)
    for led, arcs in zip(light.T, SPOKES.values(), strict=True):
        assert list(np.flatnonzero(led > 1e-4 * led.max())) == list(range(*arcs))


@pytest.mark.parametrize("pulse", PULSES)
@pytest.mark.parametrize(("first_ms", "end_ms"), [(1, 144), (5, 130), (20, 161), (33, 80)])
def test_the_index_holds_the_picture_still(tmp_path, pulse, first_ms, end_ms):
    trace = cut(turns([36 * MS] * 5, PULSES[pulse]), first_ms * MS, end_ms * MS)
    machine = build(tmp_path, *trace, [ARM | {"index": "hall"}])
    assert_spokes(machine, 0.7)
    assert machine.rotor.rpm == pytest.approx(60 / 0.036)
    assert any("bounces" in note for note in machine.notes) == ("bouncing" in pulse)
    assert "rpm" not in machine.dials


def test_a_short_pulse_just_after_the_trace_begins_is_no_bounce(tmp_path):
    machine = build(tmp_path, *cut(turns([36 * MS] * 3), 35_900 * US, 100 * MS), [ARM | {"index": "hall"}])
    assert machine.notes == ["pins.vcd lasts 64.1 ms, and then repeats its last turn"]
    assert_spokes(machine, 0.3)


def test_the_picture_stands_still_while_the_speed_wanders(tmp_path):
    instants = turns([ms * MS for ms in (40, 40, 36, 45, 38, 42, 40, 40, 40)])
    assert_spokes(build(tmp_path, *cut(instants, MS, 325 * MS), [ARM | {"index": "hall"}]), 1.5)


def test_an_index_may_be_active_low_and_slowed_down(tmp_path):
    instants = [
        (time // 100, {net: level ^ (net == "hall") for net, level in levels.items()})
        for time, levels in turns([36 * MS] * 5)
    ]
    assert_spokes(build(tmp_path, *cut(instants, 50 * US, 1500 * US), [ARM | {"index": "!hall"}], slower=100), 0.7)


def test_a_first_pulse_that_comes_very_late_costs_nothing(tmp_path):
    instants = [(0, {"hall": 0, "r0": 1, "r1": 0}), *((10**13 + 20 * n, {"hall": 1 - n % 2}) for n in range(8))]
    machine = build(tmp_path, instants, 10**13 + 150, [ARM | {"index": "hall"}], slower=1e6)
    assert_allclose(light_by_arc(machine, 0.08)[:, 0], 0.08 / ARCS_PER_TURN, rtol=1e-2)


def test_one_pulse_cannot_time_a_turn_unless_the_speed_is_given(tmp_path):
    trace = cut(turns([36 * MS] * 2), 0, 72 * MS)
    with pytest.raises(InputError, match=r"pins\.vcd: it has 1 index pulse.*give the display an rpm"):
        build(tmp_path, *trace, [ARM | {"index": "hall"}])
    machine = build(tmp_path, *trace, [ARM | {"index": "hall", "rpm": 60 / 0.036}])
    assert_spokes(machine, 0.5)
    assert any("dial" in note for note in machine.notes)


def test_with_no_index_the_dial_sets_the_speed(tmp_path):
    machine = build(tmp_path, turns([50 * MS] * 2), 100 * MS, [ARM | {"rpm": 1200}])
    assert_spokes(machine, 0.5)
    machine.settings["rpm"] = 600
    assert list(np.flatnonzero(light_by_arc(machine, 0.1)[:, 0] > 1e-7)) == [*range(45, 50), *range(225, 230)]
    machine.settings["rpm"] = 0
    assert np.count_nonzero(light_by_arc(machine, 0.1)[:, 0]) == 1


def test_a_speed_on_the_command_line_comes_before_that_in_the_file(tmp_path):
    launch = write(tmp_path, turns([50 * MS] * 2), 100 * MS, [ARM | {"rpm": 700}])
    assert launch.build().settings["rpm"] == 700
    assert_spokes(replace(launch, settings={"rpm": 1200}).build(), 0.3)
