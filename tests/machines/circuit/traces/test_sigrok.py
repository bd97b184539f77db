import subprocess
import zipfile

import numpy as np
import pytest

from machines.errors import InputError
from tests.machines.circuit.traces.samples import instants_of, opened, recorded, session
from tests.support import need

METADATA = "capturefile=logic-1\nsamplerate=1 MHz\nunitsize=2\nprobe1=NC\nprobe2=NC\nprobe10=\\s#OE\nprobe17=beyond"
CHUNKS = {"logic-1-1": b"\0\2\0\0"}


@pytest.mark.parametrize("rate", [1_000_000, 16_000_000])
def test_all_that_sigrok_makes_of_some_samples_agrees_with_them(tmp_path, rate):
    need("sigrok-cli")
    samples = [value for value in range(200) for _ in range(1 + value % 3)]
    (tmp_path / "raw").write_bytes(bytes(samples))
    sample_ns, changes = 1e9 / rate, range(1, len(samples))
    expected = [(0, {0: 0})]
    expected += [(int(n * sample_ns), {0: samples[n] >> 2 & 1}) for n in changes if (samples[n] ^ samples[n - 1]) & 4]
    convert = ["sigrok-cli", "-I", f"binary:numchannels=8:samplerate={rate}", "-i", "raw", "-o", "saved.sr"]
    subprocess.run(convert, cwd=tmp_path, check=True)
    files = [(tmp_path / "saved.sr").read_bytes()]
    for form in ("vcd", "csv", "csv:time=true:label=channel", "csv:time=true:dedup=true"):
        files.append(subprocess.check_output(["sigrok-cli", "-i", "saved.sr", "-O", form], cwd=tmp_path))
    for data in files:
        recording = recorded(data, "2")
        assert (instants_of(recording), recording.length_ns) == (expected, int(len(samples) * sample_ns))


def test_a_simulator_s_dump_agrees_with_sigrok_s_conversion_of_it(shared):
    dump, samples = (
        instants_of(recorded((shared / "cases/circuit" / name).read_bytes(), "D10", "D11", "D13"))
        for name in ("matrix-595.vcd", "matrix-595.sr")
    )
    assert len(samples) > 1000 and samples[1:] == dump[3:]  # a session has no z, in which the three pins begin


def test_a_real_capture(shared):
    trace = opened((shared / "cases/circuit/hub75.sr").read_bytes())
    recording = trace.record(trace.find("CLK"))
    samples = np.frombuffer(zipfile.ZipFile(shared / "cases/circuit/hub75.sr").read("logic-1-1"), "<u2")
    edges_ns = 10 * (np.flatnonzero(np.diff(samples & 1)) + 1)
    assert [time for time, _ in instants_of(recording)] == [0, *edges_ns] and recording.length_ns == 10_000_000


def test_probes_are_named_as_the_metadata_has_them():
    trace = opened(session(METADATA, CHUNKS))
    assert trace.names == ["NC", "#OE"]
    assert instants_of(trace.record(trace.find("#OE"))) == [(0, {0: 1}), (1000, {0: 0})]
    with pytest.raises(InputError, match="several signals named NC"):
        trace.find("NC")


def test_what_is_left_out_is_said():
    recording = recorded(session(f"{METADATA}\n[device 2]\ncapturefile=logic-2", {"logic-1-1": b"\0\2\0"}), "#OE")
    assert recording.length_ns == 1000
    assert recording.notes == [
        "trace: its last sample is cut short, and is left out",
        "trace: only the first of its 2 devices is read",
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (session(METADATA, CHUNKS, "3"), "version '3'"),
        (session(METADATA, CHUNKS)[:-30], "damaged or cut short"),
        (session(METADATA, {}), "named logic-1-1"),
        (session(METADATA, CHUNKS | {"logic-1-3": b"\0\0"}), "named logic-1-2"),
        (session(METADATA, {"logic-1-1": b""}), "lasts no time"),
        (session(METADATA.replace("samplerate", "rate"), CHUNKS), "has no samplerate"),
        (session(METADATA.replace("1 MHz", "0 Hz"), CHUNKS), "samplerate is '0 Hz'"),
        (session(METADATA.replace("1 MHz", "0.00001 Hz"), CHUNKS), "39 hours"),
        (session(METADATA.replace("size=2", "size=0"), CHUNKS), "unitsize is '0'"),
        (session("samplerate=1 MHz\nanalog1=A0", {}), "no logic channels"),
        (session(METADATA + " " * (1 << 20), CHUNKS), "metadata is larger than 1 MB"),
    ],
    ids=range(11),
)
def test_a_mistake_is_told(data, cause):
    with pytest.raises(InputError, match=f"^trace: .*{cause}"):
        recorded(data, "#OE")
