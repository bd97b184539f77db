"""Persistence of vision, worked out for each LED before anything is drawn.

Light passes through four equal stores in a row, each draining into the next, and what leaves the last
during a frame is what is seen. One store would beat against the scan; four keep a fast scan steady and
a slow blink visible. No light is lost or made, so brightness does not depend on the frame rate.
"""

import math
from collections.abc import Sequence

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Box, Canvas
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Quads
from engine.render.sensor import FOLD, Sensor, write_folded
from engine.render.targets import Target
from machines.core.machine import Machine
from machines.core.output import Output

STORES = 4
BEAT_S = 1 / 50  # the unit of time in which the end of each LED's glow is noted
MAX_SLICES = 256  # in one upload
MEMORY = 3.0  # persistences after which all but 0.2% of a flash has been seen


class Eye(Sensor):
    """Sees as a person does. `positions` is the number of places that a moving display can be in."""

    def __init__(self, gpu: Gpu, machine: Machine, positions: int = 1) -> None:
        super().__init__(gpu, machine, positions)
        width = self._width
        # Each target has a texture for the stores and one for what is seen. They change places at every frame.
        self._now, self._before = (Target(gpu, (width, positions * FOLD), (STORES, "f4"), (1, "f4")) for _ in range(2))
        self._light = gpu.texture((width, MAX_SLICES * FOLD), 1, "f4")
        self._absorbing = Quads(gpu, "eye_absorb", "f f", ("position", "age"))
        self._seconds = 0.0
        self._recent = np.zeros(width * FOLD)  # a rough copy of what is seen, for adapting to
        self._glows_until = np.zeros((positions, width * FOLD), np.uint32)  # in BEAT_S

    @property
    def seen(self) -> moderngl.Texture:
        return self._now.textures[1]

    @property
    def glowing(self) -> NDArray[np.bool_]:
        return self._glows_until[:, : len(self.leds)] > int(self._seconds / BEAT_S)

    def watch(self, outputs: Sequence[Output], span_s: float) -> None:
        frame_s = sum(output.seconds for output in outputs)
        if not frame_s:
            return
        light, positions, lengths_s = self._slices(outputs)
        ages_s = np.maximum(frame_s - np.cumsum(lengths_s) + lengths_s / 2, 0)
        store_s = span_s / STORES
        width = light.shape[1] // FOLD
        self._now, self._before = self._before, self._now
        in_use = self._now.canvas.inset(Box(0, 0, width, self._now.size[1]))
        self._decay(in_use, frame_s, store_s)
        for first in range(0, len(light), MAX_SLICES):
            part = slice(first, first + MAX_SLICES)
            write_folded(self._light, light[part])
            self._absorbing.load(np.column_stack([positions[part], ages_s[part] / store_s]))
            self._absorbing.draw(in_use, ADD, light=self._light, positions=self._positions, frame_s=frame_s)
        self._seconds += frame_s
        slices, receptors = np.divmod(np.flatnonzero(light > 0), light.shape[1])
        self._glows_until[positions[slices], receptors] = math.ceil((self._seconds + MEMORY * span_s) / BEAT_S)
        recent = self._recent[: light.shape[1]]
        recent += (light.sum(axis=0) / frame_s - recent) * -math.expm1(-frame_s / span_s)
        self._adapt(float(recent.max()) if len(slices) else 0.0, frame_s)

    def _decay(self, canvas: Canvas, frame_s: float, store_s: float) -> None:
        """Move the light that is already in the stores on by one frame. It spreads as a Poisson distribution."""
        steps = frame_s / store_s
        moved_on = [math.exp(-steps) * steps**count / math.factorial(count) for count in range(STORES)]
        carried = np.sum([share * np.eye(STORES, k=-count) for count, share in enumerate(moved_on)], axis=0)
        drained = np.maximum(1 - carried.sum(axis=0), 0) / frame_s
        self._gpu.fill(canvas, "eye_decay", stores=self._before.texture, carried=carried, drained=drained)
