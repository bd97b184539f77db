"""Sound from the edges of a speaker's pin.

Each edge becomes a band-limited step at its exact time, so that a square wave of any pitch comes out
without aliases. A cone does not stay pushed, so a steady level fades to silence.
"""

import math

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.jit.kernel import Array, entry

SAMPLE_HZ = 48_000
CUTOFF_HZ = 12_000
LOWEST_HZ = 80
TAPS = 32  # the samples over which one edge is spread
PHASES = 512  # the fractions of a sample at which an edge can fall
SILENCE = 1e-9  # a cone that is nearer than this to rest is put at rest


def _impulses() -> Floats:
    """Return a windowed sinc for each fraction of a sample at which an edge can fall."""
    time = np.arange(TAPS) - (TAPS / 2 - 1) - np.arange(PHASES)[:, None] / PHASES
    turn = 2 * np.pi * time / TAPS
    blackman_window = 0.42 + 0.5 * np.cos(turn) + 0.08 * np.cos(2 * turn)
    impulses = np.sinc(2 * CUTOFF_HZ / SAMPLE_HZ * time) * blackman_window
    return impulses / impulses.sum(axis=1, keepdims=True)


IMPULSES = _impulses()
LEAK = math.exp(-2 * math.pi * LOWEST_HZ / SAMPLE_HZ)


@entry
def synthesize(positions: Array, steps: Array, samples: Array, count: int, cone: float) -> float:
    """Add the edges to `samples` as impulses, and sum the first `count` into the cone's movement."""
    for edge in range(len(positions)):
        first = min(max(int(positions[edge]), 0), count)
        phase = int((positions[edge] - first) * PHASES) % PHASES
        for tap in range(TAPS):
            samples[first + tap] += steps[edge] * IMPULSES[phase, tap]
    for index in range(count):
        cone = cone * LEAK + samples[index]
        samples[index] = cone
    return cone if abs(cone) > SILENCE else 0.0


class Speaker:
    def __init__(self) -> None:
        self._fraction = 0.0  # of a sample, left over from the last call
        self._ringing = np.zeros(TAPS)
        self._cone = 0.0

    def play(self, edges_s: Floats, steps: Floats, seconds: float, stretch: float = 1.0) -> NDArray[np.float32]:
        """Return the samples for `seconds` of time, in which the pin rose (a step of +1) or fell (-1) at `edges_s`.

        The sound is made `stretch` times as long, and so that much lower.
        """
        rate = SAMPLE_HZ * stretch
        positions = edges_s * rate + self._fraction
        whole, self._fraction = divmod(seconds * rate + self._fraction, 1)
        count = int(whole)
        samples = np.concatenate([self._ringing, np.zeros(count)])
        self._cone = synthesize(positions, steps, samples, count, self._cone)
        self._ringing = samples[count:]
        return samples[:count].astype(np.float32)
