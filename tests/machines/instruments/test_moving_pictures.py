"""A picture that moves leaves LEDs dark for as long as a slow scan does, and only the slow scan is a fault."""

import pytest

from machines import api

WIRING = 'source = "a.vcd"\ndisplays = [{shape = "matrix", columns = ["column"], rows = ["row"]}]'


def warnings_of(tmp_path, states):
    """`states` has the columns, the rows and the microseconds of each."""
    lines, now = ["$timescale 1us $end $var wire 4 c column $end $var wire 4 r row $end $enddefinitions $end"], 0
    for columns, rows, length in states:
        lines.append(f"#{now} b{columns:b} c b{rows:b} r")
        now += length
    (tmp_path / "a.vcd").write_text("\n".join([*lines, f"#{now}\n"]))
    (tmp_path / "a.toml").write_text(WIRING)
    board = api.load("circuit", tmp_path / "a.toml")
    board.run(1)
    return [warning.partition(":")[0] for warning in board.warnings]


@pytest.mark.parametrize("scans_a_step", [8, 15, 40])
def test_scrolling_is_neither_flicker_nor_uneven(tmp_path, scans_a_step):
    stripes = [3, 12, 5, 3, 10, 9, 6]
    states = [
        (1 << column, stripes[(scan // scans_a_step + column) % 7], 1000) for scan in range(260) for column in range(4)
    ]
    assert warnings_of(tmp_path, states) == []


def test_a_slow_scan_flickers_even_if_it_is_dimmed_by_fast_pulses(tmp_path):
    scan = [state for column in range(4) for state in [(1 << column, 15, 500), (0, 15, 500)] * 25]
    assert warnings_of(tmp_path, scan * 11) == ["Flicker"]


def test_a_scan_that_stops_for_other_work_flickers(tmp_path):
    scan = [(1 << column, 15, 1000) for column in range(4)]
    assert warnings_of(tmp_path, [*scan * 8, (0, 0, 40_000)] * 15) == ["Flicker"]
