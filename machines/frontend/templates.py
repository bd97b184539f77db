"""Gives the user a copy of a bundled example to start from, with the files that it needs."""

import os
import shlex
from pathlib import Path

from machines.core.machine import Machine
from machines.errors import InputError
from machines.files import read_bytes, write_whole
from machines.frontend.launch import Launch, locate
from machines.frontend.spelling import did_you_mean, near_misses
from machines.registry import MACHINES


def owners() -> list[str]:
    """Return the names of the machines that have templates."""
    return [name for name, kind in MACHINES.items() if kind.templates]


def write(kind: type[Machine], name: str | None, out: Path | None) -> str:
    """Copy a template, and return words that say what to do next. No file of the user's is replaced."""
    if not kind.templates:
        raise InputError(f"there is no file to start from for {kind.name}; there is for {', '.join(owners())}")
    if name is None or name not in kind.templates:
        asked = f"there is no shape '{name}'" if name else "say which shape"
        raise InputError(
            f"{asked}; there are {', '.join(kind.templates)}" + did_you_mean(near_misses(name or "", kind.templates))
        )
    original = locate(kind, kind.templates[name]).path
    out = out or Path(name + original.suffix)
    if out.suffix.lower() != original.suffix:
        raise InputError(f"--out: {out} should end in {original.suffix}")
    if not out.parent.is_dir():
        raise InputError(f"--out: there is no folder {out.parent}")
    companions = [path for path in Launch(kind.name, kind.templates[name]).build().sources if path != original]
    copies = {out.parent / path.name: read_bytes(path) for path in companions}
    copies = {path: data for path, data in copies.items() if not (path.is_file() and read_bytes(path) == data)}
    copies[out] = read_bytes(original)
    if taken := [path for path in reversed(copies) if os.path.lexists(path)]:
        raise InputError(f"{taken[0]} is there already, and is left as it is; --out FILE writes elsewhere")
    for path, data in copies.items():
        with write_whole(path) as file:
            file.write(data)
    return (
        f"Wrote {' and '.join(map(str, reversed(copies)))}. It runs as it is: phosphene play {shlex.quote(str(out))}\n"
        "Edit it while it runs, and the window follows."
    )
