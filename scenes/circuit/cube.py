"""A cube of any size: LEDs on a lattice of wires, with a frame for each layer and an upright for each post."""

import functools
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import Artwork
from engine.render.canvas import Canvas
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Mesh, Quads
from engine.render.outlines import Point, box, disc
from engine.render.solids import Solids, rectangle
from engine.render.targets import ONE_FLOAT, Target
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit.fitting import Fitting, Light, Sight, View, grid
from scenes.cube import rig
from scenes.parts import BOARD_TOP, SILKSCREEN

GAIN, POOL_GAIN = 3.0, 120.0
USUAL_LEDS = 125  # for which those gains are chosen. More LEDs are drawn dimmer, or they would make one glare
MOST_FINE_LENSES = 1000
POOL_TEXELS, MOST_THROWS = 32, 200


@dataclass(frozen=True)
class Cube(Fitting):
    stands_up: ClassVar[bool] = True
    across: int
    deep: int

    @property
    def layers(self) -> int:
        return self.lattice.size[2] if self.lattice else self.columns

    @property
    def pitch(self) -> float:
        return min(max(120 / max(self.across, self.deep, self.layers), 10), 22)

    @property
    def scale(self) -> float:
        """The size of an LED, against one of 3 mm."""
        return self.pitch / 16

    @property
    def size(self) -> Point:
        return (self.across - 0.3) * self.pitch, (self.deep - 0.3) * self.pitch

    @property
    def usual_duty(self) -> float:
        return super().usual_duty if self.lattice else 1 / self.columns

    @property
    def _posts(self) -> Floats:
        return grid(self.deep, self.across, self.pitch)[:, ::-1]

    @property
    def _levels(self) -> Floats:
        return BOARD_TOP + 6 + (np.arange(self.layers) + 0.5) * self.pitch

    @functools.cached_property
    def places(self) -> Floats:
        points = np.column_stack([np.tile(self._posts, (self.layers, 1)), self._levels.repeat(len(self._posts))])
        if self.lattice:
            return self.lattice.pick(points.reshape(self.layers, self.deep, self.across, 3).swapaxes(0, 2))
        return points

    @property
    def bounds(self) -> Floats:
        return np.vstack([box(0, 0, *self.size).corners(z) for z in (BOARD_TOP, self._levels[-1] + 3 * self.scale)])

    def draw(self, art: Artwork) -> None:
        edge, lead = self.size[1] / 2, 2.1 * self.scale
        for x in self._posts[: self.across - 1, 0] + lead + self.pitch / 2:
            parts.tracks(art, [(x, -edge), (x, edge)], min(self.deep, int(self.pitch / 4)), 1.6)
        for x, y in self._posts:
            art.add(disc(x + lead, y, 4.2 * self.scale, edge=0.25), SILKSCREEN)
            parts.pad(art, x + lead, y, 2.6 * self.scale)

    def mesh(self, rough: bool) -> NDArray[np.float32]:
        scale = self.scale
        lens, post, frame = Solids(), Solids(), Solids()
        fine = not rough and len(self.present) <= MOST_FINE_LENSES
        profile = rig.LENS_PROFILE if fine else rig.ROUGH_LENS_PROFILE
        lens.lathe(0, 0, [(radius * scale, z * scale) for radius, z in profile], rig.LENS, 12 if fine else 4)
        post.lathe(2.1 * scale, 0, [(0.24 * scale, BOARD_TOP), (0.24 * scale, self._levels[-1] - 2.4)], rig.WIRE, 4)
        post.lathe(2.1 * scale, 0, [(scale, BOARD_TOP), (0.3 * scale, BOARD_TOP + 2)], parts.TIN, 6)
        wire = 0.45 * scale
        width, depth = np.ptp(self._posts, axis=0) + 3 * scale
        for y in self._posts[:: self.across, 1]:
            frame.prism(rectangle(0, y, width, wire), -2.8 * scale, wire - 2.8 * scale, rig.WIRE)
        for x in self._posts[[0, -1], 0]:
            frame.prism(rectangle(x - scale, 0, wire, depth), -2.8 * scale - wire, -2.8 * scale, rig.WIRE)
        lenses = _copies(lens, self.places[self.present] * (1, -1, 1))
        posts = _copies(post, np.pad(self._posts, ((0, 0), (0, 1))))
        return np.vstack([lenses, posts, _copies(frame, np.outer(self._levels, (0, 0, 1)))])

    def light(self, gpu: Gpu) -> Light:
        return _CubeLight(gpu, self)


def _copies(thing: Solids, places: Floats) -> NDArray[np.float32]:
    mesh = thing.mesh()
    copies = np.tile(mesh, (len(places), 1, 1))
    copies[..., :3] += places[:, None]
    return copies.reshape(-1, mesh.shape[1])


class _CubeLight(Light):
    def __init__(self, gpu: Gpu, cube: Cube) -> None:
        self._gpu = gpu
        self._cube = cube
        self._crowding = max(len(cube.present) / USUAL_LEDS, 1)
        self._pool = Target(gpu, (POOL_TEXELS, POOL_TEXELS), ONE_FLOAT)
        self._throws, self._lenses = (Quads(gpu, name, "4f", ("led",)) for name in ("cube/pool", "cube/leds"))
        self._board = Mesh.computed(gpu, "cube/board", 4)

    def _glowing(self, sight: Sight, every: int = 1) -> Floats:
        """Return the place and the receptor of each LED that glows, among one in `every` so many."""
        chosen = sight.sensor.glowing[0, sight.receptors] & (sight.leds % every == 0)
        return np.column_stack([self._cube.places[sight.leds[chosen]], sight.receptors[chosen]])

    def draw(self, canvas: Canvas, view: View, sight: Sight) -> None:
        width, height = canvas.size
        self._lenses.load(self._glowing(sight))
        self._lenses.draw(
            canvas,
            ADD,
            seen=sight.sensor.seen,
            camera=view.matrix,
            half_picture=(width / 2, height / 2),
            spot_size=rig.LENS_RADIUS * self._cube.scale * view.magnification * height,
            stretch=rig.stretch(view.pitch),
            gain=GAIN * sight.gain / self._crowding**0.25,
            colour=sight.colour,
        )

    def throw(self, canvas: Canvas, view: View, sight: Sight) -> None:
        """In a large cube, a few LEDs that are spread through it stand for all."""
        cube = self._cube
        every = math.ceil(len(cube.present) / MOST_THROWS)
        while math.gcd(every, cube.rows) > 1:
            every += 1
        pool = (0, 0, cube.size[0] * 0.7 + 30, cube.size[1] * 0.7 + 30)
        self._gpu.clear(self._pool.canvas)
        self._throws.load(self._glowing(sight, every) - (0, 0, BOARD_TOP, 0))
        self._throws.draw(self._pool.canvas, ADD, seen=sight.sensor.seen, rectangle=pool)
        gain = POOL_GAIN * sight.gain * every * cube.scale**2 / self._crowding**0.6
        board = {"rectangle": pool, "height": BOARD_TOP, "pool": self._pool.texture, "tint": sight.colour}
        self._board.draw(canvas, ADD, camera=view.matrix, gain=gain, **board)
