"""The whole of a machine in a file of JSON. docs/instruments.md has the format."""

import base64
import hashlib
import json
import math
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machines.asm.image import Place
from machines.core.machine import Machine
from machines.core.settings import Value
from machines.core.state import Field, State, Unsound, expect
from machines.errors import InputError
from machines.files import MAX_FILE_BYTES, read_bytes, write_whole
from machines.registry import WITH_PROCESSORS

FORMAT, VERSION, SUFFIX = "phosphene snapshot", 1, ".snapshot"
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
    """Each source line with its first address and its length."""
    first = 0
    for address in sorted(places):
        first = first if places.get(address - 1) == places[address] else address
        if places.get(address + 1) != places[address]:
            yield places[address], first, address + 1 - first


def _written_lines(machine: Machine) -> dict[str, str]:
    numbers: dict[str, list[int]] = {}
    for place, first, length in _runs(machine.places):
        path = Path(place.file)
        ours = path.parent == getattr(machine, "firmware", None)
        numbers.setdefault(OURS + path.name if ours else place.file, []).extend((place.line, first, length))
    return {file: _pack(np.array(runs, "<u4").tobytes()) for file, runs in numbers.items()}


def _parsed_lines(machine: Machine, written: Mapping[str, Any]) -> dict[int, Place]:
    places: dict[int, Place] = {}
    room = 0x10000
    for file, text in written.items():
        data = _unpack(text, 12 * room, "a list of lines")
        if file.startswith(OURS) and hasattr(machine, "firmware"):
            file = str(machine.firmware / file.removeprefix(OURS))
        for line, first, length in np.frombuffer(data, "<u4", len(data) // 12 * 3).reshape(-1, 3).tolist():
            room -= length or 1
            if room < 0 or first + length > 0x10000:
                raise Unsound("a source line lies outside the memory")
            places |= dict.fromkeys(range(first, first + length), Place(file, line))
    return places


def checksum(content: Mapping[str, Any]) -> str:
    rest = {name: value for name, value in content.items() if name != "sha256"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def save(machine: Machine, path: Path) -> None:
    state = machine.capture()
    content = {
        "format": FORMAT,
        "version": VERSION,
        "machine": machine.name,
        "program": machine.program,
        "settings": machine.settings.values,
        "fields": {name: _written(state.fields[name]) for name in sorted(state.fields)},
        "loose": state.loose,
        "files": [[name, _pack(data)] for name, data in machine.packed.items()],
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
    kind = WITH_PROCESSORS.get(expect(content.get("machine"), str, "the machine's name"))
    if not kind:
        raise Unsound("it is of an unknown machine")
    settings, fields, loose, lines = (
        expect(content.get(name), dict, name) for name in ("settings", "fields", "loose", "lines")
    )
    machine = kind({name: value if isinstance(value, int | float) else str(value) for name, value in settings.items()})
    machine.program, machine.places = expect(content.get("program"), str, "program"), _parsed_lines(machine, lines)
    files, room = {}, 4 * MAX_FILE_BYTES
    for item in expect(content.get("files"), list, "files"):
        name, text, *_ = (*expect(item, list, "a file"), None, None)
        files[expect(name, str, "a file's name")] = data = _unpack(text, room, "a file")
        room -= len(data)
    if not kind.ram:
        machine.open(Path(next(iter(files), "the scene")), files)
    if odd := sorted(fields.keys() ^ machine.fields.keys()):
        raise Unsound(f"the field {odd[0][:60]!r} is {'unknown' if odd[0] in fields else 'missing'}")
    state = State({name: _parsed(name, field, fields[name]) for name, field in machine.fields.items()}, loose)
    machine.restore(state)
    for name, field in machine.fields.items():
        if field.length is not None and field.length != len(state.fields[name]):
            raise Unsound(f"{name} has the wrong length")
    machine.check_state()
    return machine


def load(path: Path, machine_name: str | None = None, settings: Mapping[str, Value] | None = None) -> Machine:
    """The machine as it was saved, but for `settings`."""
    content = _read(path)
    try:
        machine = _build(content)
    except (Unsound, InputError) as error:
        raise InputError(f"{path}: the snapshot is damaged: {error}") from error
    if machine_name not in (None, machine.name):
        raise InputError(f"{path}: this is a snapshot of {machine.name}, not of {machine_name}")
    for name, value in (settings or {}).items():
        machine.settings[name] = value
    return machine


def load_into(machine: Machine, path: Path) -> None:
    """Leaves `machine` as it was if the file is refused."""
    saved = load(path, machine.name)
    if saved.packed:
        machine.open(Path(next(iter(saved.packed))), saved.packed)
    machine.program, machine.places = saved.program, saved.places
    for name, value in saved.settings.values.items():
        machine.settings[name] = value
    machine.restore(saved.capture())
