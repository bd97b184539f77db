"""Displays whose LEDs are few enough to be drawn one by one: digits, and matrices of round lenses."""

import functools
import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.render.artwork import Artwork, Material
from engine.render.canvas import Canvas
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Quads
from engine.render.outlines import Outline, Point, box, disc
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit.fitting import Fitting, Light, Sight, View, grid
from scenes.parts import BOARD_TOP, LED_LEVEL, SILKSCREEN

BAR_GAIN, LENS_GAIN = 2.0, 1.8
DIGIT_PITCH, PACKAGE_HEIGHT, LINE_PITCH = 0.96, 1.42, 1.6  # in heights of a digit
DIGITS_A_PACKAGE = 4
LENS_SHARE = 0.62  # of the pitch


class _Lamps(Light):
    def __init__(self, gpu: Gpu, outlines: Sequence[Outline], gain: float) -> None:
        self._outlines = np.array(outlines)
        self._gain = gain
        self._quads = Quads(gpu, "lamps", "4f 3f f", ("box", "form", "receptor"))

    def draw(self, canvas: Canvas, view: View, sight: Sight) -> None:
        self._quads.load(np.column_stack([self._outlines[sight.leds], sight.receptors]))
        where = {"view": view.matrix, "level": LED_LEVEL, "pixel_mm": view.pixel_mm(canvas)}
        self._quads.draw(
            canvas, ADD, **where, seen=sight.sensor.seen, gain=self._gain * sight.gain, colour=sight.colour
        )


class _Outlined(Fitting):
    @property
    @abstractmethod
    def outlines(self) -> Sequence[Outline]:
        """The shape of each LED, in the machine's order."""

    @property
    def places(self) -> Floats:
        return np.array([(outline.x, outline.y, LED_LEVEL) for outline in self.outlines])

    @property
    def resistors(self) -> int:
        return self.rows


@dataclass(frozen=True)
class Digits(_Outlined):
    """Packages of up to four digits, in lines. A segment that is not wired is there all the same, and stays dark."""

    @property
    def _across(self) -> int:
        if self.columns <= 10:
            return self.columns
        return 8 if self.columns <= 24 else 12 if self.columns <= 36 else 16

    @property
    def _height(self) -> float:
        return min(max(150 / self._across, 14.2), 28)

    @property
    def _lines(self) -> int:
        return math.ceil(self.columns / self._across)

    @property
    def size(self) -> Point:
        down = (self._lines - 1) * LINE_PITCH + PACKAGE_HEIGHT
        return self._across * DIGIT_PITCH * self._height + 2, down * self._height + 2

    @property
    def usual_duty(self) -> float:
        return super().usual_duty if self.charlieplexed else 1 / self.columns

    def _middle(self, digit: int) -> Point:
        line, place = divmod(digit, self._across)
        across, down = place - (self._across - 1) / 2, line - (self._lines - 1) / 2
        return across * DIGIT_PITCH * self._height, down * LINE_PITCH * self._height

    def _segments(self, digit: int) -> list[Outline]:
        return parts.segments(*self._middle(digit), self._height)

    @functools.cached_property
    def outlines(self) -> Sequence[Outline]:
        return [bar for digit in range(self.columns) for bar in self._segments(digit)[: self.rows]]

    def draw(self, art: Artwork) -> None:
        face, unlit = Material(self.plastic(0.008, 0.3), gloss=0.22), Material(self.plastic(0.030, 0.35), gloss=0.22)
        for line in range(0, self.columns, self._across):
            end = min(line + self._across, self.columns)
            for first in range(line, end, DIGITS_A_PACKAGE):
                count = min(DIGITS_A_PACKAGE, end - first)
                x, y = np.mean([self._middle(first), self._middle(first + count - 1)], axis=0)
                width, height = count * DIGIT_PITCH * self._height - 0.3, PACKAGE_HEIGHT * self._height
                art.add(box(x, y, width + 2, height + 2, 0.6, edge=0.25), SILKSCREEN)
                art.add(box(x, y, width, height, 0.5), Material("55534e", gloss=0.3), LED_LEVEL, 0.4)
                art.add(box(x, y, width - 0.7, height - 0.7, 0.3), face)
        for digit in range(self.columns):
            for segment, bar in enumerate(self._segments(digit)):
                if segment >= self.rows or digit * self.rows + segment not in self.missing:
                    art.add(bar, unlit)

    def light(self, gpu: Gpu) -> Light:
        return _Lamps(gpu, self.outlines, BAR_GAIN)


@dataclass(frozen=True)
class Lenses(_Outlined):
    """A matrix of separate LEDs."""

    @property
    def _pitch(self) -> float:
        across, down = self.dots
        return min(max(84 / max(down, across / 2), 6.4), 14)

    @property
    def size(self) -> Point:
        across, down = self.dots
        return across * self._pitch, down * self._pitch

    @functools.cached_property
    def outlines(self) -> Sequence[Outline]:
        points = grid(*self.dots, self._pitch)
        middles = self.lattice.pick(points) if self.lattice else points
        return [disc(x, y, LENS_SHARE * self._pitch) for x, y in middles.tolist()]

    def draw(self, art: Artwork) -> None:
        half_width, half_height = (side / 2 - 0.6 for side in self.size)
        points = grid(*self.dots, self._pitch).reshape(*self.dots, 2)
        for x in points[:, 0, 0].tolist():
            parts.tracks(art, [(x, -half_height), (x, half_height)], width=0.9)
        for y in points[0, :, 1].tolist():
            parts.tracks(art, [(-half_width, y), (half_width, y)], width=0.9)
        plastic = self.plastic(0.06), self.plastic(0.08), self.plastic(0.22)
        for led in self.present:
            lens = self.outlines[led]
            art.add(disc(lens.x, lens.y, 2 * lens.half_width + 2, edge=0.22), SILKSCREEN, BOARD_TOP + 0.08)
            parts.led(art, lens, plastic)

    def light(self, gpu: Gpu) -> Light:
        return _Lamps(gpu, self.outlines, LENS_GAIN)
