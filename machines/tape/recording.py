"""A sound file, read a second at a time so that its length does not matter."""

import contextlib
import math
from pathlib import Path

import numpy as np

from machines.core.cassette import LONGEST_TAPE_S
from machines.errors import InputError
from machines.files import open_large
from machines.tape.riff import MendedFile
from machines.tape.spectrum import Spectrum

MARGIN_S = 0.125  # on each side of a second: room for filters to settle, and for a few of the slowest bits
RATES_HZ = range(4000, 384_001)
MOST_CHANNELS = 32
LOUDEST = 1e10  # floating-point samples are sometimes on the scale of 32-bit integers
KEPT_EXCERPTS = 4


def minutes(seconds: float) -> str:
    return "{}:{:02d}".format(*divmod(int(seconds), 60))


class Excerpt:
    """One second of a recording, with its margins."""

    def __init__(self, samples: np.ndarray, start_s: float, rate_hz: int) -> None:
        self._samples, self.start_s, self._rate_hz = samples, start_s, rate_hz
        self._spectra: dict[int, Spectrum] = {}

    def spectrum(self, channel: int) -> Spectrum:
        if channel not in self._spectra:
            self._spectra[channel] = Spectrum(self._samples[:, channel], self.start_s, self._rate_hz)
        return self._spectra[channel]

    def channels(self) -> list[int]:
        """Return the channels that are not mere copies. They are never mixed, as two may be in antiphase."""
        sizes = np.abs(self._samples[::7].T)
        return [
            channel
            for channel, size in enumerate(sizes)
            if not any(np.array_equal(size, earlier) for earlier in sizes[:channel])
        ]


class Recording:
    def __init__(self, path: Path) -> None:
        import soundfile  # which takes a while, and most runs have no tape

        try:
            self._file = soundfile.SoundFile(MendedFile(open_large(path)))
        except soundfile.LibsndfileError as error:
            raise InputError(f"{path}: this cannot be read as sound: {error.error_string.rstrip('.')}") from error
        self._damage = soundfile.SoundFileError
        self._excerpts: dict[int, Excerpt] = {}
        self.path, self.name = path, path.name
        rate_hz, channels = self._file.samplerate, self._file.channels
        if rate_hz not in RATES_HZ:
            raise InputError(f"{path}: it has {rate_hz} samples a second; a tape has {RATES_HZ[0]} to {RATES_HZ[-1]}")
        if channels > MOST_CHANNELS:
            raise InputError(f"{path}: it has {channels} channels, and a tape can have {MOST_CHANNELS}")
        self.seconds: float = self._file.frames / rate_hz
        if math.floor(self.seconds) > LONGEST_TAPE_S:
            raise InputError(
                f"{path}: it lasts {minutes(self.seconds)}, and a tape can last {LONGEST_TAPE_S // 60} minutes; "
                "cut it into parts"
            )

    def excerpt(self, second: int) -> Excerpt:
        """Return any second. There is silence before the start and after the end."""
        if second not in self._excerpts:
            if len(self._excerpts) == KEPT_EXCERPTS:
                del self._excerpts[next(iter(self._excerpts))]
            self._excerpts[second] = self._read(second)
        return self._excerpts[second]

    def _read(self, second: int) -> Excerpt:
        rate_hz = self._file.samplerate
        margin = round(MARGIN_S * rate_hz)
        first = second * rate_hz - margin
        samples = np.zeros((rate_hz + 2 * margin, self._file.channels), np.float32)
        start, stop = max(first, 0), min(first + len(samples), self._file.frames)
        if start < stop:
            with contextlib.suppress(self._damage):  # what cannot be read is a silence, which no record survives
                self._file.seek(start)
                self._file.read(out=samples[start - first : stop - first])
        if self._file.subtype in ("FLOAT", "DOUBLE"):
            samples[~(np.abs(samples) < LOUDEST)] = 0
        return Excerpt(samples, first / rate_hz, rate_hz)
