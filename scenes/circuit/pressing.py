"""Shows buttons held down among solids, without drawing the whole picture again."""

import functools
import weakref
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass

import numpy as np

from engine.render.canvas import Box, Size
from engine.render.gpu import Gpu
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import around
from engine.render.projection import WHOLE, pixel_box, shares
from engine.render.solids import StillLife
from engine.render.targets import Target
from machines.core.arrays import Floats

KEPT_STILL_LIFES = 4


@dataclass
class _CroppedCamera(OrbitCamera):
    """Sees only a `part` of a picture whose size is `whole`."""

    whole: Size = (1, 1)
    part: Box = Box(0, 0, 1, 1)  # noqa: RUF009 (a tuple)

    def matrix(self, size: Size) -> Floats:
        (width, height), part = self.whole, self.part
        crop = np.diag([width / part.width, height / part.height, 1, 1])
        crop[:2, 3] = (width - part.left - part.right) / part.width, (height - part.bottom - part.top) / part.height
        return crop @ super().matrix(self.whole)


class PressedButtons:
    """`still_life` builds the solids with some buttons down. `caps` has points that enclose each, in the world."""

    def __init__(self, gpu: Gpu, still_life: Callable[[Set[str]], StillLife], caps: Mapping[str, Floats]) -> None:
        self._gpu = gpu
        self._still_life = functools.lru_cache(KEPT_STILL_LIFES)(still_life)
        self._caps = caps
        self._pictures = functools.lru_cache(1)(lambda size: Target(gpu, size))
        self._shown: object = None

    def draw(self, up: Target, camera: OrbitCamera, held: Set[str]) -> Target:
        """Return the picture `up`, with the part round the `held` buttons drawn anew."""
        keys = frozenset(key for key in held if key in self._caps)
        if not keys:
            return up
        picture, wanted = self._pictures(up.size), (weakref.ref(up), up.changes, keys)
        if wanted != self._shown:
            self._shown = wanted
            self._gpu.copy(picture, up)
            seen = shares(camera.matrix(up.size), np.vstack([self._caps[key] for key in keys]))
            part = pixel_box(around(seen), up.size).overlap(picture.canvas.viewport)
            if part.width and part.height:
                cropped = _CroppedCamera(**vars(camera), whole=up.size, part=part)
                patch = self._still_life(keys).draw(cropped, (part.width, part.height))
                self._gpu.fill(picture.canvas.inset(part), "copy", source=patch.texture, window=WHOLE.window)
        return picture
