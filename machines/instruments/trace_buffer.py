"""A machine's lines one by one, as a logic analyser has them, and their recent past."""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import Trace
from machines.core.machine import Machine
from machines.core.output import SIGNALS, Output

KEPT_S, KEPT_CHANGES = 1.0, 600_000
LOW, HIGH, TAIL = 1, 2, 4


class Bank(NamedTuple):
    """Lines that are logged together: a display's columns, its rows, or the signals."""

    trace: str
    side: str  # the field of that Trace
    title: str
    bits: dict[str, int]  # the number of each line's bit, by its name
    storage_s: float = 0


def banks(machine: Machine) -> list[Bank]:
    found = []
    for name, display in machine.displays.items():
        for side in ("columns", "rows") if display.reported else ():
            noun, labels = getattr(display, side)
            storage_s = float(getattr(display.glow, side).storage_cycles) / machine.clock_hz
            found.append(Bank(name, side, noun, {label: bit for bit, label in enumerate(labels)}, storage_s))
    bits = {name: mask.bit_length() - 1 for name, mask in machine.signals.items()}
    return [*found, Bank(SIGNALS, "rows", "", bits)] if bits else found


class TraceBuffer:
    """An observer that keeps the latest second's traces, or as much of it as is not too many changes."""

    def __init__(self) -> None:
        self._outputs: deque[tuple[float, int, dict[str, Trace]]] = deque()
        self._changes = 0
        self.ended_s = 0.0

    @property
    def began_s(self) -> float:
        return self._outputs[0][0] if self._outputs else self.ended_s

    def __call__(self, output: Output) -> None:
        """In slow motion most outputs have no change in them, and are not worth keeping."""
        changes = sum(len(trace.times_s) - 1 for trace in output.traces.values())
        if changes or not self._outputs:
            self._outputs.append((output.ended_s - output.seconds, changes + 500, output.traces))
            self._changes += changes + 500
        self.ended_s = output.ended_s
        while len(self._outputs) > 1 and (self._changes > KEPT_CHANGES or self._outputs[1][0] < self.ended_s - KEPT_S):
            self._changes -= self._outputs.popleft()[1]

    def between(self, bank: Bank, start_s: float, end_s: float) -> tuple[Floats, NDArray[np.uint32]]:
        """Times and states that cover at least this stretch, as far as it is known."""
        traces = []
        for began_s, _, each in reversed(self._outputs):
            if began_s <= end_s:
                traces.append(each[bank.trace])
            if began_s <= start_s:
                break
        if not traces:
            return np.zeros(1), np.zeros(1, np.uint32)
        times_s = np.concatenate([trace.times_s for trace in reversed(traces)])
        return times_s, np.concatenate([getattr(trace, bank.side) for trace in reversed(traces)])

    def trigger(self, bank: Bank, latest_s: float, reach_s: float) -> float | None:
        """When the bank's first line last rose, no later than `latest_s`."""
        times_s, states = self.between(bank, latest_s - reach_s, latest_s)
        rises = times_s[1:][(states[1:] & ~states[:-1] & 1 > 0) & (times_s[1:] <= latest_s)]
        return float(rises[-1]) if len(rises) else None

    def levels(self, bank: Bank, edges_s: Floats) -> NDArray[np.uint8]:
        """What each line was at any time between each two edges, as `[line, interval]` of LOW, HIGH and TAIL."""
        times_s, states = self.between(bank, edges_s[0] - bank.storage_s, edges_s[-1])
        last = np.maximum(times_s.searchsorted(edges_s[1:], "right"), 1)
        bits = np.array(list(bank.bits.values()), np.uint32)[:, None]

        def ever(values: NDArray[np.uint32], lead_s: float) -> NDArray[np.uint8]:
            first = np.maximum(times_s.searchsorted(edges_s[:-1] - lead_s, "right") - 1, 0)
            spans = np.bitwise_or.reduceat(np.append(values, values[:1]), np.column_stack([first, last]).ravel())[::2]
            return (spans >> bits & 1).astype(np.uint8)

        high = ever(states, 0)
        levels = LOW * ever(~states, 0) | HIGH * high | TAIL * (ever(states, bank.storage_s) & ~high)
        return levels * ((edges_s[1:] > self.began_s) & (edges_s[:-1] < self.ended_s))
