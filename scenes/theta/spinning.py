"""Draws the parts that turn, blurred as the eye blurs them, over the parts that do not."""

import functools
import math
from dataclasses import astuple

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Canvas, Size
from engine.render.disk_cache import cached
from engine.render.gpu import OVER, Gpu
from engine.render.meshes import Mesh, Quads
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import box
from engine.render.projection import Projection
from engine.render.solids import StillLife
from engine.render.targets import Target
from scenes.theta import rig

ARTWORK_PIXELS = 900
RINGS, SPOKES = 320, 1440  # how finely the disc's picture is sampled by radius and by angle
POOL_RADIUS = 105.0
DISC_SIDES, HAZE_SIDES = 32, 96  # as their shaders have them
MOST_COPIES = 5  # a moving panel is drawn up to so many times, spread over its smear
COPIES_A_TURN = 240
TOTAL_OPACITY = 1.6  # shared among the copies. It is above 1 because they overlap only in part
PANEL_GONE = 0.12  # the smear, in turns, by which the panel has given way to its haze


def _disc_by_angle(gpu: Gpu) -> NDArray[np.float32]:
    """Return the disc's colour as `[ring, spoke]`. The spokes run anticlockwise from the panel."""
    diameter = 2 * rig.DISC_RADIUS * rig.MM_A_PITCH
    view = Projection(box(0, 0, diameter, diameter), (ARTWORK_PIXELS, ARTWORK_PIXELS))
    picture = rig.disc_artwork().plan(gpu, view, (0, 0, 3 * diameter)).pixels()[..., :3]
    places = np.outer((np.arange(RINGS) + 0.5) / RINGS, np.exp(2j * np.pi * np.arange(SPOKES) / SPOKES))
    y, x = (((axis + 1) / 2 * ARTWORK_PIXELS).astype(int) for axis in (places.imag, places.real))
    return np.square(picture[y, x] / np.float32(255))


class SpinningRig:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._still = StillLife(gpu, cached(gpu, "theta", lambda: rig.solids().mesh()), POOL_RADIUS, rig.MM_A_PITCH)
        # With running sums round each ring, a blur of any length is the difference of two samples.
        colours = cached(gpu, "theta's disc", lambda: _disc_by_angle(gpu))
        means = colours.mean(axis=1, keepdims=True)
        self._means = gpu.texture((RINGS, 1), 3, "f4", means.tobytes())
        self._sums = gpu.texture((SPOKES, RINGS), 3, "f4", (np.cumsum(colours - means, axis=1) / SPOKES).tobytes())
        self._sums.repeat_x = True
        self._disc = Mesh.computed(gpu, "theta/disc", DISC_SIDES + 2, moderngl.TRIANGLE_FAN)
        self._haze = Mesh.computed(gpu, "theta/haze", 2 * (HAZE_SIDES + 1))
        self._panel = Quads(gpu, "theta/panel", "3f 3f 3f 3f", ("centre", "across", "up", "pose"))
        self._pictures = functools.lru_cache(2)(lambda size: Target(gpu, size))
        self._drawn: tuple[object, ...] = ()

    def draw(self, camera: OrbitCamera, size: Size, angle: float, smear: float) -> Target:
        """Return the rig's picture. The disc's `angle`, and the `smear` behind it, are in clockwise turns."""
        if smear >= 1:  # smeared all the way round, it looks the same at any angle
            angle, smear = 0, 1
        picture = self._pictures(size)
        wanted = (size, astuple(camera), angle, smear)
        if wanted != self._drawn:
            self._drawn = wanted
            self._gpu.copy(picture, self._still.draw(camera, size))
            self._draw_turning_parts(picture.canvas, camera, angle, smear)
        return picture

    def _draw_turning_parts(self, canvas: Canvas, camera: OrbitCamera, angle: float, smear: float) -> None:
        view = {"camera": camera.matrix(canvas.size), "eye": camera.position}
        disc = {"means": self._means, "sums": self._sums, "radius": rig.DISC_RADIUS, "height": rig.DISC_TOP}
        self._disc.draw(canvas, OVER, **view, **disc, angle=angle, smear=smear)
        blurred = min(smear / PANEL_GONE, 1)
        if blurred < 1:
            copies = min(1 + int(smear * COPIES_A_TURN), MOST_COPIES)
            opacity = (1 - blurred) ** 2 * (1 if copies == 1 else TOTAL_OPACITY / copies)
            angles = -math.tau * (angle - smear * (np.arange(copies) + 0.5) / copies)
            faces = rig.panel_faces()
            rows = [(*geometry, turn, opacity, kind) for turn in angles for *geometry, kind in faces]
            self._panel.load(np.array(rows))
            self._panel.draw(canvas, OVER, camera=view["camera"])
        if blurred > 0:
            drum = (rig.PANEL_RADIUS, rig.DISC_TOP, rig.PANEL_TOP)
            self._haze.draw(canvas, OVER, **view, drum=drum, strength=blurred**2)
