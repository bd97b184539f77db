"""Writes a machine's lines as a Value Change Dump, for GTKWave or PulseView. Each is a wire of one bit."""

import re
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from machines.core.machine import Machine
from machines.core.output import Output
from machines.instruments.trace_buffer import Bank, banks

Times = NDArray[np.int64]  # in nanoseconds


class _Wire:
    """With a storage time, it shows when the driver conducts: each fall comes late, unless a rise overtakes it."""

    def __init__(self, bank: Bank, bit: int, number: int, storage_ns: int) -> None:
        self.bank, self._bit, self._storage_ns = bank, bit, storage_ns
        self.code = f"w{number}"
        self._level = -1
        self._late_fall: Times = np.zeros(0, np.int64)

    def changes(self, times: Times, states: NDArray[np.uint32], end: int) -> tuple[Times, Times]:
        levels = (states >> self._bit & 1).astype(np.int64)
        moved = np.diff(levels, prepend=self._level) != 0
        delays = (levels[moved] == 0) * self._storage_ns * (np.flatnonzero(moved) + self._level >= 0)
        self._level = int(levels[-1])
        times = np.concatenate([self._late_fall, times[moved] + delays])
        levels = np.concatenate([0 * self._late_fall, levels[moved]])
        if self._storage_ns:
            overtaken = np.append((times[1:] <= times[:-1]) & (levels[:-1] == 0), False)[: len(times)]
            kept = ~(overtaken | np.roll(overtaken, 1))
            self._late_fall = times[kept & (times > end)]
            return times[kept & (times <= end)], levels[kept & (times <= end)]
        return times, levels


class VcdWriter:
    """An observer of a machine that is `tracing`. Time counts from its making."""

    def __init__(self, machine: Machine, file: BinaryIO) -> None:
        self._file, self._began_s = file, machine.seconds
        self._wires: list[_Wire] = []
        self._stamped = -1
        header = ["$version Phosphene $end", "$timescale 1ns $end", f"$scope module {machine.name} $end"]
        for bank in banks(machine):
            tails = [("", 0)] + [(" conducts", round(bank.storage_s * 1e9))] * (bank.storage_s >= 1e-9)
            for suffix, storage_ns in tails:
                for label, bit in bank.bits.items():
                    self._wires.append(_Wire(bank, bit, len(self._wires), storage_ns))
                    name = "_".join(re.findall(r"\w+", f"{bank.title} {label}{suffix}"))
                    header.append(f"$var wire 1 {self._wires[-1].code} {name} $end")
        self._texts = np.array([f"{level}{wire.code}\n" for wire in self._wires for level in (0, 1)], bytes)
        file.write("\n".join([*header, "$upscope $end", "$enddefinitions $end", ""]).encode())

    def _nanoseconds(self, seconds: NDArray[np.float64] | float) -> Times:
        return np.maximum(np.round((seconds - self._began_s) * 1e9), 0).astype(np.int64)

    def __call__(self, output: Output) -> None:
        stamps = {name: self._nanoseconds(trace.times_s) for name, trace in output.traces.items()}
        end, times, texts = int(self._nanoseconds(output.ended_s)), [], []
        for number, wire in enumerate(self._wires):
            if trace := output.traces.get(wire.bank.trace):
                when, levels = wire.changes(stamps[wire.bank.trace], getattr(trace, wire.bank.side), end)
                times.append(when)
                texts.append(2 * number + levels)
        if times:
            order = np.argsort(np.concatenate(times), kind="stable")
            self._write(np.concatenate(times)[order], self._texts[np.concatenate(texts)[order]])

    def _write(self, times: Times, texts: NDArray[np.bytes_]) -> None:
        new = np.flatnonzero(np.diff(times, prepend=self._stamped) > 0)
        lines = texts.astype(object)
        lines[new] = [b"#%d\n%b" % pair for pair in zip(times[new].tolist(), lines[new], strict=True)]
        self._file.write(b"".join(lines))
        self._stamped = int(times.max(initial=self._stamped))

    def finish(self, ended_s: float) -> None:
        if self._nanoseconds(ended_s) > self._stamped:
            self._file.write(b"#%d\n" % self._nanoseconds(ended_s))
