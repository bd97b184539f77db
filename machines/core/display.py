"""A matrix of LEDs: what its lines are called, and how it is reported."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import MAX_LINES, NEVER, DriveLog, Glow, expose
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


class Tile(NamedTuple):
    """A part of a display, with as many of its columns and its rows as one log can hold."""

    log: DriveLog
    glow: Glow
    columns: range
    rows: range

    @property
    def leds(self) -> tuple[slice, slice]:
        """Its place in an array that is indexed by column and row."""
        return slice(self.columns.start, self.columns.stop), slice(self.rows.start, self.rows.stop)


def tile_ranges(columns: int, rows: int) -> list[tuple[range, range]]:
    """Return the columns and the rows of each tile of a display of this size."""
    across, down = (
        [range(first, min(first + MAX_LINES, count)) for first in range(0, count, MAX_LINES)]
        for count in (columns, rows)
    )
    return list(itertools.product(across, down))


class Display:
    """A display whose lines a board writes to `log`. One with over MAX_LINES a side has a list, with one for each tile.

    `arrange` turns `[column, row]` into the order in which `probe` reports its LEDs. `upright` turns that order into
    `[row from the top, column from the left]`, which `probe` draws. A mere indicator is not `reported` at all.
    """

    shaded = False  # whether its LEDs are meant to differ in brightness
    fitted: NDArray[np.bool_] | None = None  # as `[column, row]`, if some crossings have no LED

    def __init__(
        self,
        log: DriveLog | list[DriveLog],
        columns: Side,
        rows: Side,
        arrange: Rearrangement = np.asarray,
        upright: Rearrangement = np.rot90,
        reported: bool = True,
    ) -> None:
        self.columns = columns
        self.rows = rows
        self.arrange = arrange
        self.upright = upright
        self.reported = reported
        self.shape = len(columns.labels), len(rows.labels)
        logs = log if isinstance(log, list) else [log]
        self.tiles = [
            Tile(each, Glow.zeroed(), *lines) for each, lines in zip(logs, tile_ranges(*self.shape), strict=True)
        ]
        for tile in self.tiles:
            tile.glow.columns.first_release = tile.glow.rows.first_release = NEVER

    @property
    def glow(self) -> Glow:
        """That of its first tile, which for most displays is the only one."""
        return self.tiles[0].glow

    def tiles_by_name(self, name: str) -> dict[str, Tile]:
        """Return the tiles by their names in traces and snapshots. The first has the display's own `name`."""
        return {f"{name}.{number}" if number else name: tile for number, tile in enumerate(self.tiles)}

    def name(self, column: int, row: int) -> str:
        return f"{self.columns.name(column)}, {self.rows.name(row)}"

    @property
    def lit(self) -> NDArray[np.bool_]:
        """The LEDs that the latest write has left on, as `[column, row]`."""
        lit = np.zeros(self.shape, bool)
        for tile in self.tiles:
            columns, rows = np.arange(len(tile.columns)), np.arange(len(tile.rows))
            lit[tile.leds] = np.outer(tile.log.columns >> columns & 1, tile.log.rows >> rows & 1)
        return lit

    def check(self) -> None:
        """Raise Unsound if a kernel would index outside the display."""
        for tile in self.tiles:
            columns = tile.glow.columns.driven | tile.glow.columns.tails | tile.glow.lit_columns
            rows = tile.glow.rows.driven | tile.glow.rows.tails
            if columns >> len(tile.columns) or rows >> len(tile.rows):
                raise Unsound("a line is driven that the display does not have")

    def expose(self, ends: Floats, clock_hz: float) -> NDArray[np.float32]:
        """Turn the log into seconds on, as `[slice, DIRECT or GHOST, column, row]`, for slices that stop at `ends`."""
        light = np.zeros((len(ends), 2, *self.shape), np.float32)
        for tile in self.tiles:
            expose(tile.log, tile.glow, ends, 1 / clock_hz, light[:, :, *tile.leds])
        if self.fitted is not None:
            light *= self.fitted
        return light


class Digits(Display):
    """A row of seven-segment digits, which `probe` reads as text."""

    def __init__(self, log: DriveLog | list[DriveLog], count: int, points: bool = True) -> None:
        digits = Side("digit", [str(number + 1) for number in range(count)])
        super().__init__(log, digits, Side("segment", (*"abcdefg", "dp") if points else "abcdefg"))
