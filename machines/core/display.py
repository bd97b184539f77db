"""A matrix of LEDs: what its lines are called, and how it is reported."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import NEVER, DriveLog, Glow, expose
from machines.core.state import Unsound

Rearrangement = Callable[[Floats], Floats]


class Side(NamedTuple):
    """What people call a display's columns, or its rows."""

    noun: str
    labels: Sequence[str]

    @classmethod
    def numbered(cls, noun: str, count: int) -> Self:
        return cls(noun, [str(number) for number in range(count)])

    def name(self, line: int) -> str:
        return f"{self.noun} {self.labels[line]}"


class Display:
    """A display whose lines a board writes to `log`.

    `arrange` turns `[column, row]` into the order in which `probe` reports its LEDs. `upright` turns that order into
    `[row from the top, column from the left]`, which `probe` draws. A mere indicator is not `reported` at all.
    """

    def __init__(
        self,
        log: DriveLog,
        columns: Side,
        rows: Side,
        arrange: Rearrangement = np.asarray,
        upright: Rearrangement = np.rot90,
        reported: bool = True,
    ) -> None:
        self.log = log
        self.columns = columns
        self.rows = rows
        self.arrange = arrange
        self.upright = upright
        self.reported = reported
        self.shape = len(columns.labels), len(rows.labels)
        self.glow = Glow.zeroed()
        self.glow.columns.first_release = self.glow.rows.first_release = NEVER

    def name(self, column: int, row: int) -> str:
        return f"{self.columns.name(column)}, {self.rows.name(row)}"

    @property
    def lit(self) -> NDArray[np.bool_]:
        """The LEDs that the latest write has left on, as `[column, row]`."""
        columns, rows = (np.arange(count) for count in self.shape)
        return np.outer(self.log.columns >> columns & 1, self.log.rows >> rows & 1) > 0

    def check(self) -> None:
        """Raise Unsound if a kernel would index outside the display."""
        glow = self.glow
        columns = glow.columns.driven | glow.columns.tails | glow.lit_columns
        rows = glow.rows.driven | glow.rows.tails
        if columns >> self.shape[0] or rows >> self.shape[1]:
            raise Unsound("a line is driven that the display does not have")

    def expose(self, ends: Floats, clock_hz: float) -> NDArray[np.float32]:
        """Turn the log into seconds on, as `[slice, DIRECT or GHOST, column, row]`, for slices that stop at `ends`."""
        light = np.zeros((len(ends), 2, *self.shape), np.float32)
        expose(self.log, self.glow, ends, 1 / clock_hz, light)
        return light


class Digits(Display):
    """A row of seven-segment digits, which `probe` reads as text."""

    def __init__(self, log: DriveLog, count: int) -> None:
        digits = Side("digit", [str(number + 1) for number in range(count)])
        super().__init__(log, digits, Side("segment", (*"abcdefg", "dp")))
