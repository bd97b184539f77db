"""Displays with so many LEDs that they are drawn from a texture: large matrices, and RGB panels."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import Artwork, Material
from engine.render.canvas import Canvas
from engine.render.compositor import Colour
from engine.render.gpu import ADD, SCREEN, Gpu
from engine.render.meshes import Mesh
from engine.render.outlines import Point, box, disc
from engine.render.targets import HALF_FLOATS, Target
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit.fitting import Fitting, Light, Sight, View, grid
from scenes.parts import LED_LEVEL, SILKSCREEN

WIDEST, TALLEST, COARSEST = 210.0, 104.0, 6.0  # the limits of a display's sides and of its pitch
RIM = 1.5
MODULE_SIDE = 8  # LEDs
UNLIT = -1  # in place of the receptor of an LED that has none
NO_LED = -1  # in place of the number of an LED. It picks a spare entry at the end of a table of them


@dataclass(frozen=True)
class Dots(Fitting):
    """A matrix that is tiled with square modules."""

    gain: ClassVar[float] = 2.2

    @property
    def leds(self) -> NDArray[np.int64]:
        """The number of the LED that gives each colour of each dot, as `[x, y, colour]`. A gap has NO_LED."""
        if not self.lattice:
            return np.arange(self.columns * self.rows).reshape(self.columns, self.rows, 1).repeat(3, axis=2)
        leds, present = np.full((*self.dots, 3), NO_LED), self.present
        x, y, _ = np.array(self.lattice.places)[present].T
        leds[x, y] = present[:, None]
        return leds

    @property
    def pitch(self) -> float:
        across, down = self.dots
        return min(WIDEST / across, TALLEST / down, COARSEST)

    @property
    def size(self) -> Point:
        across, down = self.dots
        return across * self.pitch + 2 * RIM, down * self.pitch + 2 * RIM

    @property
    def places(self) -> Floats:
        places = np.full((self.columns * self.rows + 1, 3), LED_LEVEL)
        places[self.leds.reshape(-1, 3), :2] = grid(*self.dots, self.pitch)[:, None]
        return places[:NO_LED]

    def draw(self, art: Artwork) -> None:
        art.add(box(0, 0, *self.size, 0.6, edge=0.3), SILKSCREEN)
        across, down = self.dots
        by_dot = grid(across, down, self.pitch).reshape(across, down, 2)
        for column in range(0, across, MODULE_SIDE):
            for row in range(0, down, MODULE_SIDE):
                module = by_dot[column : column + MODULE_SIDE, row : row + MODULE_SIDE]
                width, height = np.multiply(module.shape[:2], self.pitch) - 0.15
                x, y = module.mean(axis=(0, 1))
                art.add(box(x, y, width, height, 0.2), parts.BLACK, LED_LEVEL, 0.25)
        unlit = Material(self.plastic(0.034, 0.3), gloss=0.3)
        for x, y in self.places[self.present, :2].tolist():
            art.add(disc(x, y, 0.74 * self.pitch), unlit)

    def light(self, gpu: Gpu) -> Light:
        return DotLight(gpu, self)


@dataclass(frozen=True)
class Panel(Dots):
    """An RGB panel. Its columns are its addresses, and it has a row for each data line and each x."""

    gain: ClassVar[float] = 3.0
    across: int
    down: int

    @property
    def dots(self) -> tuple[int, int]:
        return self.across, self.down

    @property
    def leds(self) -> NDArray[np.int64]:
        by_address = np.arange(self.columns * self.rows).reshape(self.columns, 2, 3, self.across)
        return by_address.transpose(3, 1, 0, 2).reshape(self.across, self.down, 3)

    @property
    def usual_duty(self) -> float:
        return 1 / self.columns

    def draw(self, art: Artwork) -> None:
        art.add(box(0, 0, *self.size, 1), Material("141416", gloss=0.2), LED_LEVEL, 0.6)
        package, window = Material("1f1f21", gloss=0.25), Material("34332f", gloss=0.35)
        for x, y in grid(*self.dots, self.pitch).tolist():
            art.add(box(x, y, 0.72 * self.pitch, 0.72 * self.pitch, 0.08 * self.pitch), package)
            art.add(disc(x, y, 0.52 * self.pitch), window)


class DotLight(Light):
    """Gathers the light of each dot into a texel, and then draws the whole display as one quad."""

    def __init__(self, gpu: Gpu, fitting: Dots) -> None:
        self._gpu = gpu
        self._fitting = fitting
        self._leds = np.ascontiguousarray(fitting.leds.swapaxes(0, 1))
        self._receptors = gpu.texture(fitting.dots, 3, "f4")
        self._mapped: NDArray[np.int64] | None = None  # the sensor's LEDs, as that texture has them
        self._dots = Target(gpu, fitting.dots, HALF_FLOATS)
        self._face = Mesh.computed(gpu, "circuit/dots", 4)
        self._face_on_screen = Mesh.computed(gpu, "circuit/dots_on_screen", 4)

    def draw(self, canvas: Canvas, view: View, sight: Sight) -> None:
        fitting, sensor = self._fitting, sight.sensor
        if sensor.leds is not self._mapped:  # a sensor makes a new array when an LED first lights
            self._mapped = sensor.leds
            receptors = np.full(fitting.columns * fitting.rows + 1, UNLIT, np.float32)
            receptors[sight.leds] = sight.receptors
            self._receptors.write(receptors[self._leds].tobytes())
        colour = tuple(fitting.gain * sight.gain * part for part in sight.colour)
        self._gpu.fill(self._dots.canvas, "circuit/gather", receptors=self._receptors, seen=sensor.seen, colour=colour)
        self._face.draw(canvas, ADD, **self._spots(canvas, view))

    def lay_over(self, screen: Canvas, view: View, tint: Colour) -> None:
        """Draw the same light again on a finished picture, which is quicker than to develop all the pixels under it."""
        self._face_on_screen.draw(screen, SCREEN, **self._spots(screen, view), tint=tint)

    def _spots(self, canvas: Canvas, view: View) -> dict[str, Any]:
        half_width, half_height = (side / 2 - RIM for side in self._fitting.size)
        where = {"camera": view.matrix, "rectangle": (0, 0, half_width, half_height), "height": LED_LEVEL}
        return where | {"dots": self._dots.texture, "pixel": view.pixel_mm(canvas) / self._fitting.pitch}
