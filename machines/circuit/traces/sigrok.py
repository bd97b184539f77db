"""The sessions that PulseView and sigrok-cli save: a zip archive of raw samples.

version       1 or 2
metadata      an INI file. Its [device 1] has the samplerate, the unitsize, and probeN as the name of bit N - 1
logic-1-N     the samples, each of unitsize bytes with the lowest first. Version 1 has them all in logic-1
"""

import contextlib
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Annotated, BinaryIO

import numpy as np

from machines.circuit.traces.collector import (
    MOST_NETS,
    TOO_LONG,
    Collector,
    end_instant,
    is_full,
    is_usable_tick,
    new_collector,
    set_level,
)
from machines.circuit.traces.names import Variable, channel_and_place
from machines.circuit.traces.recording import Recording
from machines.circuit.traces.text import decoded
from machines.circuit.traces.trace_file import TraceFile
from machines.errors import InputError, on_one_line
from machines.files import note_progress
from machines.jit.kernel import Array, Record, entry, kernel

BLOCK_BYTES = 1 << 20
ZIP_MAGIC = b"PK\x03\x04"
_LARGEST_UNIT = 1024
_STRIDE_BYTES = 128
_LARGEST_METADATA = 1 << 20
_FIRST_MEMBER = re.compile(rb"PK\x03\x04.{22}(?:\x07\0..version|\x08\0..metadata|....logic-1)", re.DOTALL)
_RATE = re.compile(r"([0-9]{1,15}(?:\.[0-9]{1,12})?) *([kmg]?)(?:hz)?", re.IGNORECASE)
_PREFIX_POWERS = {"": 0, "k": 3, "m": 6, "g": 9}
_ESCAPES = {"s": " ", "t": " ", "n": " ", "r": " "}  # of GLib's key files
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, RuntimeError, ValueError, OverflowError)


class Samples(Record):
    unit: int  # bytes in a sample
    count: int  # of the samples so far
    net_count: int
    bits: Annotated[Array, np.int32, MOST_NETS]  # which bit of a sample each net is
    stride: int  # a number of bytes that is whole samples
    masks: Annotated[Array, np.uint8, _LARGEST_UNIT]  # the bits that are wanted, of each byte in a stride


@kernel
def _is_steady(samples: Samples, data: Array, start: int, count: int) -> bool:
    """Whether some bytes of whole samples have the levels of the sample before. This compiles to vector code."""
    now, before = data[start:], data[start - samples.unit :]
    differences = np.uint8(0)
    for index in range(count):
        differences = np.uint8(differences | (now[index] ^ before[index]) & samples.masks[index])
    return not differences


@kernel
def _next_change(samples: Samples, data: Array, position: int) -> int:
    """Return the offset of the next sample that differs from the one before it, or of the data's end."""
    if position < len(data) and _is_steady(samples, data, position, samples.unit):
        while position + samples.stride <= len(data) and _is_steady(samples, data, position, samples.stride):
            position += samples.stride
        while position < len(data) and _is_steady(samples, data, position, samples.unit):
            position += samples.unit
    return position


@entry
def scan(samples: Samples, collector: Collector, data: Array) -> int:
    """Read whole samples until they end or the collector is full. Return how many bytes that is."""
    position = 0
    while position < len(data) and not is_full(collector):
        for net in range(samples.net_count):
            bit = samples.bits[net]
            level = data[position + (bit >> 3)] >> (bit & 7) & 1
            if level != collector.levels[net]:
                set_level(collector, net, level)
        end_instant(collector, samples.count + position // samples.unit)
        position = _next_change(samples, data, position + samples.unit)
    samples.count += position // samples.unit
    return position


def is_session(head: bytes) -> bool:
    return bool(_FIRST_MEMBER.match(head))


def sample_ns(rate: str) -> Fraction | None:
    """Return how long a sample lasts at a rate such as `16 MHz`, unless that is none."""
    match = _RATE.fullmatch(rate.strip())
    hertz = Fraction(match[1]) * 10 ** _PREFIX_POWERS[match[2].lower()] if match else 0
    return Fraction(10**9) / hertz if hertz and is_usable_tick(Fraction(10**9) / hertz) else None


def _sections(metadata: str) -> list[dict[str, str]]:
    sections: list[dict[str, str]] = [{}]
    for line in metadata.splitlines():
        key, equals, value = line.partition("=")
        if line.lstrip().startswith("["):
            sections.append({})
        elif equals:
            sections[-1][key.strip()] = re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), value).strip()
    return sections


class SigrokFile(TraceFile):
    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        with self._unzipping():
            self._archive = zipfile.ZipFile(file)
            if "meta.json" in self._archive.namelist():
                raise self._error("this is Saleae Logic's own capture. Export its raw data as CSV instead")
            version = decoded(self._small_member("version")).strip()
            devices = [each for each in _sections(decoded(self._small_member("metadata"))) if "capturefile" in each]
        if version not in ("1", "2"):
            raise self._error(f"it is a sigrok session of version {version[:20]!r}, and only 1 and 2 are known")
        if not devices:
            raise self._error("this sigrok session has no logic channels")
        device, self._device_count = devices[0], len(devices)
        self._sample_ns = self._read_rate(device)
        self._unit = self._read_unit(device)
        self._chunks = self._find_chunks(device["capturefile"])
        super().__init__(path, self._probes(device))

    def _error(self, cause: str) -> InputError:
        return InputError(f"{on_one_line(self.path)}: {cause}")

    @contextlib.contextmanager
    def _unzipping(self) -> Iterator[None]:
        try:
            yield
        except _ZIP_ERRORS as error:
            raise self._error(
                f"this sigrok session is damaged or cut short: {str(error)[:200] or 'it ends'}"
            ) from error
        except OSError as error:
            raise self._error(f"cannot read it: {error.strerror or error}") from error

    def _member(self, name: str) -> zipfile.ZipInfo:
        try:
            member = self._archive.getinfo(name)
        except KeyError:
            raise self._error(f"a sigrok session holds a file named {name}, and this archive does not") from None
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others are unpacked whole
            raise self._error(f"its {name} is compressed in a way that sigrok does not use")
        return member

    def _small_member(self, name: str) -> bytes:
        if self._member(name).file_size > _LARGEST_METADATA:
            raise self._error(f"its {name} is larger than {_LARGEST_METADATA >> 20} MB")
        with self._archive.open(name) as member:
            return member.read(_LARGEST_METADATA)

    def _read_rate(self, device: dict[str, str]) -> Fraction:
        if "samplerate" not in device:
            raise self._error("its metadata has no samplerate, so the times are unknown")
        if not (duration := sample_ns(device["samplerate"])):
            raise self._error(f"its samplerate is {device['samplerate'][:40]!r}. Expected one such as 16 MHz")
        return duration

    def _read_unit(self, device: dict[str, str]) -> int:
        unit = device.get("unitsize", "")
        if not re.fullmatch("[0-9]{1,4}", unit) or not 1 <= int(unit) <= _LARGEST_UNIT:
            raise self._error(f"its unitsize is {unit[:40]!r}. Expected the bytes in a sample, 1 to {_LARGEST_UNIT}")
        return int(unit)

    def _find_chunks(self, stem: str) -> list[zipfile.ZipInfo]:
        names = self._archive.namelist()
        if stem in names:
            return [self._member(stem)]
        count = sum(name.startswith(f"{stem}-") and name[len(stem) + 1 :].isdigit() for name in set(names))
        return [self._member(f"{stem}-{number + 1}") for number in range(max(count, 1))]

    def _probes(self, device: dict[str, str]) -> list[Variable]:
        matches = filter(None, map(re.compile("probe([0-9]{1,6})").fullmatch, device))
        probes = [Variable(device[match[0]], int(match[1]) - 1) for match in matches]
        sampled = [probe for probe in probes if probe.name and 0 <= probe.channel < 8 * self._unit]
        if not sampled:
            raise self._error("this sigrok session has no logic channels")
        return sampled

    def _blocks(self) -> Iterator[bytes]:
        with self._unzipping():
            for chunk in self._chunks:
                with self._archive.open(chunk) as member:
                    while block := member.read(BLOCK_BYTES):
                        yield block

    def _fill(self, recording: Recording, signals: Sequence[int]) -> None:
        collector, samples = new_collector(self._sample_ns), Samples.zeroed()
        samples.unit, samples.net_count = self._unit, len(signals)
        samples.stride = self._unit * math.ceil(_STRIDE_BYTES / self._unit)
        for net, signal in enumerate(signals):
            bit, _ = channel_and_place(signal)
            samples.bits[net] = bit
            samples.masks[bit >> 3 :: self._unit] |= 1 << (bit & 7)
        total = sum(chunk.file_size for chunk in self._chunks) // self._unit
        if total > collector.latest_tick:
            raise self._error(TOO_LONG)
        rest = b""
        for block in self._blocks():
            if samples.count < total:
                note_progress(self.path, int(samples.count) / total)
            block = rest + block
            whole = len(block) - len(block) % self._unit
            data, rest = np.frombuffer(block, np.uint8, whole), block[whole:]
            while len(data):
                data = data[scan(samples, collector, data) :]
                recording.make_room(collector)
        if rest:
            recording.notes.append(f"{on_one_line(self.path)}: its last sample is cut short, and is left out")
        if self._device_count > 1:
            recording.notes.append(
                f"{on_one_line(self.path)}: only the first of its {self._device_count} devices is read"
            )
        recording.finish(collector, samples.count)
