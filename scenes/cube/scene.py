"""The LED cube's scene: its lattice, its LEDs, and their light on the board."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Canvas
from engine.render.compositor import WHITE, Compositor, Look
from engine.render.disk_cache import cached
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Mesh, Quads
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Point, around, box
from engine.render.projection import WHOLE, Projection, shares
from engine.render.solids import Decal, StillLife
from engine.render.targets import Target
from engine.show.scene import Scene
from machines.core.arrays import Floats
from machines.core.machine import Machine
from machines.frontend.launch import Launch
from scenes.cube import rig
from scenes.led_colours import TINTS

GAIN, POOL_GAIN = 15.0, 600.0
POOL = (0.0, -8.0, 92.0, 92.0)  # the board, and the table round it
POOL_TEXELS, ARTWORK_PIXELS_A_MM = 48, 10
CLICK_MM = 7.0


def _board(gpu: Gpu) -> Decal:
    x, y, half_width, half_depth = rig.BOARD
    size = round(2 * half_width * ARTWORK_PIXELS_A_MM), round(2 * half_depth * ARTWORK_PIXELS_A_MM)
    view = Projection(box(x, -y, 2 * half_width, 2 * half_depth), size)
    pixels = cached(gpu, "cube's board", lambda: rig.board_artwork().plan(gpu, view, (0, 20, 130)).pixels())
    return Decal(gpu.texture(size, data=pixels, mipmaps=True), rig.BOARD, 0)


def _still_life(gpu: Gpu, pressed: bool, rough: bool) -> StillLife:
    mesh = cached(gpu, ("cube", pressed, rough), lambda: rig.solids(pressed, rough).mesh())
    return StillLife(gpu, mesh, 170, decals=[gpu.kept("cube's board", lambda: _board(gpu))])


class CubeScene(Scene):
    details = ("lattice",)
    usual_duty = 1 / 5
    bands = 72
    leading_dials = ("refresh_hz", "brightness", "colour")
    camera: OrbitCamera

    def __init__(self, gpu: Gpu, launch: Launch, machine: Machine) -> None:
        super().__init__(gpu, launch, machine)
        self._still = gpu.kept("cube", lambda: functools.cache(functools.partial(_still_life, gpu)))
        self._pool = Target(gpu, (POOL_TEXELS, POOL_TEXELS), (1, "f4"))
        self._throws, self._lenses = (Quads(gpu, name, "4f", ("led",)) for name in ("cube/pool", "cube/leds"))
        self._board = Mesh.computed(gpu, "cube/board", 4)

    def first_camera(self) -> OrbitCamera:
        return OrbitCamera((0, -6, 21), radius=97, yaw=math.radians(-74), pitch=math.radians(17))

    @property
    def look(self) -> Look:  # type: ignore[override]
        return Look(room=0.36, glare=0.36, spill=5.0, tint=TINTS[self.machine.settings["colour"]])

    @property
    def bindings(self) -> Mapping[str, str]:
        return dict.fromkeys(("s", "return", "enter"), "S1")

    @property
    def instructions(self) -> Sequence[tuple[str, str]]:
        return [("{s} or Enter", "S1, the switch on the board; or click it")]

    def key_at(self, point: Point) -> str | None:
        (x, y), distance = self.camera.project((*rig.SWITCH, 5), self.size)
        miss = math.hypot((point[0] - x) * self.size[0], (point[1] - y) * self.size[1])
        return "S1" if miss * distance < CLICK_MM * self.camera.magnification(self.size) else None

    def led_places(self) -> tuple[NDArray[np.int64], Floats]:
        return np.arange(len(rig.LEDS)), shares(self.camera.matrix(self.size), rig.LEDS)

    def detail(self, name: str) -> Floats:
        corners = around(rig.LEDS, 8).corners
        heights = rig.LEDS[:, 2].min() - 8, rig.LEDS[:, 2].max() + 8
        return shares(replace(self.camera, framing=WHOLE).matrix(self.size), np.vstack([corners(z) for z in heights]))

    def draw_backdrop(self, compositor: Compositor) -> Target:
        moving = self.camera_moving
        still = self._still("S1" in self.machine.key_queue.held, moving and compositor.hurried)
        return still.draw(self.camera, compositor.moving_size if moving else compositor.size)

    @property
    def _glowing_leds(self) -> Floats:
        """The place and the receptor of each."""
        leds = self.sensor.leds
        return np.column_stack([rig.LEDS[leds], np.arange(len(leds))])[self.sensor.glowing[0]]

    def draw_light(self, compositor: Compositor, canvas: Canvas) -> None:
        size = compositor.light.size
        self._lenses.load(self._glowing_leds)
        self._lenses.draw(
            canvas,
            ADD,
            seen=self.sensor.seen,
            camera=self.camera.matrix(size),
            half_picture=(size[0] / 2, size[1] / 2),
            spot_size=rig.LENS_RADIUS * self.camera.magnification(size),
            stretch=rig.stretch(self.camera.pitch),
            gain=GAIN * self.exposure,
            colour=WHITE,
        )

    def throw_light(self, canvas: Canvas) -> None:
        self.gpu.clear(self._pool.canvas)
        self._throws.load(self._glowing_leds)
        self._throws.draw(self._pool.canvas, ADD, seen=self.sensor.seen, rectangle=POOL)
        board = {"rectangle": POOL, "height": 0, "pool": self._pool.texture, "tint": self.look.tint}
        self._board.draw(canvas, ADD, camera=self.camera.matrix(self.size), gain=POOL_GAIN * self.exposure, **board)
