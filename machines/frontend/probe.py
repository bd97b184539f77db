"""Measures a machine without drawing it."""

import contextlib
import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from machines.core.light import DIRECT, GHOST
from machines.core.machine import Machine
from machines.core.output import Observer, Output
from machines.errors import InputError
from machines.files import write_whole
from machines.frontend.launch import parse_address
from machines.instruments.inspector import Inspector
from machines.instruments.meter import Meter
from machines.instruments.vcd import VcdWriter

INSPECTED_S = 5  # at the end of a longer run


def parse_dump(spec: str, last_address: int) -> range:
    first, colon, length = spec.partition(":")
    if not colon:
        raise InputError(f"--dump: '{spec}' should be ADDR:LEN in hex, as in 0800:10")
    start = parse_address(first, "--dump: the address", last_address)
    return range(start, start + parse_address(length, "--dump: the length", last_address + 1 - start))


class _Stopwatch:
    """Times a machine's running, without the instruments that watch it."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self.meter, self.seconds = machine, Meter(machine), 0.0

    def run(self, seconds: float, instruments: Sequence[Observer]) -> None:
        def observe(output: Output) -> None:
            self.meter(output)
            self.seconds += time.perf_counter()
            for instrument in instruments:
                instrument(output)
            self.seconds -= time.perf_counter()

        self.seconds -= time.perf_counter()
        self._machine.run_for(seconds, observe)
        self.seconds += time.perf_counter()


def _observe(machine: Machine, seconds: float, vcd: Path | None) -> tuple[_Stopwatch, Inspector]:
    watch, early_s = _Stopwatch(machine), max(math.ceil(seconds - INSPECTED_S), 0)
    with write_whole(vcd) if vcd else contextlib.nullcontext() as file:
        writers = [VcdWriter(machine, file)] if file else []
        machine.tracing = bool(writers)
        watch.run(early_s, writers)
        inspector, machine.tracing = Inspector(machine), bool(writers or machine.displays)
        watch.run(seconds - early_s, [*writers, inspector])
        machine.tracing = False
        for writer in writers:
            writer.finish(machine.seconds)
    return watch, inspector


def examine(
    machine: Machine, skip_s: float, seconds: float, dumps: Sequence[range] = (), vcd: Path | None = None
) -> tuple[dict[str, Any], Inspector]:
    """Run for `skip_s` unobserved, then observe for `seconds`."""
    machine.load_kernels()
    machine.run_for(skip_s)
    if machine.budget:
        machine.budget.clear()
    before, terminal = machine.counters() | {"cycles": machine.cycles}, machine.terminal
    printed = terminal.printed if terminal else 0
    watch, inspector = _observe(machine, seconds, vcd)
    meter, after = watch.meter, machine.counters() | {"cycles": machine.cycles}
    growth: dict[str, float] = {name: after[name] - before[name] for name in after}
    for name, kind in (("direct_s", DIRECT), ("ghost_s", GHOST)):
        growth[name] = float(sum(light[kind].sum() for light in meter.light.values()))
    leds = {
        name: {
            "refresh_hz": arrange(figures.refresh_hz).round(3).tolist(),
            "longest_gap_ms": arrange(1000 * figures.longest_gap_s).round(6).tolist(),
            "ghost_share": arrange(figures.ghost_share).round(6).tolist(),
        }
        for name, figures in inspector.figures.items()
        if (arrange := machine.displays[name].arrange)
    }
    result = {
        "duty": {name: duty.round(6).tolist() for name, duty in meter.duties.items()},
        "text": meter.text,
        "cycles": growth["cycles"],
        "wall_seconds": watch.seconds,
        "registers": machine.registers(),
        "memory": {f"{dump.start:04X}": machine.dump(dump).hex().upper() for dump in dumps},
        "speaker_edges": meter.speaker_edges,
        "tty": terminal.since(printed) if terminal else "",
        "stats": machine.stats(growth),
        "leds": leds,
        "warnings": inspector.warnings,
        "budget": machine.budget.describe() if machine.budget else None,
    }
    return result, inspector
