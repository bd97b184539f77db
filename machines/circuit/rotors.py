"""What turns a spinning display: a motor at the speed of a dial, or the index pulses in a trace."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from machines.circuit.plan import ARCS_PER_TURN
from machines.core.arrays import Floats
from machines.core.light import Slices
from machines.core.rotor import Rotor
from machines.jit.kernel import Record, Within

INDEX_ARCS = 6  # for which a motor's sensor pulses


class Turning(Record):
    arcs: Annotated[float, Within(0, ARCS_PER_TURN)]  # from the index pulse, at the end of the latest tick
    rpm: Annotated[float, Within(0, 1e6)]


class CircuitRotor(Rotor):
    def __init__(self) -> None:
        self.state = Turning.zeroed()

    @property
    def position(self) -> int:
        return int(self.state.arcs) % ARCS_PER_TURN

    @property
    def rpm(self) -> float:
        return float(self.state.rpm)

    @property
    def records(self) -> dict[str, Any]:
        return {"rotor": self.state}

    @abstractmethod
    def course(self, start: float, end: float) -> tuple[Floats, Floats]:
        """Return some cycles that span this time, and the arcs gone by at each. Between two the speed is steady."""

    def turn(self, tick_ends: Floats, start: float) -> Slices:
        cycles, arcs = self.course(start, tick_ends[-1])
        first, last = np.interp([start, tick_ends[-1]], cycles, arcs)
        arc_ends = np.interp(np.arange(math.floor(first) + 1, last), arcs, cycles)
        ends = np.union1d(tick_ends, arc_ends[(start < arc_ends) & (arc_ends < tick_ends[-1])])
        middles = (ends + np.concatenate([[start], ends[:-1]])) / 2
        self.state.arcs = last % ARCS_PER_TURN
        return Slices(ends, np.floor(np.interp(middles, cycles, arcs)).astype(np.int64) % ARCS_PER_TURN)


class Driving(Record):
    """Where a motor was when its speed last changed. Counting from there, it does not matter how time is cut up."""

    since: Annotated[float, Within(0, 1e15)]
    arcs: Annotated[float, Within(0, ARCS_PER_TURN)]
    arcs_per_cycle: Annotated[float, Within(0, 1)]


class Motor(CircuitRotor):
    """It has the speed that it is given at once. It starts at the index, at the cycle `now`."""

    def __init__(self, now: float) -> None:
        super().__init__()
        self._driving = Driving.zeroed()
        self._driving.since = now

    @property
    def records(self) -> dict[str, Any]:
        return super().records | {"motor": self._driving}

    def _arcs_at(self, cycle: float) -> float:
        return self._driving.arcs + (cycle - self._driving.since) * self._driving.arcs_per_cycle

    def set_speed(self, rpm: float, clock_hz: float, now: float) -> None:
        driving, arcs_per_cycle = self._driving, min(rpm / 60 * ARCS_PER_TURN / clock_hz, 1)
        self.state.rpm = rpm
        if arcs_per_cycle != driving.arcs_per_cycle:
            driving.arcs, driving.since = self._arcs_at(now) % ARCS_PER_TURN, now
            driving.arcs_per_cycle = arcs_per_cycle

    def course(self, start: float, end: float) -> tuple[Floats, Floats]:
        return np.array([start, end]), np.array([self._arcs_at(start), self._arcs_at(end)])

    def index_at(self, cycle: int) -> tuple[bool, float]:
        """Return whether the sensor pulses at a cycle, and the later one at which that changes."""
        driving = self._driving
        turn, arcs = divmod(self._arcs_at(cycle), ARCS_PER_TURN)
        pulsing = bool(arcs < INDEX_ARCS)
        if not driving.arcs_per_cycle:
            return pulsing, math.inf
        edge = turn * ARCS_PER_TURN + (INDEX_ARCS if pulsing else ARCS_PER_TURN)
        return pulsing, max(math.ceil(driving.since + (edge - driving.arcs) / driving.arcs_per_cycle), cycle + 1)


class Follower(CircuitRotor):
    """It makes one turn from each pulse to the next. `pulses` gives those in a stretch of time, and one each side."""

    def __init__(self, clock_hz: float, pulses: Callable[[float, float], Floats]) -> None:
        super().__init__()
        self._clock_hz = clock_hz
        self._pulses = pulses

    def course(self, start: float, end: float) -> tuple[Floats, Floats]:
        cycles = self._pulses(start, end)
        self.state.rpm = 60 * self._clock_hz / (cycles[-1] - cycles[-2])
        return cycles, ARCS_PER_TURN * np.arange(len(cycles), dtype=float)
