"""A picture that moves leaves LEDs dark for as long as a slow scan does, and only the slow scan is a fault."""

import itertools

import pytest

from machines import api

WIRING = 'source = "a.vcd"\ndisplays = [{shape = "matrix", columns = ["column"], rows = ["row"]}]'


def warnings_of(tmp_path, states, skip=0, seconds=1):
    """`states` has the columns, the rows and the microseconds of each."""
    lines, now = ["$timescale 1us $end $var wire 4 c column $end $var wire 4 r row $end $enddefinitions $end"], 0
    for columns, rows, length in states:
        lines.append(f"#{now} b{columns:b} c b{rows:b} r")
        now += length
    (tmp_path / "a.vcd").write_text("\n".join([*lines, f"#{now}\n"]))
    (tmp_path / "a.toml").write_text(WIRING)
    board = api.load("circuit", tmp_path / "a.toml")
    if skip:
        board.run(skip)
    board.run(seconds)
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


def test_a_picture_that_moves_at_every_second_scan_does_not_flicker(tmp_path):
    states = [(1 << column, 1 << (scan // 2 + column) % 4, 3100) for scan in range(88) for column in range(4)]
    assert warnings_of(tmp_path, states) == []


def test_dimming_that_leaves_out_most_of_the_quick_scans_flickers(tmp_path):
    states = [(1 << column, 15 if scan % 8 < 2 else 1, 1000) for scan in range(264) for column in range(4)]
    assert "Flicker" in warnings_of(tmp_path, states)


def one_led_in_some_scans(scans_apart, turn_us=1000):
    """The first row is steady. One other LED is lit for single scans, which are so far apart."""
    lit = set(itertools.accumulate(scans_apart * 30))
    scans = range(275_000 // turn_us)
    return [(1 << column, 3 if scan in lit and column == 2 else 1, turn_us) for scan in scans for column in range(4)]


@pytest.mark.parametrize("scans_apart", [[12, 50, 25, 38, 60], [26, 26, 51, 1, 1, 1, 1, 1, 1, 1, 40, 12, 61]])
def test_an_led_that_a_picture_lights_for_a_scan_now_and_then_does_not_flicker(tmp_path, scans_apart):
    assert warnings_of(tmp_path, one_led_in_some_scans(scans_apart)) == []


@pytest.mark.parametrize("scans_apart", [[7], [7, 8, 8], [10, 30], [55]])
def test_an_led_that_is_lit_for_single_scans_at_a_steady_beat_flickers(tmp_path, scans_apart):
    assert "Flicker" in warnings_of(tmp_path, one_led_in_some_scans(scans_apart))


def test_a_scan_that_stops_for_uneven_times_flickers(tmp_path):
    scan = [(1 << column, 15, 1000) for column in range(4)]
    states = [state for ms in [40, 200, 100, 150, 240] * 2 for state in [*scan * 8, (0, 0, 1000 * ms)]]
    assert warnings_of(tmp_path, states) == ["Flicker"]


def pulsed_turn(column, pulses):
    return [(1 << column, 15, 400), (0, 15, 40)] * pulses


@pytest.mark.parametrize("seconds", [0.029, 0.031, 0.033])
def test_a_short_look_that_ends_within_a_scan_is_not_uneven(tmp_path, seconds):
    scan = [state for column in range(4) for state in pulsed_turn(column, 7)]
    assert warnings_of(tmp_path, scan * 20, 0.1232, seconds) == []


def test_a_short_look_still_finds_a_line_that_is_lit_for_longer(tmp_path):
    scan = [state for column, pulses in enumerate([14, 4, 4, 4]) for state in pulsed_turn(column, pulses)]
    assert warnings_of(tmp_path, scan * 20, 0.1, 0.05) == ["Uneven brightness"]
