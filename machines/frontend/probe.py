"""Measures a machine without drawing it."""

import contextlib
import math
import re
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from machines.core.light import DIRECT, GHOST
from machines.core.machine import Machine
from machines.core.output import Observer, Output
from machines.errors import InputError
from machines.files import write_whole
from machines.frontend.specs import parse_address
from machines.instruments.flicker import HEAD_ON_HZ, Ripple, RippleMeter
from machines.instruments.inspector import Inspector
from machines.instruments.meter import Meter
from machines.instruments.vcd import VcdWriter

INSPECTED_S = 5  # of a longer run, only so much at its end is searched for faults, or one whole recording


def parse_dump(spec: str, last_address: int, symbols: Mapping[str, int] | None = None) -> range:
    first, colon, length = spec.partition(":")
    if not colon:
        raise InputError(f"--dump: '{spec}' should be ADDR:LEN in hex, as in 0800:10")
    if symbols and not re.fullmatch("[0-9A-Fa-f]+[Hh]?", first) and first in symbols:
        first = f"{symbols[first]:X}"
    start = parse_address(first, "--dump: the address", last_address)
    return range(start, start + parse_address(length, "--dump: the length", last_address + 1 - start))


class _Stopwatch:
    """Runs and meters a machine, and times that without the instruments that watch it."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.meter = Meter(machine)
        self.seconds = 0.0

    def run(self, seconds: float, instruments: Sequence[Observer]) -> None:
        def watch(output: Output) -> None:
            self.meter(output)
            paused_at = time.perf_counter()
            for instrument in instruments:
                instrument(output)
            self.seconds -= time.perf_counter() - paused_at

        began_at = time.perf_counter()
        self._machine.run_for(seconds, watch)
        self.seconds += time.perf_counter() - began_at


class Findings(NamedTuple):
    """What has been seen of a machine in one run."""

    machine: Machine
    stopwatch: _Stopwatch
    inspector: Inspector
    ripple_meter: RippleMeter

    @property
    def meter(self) -> Meter:
        return self.stopwatch.meter

    @property
    def ripples(self) -> dict[str, Ripple]:
        return self.ripple_meter.ripples(self.inspector)

    def warnings(self, ripples: Mapping[str, Ripple]) -> list[str]:
        """Return those about the program, and then those about its light."""
        found = [*map(str, self.machine.warnings()), *self.inspector.warnings]
        if not any(warning.startswith("Flicker") for warning in found):  # which goes by the gaps alone
            found += [
                f"Flicker: the light of {ripple.led} beats at {ripple.hz:.0f} Hz, though it has no long gap; "
                f"repeat the whole pattern at least {HEAD_ON_HZ} times a second"
                for ripple in ripples.values()
                if ripple.steady and ripple.seen == "head-on"
            ]
        return found


def observe(machine: Machine, seconds: float, vcd: Path | None = None) -> Findings:
    stopwatch = _Stopwatch(machine)
    uninspected_s = max(math.ceil(seconds - max(INSPECTED_S, machine.length_s or 0)), 0)
    with write_whole(vcd) if vcd else contextlib.nullcontext() as file:
        writers = [VcdWriter(machine, file)] if file else []
        machine.tracing = bool(writers)
        stopwatch.run(uninspected_s, writers)
        inspector, ripple_meter = Inspector(machine), RippleMeter(machine)
        machine.tracing = bool(writers or machine.displays)
        try:
            stopwatch.run(seconds - uninspected_s, [*writers, inspector, ripple_meter])
        finally:
            machine.tracing = False
        for writer in writers:
            writer.finish(machine.seconds)
    return Findings(machine, stopwatch, inspector, ripple_meter)


def usual_seconds(machine: Machine, skip_s: float) -> float:
    """Return for how long to observe if the user does not say: a second, or to the end of a longer recording."""
    return max((machine.length_s or 0) - skip_s, 1)


def _totals(machine: Machine) -> dict[str, int]:
    return machine.counters() | {"cycles": machine.cycles}


def _led_figures(machine: Machine, inspector: Inspector) -> dict[str, dict[str, Any]]:
    leds = {}
    for name, figures in inspector.figures.items():
        arrange = machine.displays[name].arrange
        leds[name] = {
            "refresh_hz": arrange(figures.refresh_hz).round(3).tolist(),
            "longest_gap_ms": arrange(1000 * figures.longest_gap_s).round(6).tolist(),
            "ghost_share": arrange(figures.ghost_share).round(6).tolist(),
        }
    return leds


def examine(
    machine: Machine, skip_s: float, seconds: float, dumps: Sequence[range] = (), vcd: Path | None = None
) -> tuple[dict[str, Any], Inspector]:
    """Run for `skip_s` unobserved, then observe for `seconds`. Return the object that `probe --json` prints."""
    machine.load_kernels()
    if machine.extra_kernels:
        machine.load_extra_kernels()
    machine.run_for(skip_s)
    if machine.slot_timing:
        machine.slot_timing.forget_all()
    terminal = machine.terminal
    printed_before = terminal.printed if terminal else 0
    totals_before = _totals(machine)

    findings = observe(machine, seconds, vcd)
    stopwatch, inspector, ripples = findings.stopwatch, findings.inspector, findings.ripples

    meter = stopwatch.meter
    growth: dict[str, float] = {name: total - totals_before[name] for name, total in _totals(machine).items()}
    growth["direct_s"] = float(sum(light[DIRECT].sum() for light in meter.light.values()))
    growth["ghost_s"] = float(sum(light[GHOST].sum() for light in meter.light.values()))
    result = {
        "duty": {name: duty.round(6).tolist() for name, duty in meter.duties.items()},
        "text": meter.text,
        "cycles": growth["cycles"],
        "wall_seconds": stopwatch.seconds,
        "registers": machine.chips.registers(),
        "memory": {f"{dump.start:04X}": machine.chips.dump(dump).hex().upper() for dump in dumps},
        "speaker_edges": meter.speaker_edges,
        "tty": terminal.since(printed_before) if terminal else "",
        "stats": machine.stats(growth),
        "leds": _led_figures(machine, inspector),
        "warnings": findings.warnings(ripples),
        "scan": {name: ripple.describe() for name, ripple in ripples.items()},
        "budget": machine.slot_timing.describe() if machine.slot_timing else None,
    }
    return result, inspector
