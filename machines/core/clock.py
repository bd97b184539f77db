"""A machine's time, which passes in ticks. Each tick gives the board a budget of cycles."""

import math
from typing import Annotated

import numpy as np

from machines.core.arrays import Floats
from machines.core.light import NO_PC, DriveLog, Lines, Trace
from machines.core.state import Unsound
from machines.jit.kernel import Record, Within

TICK_S = 0.001

Span = Annotated[float, Within(0, 1e15)]


class Time(Record):
    """Time is counted in whole ticks from the last change of pace, the origin, so that no rounding adds up."""

    clock_hz: Span
    tick_s: Span
    origin_s: Span
    origin_cycles: Span
    ticks: int
    seconds: Span
    due_cycles: Span
    signals: Lines  # as they stand at that cycle


class Clock:
    def __init__(self) -> None:
        self.time = Time.zeroed()

    @property
    def seconds(self) -> float:
        return float(self.time.seconds)

    @property
    def due_cycles(self) -> float:
        """The cycles that the board is due to have run. Its last instruction may have taken it a little further."""
        return float(self.time.due_cycles)

    def set_pace(self, clock_hz: float, tick_s: float) -> None:
        time = self.time
        if (time.clock_hz, time.tick_s) != (clock_hz, tick_s):
            time.clock_hz = clock_hz
            time.tick_s = tick_s
            time.origin_s = time.seconds
            time.origin_cycles = time.due_cycles
            time.ticks = 0

    def advance(self, ticks: int) -> Floats:
        """Move on by so many ticks, and return the cycle at which each of them ends."""
        time = self.time
        ends = time.origin_cycles + (time.ticks + np.arange(1, ticks + 1)) * (time.clock_hz * time.tick_s)
        time.ticks += ticks
        time.due_cycles = ends[-1]
        time.seconds = time.origin_s + time.ticks * time.tick_s
        return ends

    def seconds_at(self, cycles: Floats) -> Floats:
        return self.time.origin_s + (cycles - self.time.origin_cycles) / self.time.clock_hz

    def cycle_at(self, seconds: float) -> int:
        """Return the first whole cycle at or after a time, but none beyond those that are due."""
        time = self.time
        exact = float(time.origin_cycles + (seconds - time.origin_s) * time.clock_hz)
        cycle = round(exact, 3)  # so that an error in the last place does not make it the next cycle
        return math.ceil(min(max(cycle, 0), time.due_cycles))

    def trace(self, log: DriveLog, start: float, columns: int, rows: int) -> Trace:
        """Return the changes in `log` that are due, led by the `columns` and `rows` that stood at the cycle `start`."""
        due = log.cycle_log[: log.count].searchsorted(math.ceil(self.time.due_cycles))
        return Trace(
            self.seconds_at(np.concatenate([[start], log.cycle_log[:due]])),
            np.concatenate([np.array([columns], np.uint32), log.column_log[:due]]),
            np.concatenate([np.array([rows], np.uint32), log.row_log[:due]]),
            np.concatenate([np.array([NO_PC], np.int32), log.pc_log[:due]]),
        )

    def check(self) -> None:
        time = self.time
        if abs(time.origin_cycles + time.ticks * (time.clock_hz * time.tick_s) - time.due_cycles) > 1:
            raise Unsound("its time does not add up")
