"""Checks a film against WCAG's three-flashes rule, one frame at a time. docs/exhibition.md gives our reading of it."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from engine.render.canvas import Size

Cells = NDArray[np.float32]
Flags = NDArray[np.bool_]
States = NDArray[np.float32] | NDArray[np.complex64]  # a chromaticity is held as u' + v'j

MOST_CHANGES = 6  # in any second; a flash is two opposed changes
FIELDS_A_SIDE = 3  # a field is 10 degrees of view, which WCAG takes as a third of each side of the screen
MOST_SHARE = 0.25  # of a field, that may flash more often
LUMINANCE_STEP, DARKER_THAN = 0.1, 0.8
SATURATED_RED = 0.8  # R / (R + G + B)
REDNESS_STEP = 20 / 320  # of R - G - B, by the older rule
CHROMATICITY_STEP = 0.2  # in CIE 1976 u'v', by WCAG 2.2
PURE_RED = 0.4507 + 0.5229j
SCREEN_BLACK = 0.0001  # a trace of grey in every colour, without which black would have no chromaticity

MOST_CELLS = 192 * 108  # to which a frame is reduced
REDUCED_MARGIN = 0.03  # of a field, by which a reduced frame can understate an area
REPLAYED_S = 2  # of a film that loops, after its end
MOST_SPANS_TOLD = 12

_CODES = np.arange(256) / 255
_LINEAR = np.where(_CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4).astype(np.float32)
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]], np.float32)


class Span(NamedTuple):
    """A stretch of the film that breaks the rule."""

    start_s: float
    end_s: float


class _Reading(NamedTuple):
    """What one rule makes of each cell."""

    level: Cells  # which says whether a change is up or down
    state: States  # which says how large it is
    counts: Flags  # a change is passed over unless one of its two ends counts

    def copy(self) -> "_Reading":
        return _Reading(self.level.copy(), self.state.copy(), self.counts.copy())

    def take(self, other: "_Reading", where: Flags) -> None:
        for mine, theirs in zip(self, other, strict=True):
            np.putmask(mine, where, theirs)


class _Rule:
    """Follows each cell's opposed changes, which may each be spread over many frames."""

    def __init__(self, step: float, first: _Reading) -> None:
        self._step = step
        self._lowest, self._highest = first.copy(), first.copy()  # since the cell's last change
        self._may_rise, self._may_fall = np.ones((2, len(first.level)), bool)
        self._changed_at = np.full((MOST_CHANGES + 1, len(first.level)), -np.inf)  # in frames, the oldest first

    def follow(self, now: _Reading, frame: int) -> None:
        rose = self._may_rise & (now.level > self._lowest.level) & self._differ(now, self._lowest)
        fell = self._may_fall & (now.level < self._highest.level) & self._differ(now, self._highest)
        changed = rose | fell
        self._lowest.take(now, changed | (now.level < self._lowest.level))
        self._highest.take(now, changed | (now.level > self._highest.level))
        cells = np.flatnonzero(changed)
        self._may_rise[cells] = ~rose[cells]
        self._may_fall[cells] = rose[cells]
        self._changed_at[:-1, cells] = self._changed_at[1:, cells]
        self._changed_at[-1, cells] = frame

    def flashing_since(self, frame: float) -> Flags:
        """Return which cells have changed too often after that frame."""
        return self._changed_at[0] > frame

    def _differ(self, one: _Reading, other: _Reading) -> Flags:
        return (np.abs(one.state - other.state) >= self._step) & (one.counts | other.counts)


def _readings(light: Cells) -> dict[float, _Reading]:
    """Return what the general rule and the two red ones make of linear R, G and B, by the step that each looks for."""
    red, green, blue = light
    x, y, z = (weights[0] * red + weights[1] * green + weights[2] * blue for weights in _TO_XYZ)
    saturated = red >= SATURATED_RED * (red + green + blue + SCREEN_BLACK)
    redness = np.maximum(red - green - blue, 0)
    grey_x, grey_y, grey_z = _TO_XYZ.sum(axis=1) * SCREEN_BLACK
    scale = 1 / ((x + grey_x) + 15 * (y + grey_y) + 3 * (z + grey_z))
    chromaticity = np.empty(len(red), np.complex64)
    chromaticity.real = 4 * (x + grey_x) * scale
    chromaticity.imag = 9 * (y + grey_y) * scale
    return {
        LUMINANCE_STEP: _Reading(y, y, y < DARKER_THAN),
        REDNESS_STEP: _Reading(redness, redness, saturated),
        CHROMATICITY_STEP: _Reading(-np.abs(chromaticity - PURE_RED), chromaticity, saturated),
    }


class FlashChecker:
    """Give it each frame with `add`, and then ask for `warnings`. The picture is taken to fill the screen.

    `field` is the pixels in 10 degrees of view, if that is not a third of each side.
    """

    def __init__(
        self, size: Size, fps: float, loops: bool = False, field: Size | None = None, most_cells: int = MOST_CELLS
    ) -> None:
        self.spans: list[Span] = []
        self.worst_share = 0.0  # the most of any field that has flashed too often
        self._fps = fps
        self._loops = loops
        shrink = max(math.sqrt(math.prod(size) / most_cells), 1)
        self._grid = max(round(size[0] / shrink), FIELDS_A_SIDE), max(round(size[1] / shrink), FIELDS_A_SIDE)
        self._most_share = MOST_SHARE - REDUCED_MARGIN if shrink > 1 else MOST_SHARE
        shares = (field[0] / size[0], field[1] / size[1]) if field else (1 / FIELDS_A_SIDE, 1 / FIELDS_A_SIDE)
        self._field = [min(max(round(side * share), 1), side) for side, share in zip(self._grid, shares, strict=True)]
        self._rules: dict[float, _Rule] = {}
        self._frames = 0
        self._opening: list[Cells] = []  # kept to be seen again, if the film loops

    def add(self, picture: Image.Image) -> None:
        light = self._reduce(picture)
        if self._loops and self._frames < REPLAYED_S * self._fps:
            self._opening.append(light)
        if self._breaks_rule(light):
            now_s = self._frames / self._fps
            start_s = max(now_s - 1, 0)
            if self.spans and start_s <= self.spans[-1].end_s:
                start_s = self.spans.pop().start_s
            self.spans.append(Span(start_s, now_s))

    def warnings(self) -> list[str]:
        """End the film, and return a sentence if it breaks the rule."""
        if self.spans:
            told = [f"{span.start_s:.1f}-{span.end_s:.1f} s" for span in self.spans[:MOST_SPANS_TOLD]]
            if len(self.spans) > MOST_SPANS_TOLD:
                told.append(f"and {len(self.spans) - MOST_SPANS_TOLD} more up to {self.spans[-1].end_s:.1f} s")
            when = "at " + ", ".join(told)
        elif self._breaks_rule_as_it_loops():
            when = "as it loops from its end to its start"
        else:
            return []
        return [
            f"warning: this film breaks, or all but breaks, WCAG's three-flashes rule {when}."
            " Such flashing can cause seizures; --calm lessens it."
        ]

    def _breaks_rule_as_it_loops(self) -> bool:
        replay = itertools.islice(itertools.cycle(self._opening), math.ceil(REPLAYED_S * self._fps))
        return any(self._breaks_rule(light) for light in replay)

    def _reduce(self, picture: Image.Image) -> Cells:
        """Return a row for each of R, G and B, with the linear light of the pixel at the middle of every cell.

        A cell's mean would dim the edges of what flashes, and so make its area seem smaller than it is.
        """
        sampled = picture.resize(self._grid, Image.Resampling.NEAREST).convert("RGB")
        return _LINEAR.take(np.asarray(sampled).reshape(-1, 3).T)

    def _breaks_rule(self, light: Cells) -> bool:
        """Take in the next frame, and judge the second that it ends."""
        share = 0.0
        for step, reading in _readings(light).items():
            if step not in self._rules:
                self._rules[step] = _Rule(step, reading)
            rule = self._rules[step]
            rule.follow(reading, self._frames)
            share = max(share, self._largest_share(rule.flashing_since(self._frames - self._fps)))
        self._frames += 1
        self.worst_share = max(self.worst_share, share)
        return share > self._most_share

    def _largest_share(self, flashing: Flags) -> float:
        """Return the most of any field, wherever it is put, that these cells cover."""
        if not flashing.any():
            return 0
        (width, height), (across, down) = self._grid, self._field
        sums = np.zeros((height + 1, width + 1), np.int32)  # of all that is above and to the left
        sums[1:, 1:] = flashing.reshape(height, width).cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
        in_fields = sums[down:, across:] - sums[:-down, across:] - sums[down:, :-across] + sums[:-down, :-across]
        return int(in_fields.max()) / (across * down)
