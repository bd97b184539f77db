"""Writes a machine's lines as a Value Change Dump, for GTKWave or PulseView. Each is a wire of one bit."""

import re
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from machines.core.machine import Machine
from machines.core.output import Output
from machines.instruments.trace_buffer import Bank, banks

Times = NDArray[np.int64]  # in nanoseconds
NS_PER_S = 1e9
UNKNOWN = -1  # a wire's level before its first value


class _Wire:
    """One line in the dump.

    With a storage time, it shows when the line's driver conducts. Each fall then comes late by that time, and is left
    out if the next rise comes first.
    """

    def __init__(self, bank: Bank, bit: int, number: int, storage_ns: int) -> None:
        self.bank = bank
        self._bit = bit
        self._storage_ns = storage_ns
        self.code = f"w{number}"
        self._level = UNKNOWN
        self._late_fall: Times = np.zeros(0, np.int64)

    def changes(self, times: Times, states: NDArray[np.uint32], end: int) -> tuple[Times, Times]:
        """Return the times and new levels of the wire's changes. A fall after `end` is kept for the next call."""
        levels = (states >> self._bit & 1).astype(np.int64)
        steps = np.diff(levels, prepend=self._level)
        moved = steps != 0
        delays = np.where(steps[moved] < 0, self._storage_ns, 0)
        self._level = int(levels[-1])
        times = np.concatenate([self._late_fall, times[moved] + delays])
        levels = np.concatenate([np.zeros_like(self._late_fall), levels[moved]])
        if not self._storage_ns:
            return times, levels
        overtaken = np.append((times[1:] <= times[:-1]) & (levels[:-1] == 0), False)[: len(times)]
        kept = ~(overtaken | np.roll(overtaken, 1))  # such a fall and the rise after it cancel out
        self._late_fall = times[kept & (times > end)]
        due = kept & (times <= end)
        return times[due], levels[due]


class VcdWriter:
    """An observer of a machine that is `tracing`. The dump's time 0 is when the writer is made."""

    def __init__(self, machine: Machine, file: BinaryIO) -> None:
        self._file, self._began_s = file, machine.seconds
        self._wires: list[_Wire] = []
        self._last_timestamp = -1
        header = ["$version Phosphene $end", "$timescale 1ns $end", f"$scope module {machine.name} $end"]
        for bank in banks(machine):
            variants = [("", 0)]
            if bank.storage_s >= 1 / NS_PER_S:
                variants.append((" conducts", round(bank.storage_s * NS_PER_S)))
            for suffix, storage_ns in variants:
                for label, bit in bank.bits.items():
                    self._wires.append(_Wire(bank, bit, len(self._wires), storage_ns))
                    name = "_".join(re.findall(r"\w+", f"{bank.title} {label}{suffix}"))
                    header.append(f"$var wire 1 {self._wires[-1].code} {name} $end")
        # The line that sets a wire to a level is at 2 * the wire's number + the level.
        self._texts = np.array([f"{level}{wire.code}\n" for wire in self._wires for level in (0, 1)], bytes)
        file.write("\n".join([*header, "$upscope $end", "$enddefinitions $end", ""]).encode())

    def _nanoseconds(self, seconds: NDArray[np.float64] | float) -> Times:
        return np.maximum(np.round((seconds - self._began_s) * NS_PER_S), 0).astype(np.int64)

    def __call__(self, output: Output) -> None:
        stamps = {name: self._nanoseconds(trace.times_s) for name, trace in output.traces.items()}
        end = int(self._nanoseconds(output.ended_s))
        times, texts = [], []
        for number, wire in enumerate(self._wires):
            if trace := output.traces.get(wire.bank.trace):
                when, levels = wire.changes(stamps[wire.bank.trace], getattr(trace, wire.bank.side), end)
                times.append(when)
                texts.append(2 * number + levels)
        if times:
            order = np.argsort(np.concatenate(times), kind="stable")
            self._write(np.concatenate(times)[order], self._texts[np.concatenate(texts)[order]])

    def _write(self, times: Times, texts: NDArray[np.bytes_]) -> None:
        """Write the changes, with a timestamp before the first at each new time."""
        new = np.flatnonzero(np.diff(times, prepend=self._last_timestamp) > 0)
        lines = texts.astype(object)
        lines[new] = [b"#%d\n%b" % pair for pair in zip(times[new].tolist(), lines[new], strict=True)]
        self._file.write(b"".join(lines))
        self._last_timestamp = int(times.max(initial=self._last_timestamp))

    def finish(self, ended_s: float) -> None:
        if self._nanoseconds(ended_s) > self._last_timestamp:
            self._file.write(b"#%d\n" % self._nanoseconds(ended_s))
