"""Each LED's figures, and what a viewer would find wrong with a display, with its cause in the program."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from machines.core.arrays import Floats
from machines.core.light import GHOST, NO_PC
from machines.core.machine import Machine
from machines.core.output import Output
from machines.instruments import pulses
from machines.instruments.meter import Meter

GHOST_SHARE = 0.005  # of a display's light, from which it is worth a warning
UNEVEN_RATIO = 1.3
STEADY_GAP_S = 0.1  # an LED that is never dark for longer is meant to look steady


def duration(seconds: float) -> str:
    scale, unit = next(
        (pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= 0.9995 * pair[0]), (1e-9, "ns")
    )
    return f"{seconds / scale:.3g} {unit}" if seconds > 1e-11 else "0"


class Figures(NamedTuple):
    """Each is `[column, row]`."""

    duty: Floats
    refresh_hz: Floats  # 0 for an LED that did not come on twice
    longest_gap_s: Floats
    ghost_share: Floats

    def words(self, column: int, row: int) -> dict[str, str]:
        duty, refresh_hz, gap_s, ghost_share = (float(figure[column, row]) for figure in self)
        return {
            "duty": f"{np.format_float_positional(100 * duty, 3, fractional=False, trim='-')}%",
            "refresh": f"{float(f'{refresh_hz:.3g}'):,g} Hz" if refresh_hz else "none",
            "longest gap": duration(gap_s),
            "ghost light": f"{100 * ghost_share:.1f}%",
        }


class Inspector:
    """An observer of a machine that is `tracing`."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self._meter = machine, Meter(machine)
        self._began_s = self._ended_s = machine.seconds
        self._tallies = {
            name: pulses.PulseStats.zeroed() for name, display in machine.displays.items() if display.arrange
        }
        for each in self._tallies.values():
            each.off_s[:] = each.present.since_s = each.earlier.since_s = self._began_s
            each.columns_off_s = each.rows_off_s = -1

    @property
    def seconds(self) -> float:
        return self._meter.seconds

    def __call__(self, output: Output) -> None:
        self._meter(output)
        self._ended_s = output.ended_s
        for name, each in self._tallies.items():
            glow, clock_hz = self._machine.displays[name].glow, self._machine.clock_hz
            each.column_tail_s, each.row_tail_s = (side.storage_cycles / clock_hz for side in (glow.columns, glow.rows))
            pulses.count(each, *output.traces[name])

    def _each_led(self, name: str, field: str) -> Floats:
        columns, rows = self._machine.displays[name].shape
        return getattr(self._tallies[name], field)[:columns, :rows]

    def _ghost_s(self, name: str) -> Floats:
        return self._meter.light[name][GHOST] + self._each_led(name, "stray_s")

    @property
    def figures(self) -> dict[str, Figures]:
        return {name: self._figures(name) for name in self._tallies}

    def _figures(self, name: str) -> Figures:
        pulses, first_s, last_s, off_s, gap_s = (
            self._each_led(name, field) for field in ("pulses", "first_on_s", "last_on_s", "off_s", "longest_gap_s")
        )
        still_dark_s = np.where((off_s > last_s) | (pulses == 0), self._ended_s - off_s, 0)
        on_s = self._meter.light[name].sum(axis=0)
        return Figures(
            self._meter.duty(name),
            np.where(pulses > 1, pulses - 1, 0) / np.maximum(last_s - first_s, 1e-12),
            np.maximum(gap_s, still_dark_s),
            np.minimum(self._ghost_s(name) / np.maximum(on_s, 1e-15), 1),
        )

    @property
    def warnings(self) -> list[str]:
        budget, found = self._machine.budget, []
        for name, figures in self.figures.items():
            if not (budget and budget.rpm):  # on a spinning panel, an LED's gaps and duty are the picture
                found += [*self._flicker(name, figures), *self._unevenness(name, figures)]
            found += self._ghosting(name)
        if budget and budget.overruns:
            found.append(f"Overrun: in {budget.overruns} of its slots; {budget.verdict(budget.worst_slot)}")
        if budget and budget.rpm and 60 / budget.rpm > STEADY_GAP_S:
            found.append(f"Flicker: at {budget.rpm:.0f} RPM each point is lit once in {duration(60 / budget.rpm)}")
        return found

    def _at(self, pc: float, words: str = ", at") -> str:
        return "" if pc == NO_PC else f"{words} {self._machine.locate(int(pc))}"

    def _flicker(self, name: str, figures: Figures) -> Iterator[str]:
        gaps, gaps_s = self._each_led(name, "flicker_gaps"), self._each_led(name, "flicker_s")
        span_s = self._each_led(name, "last_on_s") - self._each_led(name, "first_on_s")
        flickering = (gaps >= 3) & (gaps_s > 0.4 * span_s) & (figures.ghost_share < 0.5)
        if flickering.any():
            led, each = _highest(gaps_s * flickering), self._tallies[name]
            yield (
                f"Flicker: {self._machine.displays[name].name(*led)} is dark for {duration(gaps_s[led] / gaps[led])} "
                f"at a time, {gaps[led] / span_s[led]:.0f} times a second; the lines stand still for up to "
                f"{duration(each.stall_s)}{self._at(each.stall_pc, ' after the write at')}"
            )

    def _unevenness(self, name: str, figures: Figures) -> Iterator[str]:
        duty = figures.duty * (1 - figures.ghost_share)
        steady = (
            (figures.longest_gap_s < min(STEADY_GAP_S, self.seconds / 3)) & (figures.ghost_share < 0.5) & (duty > 0)
        )
        if steady.any():
            brightest, dimmest = _highest(duty * steady), _highest((2 - duty) * steady)
            if duty[brightest] > UNEVEN_RATIO * duty[dimmest]:
                display, pulses = self._machine.displays[name], self._each_led(name, "pulses")
                yield (
                    f"Uneven brightness: {display.name(*brightest)} is lit {duty[brightest] / duty[dimmest]:.1f} "
                    f"times as long as {display.name(*dimmest)}; it stays on for "
                    f"{duration(duty[brightest] * self.seconds / pulses[brightest])}"
                    f"{self._at(self._each_led(name, 'on_pc')[brightest], ' after the write at')}"
                )

    def _ghosting(self, name: str) -> Iterator[str]:
        display, each, light = self._machine.displays[name], self._tallies[name], self._meter.light[name]
        stray_s = self._each_led(name, "stray_s").sum(axis=1)
        if stray_s.sum() > GHOST_SHARE * light.sum():
            column = int(stray_s.argmax())
            yield (
                f"Ghosting: {stray_s.sum() / light.sum():.1%} of the light is stray; {display.rows.noun}s change while "
                f"{display.columns.name(column)} is selected{self._at(each.stray_pc[column])}"
            )
        if light[GHOST].sum() > GHOST_SHARE * light.sum():
            late, early = (display.columns, display.rows)[:: 1 if each.haste_on_rows else -1]
            yield (
                f"Ghosting: {light[GHOST].sum() / light.sum():.1%} of the light is from storage tails; "
                f"a {early.noun} comes on {duration(each.haste_s)} before the last {late.noun}'s driver has let go"
                f"{self._at(each.haste_pc)}"
            )


def _highest(values: Floats) -> tuple[int, int]:
    return divmod(int(values.argmax()), values.shape[1])
