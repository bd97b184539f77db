"""Artwork with keys that go down. It is photographed twice, keys up and keys down, and patched together."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import replace

import numpy as np

from engine.render import disk_cache, process_memory
from engine.render.artwork import Artwork, Pool
from engine.render.compositor import Compositor
from engine.render.gpu import OVER, Gpu
from engine.render.meshes import Quads
from engine.render.outlines import Outline, around
from engine.render.projection import WHOLE, Projection, pixel_box, shares
from engine.render.targets import Target

SKETCH = 4  # times smaller than the photograph that it stands in for
STRIPS_A_FRAME = 2
SMALLEST_STASHED, LARGEST_STASHED = 300_000, 4_200_000  # pixels
KEY_TOP = 2.0  # above the view's level


class _Plate:
    """For one view."""

    def __init__(self, gpu: Gpu, view: Projection, keyed: bool) -> None:
        self.up = self.down = self.patched = Target(gpu, view.size)
        if keyed:
            self.down, self.patched = (Target(gpu, view.size) for _ in range(2))
        self.held: Set[str] = frozenset()
        self.sketch: Target | None = None
        self.work: Iterator[None] | None = None


class KeyedArtwork:
    def __init__(
        self, gpu: Gpu, name: str, artwork: Callable[[bool], Artwork], keys: Mapping[str, Outline], pool: Pool
    ) -> None:
        self._gpu, self._artwork, self._keys, self._pool = gpu, functools.cache(artwork), keys, pool
        self._name = name
        self._patches = Quads(gpu, "patch", "4f 3f", ("box", "form"))
        self._plate = functools.lru_cache(3)(self._begin)

    def _begin(self, view: Projection) -> _Plate:
        plate = _Plate(self._gpu, view, bool(self._keys))
        if (stored := disk_cache.fetch(self._gpu, (self._name, view))) is None:
            plate.work = self._photograph(view, plate.up, plate.down, plate.patched)
            self._gpu.chores.append(plate.work)
        else:
            for target, pixels in ((plate.up, stored[0]), (plate.patched, stored[0]), (plate.down, stored[-1])):
                target.write(pixels)
        return plate

    def _photograph(self, view: Projection, up: Target, down: Target, patched: Target) -> Iterator[None]:
        yield
        yield from self._artwork(False).photograph(self._gpu, view, self._pool, up)
        process_memory.trim()
        if self._keys:
            keypad = around(np.vstack([outline.corners(0) for outline in self._keys.values()]), 1)
            yield from self._artwork(True).photograph(self._gpu, view, self._pool, down, keypad)
            self._gpu.copy(patched, up)
        if self._gpu.software and SMALLEST_STASHED < math.prod(view.size) < LARGEST_STASHED:
            disk_cache.put(
                self._gpu, (self._name, view), np.array([target.pixels() for target in dict.fromkeys((up, down))])
            )

    def draw(self, compositor: Compositor, view: Projection, held: Set[str]) -> Target:
        """A hurried film gets a sketch, while the photograph is made a few strips a frame."""
        plate = self._plate(view)
        for strips, _ in enumerate(plate.work or ()):
            if compositor.hurried and strips == STRIPS_A_FRAME:
                compositor.busy = True
                return self._sketch(plate, view)
        plate.work = plate.sketch = None
        if moved := [self._keys[key] for key in plate.held ^ held if key in self._keys]:
            plate.held = frozenset(held)
            self._patch(plate, view, moved)
        return plate.patched

    def _sketch(self, plate: _Plate, view: Projection) -> Target:
        if not plate.sketch:
            small = replace(view, size=(max(view.size[0] // SKETCH, 1), max(view.size[1] // SKETCH, 1)))
            plate.sketch = Target(self._gpu, small.size)
            for _ in self._artwork(False).photograph(self._gpu, small, self._pool, plate.sketch):
                pass
        return plate.sketch

    def _patch(self, plate: _Plate, view: Projection, moved: list[Outline]) -> None:
        level = view.level + KEY_TOP
        changed = around(shares(view.matrix, np.vstack([outline.corners(level) for outline in moved])), 0.01)
        canvas = plate.patched.canvas.clipped(pixel_box(changed, view.size))
        self._gpu.fill(canvas, "copy", source=plate.up.texture, window=WHOLE.window)
        self._patches.load(np.array([outline for key, outline in self._keys.items() if key in plate.held]))
        self._patches.draw(canvas, OVER, view=view.matrix, level=level, source=plate.down.texture)
