"""Opens a wiring file and its source, from the disk or from a snapshot."""

import contextlib
import io
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from machines.circuit.arduino import Arduino
from machines.circuit.atmega.reading import may_be_sketch
from machines.circuit.changes import HIGH
from machines.circuit.netlist import Netlist
from machines.circuit.plan import Plan
from machines.circuit.player import REFERENCE, TracePlayer
from machines.circuit.source import Source
from machines.circuit.traces.reading import is_trace
from machines.circuit.wiring import read_file, read_plan
from machines.core.chips import Script
from machines.core.light import DriveLog
from machines.core.settings import Settings
from machines.errors import InputError, on_one_line
from machines.files import MAX_FILE_BYTES, open_large, packing
from machines.formats.kinds import HEAD_BYTES
from machines.formats.toml_table import Table
from machines.outside import is_outside

SOURCE_FOLDER = "source/"  # before the source's name in a snapshot
MOST_SLOWER = 1e6
MOST_SLOWER_WITH_A_SCAN = 1000  # beyond that, the trace's nanoseconds are too coarse to time a chip's own scan
NO_PLAN = Plan("", "", (), (), {})


class CircuitScript(Script):
    """`rewire` is called when another plan and source have taken the place of the last, and gives their netlist."""

    file_kind = "a wiring file"
    step_s = 10e-6

    def __init__(self, settings: Settings, rewire: Callable[[Plan, Source], Netlist]) -> None:
        super().__init__()
        self._settings = settings
        self._rewire = rewire
        self.plan = NO_PLAN
        self.source: Source | None = None
        self.netlist = Netlist(NO_PLAN, 1, 0, DriveLog.zeroed())

    def open(self, path: Path, packed: Mapping[str, bytes] | None = None) -> None:
        table, data = _read(path, packed)
        if packed is not None:
            self._open_packed(table, data, packed)
            return
        if "source" not in table:
            raise table.error("source", "it is missing; name the file that works the pins here, or with --load")
        source = path.parent / table.text("source")
        try:
            file = open_large(source)
        except InputError as error:
            raise table.error("source", str(error)) from None
        with file:
            self._connect(table, data, source, file, private=is_outside(source, path))

    def open_with(self, path: Path, source: Path, file: BinaryIO) -> None:
        self._connect(*_read(path, None), source, file)

    def _open_packed(self, table: Table, data: bytes, packed: Mapping[str, bytes]) -> None:
        name = next((name for name in packed if name.startswith(SOURCE_FOLDER)), None)
        if name is None:
            raise InputError("its source is missing")
        if not name.endswith(REFERENCE):
            self._connect(table, data, Path(name.removeprefix(SOURCE_FOLDER)), io.BytesIO(packed[name]))
            return
        source, digest = _reference(packed[name])
        with contextlib.suppress(InputError):  # whose words could quote any file that a stranger's snapshot names
            if source.is_file():
                with open_large(source) as file:
                    self._connect(table, data, source, file, digest)
                self.notes.append(f"the snapshot's trace is read from {on_one_line(source)}")
                return
        raise InputError(f"its trace was too large to go into it, and {on_one_line(source)} has gone or has changed")

    def _connect(
        self, table: Table, data: bytes, path: Path, file: BinaryIO, digest: str = "", private: bool = False
    ) -> None:
        slower = table.number("slower", 1, 1, MOST_SLOWER)
        head = file.read(HEAD_BYTES)
        file.seek(0)
        source: Source
        if may_be_sketch(head, path.name) and not is_trace(head, path.name):
            source = Arduino(path, file.read(MAX_FILE_BYTES + 1), self._settings, self.source)
        else:
            source = TracePlayer(path, file, slower, self.source, digest)
        source.private = private
        has_processor = isinstance(source, Arduino)
        plan = read_plan(table, source, has_processor)
        if slower > MOST_SLOWER_WITH_A_SCAN and plan.scans_by_itself:
            raise table.error("slower", f"with a chip that scans by itself, it can be up to {MOST_SLOWER_WITH_A_SCAN}")
        source.prepare(plan)
        name, packed_source = source.pack()
        self.files = {table.path.name: data, SOURCE_FOLDER + name: packed_source}
        self.notes = [*source.notes, *_notes_on_idle_keys(table, plan)]
        self.netlist = self._rewire(plan, source)
        self.plan, self.source = plan, source

    @property
    def records(self) -> dict[str, Any]:
        return self.netlist.records | (self.source.records if self.source else {})

    def registers(self) -> dict[str, int]:
        """Return the outputs that are high as a number for each chip, with its first output as the lowest bit."""
        levels = self.netlist.nets.levels
        return {
            chip.name: sum(int(levels[net] == HIGH) << bit for bit, net in enumerate(chip.parallel_outputs))
            for chip in self.plan.chips
            if chip.name
        }

    def registers_in_words(self) -> dict[str, str]:
        return {name: f"{value:02X}" for name, value in self.registers().items()}


def _read(path: Path, packed: Mapping[str, bytes] | None) -> tuple[Table, bytes]:
    with packing(path.parent, packed) as files:
        return read_file(path), files[path.name]


def _notes_on_idle_keys(table: Table, plan: Plan) -> list[str]:
    """Name the keys that are for another kind of source."""
    if plan.has_processor:
        keys, reason = ["slower"], "a sketch"
    else:
        keys, reason = ["buttons", "potentiometers", "clock_hz", *([] if plan.speaker else ["speaker"])], "this trace"
    idle = [key for key in keys if key in table]
    return [f"with {reason}, the wiring has no use for {' or '.join(idle)}"] if idle else []


def _reference(data: bytes) -> tuple[Path, str]:
    """Return the place and the digest of a trace that a snapshot only names."""
    with contextlib.suppress(ValueError, RecursionError):
        match json.loads(data):
            case {"version": 1, "path": str(path), "digest": str(digest)} if digest:
                return Path(path), digest
    raise InputError("the place of its trace cannot be read")
