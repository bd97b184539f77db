"""What comes out of a running machine."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import Trace
from machines.core.signals import SPEAKER

SIGNALS = "signals"


@dataclass(frozen=True)
class Output:
    """All that a machine gave off in one stretch of time. Times count from the start of the stretch."""

    seconds: float
    ends_s: Floats  # of its slices
    arcs: NDArray[np.int64]  # where a spinning display was during each slice
    light: dict[str, NDArray[np.float32]]  # by display: seconds on, as [slice, DIRECT or GHOST, column, row]
    speaker_edges_s: Floats
    speaker_steps: Floats  # at each edge: 1 for a rise, and -1 for a fall
    ended_s: float = 0  # since power-on
    traces: dict[str, Trace] = field(default_factory=dict)  # while the machine is `tracing`: displays and SIGNALS

    def at_speed(self, speed: float) -> Self:
        """Return this output as it reaches someone for whom the machine's time runs at `speed`."""
        if speed == 1:
            return self
        light = {name: seconds / np.float32(speed) for name, seconds in self.light.items()}
        edges_s = self.speaker_edges_s / speed
        return replace(
            self, seconds=self.seconds / speed, ends_s=self.ends_s / speed, light=light, speaker_edges_s=edges_s
        )


Observer = Callable[[Output], None]


def speaker_edges(signals: Trace | None) -> tuple[Floats, Floats]:
    """Return the times at which the speaker's line changes, from the start of the trace, and the step at each."""
    if signals is None:
        return np.empty(0), np.empty(0)
    steps = np.diff((signals.rows & SPEAKER).astype(float))
    changes = steps != 0
    return signals.times_s[1:][changes] - signals.times_s[0], steps[changes]
