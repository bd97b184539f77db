"""Mistakes of a beginner's that would otherwise pass without a word."""

import json

import pytest
from typer.testing import CliRunner

import main
from machines import api

HEADER = "$timescale 1us $end $var wire 4 c digit $end $var wire 7 r segment $end $enddefinitions $end"
NUMERALS = [0x06, 0x5B, 0x4F, 0x66]


def write(folder, states, rows="segment"):
    """`states` has the digits, the segments and the microseconds of each."""
    lines, now = [HEADER], 0
    for digits, segments, length in states:
        lines.append(f"#{now} b{digits:b} c b{segments:b} r")
        now += length
    (folder / "a.vcd").write_text("\n".join([*lines, f"#{now}\n"]))
    (folder / "a.toml").write_text(
        f'source = "a.vcd"\n[[displays]]\nshape = "digits"\ncolumns = "digit"\nrows = "{rows}"'
    )
    return folder / "a.toml"


def scan(dwell_us, shapes=NUMERALS):
    return [(1 << digit, segments, dwell_us) for digit, segments in enumerate(shapes)]


def warnings_of(path):
    board = api.load("circuit", path)
    board.run(1)
    return board.warnings


def test_segments_that_are_the_wrong_way_round_are_read_the_right_way(tmp_path):
    assert warnings_of(write(tmp_path, scan(1000) * 9)) == []
    (warning,) = warnings_of(write(tmp_path, scan(1000) * 9, rows="!segment"))
    assert warning.startswith('Inside out: the dark segments read "1234"')


def test_shapes_of_ones_own_are_left_alone(tmp_path):
    assert warnings_of(write(tmp_path, scan(1000, [0x01, 0x02, 0x20, 0x41]) * 9)) == []


def test_a_scan_too_slow_to_flicker_is_still_a_fault(tmp_path):
    (warning,) = warnings_of(write(tmp_path, scan(100_000) * 3))
    assert warning.startswith("Flicker: a scan takes 400 ms")


def test_a_light_that_runs_along_is_no_scan(tmp_path):
    assert warnings_of(write(tmp_path, scan(100_000, [0x40] * 4) * 3)) == []


def test_a_capture_of_one_scan_is_repeated_whole(tmp_path):
    board = api.load("circuit", write(tmp_path, scan(1000, [0x06, 0x5B, 0x06, 0x5B]) + scan(1000)[:1]))
    board.run(1)
    assert board.duty["digits"].max(axis=1) == pytest.approx([0.4, 0.2, 0.2, 0.2])
    assert "no scan was seen to come round" in board.notes[0]


def test_a_clock_and_a_latch_that_have_changed_places_are_named(shared, tmp_path):
    cases = shared / "cases/circuit"
    wiring = (cases / "matrix-595.toml").read_text()
    (tmp_path / "a.toml").write_text(wiring.replace("D13", "D99").replace("D10", "D13").replace("D99", "D10"))
    board = api.load("circuit", tmp_path / "a.toml", loads=[cases / "matrix-595.vcd"])
    board.run(0.1)
    assert "Crossed wires: the latch of 'sr' pulses about 16 times" in board.warnings[0]


def test_probe_looks_at_the_whole_of_a_long_trace(tmp_path):
    late = [state for n in range(4) for state in [(1 << n, NUMERALS[n - 1], 500), (1 << n, NUMERALS[n], 2000)]]
    clean = [
        state for n in range(4) for state in [(0, NUMERALS[n], 10), (1 << n, NUMERALS[n], 2480), (0, NUMERALS[n], 10)]
    ]
    path = write(tmp_path, clean * 110 + late * 100 + clean * 520)
    (warning,) = json.loads(CliRunner().invoke(main.cli, ["probe", str(path), "--json"]).stdout)["warnings"]
    assert warning.startswith("Ghosting: digit 1 is selected at 1.1000 s")


def test_no_tail_lights_the_crossing_of_a_charlieplexed_pin_with_itself(tmp_path):
    path = write(tmp_path, scan(1000) * 3)
    path.write_text(
        'source = "a.vcd"\ndisplays = [{shape="matrix", columns="digit", rows="!digit", row_storage_ns=9000}]'
    )
    board = api.load("circuit", path)
    board.run(0.012)
    assert (board.duty["matrix"] > 0).tolist() == [[column != row for row in range(4)] for column in range(4)]
