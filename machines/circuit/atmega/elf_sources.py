"""Decides which of the source files that an ELF file names may be read. docs/sharing.md has the reasons."""

import functools
import os
import re
from pathlib import Path

from machines.asm.image import Place
from machines.errors import on_one_line
from machines.outside import is_outside

SOURCE_SUFFIXES = (".ino", ".c", ".cpp", ".h", ".hpp", ".s")
LONGEST_NAME = 100


class SourceFiles:
    """An ELF file from a stranger can name any file, and the debugger shows the line that a Place points to."""

    def __init__(self, elf: Path) -> None:
        self._origin = _sketch_above(elf) or elf
        self._elf_folder = elf.parent
        self._path = functools.cache(self._readable_path)

    def place(self, file: str, line: int) -> Place:
        """Return the place of a line. One that may not be read prints as usual, but has line 0, so nothing opens it."""
        if path := self._path(file):
            return Place(path, line)
        name = re.split(r"[/\\]", file)[-1][:LONGEST_NAME]
        return Place(str(Place(on_one_line(name), line)))

    def _readable_path(self, file: str) -> str:
        folder = self._origin.parent
        try:
            path = Path(os.path.normpath(self._elf_folder.absolute() / file))
            # The disk is not even asked about a path elsewhere, which on Windows may be another computer's.
            if not any(map(path.is_relative_to, (Path(os.path.normpath(folder.absolute())), folder.resolve()))):
                return ""
            real = path.resolve()
            is_source = real.suffix.lower() in SOURCE_SUFFIXES and real.is_file()
            return str(real) if is_source and not is_outside(real, self._origin) else ""
        except (OSError, ValueError, RuntimeError):
            return ""


def _sketch_above(elf: Path) -> Path | None:
    """Return Blink/Blink.ino for Blink/build/BOARD/Blink.ino.elf, which is where the IDE exports it."""
    name = elf.name.removesuffix(".elf")
    for folder in Path(os.path.normpath(elf.absolute())).parents[:2]:
        sketch = folder.parent / name
        if folder.name == "build" and sketch.suffix == ".ino" and os.path.isfile(sketch):  # noqa: PTH113 never raises
            return sketch
    return None
