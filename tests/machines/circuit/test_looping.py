"""A trace that goes round and round must look like the display that it was taken from."""

import random
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from machines.errors import InputError
from machines.instruments.meter import Meter
from tests.machines.circuit.models import duty_of
from tests.machines.circuit.rig import MS, US, bits, build, cut, duty, matrix, names, scan, timed, vcd_text, write
from tests.support import EFFORT, probe, same_state


def picture(rng, columns=6, rows=8):
    return [rng.getrandbits(rows) | 3 for _ in range(columns)]


# Each of these gives the steps of one whole pattern, and its displays.


def by_columns(rng):
    return scan(picture(rng), 8), [matrix(6, 8)]


def by_rows(rng):
    return scan(picture(rng), 8, scanned="r", data="c"), [matrix(8, 6)]


def by_rows_with_one_led_in_each(rng):
    return scan([1, 2, 1, 4, 1, 8], 4, scanned="r", data="c"), [matrix(4, 6)]


def with_no_blanking(rng):
    steps = [(bits("c", 6, 1 << line) | bits("r", 8, value), 400 * US) for line, value in enumerate(picture(rng))]
    return steps, [matrix(6, 8)]


def with_pwm_blanking(rng):
    steps = []
    for line, value in enumerate(picture(rng)):
        steps.append((bits("c", 6, 0) | bits("r", 8, value), 20 * US))
        steps += [({f"c{line}": 1}, 30 * US), ({f"c{line}": 0}, 70 * US)] * 4
    return steps, [matrix(6, 8)]


def with_bit_planes(rng):
    steps = [step for plane in range(3) for step in scan(picture(rng), 8, 80 * US << plane)]
    return steps, [matrix(6, 8, shades=True)]


def with_planes_of_one_length(rng):
    """Two LEDs are dimmed by being lit in only some of the scans."""
    planes = [[255] * 5 + [last] for last in (255, 254, 252)]
    return [step for plane in planes for step in scan(plane, 8, 200 * US)], [matrix(6, 8, shades=True)]


def beyond_the_first_tile(rng):
    steps, _ = by_columns(rng)
    return steps, [matrix(6, 8) | {"columns": ["GND"] * 32 + names("c", 6)}]


def after_a_steady_lamp(rng):
    steps, displays = by_columns(rng)
    return steps, [{"name": "power", "shape": "matrix", "columns": ["VCC"], "rows": ["VCC"]}, *displays]


def charlieplexed(rng):
    steps = []
    for anode in range(5):
        cathodes = {f"p{pin}": rng.choice((0, 0, "z")) for pin in range(5)}
        steps += [(dict.fromkeys(cathodes, "z"), 20 * US), (cathodes | {f"p{anode}": 1}, 400 * US)]
    return steps, [{"shape": "matrix", "columns": names("p", 5), "rows": names("!p", 5)}]


PATTERNS = [
    *(by_columns, by_rows, by_rows_with_one_led_in_each, with_no_blanking, with_pwm_blanking, with_bit_planes),
    *(with_planes_of_one_length, beyond_the_first_tile, after_a_steady_lamp, charlieplexed),
]


def assert_loops_in_step(machine, steps, display, length_ns):
    """Each stretch of one pattern's length, wherever the seam falls in it, has the light of one pattern."""
    pattern, period_ns = timed(steps)
    expected = duty_of(display, pattern, period_ns)
    machine.run_for(3 * length_ns / 1e9)
    for _ in range(length_ns // period_ns + 1):
        assert_allclose(duty(machine, period_ns), expected, atol=1e-5)
    result = probe(machine, 0, 20 * period_ns / 1e9)
    assert_allclose(result["duty"]["matrix"], expected, atol=1e-5)
    assert result["warnings"] == []


@pytest.mark.parametrize("seed", range(3 * EFFORT))
@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_capture_from_any_phase_to_any_other_loops_in_step(tmp_path, pattern, seed):
    rng = random.Random(seed)
    steps, displays = pattern(rng)
    period_ns = timed(steps)[1]
    first = rng.randrange(period_ns)
    trace = cut(timed(steps * 8)[0], first, first + rng.randrange(4 * period_ns, 7 * period_ns))
    assert_loops_in_step(build(tmp_path, *trace, displays), steps, displays[-1], trace[1])


@pytest.mark.parametrize(
    "start_up",
    [
        [(bits("c", 6, 0) | bits("r", 8, 0), 40 * MS)],
        [(bits("c", 6, 63) | bits("r", 8, 255), 20 * MS), (bits("c", 6, 0), 20 * MS)],
        [*scan([255] * 6, 8), (bits("c", 6, 0), 40 * MS)],
        [*scan([255] * 6, 8) * 3, (bits("c", 6, 0), 40 * MS)],
    ],
    ids=["a pause", "a lamp test", "one scan and a pause", "three scans and a pause"],
)
def test_a_start_up_is_played_only_once(tmp_path, start_up):
    steps, displays = by_columns(random.Random(0))
    instants, end = timed(start_up + steps * 16)
    trace = cut(instants, 0, end - 777 * US)
    assert_loops_in_step(build(tmp_path, *trace, displays), steps, displays[0], trace[1])


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_glitches_are_not_taken_for_scans(tmp_path, seed):
    """An analyser may catch a decoder between two addresses, and may end its capture with noise."""
    rng = random.Random(seed)
    steps, displays = with_no_blanking(rng)
    instants, period_ns = timed(steps * 6)[0], timed(steps)[1]
    length_ns = 5 * period_ns + 1000 * US
    glitches_at = [*rng.sample(range(10 * US + 1, length_ns, 200 * US), 5), length_ns - 90, length_ns - 50]
    glitches = [(at + 20 * is_over, {"c0": 1 - is_over}) for at in glitches_at for is_over in (0, 1)]
    glitches = [(at, levels) for at, levels in glitches if at % period_ns > 400 * US]
    machine = build(tmp_path, *cut(sorted(instants + glitches, key=lambda each: each[0]), 0, length_ns), displays)
    assert machine.script.source.scan_s == pytest.approx(period_ns / 1e9)
    assert_allclose(duty(machine, 40 * period_ns), duty_of(displays[0], *timed(steps)), atol=1e-4)


def test_a_stall_that_recurs_is_not_cut_out(tmp_path):
    steps, displays = by_columns(random.Random(0))
    trace = timed([*steps * 4, (bits("c", 6, 0), 40 * MS)] * 4 + steps * 4)
    warnings = probe(build(tmp_path, *trace, displays), 0.5, 0.5)["warnings"]
    assert any(warning.startswith("Flicker") for warning in warnings)


def test_every_picture_of_an_animation_comes_round_again(tmp_path):
    trace = timed([step for frame in range(8) for step in scan([1 << frame] * 4, 8) * 5])
    machine = build(tmp_path, *trace, [matrix(4, 8)])
    machine.run_for(3 * trace[1] / 1e9)
    assert duty(machine, trace[1]).all()


def test_a_trace_whose_scanning_stops_is_repeated_whole(tmp_path):
    trace = timed([*scan([1, 2, 3], 2) * 4, (bits("c", 3, 0), 5 * MS)])
    machine = build(tmp_path, *trace, [matrix(3, 2)])
    assert machine.notes == ["pins.vcd lasts 10 ms, and then starts again (no scan was seen to come round in it)"]
    assert_allclose(duty(machine, 5 * trace[1]), duty_of(matrix(3, 2), *trace), atol=1e-6)


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_it_does_not_matter_how_time_is_cut_into_runs(tmp_path, seed):
    rng = random.Random(seed)
    launch = write(
        tmp_path, *cut(timed(scan(picture(rng), 8) * 5)[0], 123, 9 * MS), [matrix(6, 8, column_storage_ns=30_000)]
    )
    whole, pieces = launch.build(), launch.build()
    meter = Meter(pieces)
    for piece_us in np.diff([0, *sorted(rng.sample(range(50_000), 60)), 50_000]):
        pieces.run_for(piece_us / 1e6, meter)
    assert_allclose(meter.duties["matrix"], duty(whole, 50 * MS), atol=1e-6)
    assert np.array_equal(whole.script.netlist.nets.words, pieces.script.netlist.nets.words)
    whole, pieces = launch.build(), launch.build()
    whole.run(50)
    for _ in range(50):
        pieces.run(1)
    assert same_state(whole, pieces)


@pytest.mark.parametrize(("skip_s", "slower"), [(0, 1), (1.2345, 1), (0.5, 3)])
def test_a_warning_gives_the_time_in_the_trace(tmp_path, skip_s, slower):
    steps = []
    for line, value in enumerate([0x0F, 0xF0, 0x33, 0xCC]):
        steps += [(bits("c", 4, 1 << line), 50 * US), (bits("r", 8, value), 950 * US)]
    machine = build(tmp_path, *cut(timed(steps * 6)[0], 0, 21_300 * US), [matrix(4, 8)], slower=slower)
    (warning,) = [each for each in probe(machine, skip_s, 0.1)["warnings"] if each.startswith("Ghosting")]
    column, at_ms = re.search(r"column (\d) is selected at ([\d.]+) ms", warning).groups()
    assert float(at_ms) < 21.3 and float(at_ms) % 4 == int(column)


@pytest.mark.parametrize("slower", [2.5, 1000])
def test_slower_stretches_the_trace(tmp_path, slower):
    steps = scan([1, 2, 3], 2, 900, 100)
    machine = build(tmp_path, *cut(timed(steps * 50)[0], 0, 140_500), [matrix(3, 2)], slower=slower)
    result = probe(machine, 0.0002 * slower, 0.0003 * slower)
    assert_allclose(result["duty"]["matrix"], [[0.3, 0], [0, 0.3], [0.3, 0.3]], atol=1e-5)
    assert result["leds"]["matrix"]["refresh_hz"][0][0] == pytest.approx(1e9 / 3000 / slower, rel=1e-4)


@pytest.mark.parametrize("slower", [1, 1e6])
@pytest.mark.parametrize("length_ns", [2, 99_999, 100_000, 10**14])
def test_a_trace_of_one_change_plays_at_any_length(tmp_path, length_ns, slower):
    machine = build(tmp_path, [(0, {"c0": 0, "r0": 1}), (1, {"c0": 1})], length_ns, [matrix(1, 1)], slower=slower)
    expected = 0.5 if (length_ns, slower) == (2, 1e6) else 1
    assert_allclose(probe(machine, 0.01, 0.02)["duty"]["matrix"], [[expected]], atol=1e-4)


def test_a_trace_too_short_to_repeat_holds_its_last_levels_and_says_so(tmp_path):
    machine = build(tmp_path, *timed(scan([1, 2], 2, 100, 10)), [matrix(2, 2)])
    assert "too short to repeat; `slower = 1000`" in machine.notes[0]
    assert_allclose(duty(machine, 10 * MS), [[0, 0], [0, 1]], atol=1e-4)


def test_a_trace_with_no_length_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"pins\.vcd: this trace lasts no time"):
        build(tmp_path, [(0, {"c0": 1, "r0": 1})], 0, [matrix(1, 1)])


def test_a_trace_with_no_changes_shows_nothing_and_says_so(tmp_path):
    launch = write(tmp_path, [(0, {"c0": 1, "r0": 1})], MS, [matrix(1, 1)])
    (tmp_path / "pins.vcd").write_text(re.sub(r"(?m)^1_.*\n", "", vcd_text([(0, {"c0": 1, "r0": 1})], MS)))
    assert [warning.split(":")[0] for warning in probe(launch.build(), 0, 0.01)["warnings"]] == ["Nothing shows"]


@pytest.mark.parametrize(("step_ns", "is_too_fast"), [(5, False), (2, True)])
def test_a_dense_trace_is_exact_or_says_that_it_is_not(tmp_path, step_ns, is_too_fast):
    trace = timed([({"c0": 1, "r0": 1}, step_ns), ({"c0": 0}, step_ns)] * (50_000 // step_ns))
    result = probe(build(tmp_path, *trace, [matrix(1, 1)]), 0, 0.003)
    assert any(warning.startswith("Too fast") for warning in result["warnings"]) == is_too_fast
    assert is_too_fast or result["duty"]["matrix"] == [[pytest.approx(0.5, abs=2e-3)]]
