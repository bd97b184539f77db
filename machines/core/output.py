"""What comes out of a running machine."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import Trace

SIGNALS = "signals"


@dataclass(frozen=True)
class Output:
    """All that a machine gave off in one stretch of time. Times count from the start of the stretch."""

    seconds: float
    ends_s: Floats  # of its slices
    arcs: NDArray[np.int64]
    light: dict[str, NDArray[np.float32]]  # by display: seconds on, as [slice, DIRECT or GHOST, column, row]
    speaker_edges_s: Floats
    speaker_steps: Floats
    ended_s: float = 0  # since power-on
    traces: dict[str, Trace] = field(default_factory=dict)  # while the machine is `tracing`: displays and SIGNALS

    def at_speed(self, speed: float) -> Self:
        """As it reaches someone for whom the machine's time runs at `speed`."""
        if speed == 1:
            return self
        light = {name: seconds / np.float32(speed) for name, seconds in self.light.items()}
        edges_s = self.speaker_edges_s / speed
        return replace(
            self, seconds=self.seconds / speed, ends_s=self.ends_s / speed, light=light, speaker_edges_s=edges_s
        )


Observer = Callable[[Output], None]
