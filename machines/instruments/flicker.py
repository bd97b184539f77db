"""Who would see that a display is scanned: an eye that looks at it, one that looks past or moves, or a camera.

What counts is the lowest strong harmonic of an LED's light. With bit planes or an uneven scan, that is not its rate
of pulses. docs/instruments.md has the sources of the limits.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.core.light import Trace
from machines.core.machine import Machine
from machines.core.output import SIGNALS, Output
from machines.instruments.inspector import Inspector

HEAD_ON_HZ, EDGE_HZ, TRAILS_HZ = 50, 100, 3000  # below which each is seen
STRONG = 0.25  # a harmonic's amplitude, over the mean light
FLASH_DEPTH = 2  # that of very short pulses
LOWEST_HZ = 10  # slower changes are taken for animation
FEWEST_CYCLES = 4  # in the time that was observed
HIGHEST_HZ = 6000  # that can be told from aliases. Above it, the rate of pulses stands in
SAMPLE_HZ = 64_000
KEPT_S = 1
MOST_LEDS = 32  # of a display that are examined
BAND_CONTRAST = 0.1  # from which a photograph shows bands
SHUTTERS = (1, 2, 4, 8, 15, 30, 60, 125, 250, 500, 1000, 2000, 4000, 8000)  # each is one over its seconds


class Ripple(NamedTuple):
    """The lowest strong harmonic of a display's light."""

    hz: float
    depth: float  # its amplitude, over the mean light
    led: str  # or "", for a picture that is swept as a whole
    steady: bool = False  # whether the LED is meant to look so; in a moving picture only the pulses are timed

    @property
    def seen(self) -> str | None:
        limits = {"head-on": HEAD_ON_HZ, "edge": EDGE_HZ, "trails": TRAILS_HZ}
        return next((how for how, limit_hz in limits.items() if round(self.hz) < limit_hz), None)

    @property
    def slowest_banding_shutter(self) -> int | None:
        """An exposure of T leaves up to depth / (pi hz T) of the ripple."""
        longest_s = self.depth / (math.pi * self.hz * BAND_CONTRAST)
        return next((shutter for shutter in SHUTTERS if 1 / shutter < longest_s), None)

    def describe(self) -> dict[str, object]:
        shutter = self.slowest_banding_shutter
        words = " ".join(self._words())
        return {
            "words": words,
            "hz": round(self.hz, 1),
            "led": self.led,
            "seen": self.seen,
            "bands_from_s": shutter and 1 / shutter,
        }

    def _words(self) -> list[str]:
        eye = {
            "head-on": "its flicker is seen head-on",
            "edge": "it is steady head-on, but flickers at the edge of the eye",
            "trails": "it shows no flicker, but can leave a trail of dots when the eye jumps",
            None: "no eye sees the scan",
        }[self.seen]
        shutter = self.slowest_banding_shutter
        camera = f"shows bands at 1/{shutter} s and faster" if shutter else "shows no bands at any usual shutter speed"
        return [f"the light beats at {self.hz:,.0f} Hz, so {eye}.", f"A camera {camera}."]


def _pulse_rate(trace: Trace, column: int, row: int) -> tuple[float, float] | None:
    """Return the usual rate of an LED's pulses, and the depth of their fundamental."""
    lit = (trace.columns >> column & trace.rows >> row & 1).astype(int)
    rises_s, falls_s = (trace.times_s[1:][np.diff(lit) == step] for step in (1, -1))
    if len(rises_s) <= FEWEST_CYCLES:
        return None
    period_s = float(np.median(np.diff(rises_s)))
    on_s = float(np.median(falls_s[falls_s.searchsorted(rises_s[:-1])] - rises_s[:-1]))
    return 1 / period_s, 2 * float(np.sinc(on_s / period_s))


def _spread(wanted: NDArray[np.bool_], duty: Floats) -> list[list[int]]:
    """Return the column and the row of some of the wanted LEDs, from the dimmest to the brightest."""
    leds = np.argwhere(wanted)[duty[wanted].argsort(kind="stable")]
    picks = np.linspace(0, len(leds) - 1, min(len(leds), MOST_LEDS)).round().astype(int)
    return list(leds[picks].tolist())


def _samples(trace: Trace, ended_s: float, column: int, row: int) -> Floats:
    """Return an LED's light, as its mean in each sample."""
    times_s = np.append(trace.times_s, ended_s)
    lit = trace.columns >> column & trace.rows >> row & 1
    total_s = np.concatenate([[0], np.cumsum(lit * np.diff(times_s))])
    instants_s = np.arange(max(times_s[0], ended_s - KEPT_S), ended_s, 1 / SAMPLE_HZ)
    return np.diff(np.interp(instants_s, times_s, total_s)) * SAMPLE_HZ


def lowest_harmonic(samples: Floats) -> tuple[float, float] | None:
    """Return the frequency and the depth of the lowest strong harmonic, if there is one."""
    if not samples.any():
        return None
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 2 * len(samples)))
    depths, step_hz = 2 * spectrum / (spectrum[0] or 1), SAMPLE_HZ / (2 * len(samples))
    bins = np.arange(max(math.ceil(LOWEST_HZ / step_hz), 2 * FEWEST_CYCLES), int(HIGHEST_HZ / step_hz))
    peaks = bins[(depths[bins] >= STRONG) & (depths[bins] > depths[bins - 1]) & (depths[bins] >= depths[bins + 1])]
    if not len(peaks):
        return None
    below, peak, above = np.log(depths[peaks[0] - 1 : peaks[0] + 2])
    between = (below - above) / (below - 2 * peak + above) / 2  # the top of a parabola through the three
    return float((peaks[0] + between) * step_hz), float(depths[peaks[0]])


class RippleMeter:
    """An observer that keeps the last second of each display's lines. Its machine must be `tracing`."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._kept: list[tuple[float, dict[str, Trace]]] = []  # each with the time at which it ends

    def __call__(self, output: Output) -> None:
        self._kept = [item for item in self._kept if item[0] > output.ended_s - KEPT_S]
        self._kept.append((output.ended_s, {name: trace for name, trace in output.traces.items() if name != SIGNALS}))

    def ripples(self, inspector: Inspector) -> dict[str, Ripple]:
        """Return that of each display which is scanned, by its name."""
        if sweep_hz := self._machine.sweep_hz:  # then an LED's pulses are the picture
            return {name: Ripple(sweep_hz, FLASH_DEPTH, "") for name in inspector.figures or ["picture"]}
        found = {name: self._ripple(name, inspector) for name in inspector.figures}
        return {name: ripple for name, ripple in found.items() if ripple}

    def _trace_of(self, name: str, column: int, row: int) -> tuple[Trace, tuple[int, int]]:
        """Return the trace of an LED's tile, and the bits that its column and its row have there."""
        tiles = self._machine.displays[name].tiles_by_name(name)
        key, tile = next((key, tile) for key, tile in tiles.items() if column in tile.columns and row in tile.rows)
        trace = Trace(*map(np.concatenate, zip(*(traces[key] for _, traces in self._kept), strict=True)))
        return trace, (tile.columns.index(column), tile.rows.index(row))

    def _ripple(self, name: str, inspector: Inspector) -> Ripple | None:
        """Go by the slowest of the steady LEDs. In a picture that has none, go by the middle one."""
        figures, display = inspector.figures[name], self._machine.displays[name]
        pulsing = figures.refresh_hz > 0
        if not pulsing.any():
            return None
        steady = pulsing & inspector.steady(name, figures)
        ripples = []
        for column, row in _spread(steady if steady.any() else pulsing, figures.duty):
            trace, bits = self._trace_of(name, column, row)
            harmonic = lowest_harmonic(_samples(trace, self._kept[-1][0], *bits)) if steady.any() else None
            found = harmonic or _pulse_rate(trace, *bits)
            if found and found[0] >= LOWEST_HZ and found[1] >= STRONG:
                ripples.append(Ripple(*found, display.name(column, row), steady=harmonic is not None))
        return sorted(ripples)[0 if steady.any() else len(ripples) // 2] if ripples else None
