"""Cuts pictures into what a percept can draw: strips 16 pixels wide, of three colours."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from machines.omni.penny import COLOURS, STRIP
from machines.omni.sprites import CLEAR, Pixels
from machines.omni.vivian import BLOCK_WORDS

PIXEL_WORDS = 16 * BLOCK_WORDS
TALLEST = 255
LONGEST_GAP = 6  # empty lines that cost the DRAM less to draw than a new record would
LEFT, TOP, LINES, DATA = range(4)


class OutOfMemory(Exception):
    """The scene's sprites do not fit into the blocks of pixels."""


class PixelMemory:
    """What is to go in the blocks of pixels. A strip that is there already is not stored again."""

    def __init__(self) -> None:
        self._words = np.zeros(PIXEL_WORDS, np.uint16)
        self._used = 0
        self._known: dict[bytes, int] = {}

    @property
    def words(self) -> NDArray[np.uint16]:
        return self._words[: self._used]

    def add(self, pixels: Pixels) -> NDArray[np.int64]:
        """Store a picture's strips. Return a row of LEFT, TOP, LINES and DATA for each."""
        strips = [(left, top, len(values), self._store(colours, values)) for left, top, colours, values in _cut(pixels)]
        return np.array(strips, np.int64).reshape(-1, 4)

    def _store(self, colours: NDArray[np.int32], values: NDArray[np.int64]) -> int:
        """Store a strip's colours and then its lines, at 2 bits a pixel. Return the address of its first line."""
        lines = values.reshape(-1, STRIP // 2) @ 4 ** np.arange(STRIP // 2)[::-1]
        words = np.concatenate([np.resize(colours, COLOURS), lines]).astype(np.uint16)
        if words.tobytes() not in self._known:
            start = self._used | 1  # so that DATA is even, and a line's two words lie in one row of the DRAM
            if start % BLOCK_WORDS + len(words) > BLOCK_WORDS:
                start += -start % BLOCK_WORDS + 1
            self._used = start + len(words)
            if self._used > PIXEL_WORDS:
                raise OutOfMemory
            self._words[start : self._used] = words
            self._known[words.tobytes()] = start + COLOURS
        return self._known[words.tobytes()]


def _cut(pixels: Pixels) -> Iterator[tuple[int, int, NDArray[np.int32], NDArray[np.int64]]]:
    """Yield each strip's left, top, colours and pixel values.

    Where a column has more than three colours, several strips lie over one another.
    """
    padded = np.pad(pixels, ((0, 0), (0, -pixels.shape[1] % STRIP)), constant_values=CLEAR)
    for left in range(0, padded.shape[1], STRIP):
        column = padded[:, left : left + STRIP]
        found, first_seen = np.unique(column[column != CLEAR], return_index=True)
        found = found[np.argsort(first_seen)]
        for first in range(0, len(found), COLOURS):
            colours = found[first : first + COLOURS]
            values = (column[..., None] == colours) @ np.arange(1, len(colours) + 1)
            lines = np.flatnonzero(values.any(axis=1))
            for run in np.split(lines, np.flatnonzero(np.diff(lines) > LONGEST_GAP) + 1):
                for top in range(run[0], run[-1] + 1, TALLEST):
                    yield left, top, colours, values[top : min(top + TALLEST, run[-1] + 1)]
