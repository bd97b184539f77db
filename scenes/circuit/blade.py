"""Draws the unlit blade of a spinning display over the parts that stand still, blurred as the eye blurs it."""

import functools
import weakref

import numpy as np

from engine.render.canvas import Box, Canvas
from engine.render.gpu import OVER, Gpu
from engine.render.meshes import Mesh
from engine.render.outlines import around
from engine.render.projection import WHOLE, pixel_box, shares
from engine.render.targets import Target
from machines.core.arrays import Floats
from scenes.circuit.fitting import View
from scenes.circuit.spinning import Spinner, Volume
from scenes.theta.spinning import COPIES_A_TURN, HAZE_SIDES, MOST_COPIES, PANEL_GONE, TOTAL_OPACITY

HAZE_STRENGTH = 0.7
MARGIN = 0.005  # round what is drawn, as a share of the picture


class Blade:
    def __init__(self, gpu: Gpu, spinner: Spinner) -> None:
        self._gpu = gpu
        self._spinner = spinner
        self._face = Mesh.computed(gpu, "circuit/blade", 4)
        self._haze = Mesh.computed(gpu, "theta/haze", 2 * (HAZE_SIDES + 1))
        self._picture_of = functools.lru_cache(2)(lambda size: Target(gpu, size, for_screen=True))
        self._beneath: object = None  # which picture lies under the blade
        self._pose: tuple[float, float] | None = None
        self._covered = Box(0, 0, 0, 0)

    def draw(self, still: Target, view: View, turns: float, smear: float) -> Target:
        """Return the picture of a blade that is so many `turns` past the index, with a `smear` behind it."""
        pose = (0.0, PANEL_GONE) if smear >= PANEL_GONE else (turns, smear)
        picture = self._picture_of(still.size)
        beneath = weakref.ref(still), still.changes
        if beneath != self._beneath:
            self._beneath, self._pose, self._covered = beneath, None, picture.canvas.viewport
        if pose != self._pose:
            self._pose = pose
            self._gpu.fill(picture.canvas.clipped(self._covered), "copy", source=still.texture, window=WHOLE.window)
            self._covered = self._draw_turning(picture.canvas, view, *pose)
        return picture

    def _draw_turning(self, canvas: Canvas, view: View, turns: float, smear: float) -> Box:
        """Draw a few copies of the blade, which give way to a haze as it speeds up. Return the pixels touched."""
        spinner, blurred = self._spinner, smear / PANEL_GONE
        outline, leds = spinner.blade
        copies = min(1 + int(smear * COPIES_A_TURN), MOST_COPIES)
        faces = [spinner.axes(turns - smear * (copy + 0.5) / copies) @ spinner.face for copy in range(copies)]
        reached = np.vstack([(outline.corners(1) @ face.T)[:, :3] for face in faces])
        hazy = isinstance(spinner, Volume) and blurred > 0.5
        seen = shares(view.matrix, spinner.bounds if hazy else reached)
        canvas = canvas.clipped(pixel_box(around(seen.clip(0, 1), MARGIN), canvas.size))
        opacity = (1 - blurred) ** 2 * (1 if copies == 1 else TOTAL_OPACITY / copies)
        looks = {"rectangle": outline[:4], "leds": leds, "opacity": opacity, "height": 0}
        for face in faces if opacity else ():
            self._face.draw(canvas, OVER, camera=view.matrix @ np.insert(face, 2, 0, axis=1), **looks)
        if isinstance(spinner, Volume) and hazy:
            drum = {"drum": spinner.drum, "strength": HAZE_STRENGTH * (2 * blurred - 1)}
            self._haze.draw(canvas, OVER, camera=view.matrix, eye=_eye_of(view.matrix), **drum)
        return canvas.scissor


def _eye_of(matrix: Floats) -> Floats:
    """Return where a camera is: the one point that has no place in its picture."""
    rows = matrix[[0, 1, 3]]
    return np.linalg.solve(rows[:, :3], -rows[:, 3]).astype(float)
