"""What every shape of display has in common, once it is fitted to a board.

A fitting is measured in millimetres from its own middle, with x to the right, y down the board, and z above the bench.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import Artwork
from engine.render.canvas import Canvas
from engine.render.compositor import Colour
from engine.render.gpu import Gpu
from engine.render.outlines import Point, box
from engine.render.sensor import Sensor
from machines.circuit.plan import Place
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit.electronics import Block


class View(NamedTuple):
    """How a part of the board appears in a picture."""

    matrix: Floats  # to clip space
    magnification: float  # the heights of the picture that a millimetre covers, where the matrix gives a w of 1
    pitch: float  # of the camera above the board, in radians

    def from_point(self, x: float, y: float) -> "View":
        """Return the view of something that is measured from (x, y)."""
        moved = self.matrix.copy()
        moved[:, 3] = self.matrix @ (x, y, 0, 1)
        return self._replace(matrix=moved)

    def pixel_mm(self, canvas: Canvas) -> float:
        """Return the size of a pixel at the origin."""
        return float(self.matrix[3] @ (0, 0, parts.LED_LEVEL, 1)) / (self.magnification * canvas.size[1])


class Sight(NamedTuple):
    """What the sensor sees of one display, and how that is to be drawn."""

    sensor: Sensor
    leds: NDArray[np.int64]  # those that have ever lit, as the display numbers them
    receptors: NDArray[np.int64]  # of each of those
    gain: float  # which makes an LED that has the display's usual duty as bright as 1
    colour: Colour
    quality: float
    smear: float  # of a display that spins, in turns


class Light(ABC):
    """Draws the light of one display."""

    @abstractmethod
    def draw(self, canvas: Canvas, view: View, sight: Sight) -> None: ...

    def throw(self, canvas: Canvas, view: View, sight: Sight) -> None:  # noqa: B027 (optional)
        """Add to the glow the light that falls on the board from far above it."""


class Lattice(NamedTuple):
    """The places of LEDs that do not lie as they are wired."""

    size: tuple[int, int, int]  # places in a line, lines in a layer, and layers
    places: tuple[Place, ...]  # of each crossing, in the machine's order. That of a missing LED means nothing

    def pick(self, points: Floats) -> Floats:
        """Return each crossing's point, from those of all the places as `[x, y, layer]`."""
        x, y, layer = np.transpose(self.places)
        return points.reshape(*self.size, -1)[x, y, layer]


@dataclass(frozen=True)
class Fitting(ABC):
    """Two that look the same are equal, so that what has been drawn of one will do for the other."""

    stands_up: ClassVar[bool] = False  # so that it must be seen from the side
    name: str
    columns: int
    rows: int
    missing: tuple[int, ...]  # the crossings that have no LED
    dye: Colour  # of its plastic
    charlieplexed: bool = field(default=False, kw_only=True)
    lattice: Lattice | None = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def size(self) -> Point:
        """The room that it takes on the board."""

    @property
    @abstractmethod
    def places(self) -> Floats:
        """Where each LED is, in the machine's order."""

    @abstractmethod
    def draw(self, art: Artwork) -> None: ...

    @abstractmethod
    def light(self, gpu: Gpu) -> Light: ...

    @property
    def present(self) -> NDArray[np.int64]:
        return np.delete(np.arange(self.columns * self.rows), list(self.missing))

    @property
    def dots(self) -> tuple[int, int]:
        """The places across and down, if it is a matrix."""
        return self.lattice.size[:2] if self.lattice else (self.columns, self.rows)

    @property
    def usual_duty(self) -> float:
        """A display is mostly scanned along its shorter side.

        One that is charlieplexed may be lit a line or an LED at a time, and its usual duty lies between the two.
        """
        lines = min(self.columns, self.rows)
        return (lines * max(len(self.present), 1)) ** -0.5 if self.charlieplexed else 1 / lines

    @property
    def resistors(self) -> int:
        """How many are drawn beside it."""
        return 0

    @property
    def bounds(self) -> Floats:
        """Points that enclose it."""
        return box(0, 0, *self.size).corners(parts.LED_LEVEL)

    def blocks(self) -> Iterator[Block]:
        """Seen from the side, a flat display is on a plinth of its own."""
        if not self.stands_up:
            yield Block(box(0, 0, *self.size), parts.LED_LEVEL, parts.BLACK)

    def mesh(self, rough: bool) -> NDArray[np.float32] | None:
        """Return its solids, with y running up the board. A `rough` mesh is enough for a small, moving picture."""
        return None

    def plastic(self, reflectance: float, greyness: float = 0) -> str:
        """Return a shade of the dye in sRGB. Pale dyes are darkened, or they would glow beside a lit LED."""
        dye = np.divide(self.dye, max(*self.dye, 1e-6)) * (1 - greyness) + greyness
        shade = reflectance * dye / max(2 * dye @ (0.5, 0.4, 0.1), 0.8)
        return bytes(round(255 * channel ** (1 / 2.2)) for channel in shade).hex()


def grid(across: int, down: int, pitch: float) -> Floats:
    """Return the x and y of the points of a grid about the origin, by column from the left and then from the top."""
    return (np.indices((across, down)).reshape(2, -1).T - (np.array([across, down]) - 1) / 2) * pitch
