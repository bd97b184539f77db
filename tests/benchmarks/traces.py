"""The readers of traces, each beside a plain Python loop that only finds the same changes in the same bytes."""

import csv
import functools
import io
import zipfile

import numpy as np

from machines.circuit.traces.reading import load_kernels
from tests.benchmarks.cores import row, timed
from tests.machines.circuit.traces.samples import recorded, session

NAMES = [f"D{bit}" for bit in range(8)]
INSTANTS = 500_000
SAMPLES_APART = 4


def waveform():
    """The levels of eight nets as a byte for each instant, at which one of them changes."""
    return np.bitwise_xor.accumulate(1 << np.random.default_rng(1).integers(8, size=INSTANTS)).astype(np.uint8)


def as_vcd(levels):
    lines = ["$timescale 1 ns $end", *(f"$var wire 1 {chr(65 + bit)} {name} $end" for bit, name in enumerate(NAMES))]
    lines.append("$enddefinitions $end")
    before = ~int(levels[0])
    for instant, byte in enumerate(levels.tolist()):
        lines.append(f"#{instant * 250}")
        lines += [f"{byte >> bit & 1}{chr(65 + bit)}" for bit in range(8) if (byte ^ before) >> bit & 1]
        before = byte
    return "\n".join(lines).encode()


def as_session(levels):
    probes = "".join(f"\nprobe{bit + 1}={name}" for bit, name in enumerate(NAMES))
    samples = levels.repeat(SAMPLES_APART).tobytes()
    return session(f"capturefile=logic-1\nsamplerate=16 MHz\nunitsize=1{probes}", {"logic-1-1": samples})


def as_table(levels):
    rows = (f"{instant * 250e-9:.9f},{','.join(f'{byte:08b}'[::-1])}" for instant, byte in enumerate(levels.tolist()))
    return "\n".join([",".join(["Time [s]", *NAMES]), *rows]).encode()


def plain_vcd(data):
    time, changes = 0, []
    for word in data.partition(b"$enddefinitions $end")[2].decode().split():
        if word[0] == "#":
            time = int(word[1:])
        else:
            changes.append((time, word[1:], word[0]))
    return len(changes)


def plain_session(data):
    before, changes = 0, []
    for time, byte in enumerate(zipfile.ZipFile(io.BytesIO(data)).read("logic-1-1")):
        if byte != before:
            changes += [(time, bit, byte >> bit & 1) for bit in range(8) if (byte ^ before) >> bit & 1]
            before = byte
    return len(changes)


def plain_table(data):
    before, changes = [""] * len(NAMES), []
    for time, *levels in csv.reader(data.decode().splitlines()[1:]):
        changes += [(float(time), net, level) for net, level in enumerate(levels) if level != before[net]]
        before = levels
    return len(changes)


def ours(data):
    return recorded(data, *NAMES).count


def table():
    yield "| Changes a second | Phosphene | Plain Python | Ratio | Target |\n|---|---|---|---|---|"
    load_kernels()
    for work, write, plain in (
        ("VCD", as_vcd, plain_vcd),
        (f"sigrok session, a change in every {SAMPLES_APART} samples", as_session, plain_session),
        ("Saleae CSV", as_table, plain_table),
    ):
        data = write(waveform())
        readings = (functools.partial(timed, functools.partial(read, data)) for read in (ours, plain))
        yield row(work, *readings, " million", "1 million")
