"""Each LED's figures, and what a viewer would find wrong with a display, with its cause in the program."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.display import Tile
from machines.core.light import GHOST, NO_PC
from machines.core.machine import Machine
from machines.core.output import Output
from machines.instruments import pulses
from machines.instruments.meter import Meter
from machines.instruments.strays import Strays, find_strays, stray_seconds

GHOST_SHARE = 0.005  # of a display's light, from which it is worth a warning
UNEVEN_RATIO = 1.3
LEAST_FLICKER_GAPS = 3
LEAST_FLICKER_SHARE = 0.4  # of an LED's time that is spent in such gaps
MOSTLY_GHOST = 0.5  # of an LED's light, from which it was not meant to be lit
STEADY_GAP_S = 0.1  # an LED that is never dark for longer is meant to look steady


def duration(seconds: float) -> str:
    """Return a time in words, to three figures."""
    for scale, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")):
        if seconds >= 0.9995 * scale:  # which would round to 1000 of the next unit
            return f"{seconds / scale:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns" if seconds > 1e-11 else "0"


def instant(seconds: float, nearest_s: float) -> str:
    """Return a time in words, exactly enough to find an event that lasts for `nearest_s`."""
    scale, unit = (1, "s") if seconds >= 1 else (1e-3, "ms")
    return f"{seconds / scale:.{max(math.ceil(-math.log10(max(nearest_s, 1e-9) / scale)), 2)}f} {unit}"


class _Watched(NamedTuple):
    """What has been seen of one tile of a display."""

    trace: str
    tile: Tile
    pulses: pulses.PulseStats
    strays: Strays


class Figures(NamedTuple):
    """The figures of a display's LEDs, each as `[column, row]`."""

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
    """An observer that times the pulses of each LED. Its machine must be `tracing`."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self._meter = machine, Meter(machine)
        self._began_s = self._ended_s = machine.seconds
        self._watched = {
            name: [self._begin(*named) for named in display.tiles_by_name(name).items()]
            for name, display in machine.displays.items()
            if display.reported
        }

    def _begin(self, trace: str, tile: Tile) -> _Watched:
        stats, strays = pulses.PulseStats.zeroed(), Strays.zeroed()
        stats.off_s[:] = stats.present.since_s = strays.since_s = self._began_s
        stats.columns_off_s = stats.rows_off_s = stats.stalled_s = -1
        return _Watched(trace, tile, stats, strays)

    @property
    def seconds(self) -> float:
        return self._meter.seconds

    def __call__(self, output: Output) -> None:
        self._meter(output)
        self._ended_s = output.ended_s
        clock_hz = self._machine.clock_hz
        for trace, tile, stats, strays in itertools.chain(*self._watched.values()):
            stats.column_tail_s = tile.glow.columns.storage_cycles / clock_hz
            stats.row_tail_s = tile.glow.rows.storage_cycles / clock_hz
            pulses.count(stats, *output.traces[trace])
            find_strays(strays, *output.traces[trace])

    def _joined(self, name: str, of_tile: Callable[[_Watched], Floats]) -> Floats:
        """Return a figure of each tile's LEDs for the whole display, as `[column, row]`, with 0 where it has none."""
        display = self._machine.displays[name]
        whole = np.zeros(display.shape)
        for watched in self._watched[name]:
            tile = watched.tile
            whole[tile.leds] = of_tile(watched)[: len(tile.columns), : len(tile.rows)]
        return whole if display.fitted is None else whole * display.fitted

    def _each_led(self, name: str, field: str) -> Floats:
        return self._joined(name, lambda watched: getattr(watched.pulses, field))

    def _stray_s(self, name: str) -> Floats:
        return self._joined(name, lambda watched: stray_seconds(watched.strays))

    def _ghost_s(self, name: str) -> Floats:
        return self._meter.light[name][GHOST] + self._stray_s(name)

    @property
    def figures(self) -> dict[str, Figures]:
        return {name: self._figures(name) for name in self._watched}

    def _figures(self, name: str) -> Figures:
        counts = self._each_led(name, "pulses")
        first_s = self._each_led(name, "first_on_s")
        last_s = self._each_led(name, "last_on_s")
        off_s = self._each_led(name, "off_s")
        gap_s = self._each_led(name, "longest_gap_s")
        still_dark_s = np.where((off_s > last_s) | (counts == 0), self._ended_s - off_s, 0)
        on_s = self._meter.light[name].sum(axis=0)
        return Figures(
            self._meter.duty(name),
            np.where(counts > 1, counts - 1, 0) / np.maximum(last_s - first_s, 1e-12),
            np.maximum(gap_s, still_dark_s),
            np.minimum(self._ghost_s(name) / np.maximum(on_s, 1e-15), 1),
        )

    @property
    def warnings(self) -> list[str]:
        rotor, timing = self._machine.rotor, self._machine.slot_timing
        rpm = rotor.rpm if rotor else 0
        found: list[str] = []
        for name, figures in self.figures.items():
            if not rpm:  # on a spinning panel, an LED's gaps and duty are the picture
                found += [*self._flicker(name, figures), *self._unevenness(name, figures)]
            found += [*self._stray_light(name), *self._tails(name)]
        if timing and timing.overruns:
            found.append(f"Overrun: in {timing.overruns} of its slots; {timing.verdict(timing.worst_slot)}")
        if rpm and 60 / rpm > STEADY_GAP_S:
            found.append(f"Flicker: at {rpm:.0f} RPM each point is lit once in {duration(60 / rpm)}")
        return found

    def _at(self, pc: float, words: str = ", at") -> str:
        """Return the end of a sentence that names the instruction at `pc`, or nothing if none was the cause."""
        processor = self._machine.processor
        if pc == NO_PC or not processor:
            return ""
        return f"{words} {processor.locate(int(pc))}"

    def _glimpsed(self, name: str) -> NDArray[np.bool_]:
        """Return the LEDs that a moving picture lights for a scan now and then, while the scan goes on quickly.

        One that is dimmed by being left out of most scans differs from them in that it comes back regularly.
        """
        gaps, left_out, repeats, pauses = (
            self._each_led(name, field) for field in ("flicker_gaps", "left_out", "repeats", "pauses")
        )
        is_regular = 2 * repeats >= gaps + pauses
        return (gaps >= LEAST_FLICKER_GAPS) & (gaps - left_out < LEAST_FLICKER_GAPS) & ~is_regular

    def _flicker(self, name: str, figures: Figures) -> Iterator[str]:
        gaps, gaps_s = self._each_led(name, "flicker_gaps"), self._each_led(name, "flicker_s")
        span_s = self._each_led(name, "last_on_s") - self._each_led(name, "first_on_s")
        flickering = (gaps >= LEAST_FLICKER_GAPS) & (gaps_s > LEAST_FLICKER_SHARE * span_s)
        flickering &= (figures.ghost_share < MOSTLY_GHOST) & ~self._glimpsed(name)
        if flickering.any():
            led = _highest(gaps_s * flickering)
            stats = min(
                (watched.pulses for watched in self._watched[name]), key=lambda stats: stats.stall_s or math.inf
            )
            yield (
                f"Flicker: {self._machine.displays[name].name(*led)} is dark for {duration(gaps_s[led] / gaps[led])} "
                f"at a time, {gaps[led] / span_s[led]:.0f} times a second; the lines stand still for up to "
                f"{duration(stats.stall_s)}{self._at(stats.stall_pc, ' after the write at')}. "
                f"Come back to each LED within {duration(pulses.FLICKER_GAPS_S[0])}"
            )

    def steady(self, name: str, figures: Figures) -> NDArray[np.bool_]:
        """Return the LEDs that are meant to look steadily lit."""
        is_never_long_dark = figures.longest_gap_s < min(STEADY_GAP_S, self.seconds / 3)
        is_never_long_dark &= (self._each_led(name, "pauses") == 0) & ~self._glimpsed(name)
        is_never_long_dark &= (figures.longest_gap_s <= pulses.FLICKER_GAPS_S[0]) | (
            self._each_led(name, "flicker_gaps") > 0
        )
        return is_never_long_dark & (figures.ghost_share < MOSTLY_GHOST) & (figures.duty > 0)

    def _unevenness(self, name: str, figures: Figures) -> Iterator[str]:
        duty, steady = figures.duty * (1 - figures.ghost_share), self.steady(name, figures)
        if steady.any() and not self._machine.displays[name].shaded:
            brightest = _highest(np.where(steady, duty, 0))
            dimmest = _highest(np.where(steady, 2 - duty, 0))
            display, counts = self._machine.displays[name], self._each_led(name, "pulses")
            # A run may end within a scan, and so give one LED a turn more. A turn can be several pulses.
            turns = min(counts[brightest], self.seconds / max(figures.longest_gap_s[dimmest], pulses.ROUNDING_S))
            allowance = 1 + 1 / turns if counts[brightest] > 1 else 1
            if duty[brightest] > UNEVEN_RATIO * allowance * duty[dimmest]:
                yield (
                    f"Uneven brightness: {display.name(*brightest)} is lit {duty[brightest] / duty[dimmest]:.1f} "
                    f"times as long as {display.name(*dimmest)}; it stays on for "
                    f"{duration(duty[brightest] * self.seconds / counts[brightest])}"
                    f"{self._at(self._each_led(name, 'on_pc')[brightest], ' after the write at')}"
                )

    def _share_of_light(self, name: str, seconds: Floats) -> float:
        return float(seconds.sum() / (self._meter.light[name].sum() or 1))

    def _stray_light(self, name: str) -> Iterator[str]:
        share = self._share_of_light(name, self._stray_s(name))
        if share <= GHOST_SHARE:
            return
        display = self._machine.displays[name]
        _, tile, _, strays = max(self._watched[name], key=lambda watched: stray_seconds(watched.strays).sum())
        sides = [(strays.columns, display.columns, tile.columns), (strays.rows, display.rows, tile.rows)]
        (scanning, scanned, lines), (setting, data, _) = sorted(sides, key=lambda side: side[0].load)
        selected_early = scanning.early_s >= setting.early_s
        example = scanning.example if selected_early else setting.example
        when = f"{instant(self._machine.moment(example.at_s), example.for_s)}, {duration(example.for_s)}"
        if selected_early:
            line, pc = scanned.name(lines[example.early_line]), example.late_pc
            fault = f"{line} is selected at {when} before its {data.noun}s have changed"
        else:
            line, pc = scanned.name(lines[example.late_line]), example.early_pc
            fault = f"the next {data.noun}s come on at {when} before {line} is let go"
        cause = f"; {data.noun}s change while {line} is selected{self._at(pc)}" if pc != NO_PC else ""
        yield (
            f"Ghosting: {fault}; blank first, change the {data.noun}s, and only then select the next {scanned.noun}. "
            f"{share:.1%} of the light is stray{cause}"
        )

    def _tails(self, name: str) -> Iterator[str]:
        share = self._share_of_light(name, self._meter.light[name][GHOST])
        if share <= GHOST_SHARE:
            return
        display = self._machine.displays[name]
        stats = max((watched.pulses for watched in self._watched[name]), key=lambda stats: stats.haste_s)
        late, early = (display.columns, display.rows) if stats.haste_on_rows else (display.rows, display.columns)
        yield (
            f"Ghosting: {share:.1%} of the light is from storage tails; "
            f"a {early.noun} comes on {duration(stats.haste_s)} before the last {late.noun}'s driver has let go"
            f"{self._at(stats.haste_pc)}. That is worst at "
            f"{instant(self._machine.moment(stats.haste_at_s), stats.haste_s)}; "
            f"blank first, and wait {duration(stats.haste_s)} longer"
        )


def _highest(values: Floats) -> tuple[int, int]:
    """Return the column and the row of the highest value."""
    return divmod(int(values.argmax()), values.shape[1])
