"""Finds the point of a trace to which playing should go back at its end, so that the scan carries on in step."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import MAX_LINES

Integers = NDArray[np.int64]

ALIKE = 0.1  # the share by which two scans may differ, and still count as the same
FAINT = 0.02  # of the brightest LED's light in a scan. So small a difference is put down to the analyser's sampling
MOST_COMPARED = 512  # scans at the trace's end, in which a pattern is looked for
CHANGES_AT_ONCE = 1 << 16  # which bounds the memory that a long scan takes
GLITCH_NS, GLITCH_SHARE = 1000, 0.01  # a line's turn is a glitch if it is within both; the share is of its longest
LONGEST_PAUSE = 1.5  # scans. If more time passes, the scanning has stopped
LONGEST_START_UP = 0.25  # as a share of the scans


class Seam(NamedTuple):
    cycle: int
    scans: int  # from there to the end, or 0 if none was found


WHOLE = Seam(0, 0)


class History(NamedTuple):
    """Every change of the lines of one tile of a display."""

    cycles: Integers
    columns: Integers
    rows: Integers


def scan_starts(history: History) -> Integers:
    """Return the cycle at which each scan begins.

    The side that is scanned is the one with the fewer lines on at a time. A scan begins when its lowest line in use
    takes over from another, however often the display is blanked between.
    """
    cycles, columns, rows = history
    lengths = np.diff(cycles, append=cycles[-1:])
    lit_cycles = lengths * ((columns != 0) & (rows != 0))
    for side in sorted((columns, rows), key=lambda side: int(lit_cycles @ np.bitwise_count(side))):
        selecting = np.flatnonzero(side)
        rises = side[selecting[1:]] & ~side[selecting[:-1]]
        for line in range(int(rises.max(initial=0)).bit_length()):
            starts = selecting[1:][rises >> line & 1 > 0]
            turns = np.add.reduceat(lengths * (side >> line & 1), starts)
            starts = starts[turns > min(GLITCH_NS, GLITCH_SHARE * turns.max(initial=0))]
            if len(starts) > 1:
                return cycles[starts]
    return cycles[:0]


def _each_line(words: Integers) -> NDArray[np.uint8]:
    return np.unpackbits(words.astype("<u4").view(np.uint8)).reshape(-1, MAX_LINES)


def _light(history: History, starts: Integers) -> NDArray[np.float32]:
    """Return the cycles for which each LED that is ever lit is on, as `[scan, LED]`."""
    light = np.zeros((len(starts) - 1, MAX_LINES * MAX_LINES), np.float32)
    for scan, (start, end) in enumerate(itertools.pairwise(starts)):
        first, last = max(history.cycles.searchsorted(start, "right") - 1, 0), history.cycles.searchsorted(end)
        cycles, columns, rows = (each[first:last] for each in history)
        lengths = np.diff(np.maximum(cycles, start), append=end).astype(np.float32)
        for offset in range(0, len(lengths), CHANGES_AT_ONCE):
            some = slice(offset, offset + CHANGES_AT_ONCE)
            light[scan] += ((_each_line(columns[some]).T * lengths[some]) @ _each_line(rows[some])).ravel()
    return light[:, light.any(axis=0)]


def _period(figures: Floats, slack: Floats | float = 0) -> int | None:
    """Return the fewest scans after which figures, as `[scan, figure]`, repeat, as with bit planes they do."""

    def differs(scan: int, period: int) -> bool:
        earlier = figures[scan - period]
        return bool((abs(figures[scan] - earlier) > ALIKE * earlier + slack).any())

    odd_scan: int | None = 0  # one that has ruled out a period is likely to rule out the next
    for period in range(1, len(figures) // 2 + 1):
        first = max(odd_scan or 0, period)
        scans = itertools.chain(range(first, len(figures)), range(period, first))
        odd_scan = next((scan for scan in scans if differs(scan, period)), None)
        if odd_scan is None:
            return period
    return None


def _scans_in_pattern(starts: Integers, histories: Sequence[History]) -> int:
    """Go by each LED's light. If the picture moves, go by their sum, or at last by the scans' lengths alone."""
    lengths = np.diff(starts).astype(float)[:, None]
    light = np.hstack([lengths[:, :0], *(_light(history, starts) for history in histories)])
    slack = np.append(0, np.full(light.shape[1], FAINT * light.max(initial=0)))
    return (
        _period(np.hstack([lengths, light]), slack)
        or _period(np.column_stack([lengths, light.sum(axis=1)]))
        or _period(lengths)
        or 1
    )


def _scans_in_start_up(lengths: Integers) -> int:
    """A start-up ends with an early scan that is far longer than any after it. The very first is always suspect."""
    longest_later = np.maximum.accumulate(lengths[::-1])[::-1][1:]
    is_pause = (lengths[:-1] > LONGEST_PAUSE * longest_later)[: int(LONGEST_START_UP * len(lengths))]
    return int(np.flatnonzero(is_pause).max(initial=0)) + 1 if len(lengths) > 2 else 0


def find_seam(starts: Integers, length: int, histories: Sequence[History] = ()) -> Seam:
    """Return the earliest point after any start-up at which the scan is just where it is at the trace's end."""
    if len(starts) < 2 or length - starts[-1] > LONGEST_PAUSE * np.diff(starts).max():
        return WHOLE
    starts = starts[_scans_in_start_up(np.diff(starts)) :]
    period = _scans_in_pattern(starts[-MOST_COMPARED - 1 :], histories)
    scans = (len(starts) - 1) // period * period
    return Seam(int(starts[-1 - scans] + length - starts[-1]), scans)
