"""Displays that spin: a propeller, and the upright matrix that sweeps a volume.

Each has a blade, which is the strip of board that carries its LEDs. The blade's own axes are outward, through it, and
along the shaft, and in those it turns clockwise.
"""

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from engine.render import shapes
from engine.render.artwork import Artwork, Material
from engine.render.canvas import Canvas
from engine.render.gpu import Gpu
from engine.render.outlines import Outline, Point, box, disc, stroke
from engine.render.solids import Solids, circle
from engine.render.streaks import SPARSE, Streaks
from machines.circuit.plan import ARCS_PER_TURN
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit.fitting import Fitting, Light, Sight, View, grid
from scenes.parts import BOARD_TOP, LED_LEVEL, SILKSCREEN
from scenes.theta.rig import ALUMINIUM, PAINTED, STEEL

GAIN = 2.6
SEEN_THROUGH = 0.55  # the share of that gain for a volume, whose near and far sides add up
ARM, HUB = 56.0, 9.0  # the radii of a propeller's tip and of its hub
DRUM_RADIUS, DRUM_HEIGHT, MOTOR_TOP = 52.0, 90.0, BOARD_TOP + 12


@dataclass(frozen=True)
class Spinner(Fitting):
    clockwise: bool

    @property
    @abstractmethod
    def pitch(self) -> float: ...

    @property
    @abstractmethod
    def orbits(self) -> Floats:
        """Each LED's radius, which is negative beyond the shaft, and its height."""

    @property
    @abstractmethod
    def heading(self) -> Point:
        """Where the blade points at the index pulse."""

    @property
    @abstractmethod
    def face(self) -> Floats:
        """The matrix to the blade's axes from its face, which is measured in pitches from the first LED."""

    @property
    @abstractmethod
    def blade(self) -> tuple[Outline, tuple[int, int]]:
        """The outline of the face, and the number of LEDs on it each way."""

    @property
    def spot_radius(self) -> float:
        return min(0.55 * self.pitch, max(0.3 * self.pitch, 1.9))

    def axes(self, turns: float = 0) -> Floats:
        """Return the matrix from the blade's axes, so many turns after the index pulse."""
        way = 1 if self.clockwise else -1
        outward = complex(*self.heading) * np.exp(1j * way * math.tau * turns)
        through = -1j * way * outward
        matrix = np.eye(4)
        matrix[:2, :2] = [(outward.real, through.real), (outward.imag, through.imag)]
        return matrix

    def places_at(self, leds: NDArray[np.int64], arcs: NDArray[np.int64] | int) -> Floats:
        radii, heights = self.orbits[leds].T
        turned = radii * np.exp(-1j * math.tau * (arcs + 0.5) / ARCS_PER_TURN)
        return np.column_stack([turned.real, turned.imag, heights]) @ self.axes()[:3, :3].T

    @property
    def places(self) -> Floats:
        return self.places_at(np.arange(self.columns * self.rows), 0)

    def light(self, gpu: Gpu) -> Light:
        return _SweptLight(gpu, self)


@dataclass(frozen=True)
class Propeller(Spinner):
    """An arm that turns over a black disc."""

    heading: ClassVar[Point] = (0, -1)

    @property
    def size(self) -> Point:
        return 2 * ARM + 10, 2 * ARM + 10

    @functools.cached_property
    def pitch(self) -> float:
        return min((ARM - HUB - 4) / max(len(self.present), 1), 4.2)

    @property
    def _innermost(self) -> float:
        return ARM - (len(self.present) - 0.5) * self.pitch

    @functools.cached_property
    def orbits(self) -> Floats:
        orbits = np.full((self.columns * self.rows, 2), (0, LED_LEVEL))
        orbits[self.present, 0] = self._innermost + np.arange(len(self.present)) * self.pitch
        return orbits

    @property
    def face(self) -> Floats:
        return np.array([(self.pitch, 0, self._innermost), (0, self.pitch, 0), (0, 0, LED_LEVEL), (0, 0, 1)])

    @property
    def blade(self) -> tuple[Outline, tuple[int, int]]:
        tail, tip = (HUB - 1 - self._innermost) / self.pitch, (ARM + 2 - self._innermost) / self.pitch
        return box((tail + tip) / 2, 0, tip - tail, 8 / self.pitch), (len(self.present), 1)

    def draw(self, art: Artwork) -> None:
        diameter = self.size[0]
        art.add(disc(0, 0, diameter), Material("2a2b2e", gloss=0.5), BOARD_TOP + 2, 0.8)
        art.add(disc(0, 0, diameter - 2.4), Material("111113", gloss=0.3))
        for hour in range(12):
            with art.placed(0, 0, hour * math.tau / 12):
                art.add(stroke((0, -ARM - 1.6), (0, -ARM - 3), 0.35), SILKSCREEN)
        art.add(box(0, -ARM - 3.4, 5, 3, 0.3), parts.EPOXY, BOARD_TOP + 4, 0.3)  # the sensor of the index
        art.add(disc(0, -ARM - 3.4, 1.3), parts.TIN)
        art.add(disc(0, 0, 2 * HUB), Material("6f7378", gloss=0.5, metal=1), LED_LEVEL - 1, 1.2)
        art.add(disc(0, 0, 1.3 * HUB), parts.EPOXY, LED_LEVEL, 0.6)
        art.add(disc(0, 0, 0.6 * HUB), parts.BRASS, LED_LEVEL + 2, 1.6)
        art.add(disc(0, 0, 0.24 * HUB), parts.TIN, LED_LEVEL + 3, 0.8)


@dataclass(frozen=True)
class Volume(Spinner):
    """An upright matrix on a turntable."""

    stands_up: ClassVar[bool] = True
    heading: ClassVar[Point] = (1, 0)
    axis_at_left: bool

    @property
    def _reach(self) -> float:
        """From the shaft to the blade's edge, in pitches."""
        return self.columns + 0.75 if self.axis_at_left else self.columns / 2 + 0.25

    @property
    def pitch(self) -> float:
        return min(DRUM_RADIUS / self._reach, DRUM_HEIGHT / self.rows, 12)

    @property
    def drum(self) -> tuple[float, float, float]:
        """The radius, the bottom and the top of what the blade sweeps."""
        return self._reach * self.pitch, MOTOR_TOP, MOTOR_TOP + (self.rows + 1) * self.pitch

    @property
    def size(self) -> Point:
        return (2 * max(self.drum[0], 16) + 4,) * 2

    @property
    def bounds(self) -> Floats:
        radius, _, top = self.drum
        return np.array([(x, y, z) for x, y in circle(0, 0, radius + 2, 16) for z in (BOARD_TOP, top)])

    @functools.cached_property
    def orbits(self) -> Floats:
        across, down = grid(self.columns, self.rows, self.pitch).T
        middle = (self.columns + 1) / 2 * self.pitch if self.axis_at_left else 0
        return np.column_stack([middle + across, sum(self.drum[1:]) / 2 - down])

    @property
    def face(self) -> Floats:
        radius, height = self.orbits[0]
        return np.array([(self.pitch, 0, radius), (0, 0, 0), (0, -self.pitch, height), (0, 0, 1)])

    @property
    def blade(self) -> tuple[Outline, tuple[int, int]]:
        outline = box((self.columns - 1) / 2, (self.rows - 1) / 2, self.columns + 0.5, self.rows + 1)
        return outline, (self.columns, self.rows)

    def draw(self, art: Artwork) -> None:
        art.add(disc(0, 0, self.size[0], edge=0.35), SILKSCREEN)

    def mesh(self, rough: bool) -> NDArray[np.float32]:
        things, radius = Solids(), self.drum[0] + 1.5
        rim = [(radius, MOTOR_TOP - 2.4), (radius, MOTOR_TOP - 0.4), (radius - 0.4, MOTOR_TOP), (radius - 2, MOTOR_TOP)]
        shapes.turned(things, 0, 0, rim, ALUMINIUM, 96)
        things.prism(circle(0, 0, radius - 1.9, 96), MOTOR_TOP - 2.4, MOTOR_TOP, Material("1d1e21", gloss=0.35))
        things.prism(circle(0, 0, min(radius / 2, 3), 24), MOTOR_TOP, MOTOR_TOP + 0.8, parts.BRASS, 0.3)
        things.prism(circle(0, 0, 2, 12), BOARD_TOP, MOTOR_TOP - 2.4, STEEL, lid=False)
        things.prism(circle(0, 0, 13, 48), BOARD_TOP + 1, MOTOR_TOP - 4.5, PAINTED, 0.6)
        things.prism(circle(0, 0, 15.5, 48), BOARD_TOP, BOARD_TOP + 1, STEEL, 0.2)
        return things.mesh()


class _SweptLight(Light):
    def __init__(self, gpu: Gpu, spinner: Spinner) -> None:
        self._spinner = spinner
        self._streaks = Streaks(gpu, spinner.orbits)
        mean_radius = float(np.abs(spinner.orbits[:, 0]).mean())
        self._spots_a_turn = math.tau * mean_radius / spinner.spot_radius

    def draw(self, canvas: Canvas, view: View, sight: Sight) -> None:
        """The eye opens up as the spin spreads the light thin, and closes again before a cloud."""
        spinner = self._spinner
        arcs = self._streaks.load(sight.sensor, sight.quality, spinner.missing)
        spread = min(sight.smear, 1) * self._spots_a_turn
        if spinner.stands_up:
            spread *= SEEN_THROUGH * min(SPARSE / max(arcs, 1), 1) ** 0.8
        spot_size = spinner.spot_radius * view.magnification * canvas.size[1]
        gain = GAIN * sight.gain * max(spread, 1)
        self._streaks.draw(canvas, sight.sensor, view.matrix @ spinner.axes(), spot_size, gain)
