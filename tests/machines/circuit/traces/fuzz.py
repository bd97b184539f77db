"""Damaged traces. test_reading.py also runs this as a program, with numba's bounds checks on."""

import io
import random
import zipfile

import numba

from machines.circuit.traces.reading import is_trace
from machines.errors import InputError
from tests.machines.circuit.traces.samples import WRITERS, instants_of, opened
from tests.support import EFFORT

ODD_PIECES = [
    b"",
    b"\0",
    b"\n",
    b" ",
    b"-",
    b'"',
    b",",
    b"e",
    b"e999",
    b"9" * 30,
    b"$end ",
    b"$var ",
    b"#",
    b"b0",
    b"\xff",
]


def mutated(data, rng):
    for _ in range(rng.choice((1, 1, 3))):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice((rng.choice(ODD_PIECES), rng.randbytes(1), data[rng.randrange(at + 1) : at][:40]))
        data = data[:at] + piece + data[at + rng.choice((0, len(piece), len(piece), 5, len(data))) :]
    return data


def with_mutated_member(data, rng):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = rng.choice(("metadata", rng.choice(old.namelist())))
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), rng) if name == victim else old.read(name))
    return file.getvalue()


def survive(kind, count):
    """Return how many of the damaged files could still be read."""
    results = 0
    for seed in range(count):
        rng = random.Random(seed)
        sample = WRITERS[kind](rng)
        data = (with_mutated_member if kind == "sr" and seed % 2 else mutated)(sample.data, rng)
        is_trace(data[: 1 << 14], "trace")
        try:
            trace = opened(data)
            assert trace.names
            recording = trace.record([signal for name in sample.names[:8] for signal in trace.find(name)])
        except InputError as error:
            assert "\n" not in str(error) and len(str(error)) < 400, seed
            continue
        times = [time for time, _ in instants_of(recording)]
        assert [0, *times, recording.length_ns] == sorted([0, *times, recording.length_ns]), seed
        results += 1
    return results


if __name__ == "__main__":
    assert numba.config.BOUNDSCHECK
    print(*(survive(kind, 1500 * EFFORT) for kind in WRITERS))
