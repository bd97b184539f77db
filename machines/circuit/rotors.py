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
from machines.core.settings import Setting
from machines.jit.kernel import Record, Within

# fmt: off
RPM = Setting(
    "rpm", "Speed", "How fast the display spins", 1200.0, ",.", unit="RPM", high=6000, step=50, remembered=False,
)
# fmt: on


class Turning(Record):
    arcs: Annotated[float, Within(0, ARCS_PER_TURN)]  # from the index pulse, at the end of the latest tick
    rpm: Annotated[float, Within(0, 1e6)]


class CircuitRotor(Rotor):
    def __init__(self, clock_hz: float) -> None:
        self.clock_hz = clock_hz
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


class Motor(CircuitRotor):
    """It has the speed that it is given at once."""

    def course(self, start: float, end: float) -> tuple[Floats, Floats]:
        turns = (end - start) / self.clock_hz * self.rpm / 60
        return np.array([start, end]), self.state.arcs + np.array([0, turns * ARCS_PER_TURN])


class Follower(CircuitRotor):
    """It makes one turn from each pulse to the next. `pulses` gives those in a stretch of time, and one each side."""

    def __init__(self, clock_hz: float, pulses: Callable[[float, float], Floats]) -> None:
        super().__init__(clock_hz)
        self._pulses = pulses

    def course(self, start: float, end: float) -> tuple[Floats, Floats]:
        cycles = self._pulses(start, end)
        self.state.rpm = 60 * self.clock_hz / (cycles[-1] - cycles[-2])
        return cycles, ARCS_PER_TURN * np.arange(len(cycles), dtype=float)
