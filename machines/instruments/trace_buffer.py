"""Keeps the recent past of each of a machine's lines, as a logic analyser does."""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import Trace
from machines.core.machine import Machine
from machines.core.output import SIGNALS, Output

KEPT_S = 1.0
MOST_LINES = 256  # a side with more is inside a panel, where no probe would reach
KEPT_CHANGES = 600_000
OVERHEAD_CHANGES = 500  # what keeping an output costs in itself, counted as so many changes
LOW, HIGH, TAIL = 1, 2, 4  # flags; in a tail, a line has been switched off but its driver still conducts


class Bank(NamedTuple):
    """Lines that are logged together: a display's columns, its rows, or the signals."""

    trace: str
    side: str  # the field of that Trace
    title: str
    bits: dict[str, int]  # the number of each line's bit, by its name
    storage_s: float = 0


def banks(machine: Machine) -> list[Bank]:
    """Return the columns and the rows of each display that has them, and then the machine's signals."""
    found = []
    for name, display in machine.displays.items():
        if not display.reported:
            continue
        for side, other_side in (("columns", "rows"), ("rows", "columns")):
            noun, labels = getattr(display, side)
            for key, tile in display.tiles_by_name(name).items():
                if getattr(tile, other_side).start == 0 and len(labels) <= MOST_LINES:
                    storage_s = float(getattr(tile.glow, side).storage_cycles) / machine.clock_hz
                    numbers = {labels[line]: bit for bit, line in enumerate(getattr(tile, side))}
                    found.append(Bank(key, side, noun, numbers, storage_s))
    bits = {name: mask.bit_length() - 1 for name, mask in machine.signals.items()}
    return [*found, Bank(SIGNALS, "rows", "", bits)] if bits else found


class _Stretch(NamedTuple):
    """The traces of one output."""

    began_s: float
    cost: int  # against KEPT_CHANGES
    traces: dict[str, Trace]


class TraceBuffer:
    """An observer that keeps the latest second of traces, or less if the lines change very often."""

    def __init__(self) -> None:
        self._stretches: deque[_Stretch] = deque()
        self._changes = 0
        self.ended_s = 0.0

    @property
    def began_s(self) -> float:
        return self._stretches[0].began_s if self._stretches else self.ended_s

    def __call__(self, output: Output) -> None:
        changes = sum(len(trace.times_s) - 1 for trace in output.traces.values())
        if changes or not self._stretches:  # in slow motion most outputs have no change, and are not worth keeping
            stretch = _Stretch(output.ended_s - output.seconds, changes + OVERHEAD_CHANGES, output.traces)
            self._stretches.append(stretch)
            self._changes += stretch.cost
        self.ended_s = output.ended_s
        oldest_s = self.ended_s - KEPT_S
        while len(self._stretches) > 1 and (self._changes > KEPT_CHANGES or self._stretches[1].began_s < oldest_s):
            self._changes -= self._stretches.popleft().cost

    def between(self, bank: Bank, start_s: float, end_s: float) -> tuple[Floats, NDArray[np.uint32]]:
        """Return a bank's times and states from `start_s` or before to `end_s` or after, as far as they are known."""
        traces = []
        for began_s, _, each in reversed(self._stretches):
            if began_s <= end_s:
                traces.append(each[bank.trace])
            if began_s <= start_s:
                break
        if not traces:
            return np.zeros(1), np.zeros(1, np.uint32)
        times_s = np.concatenate([trace.times_s for trace in reversed(traces)])
        return times_s, np.concatenate([getattr(trace, bank.side) for trace in reversed(traces)])

    def trigger(self, bank: Bank, latest_s: float, reach_s: float) -> float | None:
        """Return when the bank's first line last rose by `latest_s`, looking back about `reach_s`, or else None."""
        times_s, states = self.between(bank, latest_s - reach_s, latest_s)
        rose = (states[1:] & ~states[:-1] & 1) > 0
        rises = times_s[1:][rose & (times_s[1:] <= latest_s)]
        return float(rises[-1]) if len(rises) else None

    def levels(self, bank: Bank, edges_s: Floats) -> NDArray[np.uint8]:
        """Return the flags LOW, HIGH and TAIL as `[line, interval]`, for the intervals between `edges_s`.

        A flag is set if the line was in that state at any time in the interval. None is set where nothing is known.
        """
        times_s, states = self.between(bank, edges_s[0] - bank.storage_s, edges_s[-1])
        last = np.maximum(times_s.searchsorted(edges_s[1:], "right"), 1)
        bits = np.array(list(bank.bits.values()), np.uint32)[:, None]

        def ever(values: NDArray[np.uint32], lead_s: float) -> NDArray[np.uint8]:
            """Return 1 where a line's bit is set at any time in an interval, or up to `lead_s` before it."""
            first = np.maximum(times_s.searchsorted(edges_s[:-1] - lead_s, "right") - 1, 0)
            spans = np.bitwise_or.reduceat(np.append(values, values[:1]), np.column_stack([first, last]).ravel())[::2]
            return (spans >> bits & 1).astype(np.uint8)

        high = ever(states, 0)
        levels = LOW * ever(~states, 0) | HIGH * high | TAIL * (ever(states, bank.storage_s) & ~high)
        known = (edges_s[1:] > self.began_s) & (edges_s[:-1] < self.ended_s)
        return np.where(known, levels, 0)
