"""Finds the point of a trace to which playing should go back at its end, so that the scan carries on in step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats

Integers = NDArray[np.int64]

ALIKE = 0.1  # the share by which two scans may differ, and still count as the same
MOST_COMPARED = 1024  # scans at the trace's end, in which a pattern is looked for
LONGEST_PAUSE = 1.5  # scans after the last one. If there is more, the scanning has stopped


class Seam(NamedTuple):
    cycle: int
    scans: int  # from there to the end, or 0 if none was found


WHOLE = Seam(0, 0)


def scan_starts(cycles: Integers, columns: Integers, rows: Integers) -> tuple[Integers, Floats]:
    """Return the cycle at which each scan begins, and the light up to then, from the changes of a display's lines.

    The side that is scanned is the one with the fewer lines on at a time. A scan begins when its lowest line in use
    takes over from another, however often the display is blanked between.
    """
    lengths = np.diff(cycles, append=cycles[-1:])
    counts = [np.bitwise_count(side).astype(float) for side in (columns, rows)]
    light = np.cumsum(lengths * counts[0] * counts[1]) - lengths * counts[0] * counts[1]
    loads = [lengths @ (count * (counts[0] * counts[1] > 0)) for count in counts]
    for side in (columns, rows) if loads[0] <= loads[1] else (rows, columns):
        selecting = np.flatnonzero(side)
        rises = side[selecting[1:]] & ~side[selecting[:-1]]
        for line in range(int(rises.max(initial=0)).bit_length()):
            starts = selecting[1:][rises >> line & 1 > 0]
            if len(starts) > 1:
                return cycles[starts], light[starts]
    return cycles[:0], light[:0]


def _period(*figures: Floats) -> int | None:
    """Return the fewest scans after which all these figures of each scan repeat, as with bit planes they do."""
    recent = np.array(figures)[:, -MOST_COMPARED:]
    for period in range(1, recent.shape[1] // 2 + 1):
        if np.allclose(recent[:, period:], recent[:, :-period], rtol=ALIKE):
            return period
    return None


def find_seam(starts: Integers, length: int, light: Floats | None = None) -> Seam:
    """Return the earliest point at which the scan is just where it is at the trace's end."""
    if len(starts) < 2 or length - starts[-1] > LONGEST_PAUSE * np.diff(starts).max():
        return WHOLE
    first = 1 if len(starts) > 3 else 0  # the very first scan may be part of a start-up
    lengths = np.diff(starts[first:]).astype(float)
    period = (light is not None and _period(lengths, np.diff(light[first:]))) or _period(lengths) or 1
    scans = len(lengths) // period * period
    return Seam(int(starts[-1 - scans] + length - starts[-1]), scans)
