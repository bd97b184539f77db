"""Tells the formats of traces apart by their content, and opens them."""

import io
import zipfile
from pathlib import Path
from typing import BinaryIO

from machines.circuit.traces.csv_table import CsvFile, is_table, is_table_of_levels
from machines.circuit.traces.recording import Recording
from machines.circuit.traces.sigrok import ZIP_MAGIC, SigrokFile, is_session
from machines.circuit.traces.text import Text, quoted
from machines.circuit.traces.trace_file import TraceFile
from machines.circuit.traces.vcd import VcdFile, is_vcd
from machines.errors import InputError, on_one_line

__all__ = ["SUFFIXES", "Recording", "TraceFile", "is_trace", "load_kernels", "open_trace"]

SUFFIXES = (".vcd", ".sr", ".csv", ".gz")
_HEAD_BYTES = 1 << 14
_OTHER_FORMATS = {
    b"<SALEAE>": "this is Saleae Logic's binary export. Export the raw data as CSV instead",
    b"\0\0\0\0\0\0\0\x01\x49": "this is an FST file. Convert it with fst2vcd, or have the simulator write VCD",
    b"GHDLwave": "this is a GHW file. Run GHDL with --vcd instead",
}


def is_trace(head: bytes, name: str) -> bool:
    """Whether a file that begins so is a trace. One whose name says so is too, so that its reader tells its fault."""
    if name.lower().endswith((".vcd", ".vcd.gz", ".sr")) or is_session(head):
        return True
    try:
        text = Text(Path(), io.BytesIO(head)).head(_HEAD_BYTES)
    except InputError:
        return False
    return is_vcd(text) or is_table_of_levels(text)


def open_trace(path: Path, file: BinaryIO) -> TraceFile:
    """Read the header of a seekable file. `path` is for messages and progress."""
    text = Text(path, file)
    head = text.head(_HEAD_BYTES)
    if head.startswith(ZIP_MAGIC):
        return SigrokFile(path, file)
    if is_table(head):
        return CsvFile(text)
    if is_vcd(head):
        return VcdFile(text)
    raise InputError(f"{on_one_line(path)}: {_why_not(head)}")


def _why_not(head: bytes) -> str:
    if not head.strip():
        return "it is empty"
    for magic, advice in _OTHER_FORMATS.items():
        if head.startswith(magic):
            return advice
    return (
        f"it begins with {quoted(head.strip().splitlines()[0])}, and is no trace. Expected a VCD file, "
        "a sigrok session (.sr), or a CSV file from Saleae Logic, whose heading begins with Time [s]"
    )


def load_kernels() -> None:
    """Compile every kernel, or load it from the cache, by reading a tiny trace of each format."""
    session = io.BytesIO()
    with zipfile.ZipFile(session, "w") as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", "capturefile=logic-1\nsamplerate=1\nunitsize=1\nprobe1=a")
        archive.writestr("logic-1", "01")
    for data in (session.getvalue(), b"$var wire 1 ! a $end #0 1! #1\n", b"Time [s],a\n0,0\n1,1\n"):
        trace = open_trace(Path(), io.BytesIO(data))
        trace.record(trace.find("a"))
