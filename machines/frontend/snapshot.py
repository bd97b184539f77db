"""The whole of a machine in a file of JSON. docs/instruments.md has the format."""

import base64
import hashlib
import json
import math
import os
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machines.asm.image import Place
from machines.core.chips import Script
from machines.core.machine import Machine
from machines.core.settings import Value
from machines.core.state import Field, State, Unsound, expect
from machines.errors import InputError
from machines.files import MAX_FILE_BYTES, read_bytes, write_whole
from machines.instruments.sources import ClaimedPlaces
from machines.outside import is_outside, whereabouts
from machines.registry import BARE_PROCESSORS, MACHINES

FORMAT, VERSION, SUFFIX = "phosphene snapshot", 1, ".snapshot"
ADDRESSES = 0x10000
RUN_BYTES = 12  # a source line's number, first address and length, in 32 bits each
MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES  # of a script's files
OURS = "phosphene:"  # before the name of a bundled source, which is wherever Phosphene is installed


def _pack(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data)).decode()


def _unpack(text: object, most: int, what: str) -> bytes:
    unzip = zlib.decompressobj()
    try:
        data = unzip.decompress(base64.b64decode(expect(text, str, what), validate=True), most + 1)
    except (ValueError, zlib.error) as error:
        raise Unsound(f"{what} cannot be unpacked") from error
    if len(data) > most or not unzip.eof:
        raise Unsound(f"{what} has the wrong length")
    return data


def _written(values: NDArray[Any]) -> object:
    if values.ndim:
        return _pack(values.astype(values.dtype.newbyteorder("<")).tobytes())
    return None if values == math.inf else values.item()


def _parsed(name: str, field: Field, written: object) -> NDArray[Any]:
    live = field.live
    if not live.ndim:
        number = math.inf if written is None else written
        kind: type[float] = float if live.dtype.kind == "f" else int
        if not (abs(expect(number, kind, name)) < 2**63 or written is None):
            raise Unsound(f"{name} is out of range")
        return np.array(number, live.dtype)
    data = _unpack(written, live.nbytes, name)
    if len(data) % live.itemsize or (field.length is None and len(data) != live.nbytes):
        raise Unsound(f"{name} has the wrong length")
    values = np.frombuffer(data, live.dtype.newbyteorder("<"))
    return values.reshape(live.shape) if field.length is None else values


def _runs(places: Mapping[int, Place]) -> Iterator[tuple[Place, int, int]]:
    """Yield each source line with its first address and its length."""
    first = 0
    for address in sorted(places):
        if places.get(address - 1) != places[address]:
            first = address
        if places.get(address + 1) != places[address]:
            yield places[address], first, address + 1 - first


def _written_lines(machine: Machine) -> dict[str, str]:
    numbers: dict[str, list[int]] = {}
    for place, first, length in _runs(machine.processor.places if machine.processor and not machine.script else {}):
        path = Path(place.file)
        name = OURS + path.name if path.parent == machine.firmware else place.file
        numbers.setdefault(name, []).extend((place.line, first, length))
    return {file: _pack(np.array(runs, "<u4").tobytes()) for file, runs in numbers.items()}


def _parsed_lines(machine: Machine, written: Mapping[str, Any]) -> dict[int, Place]:
    places: dict[int, Place] = {}
    room = ADDRESSES
    for file, text in written.items():
        data = _unpack(text, RUN_BYTES * room, "a list of lines")
        if file.startswith(OURS) and machine.firmware:
            file = str(machine.firmware / file.removeprefix(OURS))
        for line, first, length in np.frombuffer(data, "<u4", len(data) // RUN_BYTES * 3).reshape(-1, 3).tolist():
            room -= length or 1
            if room < 0 or first + length > ADDRESSES:
                raise Unsound("a source line lies outside the memory")
            places |= dict.fromkeys(range(first, first + length), Place(file, line))
    return places


def _parsed_files(written: list[Any]) -> dict[str, bytes]:
    files = {}
    room = MOST_UNPACKED_BYTES
    for item in written:
        if len(expect(item, list, "a file")) < 2:
            raise Unsound("a file is missing, or of the wrong kind")
        data = _unpack(item[1], room, "a file")
        files[expect(item[0], str, "a file's name")] = data
        room -= len(data)
    return files


def _open_script(script: Script, files: Mapping[str, bytes]) -> None:
    """The script itself is the first of the files."""
    script.open(Path(next(iter(files), "the scene")), files)


def checksum(content: Mapping[str, Any]) -> str:
    rest = {name: value for name, value in content.items() if name != "sha256"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def save(machine: Machine, path: Path) -> None:
    state = machine.capture()
    files = machine.script.files if machine.script else {}
    content = {
        "format": FORMAT,
        "version": VERSION,
        "machine": machine.name,
        "program": machine.program,
        "settings": machine.settings.values,
        "fields": {name: _written(state.fields[name]) for name in sorted(state.fields)},
        "loose": state.loose,
        "files": [[name, _pack(data)] for name, data in files.items()],
        "lines": _written_lines(machine),
    }
    data = json.dumps(content | {"sha256": checksum(content)}, indent=1).encode() + b"\n"
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: with its scene's files, the snapshot would be over {MAX_FILE_BYTES >> 20} MB")
    with write_whole(path) as file:
        file.write(data)


def _read(path: Path) -> dict[str, Any]:
    data = read_bytes(path)
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        what = "the snapshot is damaged or cut short" if FORMAT.encode() in data[:200] else "this is not a snapshot"
        raise InputError(f"{path}{where}: {what}") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path}: this is not a snapshot")
    version = content.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"{path}: the snapshot is of version {version}, from a newer Phosphene; this reads {VERSION}")
    if version != VERSION or content.get("sha256") != checksum(content):
        raise InputError(f"{path}: the snapshot is damaged: its checksum does not match")
    return content


def _build(content: Mapping[str, Any]) -> Machine:
    kind = (MACHINES | BARE_PROCESSORS).get(expect(content.get("machine"), str, "the machine's name"))
    if not kind:
        raise Unsound("it is of an unknown machine")
    settings, fields, loose, lines = (
        expect(content.get(name), dict, name) for name in ("settings", "fields", "loose", "lines")
    )
    machine = kind({name: value if isinstance(value, int | float) else str(value) for name, value in settings.items()})
    machine.program = Path(expect(content.get("program"), str, "program")).name  # or it could lead to any card
    places = _parsed_lines(machine, lines)
    files = _parsed_files(expect(content.get("files"), list, "files"))
    if machine.processor:
        machine.processor.places = ClaimedPlaces(places, machine.program, machine.processor.monitor)
    if machine.script:
        _open_script(machine.script, files)
    if odd := sorted(fields.keys() ^ machine.fields.keys()):
        raise Unsound(f"the field {odd[0][:60]!r} is {'unknown' if odd[0] in fields else 'missing'}")
    state = State({name: _parsed(name, field, fields[name]) for name, field in machine.fields.items()}, loose)
    machine.restore(state)
    for name, field in machine.fields.items():
        if field.length is not None and field.length != len(state.fields[name]):
            raise Unsound(f"{name} has the wrong length")
    _check_state(machine)
    return machine


def _check_state(machine: Machine) -> None:
    """Raise Unsound unless the kernels can safely run on from here."""
    for name, field in machine.fields.items():
        field.check(name, machine.clock.due_cycles)
    machine.clock.check()
    for display in machine.displays.values():
        display.check()


def load(path: Path, machine_name: str | None = None, settings: Mapping[str, Value] | None = None) -> Machine:
    """Return the machine as it was saved, but for `settings`."""
    content = _read(path)
    try:
        machine = _build(content)
    except (Unsound, InputError) as error:
        raise InputError(f"{path}: the snapshot is damaged: {error}") from error
    if machine_name not in (None, machine.name):
        raise InputError(f"{path}: this is a snapshot of {machine.name}, not of {machine_name}")
    for name, value in (settings or {}).items():
        machine.settings[name] = value
    machine.notes = _notes_on_sources(machine, path) + (machine.script.notes if machine.script else [])
    return machine


def _notes_on_sources(machine: Machine, path: Path) -> list[str]:
    """Name each source file outside the snapshot's folder that the debugger may read."""
    places = machine.processor.places.values() if machine.processor and not machine.script else []
    sources = [Path(file) for file in dict.fromkeys(place.file for place in places if place.line)]
    return [
        f"{path} names the source {whereabouts(source, path)}; the debugger shows only lines that match its memory"
        for source in sources
        if os.path.isfile(source) and is_outside(source, path)  # noqa: PTH113 (which, unlike Path's, never raises)
    ]


def load_into(machine: Machine, path: Path) -> None:
    """Put a running machine into a saved state. If the file is refused, the machine is left as it was."""
    saved = load(path, machine.name)
    machine.program, machine.notes = saved.program, saved.notes
    if machine.processor and saved.processor:
        machine.processor.places = saved.processor.places
    if machine.script and saved.script:
        _open_script(machine.script, saved.script.files)
    for name, value in saved.settings.values.items():
        machine.settings[name] = value
    machine.restore(saved.capture())
