"""The Theta Quadrant's disc, as the rest of Phosphene sees a rotor."""

from typing import Any

import numpy as np

from machines.core.arrays import Floats
from machines.core.light import Slices
from machines.core.rotor import Rotor
from machines.core.slot_timing import SlotTiming
from machines.theta import rotor


class Disc(Rotor):
    def __init__(self, board: Any, clock_hz: float, rpm: float) -> None:
        self._board = board
        self._clock_hz = clock_hz
        self.state = rotor.Rotor.zeroed()
        self.state.rpm = rpm
        self.state.arc = rotor.ARCS_PER_TURN - rotor.ARCS_PER_DEGREE  # so that the first edge is home's
        self.slices = Slices(np.zeros(1), np.array([self.state.arc]))  # of the latest `turn`, for the board's sensors
        self.next_slice = 0  # the first that the board has not yet run through

    @property
    def position(self) -> int:
        return int(self.state.arc)

    @property
    def rpm(self) -> float:
        return float(self.state.rpm)

    @property
    def slot_timing(self) -> SlotTiming:
        return SlotTiming(self._board.slot_cycles, self._board.slot_worst, self.rpm, self._clock_hz)

    @property
    def records(self) -> dict[str, Any]:
        return {"rotor": self.state}

    def turn(self, tick_ends: Floats, start: float) -> Slices:
        room = rotor.most_slices(len(tick_ends), (tick_ends[-1] - start) / self._clock_hz)
        ends, arcs = np.empty(room), np.empty(room, np.int64)
        count = rotor.turn(self.state, tick_ends, self._clock_hz, ends, arcs)
        self.slices = Slices(ends[:count], arcs[:count])
        self.next_slice = 0
        return self.slices

    def come_to_rest(self) -> None:
        self.state.rpm = 0
