"""What an eye and a camera have in common: they turn a machine's light into a duty for each LED."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.gpu import Gpu
from machines.core.light import DIRECT, GHOST
from machines.core.machine import Machine
from machines.core.output import Output

FOLD = 4  # rows of texels for each position; see eye.glsl
ADAPTING_S = 1.5  # the time constant of adapting to a dimmer light


class Sensor(ABC):
    """Works out each LED's apparent duty: the share of the time for which it seems to be on.

    An LED is given a receptor, the next free place in the sensor, when it first lights, so dark ones cost nothing.
    `seen` is a texture with the apparent duty at each receptor, in each position that its LED can be in.
    `leds` has the LED of each receptor; LEDs are numbered by display, then column, then row.
    """

    def __init__(self, gpu: Gpu, machine: Machine, positions: int) -> None:
        self._gpu = gpu
        self._positions = positions
        self._width = math.ceil(sum(math.prod(display.shape) for display in machine.displays.values()) / FOLD)
        self.leds = np.zeros(0, np.int64)
        self.peak = 0.0  # the highest apparent duty of late

    @property
    @abstractmethod
    def seen(self) -> moderngl.Texture: ...

    @property
    @abstractmethod
    def glowing(self) -> NDArray[np.bool_]:
        """Which of `[position, receptor]` are worth drawing."""

    @abstractmethod
    def watch(self, outputs: Sequence[Output], span_s: float) -> None:
        """Take in one frame's worth of light. `span_s` is the persistence, or the shutter's time."""

    @property
    def _receptors(self) -> int:
        """The number of receptors in use, rounded up to a multiple of FOLD."""
        return max(math.ceil(len(self.leds) / FOLD), 1) * FOLD

    def _adapt(self, peak: float, frame_s: float) -> None:
        """Adapt at once to a brighter light, slowly to a dimmer one, and not at all to darkness."""
        if peak:
            self.peak = max(peak, self.peak * math.exp(-frame_s / ADAPTING_S))

    def _by_receptor(self, by_led: NDArray[np.float32]) -> NDArray[np.float32]:
        """Turn `[slice, LED]` into `[slice, receptor]`, and give a receptor to each LED that is newly lit."""
        newly_lit = by_led.max(axis=0) > 0
        newly_lit[self.leds] = False
        if newly_lit.any():
            self.leds = np.concatenate([self.leds, np.flatnonzero(newly_lit)])
        light = by_led.take(np.resize(self.leds, self._receptors), axis=1)
        light[:, len(self.leds) :] = 0
        return light

    def _slices(self, outputs: Sequence[Output]) -> tuple[NDArray[np.float32], NDArray[np.int64], NDArray[np.float64]]:
        """Return for each slice of time how long each receptor was lit, the display's position, and its length."""
        by_led = _joined([_light_by_led(output) for output in outputs], axis=0)
        positions = np.concatenate([output.arcs for output in outputs])
        lengths_s = np.concatenate([np.diff(output.ends_s, prepend=0) for output in outputs])
        return self._by_receptor(by_led), positions, lengths_s


def _light_by_led(output: Output) -> NDArray[np.float32]:
    """Return the seconds on as `[slice, LED]`, over all displays. A ghost looks like any other light."""
    displays = [(light[:, DIRECT] + light[:, GHOST]).reshape(len(light), -1) for light in output.light.values()]
    return _joined(displays, axis=1)


def _joined(arrays: list[NDArray[np.float32]], axis: int) -> NDArray[np.float32]:
    """Concatenate the arrays, without a copy if there is only one."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis)


def write_folded(texture: moderngl.Texture, rows: NDArray[np.float32]) -> None:
    """Write each row as FOLD rows of texels, which is the layout that eye.glsl reads."""
    folded = rows.reshape(len(rows), -1, FOLD).swapaxes(1, 2)
    texture.write(folded.tobytes(), viewport=(0, 0, folded.shape[2], len(rows) * FOLD))
