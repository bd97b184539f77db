"""Finds the index pulses of a spinning display in a trace, without the bounces of their sensor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.circuit.changes import LEVEL_MASK, NET_MASK, NET_SHIFT, TIME_SHIFT
from machines.circuit.plan import Line
from machines.circuit.seam import Integers
from machines.circuit.traces.recording import Recording

SETTLING = 0.1  # of the shortest turn. A sensor that is still for so long has stopped bouncing


class Pulses(NamedTuple):
    times: Integers  # at which each begins
    bounced: bool


def _onsets(recording: Recording, pulse: Line, settling: float) -> Iterator[tuple[Integers, NDArray[np.bool_]]]:
    """Yield the times at which the index takes its level, and whether it is still for a while before or after each."""
    times, active = np.array([-1]), np.array([False])
    for changes in recording.between(0, recording.length_ns + 1):
        own = changes[changes >> NET_SHIFT & NET_MASK == pulse.net]
        times = np.concatenate([times[-2:], own >> TIME_SHIFT])
        active = np.concatenate([active[-2:], own & LEVEL_MASK == pulse.level])
        is_edge = np.append(True, active[1:] != active[:-1])
        times, active = times[is_edge], active[is_edge]
        is_still = (np.diff(times) >= settling) | (times[:-1] <= 0)  # as it is taken to be before the trace began
        is_onset = active[1:-1] & (times[1:-1] > 0)
        yield times[1:-1][is_onset], (is_still[:-1] | is_still[1:])[is_onset]
    if active[-1] and times[-1] > 0:
        yield times[-1:], np.array([max(times[-1] - times[-2], recording.length_ns - times[-1]) >= settling])


def find_pulses(recording: Recording, pulse: Line, shortest_turn: float) -> Pulses:
    """A pulse that is under way as the trace begins does not count."""
    pulses: list[int] = []
    onset_count = 0
    for onsets, is_firm in _onsets(recording, pulse, SETTLING * shortest_turn):
        onset_count += len(onsets)
        times = onsets[is_firm]
        index = times.searchsorted(pulses[-1] + shortest_turn) if pulses else 0
        while index < len(times):
            pulses.append(int(times[index]))
            index = times.searchsorted(pulses[-1] + shortest_turn)
    return Pulses(np.array(pulses, np.int64), onset_count > len(pulses))
