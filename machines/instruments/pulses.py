"""Follows each LED of a display through its pulses, and notes which instructions cause what is wrong with them."""

from typing import Annotated

import numpy as np

from machines.core.light import MAX_LINES
from machines.jit.kernel import Array, Record, entry, kernel, lowest_bit

FLICKER_GAPS_S = (0.018, 0.25)  # shorter ones fuse, and longer ones are blinks
EachLed = Annotated[Array, np.float64, (MAX_LINES, MAX_LINES)]


class Step(Record):
    """One state of the lines."""

    since_s: float
    columns: int
    rows: int
    pc: int


class PulseStats(Record):
    earlier: Step
    present: Step
    pulses: EachLed
    first_on_s: EachLed
    last_on_s: EachLed
    off_s: EachLed  # when it last went dark
    on_pc: EachLed
    longest_gap_s: EachLed
    flicker_gaps: EachLed
    flicker_s: EachLed
    stray_s: EachLed  # lit only because columns and rows cannot change in one write
    stray_pc: Annotated[Array, np.int64, MAX_LINES]  # by column
    stall_s: float  # the longest time for which nothing changed
    stall_pc: int
    column_tail_s: float  # the drivers' storage times
    row_tail_s: float
    columns_off_s: float
    rows_off_s: float
    haste_s: float  # the most by which a line came on before a tail had ended
    haste_pc: int
    haste_on_rows: int


@kernel
def count_pulse(tally: PulseStats, column: int, row: int, now_s: float, pc: int) -> None:
    gap_s = now_s - tally.off_s[column, row]
    tally.longest_gap_s[column, row] = max(tally.longest_gap_s[column, row], gap_s)
    if not tally.pulses[column, row]:
        tally.first_on_s[column, row] = now_s
    elif FLICKER_GAPS_S[0] < gap_s < FLICKER_GAPS_S[1]:
        tally.flicker_gaps[column, row] += 1
        tally.flicker_s[column, row] += gap_s
    tally.pulses[column, row] += 1
    tally.last_on_s[column, row], tally.on_pc[column, row] = now_s, pc


@kernel
def follow_leds(tally: PulseStats, now_s: float, columns: int, rows: int, pc: int) -> None:
    pending = columns | tally.present.columns
    while pending:
        column = lowest_bit(pending)
        pending &= pending - 1
        after = rows if columns >> column & 1 else 0
        changed = after ^ (tally.present.rows if tally.present.columns >> column & 1 else 0)
        while changed:
            row = lowest_bit(changed)
            changed &= changed - 1
            if after >> row & 1:
                count_pulse(tally, column, row, now_s, pc)
            else:
                tally.off_s[column, row] = now_s


@kernel
def note_stray_light(tally: PulseStats, now_s: float, columns: int, rows: int, pc: int) -> None:
    """A brief state between two others, with the columns of one and the rows of the other, is nobody's picture."""
    earlier, present = tally.earlier, tally.present
    length_s = now_s - present.since_s
    if length_s > (present.since_s - earlier.since_s) / 2 or not (earlier.columns and columns):
        return
    if present.columns == columns and present.rows == earlier.rows:
        pending, strays, culprit = columns & ~earlier.columns, present.rows & ~rows, pc
    elif present.columns == earlier.columns and present.rows == rows:
        pending, strays, culprit = earlier.columns & ~columns, rows & ~earlier.rows, present.pc
    else:
        return
    while pending and strays:
        column, remaining = lowest_bit(pending), strays
        pending &= pending - 1
        tally.stray_pc[column] = culprit
        while remaining:
            tally.stray_s[column, lowest_bit(remaining)] += length_s
            remaining &= remaining - 1


@kernel
def note_haste(tally: PulseStats, now_s: float, columns: int, rows: int, pc: int) -> None:
    present = tally.present
    if present.columns & ~columns:
        tally.columns_off_s = now_s
    if present.rows & ~rows:
        tally.rows_off_s = now_s
    rows_early_s = tally.columns_off_s + tally.column_tail_s - now_s if rows & ~present.rows else 0
    columns_early_s = tally.rows_off_s + tally.row_tail_s - now_s if columns & ~present.columns else 0
    if max(rows_early_s, columns_early_s) > tally.haste_s + 1e-10:
        tally.haste_s, tally.haste_pc = max(rows_early_s, columns_early_s), pc
        tally.haste_on_rows = rows_early_s > columns_early_s


@entry
def count(tally: PulseStats, times_s: Array, column_log: Array, row_log: Array, pcs: Array) -> None:
    earlier, present = tally.earlier, tally.present
    for index in range(len(times_s)):
        now_s, columns, rows, pc = (
            times_s[index],
            column_log[index] & 0xFFFFFFFF,
            row_log[index] & 0xFFFFFFFF,
            pcs[index],
        )
        if columns == present.columns and rows == present.rows:
            continue
        if now_s - present.since_s > tally.stall_s:
            tally.stall_s, tally.stall_pc = now_s - present.since_s, present.pc
        note_stray_light(tally, now_s, columns, rows, pc)
        note_haste(tally, now_s, columns, rows, pc)
        follow_leds(tally, now_s, columns, rows, pc)
        earlier.since_s, earlier.columns, earlier.rows = present.since_s, present.columns, present.rows
        present.since_s, present.columns, present.rows, present.pc = now_s, columns, rows, pc
