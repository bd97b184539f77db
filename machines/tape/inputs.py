"""The two kinds of circuit between a cassette player and a board's pin. Each is a `Tape` for the deck."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from machines.core.deck import Wave
from machines.files import note_progress
from machines.tape.recording import MARGIN_S, Recording
from machines.tape.spectrum import Levels, Spectrum
from machines.tape.tones import Keying, Tuning, best_joint, hear_bits, low_tone, tune

BELOW, ABOVE = 0.35, 3.2  # the band that is let through, against the chief tone or the low one
FIRST_BITS_S = 90  # within which the slowest leader is over
FEWEST_BITS = 24  # by which the polarity is judged
LONGEST_CYCLE = 2  # in cycles of the low tone; a longer one is a pause
AFRESH_S = 16
SILENCE = Levels(0, np.zeros(0))

Seconds = Callable[[int], Levels]  # which gives a second with its margins


def _seamless(levels: Seconds) -> Callable[[int], Wave]:
    """Cut seconds that join. Two never time an edge quite alike, so one takes over halfway between two edges."""
    levels = functools.lru_cache(4)(levels)

    @functools.lru_cache(4)
    def wave(second: int) -> Wave:
        before = levels(second - 1)
        edges_s = before.edges_s[before.edges_s >= second][:2]
        latest_s = second + MARGIN_S / 2
        whole = before.until(min(edges_s.mean(), latest_s) if len(edges_s) == 2 else latest_s, levels(second))
        return Wave(whole.at(second), whole.edges_s[(whole.edges_s >= second) & (whole.edges_s < second + 1)])

    return wave


def _around_chief_tone(spectrum: Spectrum) -> Levels:
    if not spectrum.peaks:
        return SILENCE
    hz = max(spectrum.peaks, key=lambda hz: hz * spectrum.peaks[hz])  # which counts against hum
    return spectrum.squared(BELOW * hz, ABOVE * hz)


class _Input(ABC):
    def __init__(self, recording: Recording, keying: Keying) -> None:
        self._recording, self._keying = recording, keying
        self.name, self.seconds = recording.name, recording.seconds
        self.clock_hz: float | None = None
        self.sound, self.pin = _seamless(self._sound), _seamless(self._pin)
        self._tuning = functools.cache(self._find_tuning)

    def _find_tuning(self, second: int) -> Tuning | None:
        """Keep the last second's if it serves. Now and then start afresh, so that no second needs all before it."""
        earlier = self._tuning(second - 1) if second % AFRESH_S and second > 0 else None
        excerpt = self._recording.excerpt(second)
        if earlier and hear_bits(excerpt, earlier).between(second, second + 1).are_good:
            return earlier
        return tune(excerpt, self._keying, earlier)

    def _sound(self, second: int) -> Levels:
        excerpt = self._recording.excerpt(second)
        spectra = map(excerpt.spectrum, excerpt.channels())
        return _around_chief_tone(max(spectra, key=lambda spectrum: sum(spectrum.peaks.values())))

    def _tuning_near(self, second: int) -> Tuning | None:
        return self._tuning(second) or self._tuning(second - 1) or self._tuning(second + 1)

    @abstractmethod
    def _pin(self, second: int) -> Levels: ...


class ToneDetector(_Input):
    """The pin is high in the low tone and in silence, and low in the high tone."""

    def _pin(self, second: int) -> Levels:
        excerpt, usual_hz = self._recording.excerpt(second), self._keying.usual_hz
        assert usual_hz
        tuning = self._tuning_near(second) or Tuning(0, usual_hz, usual_hz * self._keying.ratio, 1)
        levels = low_tone(excerpt, tuning)
        earlier = self._tuning(second - 1)
        if not earlier or earlier == tuning:
            return levels
        # One record may end, and another begin at another speed.
        before, after = (hear_bits(excerpt, each).between(second, math.inf) for each in (earlier, tuning))
        return low_tone(excerpt, earlier).until(best_joint(before, after, excerpt.start_s), levels)


class Comparator(_Input):
    """The pin follows the recording's level, the way up that makes each cycle begin with a fall.

    A program that times whole cycles needs that, and the owner of a real board would swap the wires until it was so.
    """

    def __init__(self, recording: Recording, keying: Keying, bit_cycles: float) -> None:
        """At the highest speed, a bit takes about `bit_cycles` of the processor's."""
        super().__init__(recording, keying)
        self._channel = self._inverted = 0
        self._study_first_bits(bit_cycles)
        note_progress(recording.path, 1)

    def _study_first_bits(self, bit_cycles: float) -> None:
        """Find the channel, the clock and the polarity. Cycles are most unlike when timed from the right edges."""
        count = math.ceil(min(self.seconds, FIRST_BITS_S))
        for second in range(count):
            note_progress(self._recording.path, second / count)
            if not (tuning := self._tuning(second)):
                continue
            excerpt = self._recording.excerpt(second)
            bits = hear_bits(excerpt, tuning)
            proper_s = bits.ends_s[bits.merits > 0]
            if len(proper_s) < FEWEST_BITS:
                continue
            levels = self._squared(second, tuning)
            spreads = []
            for edges_s in (levels.edges_s[1 - levels.first :: 2], levels.edges_s[levels.first :: 2]):
                cycles = np.diff(edges_s[(edges_s > proper_s[0]) & (edges_s < proper_s[-1])]) * tuning.low_hz
                spreads.append(np.square(cycles.clip(max=LONGEST_CYCLE)).sum())
            self._channel, self._inverted = tuning.channel, int(np.argmax(spreads))
            self.clock_hz = bit_cycles * tuning.burst_cycles / float(np.median(np.diff(proper_s)))
            return

    def _squared(self, second: int, tuning: Tuning) -> Levels:
        spectrum = self._recording.excerpt(second).spectrum(tuning.channel)
        return spectrum.squared(BELOW * tuning.low_hz, ABOVE * tuning.low_hz)

    def _pin(self, second: int) -> Levels:
        if tuning := self._tuning_near(second):
            levels = self._squared(second, tuning._replace(channel=self._channel))
        else:
            levels = _around_chief_tone(self._recording.excerpt(second).spectrum(self._channel))
        return levels._replace(first=levels.first ^ self._inverted)
