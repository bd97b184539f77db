"""Follows each LED of a display through its pulses, and notes which instructions cause what is wrong with them."""

from typing import Annotated

import numpy as np

from machines.core.light import MAX_LINES
from machines.jit.kernel import Array, Record, entry, kernel, lowest_bit

FLICKER_GAPS_S = (0.018, 0.25)  # shorter ones fuse, and longer ones are blinks
LINE_MASK = 0xFFFFFFFF
ROUNDING_S = 1e-10  # times that differ by less are taken to be equal
EachLed = Annotated[Array, np.float64, (MAX_LINES, MAX_LINES)]


class Step(Record):
    """One state of a display's lines, with the address of the instruction that set it."""

    since_s: float
    columns: int
    rows: int
    pc: int


class PulseStats(Record):
    """What has been seen of one display. Arrays of `EachLed` are indexed by column and row."""

    present: Step
    pulses: EachLed
    first_on_s: EachLed
    last_on_s: EachLed
    off_s: EachLed  # when it last went dark
    on_pc: EachLed
    longest_gap_s: EachLed
    lit_from_s: EachLed  # when its latest gap that would not fuse ended
    shared_s: EachLed  # the end of the latest scan in which it came back in good time, after other LEDs' turns
    pauses: EachLed  # such gaps that are part of a moving picture
    flicker_gaps: EachLed
    flicker_s: EachLed
    left_out: EachLed  # the flicker gaps all through which other LEDs were steady
    repeats: EachLed  # the flicker gaps that were about as long as one of the two before
    last_gap_s: EachLed
    gap_before_s: EachLed
    steady_from_s: float  # the latest spell in which some LED or other has been steady
    steady_until_s: float
    stall_s: float  # the longest time for which nothing changed
    stall_pc: int
    risen_s: float  # when any LED last came on, before the present instant
    stalled_s: float  # when they last began to stand still for so long that it would show
    column_tail_s: float  # the drivers' storage times
    row_tail_s: float
    columns_off_s: float
    rows_off_s: float
    haste_s: float  # the most by which a line came on while a driver on the other side still conducted
    haste_pc: int
    haste_at_s: float
    haste_on_rows: int  # whether that line was a row


@kernel
def count_flicker_gap(stats: PulseStats, column: int, row: int, now_s: float, scan_went_on: bool) -> None:
    gap_s, fusing_s = now_s - stats.off_s[column, row], FLICKER_GAPS_S[0]
    stats.flicker_gaps[column, row] += 1
    stats.flicker_s[column, row] += gap_s
    if scan_went_on and stats.steady_from_s < now_s - gap_s + fusing_s and stats.steady_until_s > now_s - fusing_s:
        stats.left_out[column, row] += 1
    if min(abs(gap_s - stats.last_gap_s[column, row]), abs(gap_s - stats.gap_before_s[column, row])) < fusing_s:
        stats.repeats[column, row] += 1
    stats.gap_before_s[column, row] = stats.last_gap_s[column, row]
    stats.last_gap_s[column, row] = gap_s


@kernel
def count_pulse(stats: PulseStats, column: int, row: int, now_s: float, pc: int) -> None:
    gap_s = now_s - stats.off_s[column, row]
    stats.longest_gap_s[column, row] = max(stats.longest_gap_s[column, row], gap_s)
    if not stats.pulses[column, row]:
        stats.first_on_s[column, row] = stats.lit_from_s[column, row] = now_s
    elif gap_s > FLICKER_GAPS_S[0]:
        # An LED that was steady, and then dark while the scan went on, has been left out of the picture on purpose.
        was_steady = stats.shared_s[column, row] - stats.lit_from_s[column, row] > FLICKER_GAPS_S[0]
        scan_went_on = stats.stalled_s < stats.off_s[column, row] - ROUNDING_S
        if gap_s >= FLICKER_GAPS_S[1] or (was_steady and scan_went_on):
            stats.pauses[column, row] += 1
        else:
            count_flicker_gap(stats, column, row, now_s, scan_went_on)
        stats.lit_from_s[column, row] = now_s
    elif stats.risen_s >= stats.off_s[column, row]:
        stats.shared_s[column, row] = now_s + gap_s
        if now_s - stats.lit_from_s[column, row] > FLICKER_GAPS_S[0]:
            if stats.lit_from_s[column, row] > stats.steady_until_s:
                stats.steady_from_s = stats.lit_from_s[column, row]
            stats.steady_until_s = now_s
    stats.pulses[column, row] += 1
    stats.last_on_s[column, row] = now_s
    stats.on_pc[column, row] = pc


@kernel
def follow_leds(stats: PulseStats, now_s: float, columns: int, rows: int, pc: int) -> None:
    """Note each LED that comes on or goes dark as the lines change to `columns` and `rows`."""
    risen_s = stats.risen_s
    columns_left = columns | stats.present.columns
    while columns_left:
        column = lowest_bit(columns_left)
        columns_left &= columns_left - 1
        after = rows if columns >> column & 1 else 0
        before = stats.present.rows if stats.present.columns >> column & 1 else 0
        changed = after ^ before
        while changed:
            row = lowest_bit(changed)
            changed &= changed - 1
            if after >> row & 1:
                count_pulse(stats, column, row, now_s, pc)
                risen_s = now_s
            else:
                stats.off_s[column, row] = now_s
    stats.risen_s = risen_s


@kernel
def note_early_switch(stats: PulseStats, now_s: float, columns: int, rows: int, pc: int) -> None:
    """Note a row that comes on within the storage time of a column's driver, or a column within a row's."""
    present = stats.present
    if present.columns & ~columns:
        stats.columns_off_s = now_s
    if present.rows & ~rows:
        stats.rows_off_s = now_s
    rows_early_s = stats.columns_off_s + stats.column_tail_s - now_s if rows & ~present.rows else 0
    columns_early_s = stats.rows_off_s + stats.row_tail_s - now_s if columns & ~present.columns else 0
    if max(rows_early_s, columns_early_s) > stats.haste_s + ROUNDING_S:
        stats.haste_s = max(rows_early_s, columns_early_s)
        stats.haste_pc, stats.haste_at_s = pc, now_s
        stats.haste_on_rows = rows_early_s > columns_early_s


@entry
def count(stats: PulseStats, times_s: Array, column_log: Array, row_log: Array, pcs: Array) -> None:
    """Add a display's trace to `stats`."""
    present = stats.present
    for index in range(len(times_s)):
        now_s = times_s[index]
        columns = column_log[index] & LINE_MASK
        rows = row_log[index] & LINE_MASK
        pc = pcs[index]
        if columns == present.columns and rows == present.rows:
            continue
        if now_s - present.since_s > FLICKER_GAPS_S[0] / 2:
            stats.stalled_s = present.since_s
        if now_s - present.since_s > stats.stall_s:
            stats.stall_s = now_s - present.since_s
            stats.stall_pc = present.pc
        note_early_switch(stats, now_s, columns, rows, pc)
        follow_leds(stats, now_s, columns, rows, pc)
        present.since_s, present.columns, present.rows, present.pc = now_s, columns, rows, pc
