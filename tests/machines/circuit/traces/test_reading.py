import gzip
import os
import random
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from machines.circuit.traces import sigrok, text
from machines.circuit.traces.reading import is_trace, load_kernels
from machines.errors import InputError
from machines.files import showing_progress
from tests.machines.circuit.traces.fuzz import survive
from tests.machines.circuit.traces.samples import HEADER, WRITERS, instants_of, opened, read, recorded, session
from tests.support import EFFORT

ROOT = Path(__file__).parents[4]


@pytest.mark.parametrize("kind", WRITERS)
def test_any_waveform_in_any_dialect_is_read_back_through_any_buffer(kind, monkeypatch):
    for seed in range(60 * EFFORT):
        rng = random.Random(seed)
        sample = WRITERS[kind](rng)
        size = rng.choice((1, 7, 33, 250, 1 << 16, 1 << 16))
        monkeypatch.setattr(text, "BLOCK_BYTES", size)
        monkeypatch.setattr(sigrok, "BLOCK_BYTES", size + 40)
        assert is_trace(sample.data[: 1 << 14], "capture.txt"), seed
        recording = recorded(sample.data, *sample.names)
        assert (instants_of(recording), recording.length_ns) == (sample.instants, sample.length_ns), seed
        assert not [note for note in recording.notes if "counted from there" not in note], seed


@pytest.mark.parametrize("kind", WRITERS)
def test_a_damaged_file_gives_an_error_or_changes_in_order(kind):
    assert 5 * EFFORT < survive(kind, 100 * EFFORT) < 90 * EFFORT


@pytest.mark.thorough
def test_no_damaged_file_takes_a_kernel_out_of_bounds():
    done = subprocess.run(
        [sys.executable, "-m", "tests.machines.circuit.traces.fuzz"],
        cwd=ROOT,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=400 * EFFORT,
    )
    assert done.returncode == 0, done.stderr
    assert min(map(int, done.stdout.split())) > 100


@pytest.mark.parametrize(
    "head",
    [
        (ROOT / "machines/theta/firmware/temple.csv").read_bytes(),
        b"time,x,y,z\n0,0,0,0\n1,1,0,1\n",
        b"Time [s],x,y,z\n0,0,0,0\n1,1,0,1\n",
        b"Time (s);X (mm);Y (mm);Z (mm)\n0;0;0;0\n1;1;0;1\n",
        b"Time [s],east,north,up\n0,0,0,0\n1,1.5,2,1\n2,3,4,5\n",
        b"Sample,a,b,c\n1,10,20,30\n",
        b"start: LDA $end\n JMP $var\n",
        b"PK\x03\x04" + bytes(22) + b"\x0d\0\0\0snapshot.json",
        b"\x1f\x8b\x08 not gzip",
        b"",
    ],
    ids=range(10),
)
def test_other_files_are_not_claimed(head):
    assert not is_trace(head, "points.csv")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "it is empty"),
        (b"x,y,z\n1,2,3\n", "it begins with 'x,y,z', and is no trace"),
        (b"<SALEAE>\0\0\0\0", "Export the raw data as CSV"),
        (session("", {"meta.json": "{}"}), "Saleae Logic's own capture"),
        (b"\x1f\x8b\x07 not gzip at all", "gzip file is damaged"),
    ],
    ids=range(5),
)
def test_a_file_that_is_only_named_as_a_trace_is_told_what_it_is(data, cause):
    assert is_trace(data, "CAPTURE.VCD")
    with pytest.raises(InputError, match=f"^trace: .*{cause}"):
        opened(data)


def test_a_gzip_file_that_is_cut_short_is_read_as_far_as_it_goes():
    whole = HEADER + "".join(f"#{time}\n{time % 2}!\n" for time in range(3000))
    recording = recorded(gzip.compress(whole.encode())[:-200], "a")
    assert 2000 < recording.count < 3000
    assert instants_of(recording) == read(whole, "a")[: recording.count]
    assert "cut short" in recording.notes[0]


LARGE_FILES = {
    "one line": lambda: (HEADER + "#0 1! " + "b1010 % " * 2_000_000 + "#9").encode(),
    "a long comment": lambda: ("$comment " + "word " * 3_000_000 + "$end " + HEADER + "#0 1! #9").encode(),
    "every sample": lambda: b"Time [s],a\n" + b"0.000000000,1\n" * 1_000_000 + b"1,1\n",
    "compressed": lambda: session("capturefile=l\nsamplerate=1 MHz\nunitsize=1\nprobe1=a", {"l-1": b"\1" * (16 << 20)}),
}


@pytest.mark.parametrize("kind", LARGE_FILES)
def test_a_large_file_streams_and_shows_its_progress(kind):
    load_kernels()
    data, shares = LARGE_FILES[kind](), []
    tracemalloc.start()
    try:
        with showing_progress(lambda _, share: shares.append(share)):
            assert read(data, "a") == [(0, {0: 1})]
        assert tracemalloc.get_traced_memory()[1] < 6 << 20
    finally:
        tracemalloc.stop()
    assert len(shares) > 10 and shares == sorted(shares) and shares[-2] < shares[-1] == 1
