"""A camera in place of the eye: it sees the light of one stretch of time, evenly, and no other."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.gpu import Gpu
from engine.render.sensor import FOLD, Sensor, write_folded
from machines.core.arrays import Floats
from machines.core.machine import Machine
from machines.core.output import Output

READOUT_S = 1 / 60  # from the top row of a rolling shutter to the bottom one
_TINY_S = 1e-15  # keeps a slice of no length from dividing by zero


class _Frame(NamedTuple):
    """One frame's light. The arrays have an item for each LED in each slice of time in which it was on."""

    starts_s: Floats
    lengths_s: Floats
    positions: NDArray[np.int64]
    receptors: NDArray[np.int64]
    on_s: NDArray[np.float32]
    end_s: float


class Shutter(Sensor):
    def __init__(self, gpu: Gpu, machine: Machine, positions: int) -> None:
        super().__init__(gpu, machine, positions)
        self._seen = gpu.texture((self._width, positions * FOLD), 1, "f4")
        self._duty = np.zeros((positions, FOLD), np.float32)
        self._frames: deque[_Frame] = deque()
        self._seconds = 0.0

    @property
    def seen(self) -> moderngl.Texture:
        return self._seen

    @property
    def glowing(self) -> NDArray[np.bool_]:
        return self._duty[:, : len(self.leds)] > 0

    def watch(self, outputs: Sequence[Output], span_s: float) -> None:
        began_s = self._seconds
        if outputs:
            light, positions, lengths_s = self._slices(outputs)
            slices, receptors = np.nonzero(light)
            starts_s = self._seconds + np.cumsum(lengths_s) - lengths_s
            self._seconds += lengths_s.sum()
            lit = starts_s[slices], lengths_s[slices], positions[slices], receptors, light[slices, receptors]
            self._frames.append(_Frame(*lit, self._seconds))
            while self._frames[0].end_s < self._seconds - span_s - 2 * READOUT_S:
                self._frames.popleft()
        self.expose(span_s, 0)
        self._adapt(float(self._duty.sum(axis=0).max()), self._seconds - began_s)

    def expose(self, span_s: float, ago_s: float) -> None:
        """Set `seen` to an exposure of `span_s` seconds that ended `ago_s` seconds ago."""
        closed_s = self._seconds - ago_s
        width = self._receptors
        cells = [np.zeros(0, int)]
        on_s = [np.zeros(0)]
        for frame in self._frames:
            if frame.end_s > closed_s - span_s:
                ends_s = np.minimum(frame.starts_s + frame.lengths_s, closed_s)
                open_s = ends_s - np.maximum(frame.starts_s, closed_s - span_s)
                cells.append(frame.positions * width + frame.receptors)
                on_s.append(frame.on_s * np.clip(open_s / (frame.lengths_s + _TINY_S), 0, 1))
        total_s = np.bincount(np.concatenate(cells), np.concatenate(on_s), self._positions * width)
        self._show((total_s / span_s).astype(np.float32).reshape(-1, width))

    def freeze(self, machine: Machine) -> None:
        """See the LEDs as they are at this instant."""
        lit = np.concatenate([display.lit.ravel() for display in machine.displays.values()])
        (row,) = self._by_receptor(lit[None].astype(np.float32))
        self._show(np.outer(np.arange(self._positions) == (machine.rotor.position if machine.rotor else 0), row))
        self.peak = 1

    def _show(self, duty: NDArray[np.float32]) -> None:
        self._duty = duty
        write_folded(self._seen, duty)
