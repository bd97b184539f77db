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

SKETCH = 4  # how many times smaller a sketch is than the photograph that it stands in for
STRIPS_A_FRAME = 2
SMALLEST_CACHED, LARGEST_CACHED = 300_000, 4_200_000  # in pixels: the photographs that are worth keeping on disk
KEPT_PROJECTIONS = 3
KEY_TOP = 2.0  # in millimetres above the projection's level
KEYPAD_MARGIN_MM = 1
PATCH_MARGIN = 0.01  # as a share of the picture


class _Photographs:
    """The pictures for one projection: every key up, every key down, and the two patched to show the `held` keys."""

    def __init__(self, gpu: Gpu, view: Projection, keyed: bool) -> None:
        self.up = self.down = self.patched = Target(gpu, view.size)
        if keyed:
            self.down = Target(gpu, view.size)
            self.patched = Target(gpu, view.size)
        self.held: Set[str] = frozenset()
        self.sketch: Target | None = None
        self.work: Iterator[None] | None = None  # the drawing that is still to be done


class KeyedArtwork:
    """`artwork(pressed)` builds the artwork with all of its keys up or down. `name` tells it apart in the cache."""

    def __init__(
        self, gpu: Gpu, name: str, artwork: Callable[[bool], Artwork], keys: Mapping[str, Outline], pool: Pool
    ) -> None:
        self._gpu = gpu
        self._artwork = functools.cache(artwork)
        self._keys = keys
        self._pool = pool
        self._name = name
        self._patches = Quads(gpu, "patch", "4f 3f", ("box", "form"))
        self._photographs = functools.lru_cache(KEPT_PROJECTIONS)(self._load_or_begin)

    def _load_or_begin(self, view: Projection) -> _Photographs:
        photos = _Photographs(self._gpu, view, bool(self._keys))
        if (stored := disk_cache.fetch(self._gpu, (self._name, view))) is None:
            photos.work = self._photograph(view, photos.up, photos.down, photos.patched)
            self._gpu.chores.append(photos.work)
        else:
            photos.up.write(stored[0])
            photos.patched.write(stored[0])
            photos.down.write(stored[-1])  # without keys, only one picture is stored
        return photos

    def _photograph(self, view: Projection, up: Target, down: Target, patched: Target) -> Iterator[None]:
        yield
        yield from self._artwork(False).photograph(self._gpu, view, self._pool, up)
        process_memory.trim()
        if self._keys:
            keypad = around(np.vstack([outline.corners(0) for outline in self._keys.values()]), KEYPAD_MARGIN_MM)
            yield from self._artwork(True).photograph(self._gpu, view, self._pool, down, keypad)
            self._gpu.copy(patched, up)
        if self._gpu.software and SMALLEST_CACHED < math.prod(view.size) < LARGEST_CACHED:
            targets = (up, down) if self._keys else (up,)
            disk_cache.put(self._gpu, (self._name, view), np.array([target.pixels() for target in targets]))

    def draw(self, compositor: Compositor, view: Projection, held: Set[str]) -> Target:
        """Return the picture with the `held` keys down.

        If the compositor is hurried, the photograph is made a few strips a frame, and a small sketch is returned
        until it is ready.
        """
        photos = self._photographs(view)
        for strips, _ in enumerate(photos.work or ()):
            if compositor.hurried and strips == STRIPS_A_FRAME:
                compositor.busy = True
                return self._sketch(photos, view)
        photos.work = photos.sketch = None
        if moved := [self._keys[key] for key in photos.held ^ held if key in self._keys]:
            photos.held = frozenset(held)
            self._patch(photos, view, moved)
        return photos.patched

    def _sketch(self, photos: _Photographs, view: Projection) -> Target:
        if not photos.sketch:
            small = replace(view, size=(max(view.size[0] // SKETCH, 1), max(view.size[1] // SKETCH, 1)))
            photos.sketch = Target(self._gpu, small.size)
            for _ in self._artwork(False).photograph(self._gpu, small, self._pool, photos.sketch):
                pass
        return photos.sketch

    def _patch(self, photos: _Photographs, view: Projection, moved: list[Outline]) -> None:
        """Draw the keys that have `moved` again: restore them to up, and then lay the held ones over that."""
        level = view.level + KEY_TOP
        changed = around(shares(view.matrix, np.vstack([outline.corners(level) for outline in moved])), PATCH_MARGIN)
        canvas = photos.patched.canvas.clipped(pixel_box(changed, view.size))
        self._gpu.fill(canvas, "copy", source=photos.up.texture, window=WHOLE.window)
        self._patches.load(np.array([outline for key, outline in self._keys.items() if key in photos.held]))
        self._patches.draw(canvas, OVER, view=view.matrix, level=level, source=photos.down.texture)
