"""Displays of every shape and of the largest sizes, and what `probe` makes of them."""

import json
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from machines.frontend.launch import Launch
from machines.frontend.probe import examine
from machines.frontend.reports import probe_text
from machines.instruments.trace_buffer import banks
from tests.machines.circuit.models import duty_of
from tests.machines.circuit.random_circuits import either_way, noise, random_panel
from tests.machines.circuit.rig import MS, US, bits, build, matrix, names, scan, timed, wiring_text
from tests.support import probe, watch

SHAPES = [("matrix", 1, 1), ("matrix", 33, 1), ("matrix", 1, 33), ("matrix", 64, 64)]
SHAPES += [("digits", 64, 8), ("digits", 4, 7), ("cube", 16, 256), ("cube", 3, 9)]


def noisy(shape, columns, rows, **keys):
    """Return a trace and a display."""
    rng = random.Random(columns * rows)
    display = matrix(columns, rows, shape=shape, **keys)
    trace = noise(rng, display["columns"] + display["rows"], 100)
    return trace, display | {side: either_way(rng, display[side]) for side in ("columns", "rows")}


def report(machine, length_ns, vcd=None):
    """Return what `probe` prints with --json, and without."""
    result, inspector = examine(machine, 0, length_ns / 1e9, vcd=vcd)
    return json.loads(json.dumps(result, allow_nan=False)), probe_text(machine, result, inspector)


def replay(folder, original, name, shape, seconds):
    """Return the duties, as [column, row], that a circuit gets from the out.vcd of another machine's display."""
    display = original.displays[name]
    sides = {
        key: [f"{side.noun} {label}".replace(" ", "_") for label in side.labels]
        for key, side in (("columns", display.columns), ("rows", display.rows))
    }
    for side in ("column", "row"):
        sides[f"{side}_storage_ns"] = getattr(display.glow, f"{side}s").storage_cycles / original.clock_hz * 1e9
    (folder / "again.toml").write_text(wiring_text([{"shape": shape} | sides], source="out.vcd"))
    return watch(Launch("circuit", str(folder / "again.toml")).build(), seconds).duties[shape]


@pytest.mark.parametrize(
    "tails", [{}, {"column_storage_ns": 7000, "row_storage_ns": 15_500}], ids=["at once", "with tails"]
)
@pytest.mark.parametrize(("shape", "columns", "rows"), SHAPES)
def test_a_display_has_the_duties_of_its_model_and_so_has_its_dump(tmp_path, shape, columns, rows, tails):
    trace, display = noisy(shape, columns, rows, **tails)
    machine, expected = build(tmp_path, *trace, [display]), duty_of(display, *trace)
    result, text = report(machine, trace[1], tmp_path / "out.vcd")
    assert_allclose(result["duty"][shape], expected, atol=2e-6)
    assert {np.shape(figure) for figure in result["leds"][shape].values()} == {(columns, rows)}
    assert f"\n{shape}:" in text
    assert_allclose(replay(tmp_path, machine, shape, shape, trace[1] / 1e9), expected, atol=2e-6)


def test_several_displays_each_have_their_own_light_and_their_own_wires_in_a_dump(tmp_path):
    trace, large = noisy("matrix", 40, 40, column_storage_ns=3000)
    displays = [
        matrix(3, 7, shape="digits", name="clock", row_storage_ns=9000),
        large,
        matrix(2, 4, shape="cube"),
        matrix(5, 2, name="bar graph"),
    ]
    machine = build(tmp_path, *trace, displays)
    result, _ = report(machine, trace[1], tmp_path / "out.vcd")
    assert list(result["duty"]) == ["clock", "matrix", "cube", "bar graph"]
    for (name, duty), display in zip(result["duty"].items(), displays, strict=True):
        assert_allclose(duty, duty_of(display, *trace), atol=2e-6)
        assert_allclose(replay(tmp_path, machine, name, display["shape"], trace[1] / 1e9), duty, atol=2e-6)


@pytest.mark.parametrize("size", [(8, 4), (128, 64)], ids=str)
def test_a_panel_is_reported_by_pixel_and_dumped_with_its_inputs(tmp_path, size):
    rng = random.Random(0)
    panel, nets = random_panel(rng, *size)
    trace = noise(rng, nets, 600, 2 * US)
    machine = build(tmp_path, *trace, [panel])
    result, text = report(machine, trace[1], tmp_path / "out.vcd")
    assert {np.shape(each) for each in (result["duty"]["hub75"], *result["leds"]["hub75"].values())} == {(*size, 3)}
    assert "\nhub75:" in text
    dump = (tmp_path / "out.vcd").read_text()
    assert all(f" net_{net} $end" in dump for net in nets)
    assert dump.count("$var") == sum(len(bank.bits) for bank in banks(machine))


@pytest.mark.parametrize("segments", [7, 8])
def test_64_digits_are_read_as_text(tmp_path, segments):
    trace = timed(scan([0x06, 0x5B, 0x4F, 0x66] * 16, segments, 100 * US))
    result, text = report(build(tmp_path, *trace, [matrix(64, segments, shape="digits")]), trace[1])
    assert result["text"] == "1234" * 16 and result["text"] in text


@pytest.mark.parametrize(
    ("machine", "program", "name", "shape"),
    [
        ("tec1", None, "digits", "digits"),
        ("tec1", "matrix.asm", "matrix", "matrix"),
        ("cube", "rain", "cube", "cube"),
        ("kim", "bright-digit", "digits", "digits"),
    ],
)
def test_the_dump_of_another_machine_gives_a_circuit_the_same_duties(tmp_path, machine, program, name, shape):
    if program == "matrix.asm":
        program = tmp_path / program
        program.write_text(" org 800h\n ld b,1\nagain: ld a,b\n out (3),a\n xor 5Ah\n out (4),a\n rlc b\n jr again\n")
    original = Launch(machine, program and str(program)).build()
    expected = probe(original, 0.5, 0.2, vcd=tmp_path / "out.vcd")["duty"][name]
    again = original.displays[name].arrange(replay(tmp_path, original, name, shape, 0.2))
    assert np.max(expected) > 0.01
    assert_allclose(again, expected, atol=2e-6)


def kinds_of_warning(tmp_path, steps, display):
    machine = build(tmp_path, *timed(steps * 8), [display])
    return {warning.split(":")[0]: warning for warning in probe(machine, 0, 0.2)["warnings"]}


def inverted(display, side):
    return display | {side: [f"!{net}" for net in display[side]]}


@pytest.mark.parametrize(
    ("side", "steps", "display"),
    [
        ("columns", scan([0x06, 0x5B, 0x4F, 0x66], 8), matrix(4, 8, shape="digits")),
        ("rows", scan([0x06, 0x5B, 0x4F, 0x66], 8, scanned="r", data="c"), matrix(8, 4)),
        ("columns", scan([0xFF << 8 * layer for layer in range(8)], 64), matrix(8, 64, shape="cube")),
        ("rows", scan([0xF0F << line for line in range(7)], 40, scanned="r", data="c"), matrix(40, 7)),
    ],
    ids=["digits", "a matrix by rows", "a cube of 8", "a long sign"],
)
def test_a_scan_that_is_wired_inside_out_is_noticed(tmp_path, side, steps, display):
    assert kinds_of_warning(tmp_path, steps, display) == {}
    assert (
        f"add a ! before each of the {side}" in kinds_of_warning(tmp_path, steps, inverted(display, side))["Inside out"]
    )


@pytest.mark.parametrize(("lit_ns", "blank_ns"), [(400 * US, 20 * US), (50 * US, 400 * US)], ids=["bright", "dim"])
@pytest.mark.parametrize("columns", [8, 64])
def test_a_dark_diagonal_is_not_taken_for_a_scan_inside_out(tmp_path, columns, lit_ns, blank_ns):
    steps = scan([255 ^ 1 << column % 8 for column in range(columns)], 8, lit_ns, blank_ns)
    assert "Inside out" not in kinds_of_warning(tmp_path, steps, matrix(columns, 8))


def test_lines_that_float_where_they_should_conduct_show_nothing(tmp_path):
    steps = [(bits("c", 3, 1 << line) | {"r0": "z", "r1": 0}, MS) for line in range(3)]
    assert list(kinds_of_warning(tmp_path, steps, matrix(3, 2))) == ["Nothing shows"]
    assert kinds_of_warning(tmp_path, steps, inverted(matrix(3, 2), "rows")) == {}


def test_a_trace_that_lights_late_is_not_said_to_show_nothing(tmp_path):
    instants = [(0, dict.fromkeys(names("c", 1) + names("r", 1), 0)), (900 * MS, {"c0": 1, "r0": 1})]
    assert probe(build(tmp_path, instants, 1000 * MS, [matrix(1, 1)]), 0, 0.5)["warnings"] == []
