"""Finds stray light: LEDs that are lit only on the way from one state of a display's lines to the next.

The lines rest in one state, pass through brief ones, and come to rest again. On the way, each line moves at most once,
and each step moves only columns or only rows. If one side has begun to move while the other is still as it was, the
display shows the old columns with the new rows, or the new columns with the old rows.

A dim LED can look the same, if its short time comes just before the next column. So nothing counts on a display that
more often moves both sides in one step, as it then has no need to pass through such states.
"""

from typing import Annotated

import numpy as np

from machines.core.arrays import Floats
from machines.core.light import MAX_LINES
from machines.jit.kernel import Array, Record, entry, kernel, lowest_bit

BRIEF = 0.4  # of the resting states, which no state between may outlast. A bit plane has half the time of the next
CLEARER = 2  # how much longer an overlap must be to take the place of an earlier example
LINE_MASK = (1 << MAX_LINES) - 1


class Overlap(Record):
    """A line came on before the other side had moved."""

    at_s: float
    for_s: float
    early_line: int
    early_pc: int
    late_line: int  # one that went off after that
    late_pc: int


class Moves(Record):
    """What the columns, or the rows, have done since the lines last rested."""

    resting: int
    present: int
    moved_s: Annotated[Array, np.float64, MAX_LINES]
    first_s: float
    last_s: float
    last_pc: int
    moved_pc: Annotated[Array, np.int64, MAX_LINES]
    load: float  # the seconds for which each line has been on, added up. That of the scanned side is the lower
    early_s: float  # the stray light for which this side came on too early
    example: Overlap


class Strays(Record):
    columns: Moves
    rows: Moves
    since_s: float  # when the present state began
    rested_s: float  # for how long the lines last rested
    longest_step_s: float  # of the states since then
    overlaps: int  # how often there has been stray light
    leaps: int  # how often both sides have moved at once
    stray_s: Annotated[Array, np.float64, (MAX_LINES, MAX_LINES)]  # by column and row


def stray_seconds(strays: Strays) -> Floats:
    """Return the stray light of each LED, by column and row."""
    return strays.stray_s * (strays.overlaps > strays.leaps)


@kernel
def count_overlaps(strays: Strays, early: Moves, late: Moves, columns_are_early: bool) -> None:
    """Add the light between each line that came on at one side and each that later went off at the other."""
    risen, fallen = early.present & ~early.resting, late.resting & ~late.present
    if not (risen and fallen) or early.last_s >= late.first_s:
        return
    strays.overlaps += 1
    while risen:
        line = lowest_bit(risen)
        risen &= risen - 1
        others = fallen
        while others:
            other = lowest_bit(others)
            others &= others - 1
            seconds = late.moved_s[other] - early.moved_s[line]
            early.early_s += seconds
            if columns_are_early:
                strays.stray_s[line, other] += seconds
            else:
                strays.stray_s[other, line] += seconds
        example = early.example
        for_s = late.last_s - early.moved_s[line]
        if for_s > CLEARER * example.for_s:
            example.at_s, example.for_s = early.moved_s[line], for_s
            example.early_line, example.early_pc = line, early.moved_pc[line]
            example.late_line, example.late_pc = lowest_bit(fallen), late.last_pc


@kernel
def move(side: Moves, lines: int, now_s: float, pc: int) -> None:
    step = lines ^ side.present
    if step:
        if side.present == side.resting:
            side.first_s = now_s
        side.last_s, side.last_pc = now_s, pc
    while step:
        side.moved_s[lowest_bit(step)], side.moved_pc[lowest_bit(step)] = now_s, pc
        step &= step - 1
    side.present = lines


@kernel
def bear_load(side: Moves, seconds: float) -> None:
    lines = side.present
    while lines:
        side.load += seconds
        lines &= lines - 1


@entry
def find_strays(strays: Strays, times_s: Array, column_log: Array, row_log: Array, pcs: Array) -> None:
    """Add a display's trace to `strays`."""
    columns, rows = strays.columns, strays.rows
    for index in range(len(times_s)):
        now_s = times_s[index]
        new_columns, new_rows = column_log[index] & LINE_MASK, row_log[index] & LINE_MASK
        column_step, row_step = new_columns ^ columns.present, new_rows ^ rows.present
        if not (column_step or row_step):
            continue
        length_s = now_s - strays.since_s
        is_lit = columns.present != 0 and rows.present != 0
        if is_lit:
            bear_load(columns, length_s)
            bear_load(rows, length_s)
        turns_back = column_step & (columns.present ^ columns.resting) or row_step & (rows.present ^ rows.resting)
        moves_both = column_step != 0 and row_step != 0
        strays.leaps += moves_both
        if turns_back or moves_both or length_s > BRIEF * strays.rested_s:  # so the present state was a rest
            was_lit = columns.resting != 0 and rows.resting != 0
            if (is_lit or was_lit) and strays.longest_step_s <= BRIEF * length_s:
                count_overlaps(strays, columns, rows, True)
                count_overlaps(strays, rows, columns, False)
            columns.resting, rows.resting = columns.present, rows.present
            strays.rested_s = 0 if moves_both else length_s
            strays.longest_step_s = 0
        else:
            strays.longest_step_s = max(strays.longest_step_s, length_s)
        move(columns, new_columns, now_s, pcs[index])
        move(rows, new_rows, now_s, pcs[index])
        strays.since_s = now_s
