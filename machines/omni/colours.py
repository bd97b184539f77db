"""The colours that Heather can legally make, derived by the ten steps of the notes."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.omni.heather import P0_VALUES

WHITE, PRIMARY_LIMIT = 24, 23.9
LOWEST_CI, HIGHEST_CI = -5, 29  # -20 and 120 IRE, on the scale of video level where black is 0 and white is 100
LUMINANCE_WEIGHT = 3  # how much extra an error in luminance counts, when the nearest colour is sought
_LUMINANCE = np.array([0.30, 0.59, 0.11])
# From LUM, P0 and P1 to red, green and blue.
TO_RGB = np.linalg.inv([_LUMINANCE, 0.493 * ((0, 0, 1) - _LUMINANCE), 0.877 * ((1, 0, 0) - _LUMINANCE)])


class Hue(NamedTuple):
    """A point on the notes' chart of colours: its two chroma values, and the luminances that it can have."""

    p0_code: int
    p0: int
    p1: int
    lum_min: float
    lum_max: float

    @property
    def lums(self) -> range:
        return range(math.ceil(self.lum_min - 1e-9), math.floor(self.lum_max + 1e-9) + 1)

    def word(self, lum: int) -> int:
        """Return Heather's word for this hue at luminance `lum`."""
        return lum << 9 | (self.p1 & 0x1F) << 4 | self.p0_code


def chart() -> Iterator[Hue]:
    """Yield every legal hue. The numbers in the comments are those of the steps in the notes."""
    for code, p0 in enumerate(P0_VALUES.tolist()):
        for p1 in range(-15, 16):  # 1: every pair of phasers
            # 3, 4, 7: the primary that is 0 names the region, and fixes the least luminance and the other two.
            primaries = TO_RGB @ (0, p0, p1)
            least = -primaries.min()
            strongest = primaries.max() + least
            if strongest > PRIMARY_LIMIT:  # 2
                continue
            peak = max(abs(p0), abs(p1))
            lum_min = max(least, LOWEST_CI + peak)  # 5: not oversaturated
            if lum_min + peak > HIGHEST_CI:  # 6: not overmodulated
                continue
            lum_max = min(least + WHITE - strongest, HIGHEST_CI - peak)  # 8, 9
            yield Hue(code, p0, p1, float(lum_min), float(lum_max))  # 10


@functools.cache
def legal() -> tuple[NDArray[np.int64], Floats]:
    """Return every legal colour's word, and its red, green and blue from 0 to 255."""
    colours = [(hue.word(lum), lum, hue.p0, hue.p1) for hue in chart() for lum in hue.lums]
    return np.array(colours)[:, 0], np.array(colours)[:, 1:] @ TO_RGB.T * 255 / WHITE


@functools.lru_cache(4096)
def nearest(rgb: tuple[int, ...]) -> int:
    """Return the word of the nearest legal colour. As to the eye, luminance counts for more than hue."""
    words, colours = legal()
    errors = colours - rgb
    return int(words[np.argmin(np.square(errors).sum(axis=1) + LUMINANCE_WEIGHT * np.square(errors @ _LUMINANCE))])
