"""A sketch from an ELF file, which has its names and source lines too."""

import contextlib
import dataclasses
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from elftools.elf.elffile import ELFFile

from machines.asm.image import Place
from machines.circuit.atmega.elf_debug import Line, Span, dwarf_lines, inlined_functions, stab_lines
from machines.circuit.atmega.elf_sources import SourceFiles
from machines.circuit.atmega.elf_symbols import functions_of, read_symbols, spans_of, variables_of
from machines.circuit.atmega.memories import Chunk, sketch_of
from machines.circuit.atmega.recognising import built_for
from machines.circuit.atmega.sketch import ERASED, FLASH_BYTES, Sketch
from machines.errors import on_one_line

DEVICE_NOTE = ".note.gnu.avr.deviceinfo"
_DEVICE_NAME = re.compile(rb"\0((?:at|avr)[a-z0-9]{2,20})\0")
MOST_DEBUG_BYTES = 4 << 20
MOST_RECORDS = 2 * FLASH_BYTES
MOST_OVERLAP = 8
Record = TypeVar("Record")
DAMAGED = "this ELF file is damaged or cut short; export it again"
ARCHITECTURE_MASK = 0x7F  # of the header's flags
ARCHITECTURES = (2, 4, 5)  # the assembler's default, the ATmega88's and the ATmega328P's
OTHER_ARCHITECTURES = {6: "an ATmega2560 or the like", 25: "an ATtiny", 51: "an ATmega1280, ATmega1284 or the like"}


def read_elf(path: Path, data: bytes) -> Sketch:
    file = on_one_line(path)
    place = Place(file)
    try:
        elf = ELFFile(io.BytesIO(data))
        segments = [segment.header for segment in elf.iter_segments() if segment["p_type"] == "PT_LOAD"]
    except Exception as error:  # pyelftools raises errors of many kinds
        raise place.error(DAMAGED) from error
    if elf["e_type"] != "ET_EXEC":
        raise place.error("this is an object file, which has yet to be linked into a program")
    if sum(segment.p_filesz for segment in segments) > len(data) or any(
        segment.p_offset + segment.p_filesz > len(data) for segment in segments if segment.p_filesz
    ):
        raise place.error(DAMAGED)
    chunks = [Chunk(part.p_paddr, data[part.p_offset :][: part.p_filesz], place) for part in segments if part.p_filesz]
    device = _device(elf, data)
    sketch = sketch_of(file, chunks, device)
    architecture = elf["e_flags"] & ARCHITECTURE_MASK
    if not device and architecture not in ARCHITECTURES:
        raise built_for(file, OTHER_ARCHITECTURES.get(architecture, f"another kind of AVR (avr{architecture})"))
    return _with_names(sketch, elf, data, path)


def _device(elf: ELFFile, data: bytes) -> str:
    """Return the chip's name as the C library's start-up code records it, or ""."""
    with contextlib.suppress(Exception):  # the vector table then tells the chip
        if match := _DEVICE_NAME.search(_content(elf, data, DEVICE_NOTE)):
            return match[1].decode()
    return ""


def _with_names(sketch: Sketch, elf: ELFFile, data: bytes, path: Path) -> Sketch:
    """Add all that is for the debugger. The program needs none of it, so damage there costs only a note."""
    file, notes, symbols, places = on_one_line(path), list(sketch.notes), [], {}
    try:
        symbols = read_symbols(elf)
    except Exception:
        notes.append(f"{file}: its table of symbols is damaged, so functions and variables have no names")
    try:
        lines, inlined = _debug_information(elf, data)
        places = _places(lines, SourceFiles(path))
    except Exception:
        inlined = []
        notes.append(f"{file}: its debug information is damaged or newer than DWARF 4, so no source lines are shown")
    end_of_code = len(sketch.flash.rstrip(bytes([ERASED])))
    end_of_code = next((symbol.address for symbol in symbols if symbol.name == "_etext"), end_of_code)
    functions = functions_of([*spans_of(symbols, end_of_code), *inlined])
    return dataclasses.replace(sketch, functions=functions, variables=variables_of(symbols), places=places, notes=notes)


def _debug_information(elf: ELFFile, data: bytes) -> tuple[list[Line], list[Span]]:
    lines = _all_of(stab_lines(_content(elf, data, ".stab"), _content(elf, data, ".stabstr")))
    inlined: list[Span] = []
    if elf.get_section_by_name(".debug_info"):
        sections = [section for section in elf.iter_sections() if "debug" in section.name or "frame" in section.name]
        if sum(section.data_size for section in sections) > MOST_DEBUG_BYTES:
            raise ValueError("far more than 32 KB of code can need")
        dwarf = elf.get_dwarf_info(relocate_dwarf_sections=False, follow_links=False)
        lines += _all_of(dwarf_lines(dwarf))
        inlined = _all_of(inlined_functions(dwarf))
    return lines, inlined


def _all_of(records: Iterator[Record]) -> list[Record]:
    """Return records in a list. As they can share their parts, a small file could describe millions."""
    kept = list(itertools.islice(records, MOST_RECORDS))
    if len(kept) == MOST_RECORDS:
        raise ValueError("far more than 32 KB of code can need")
    return kept


def _places(lines: Sequence[Line], files: SourceFiles) -> dict[int, Place]:
    places: dict[int, Place] = {}
    stretches = [range(FLASH_BYTES)[line.first : line.end] for line in lines]
    if sum(map(len, stretches)) > MOST_OVERLAP * FLASH_BYTES:
        raise ValueError("the lines lie on top of one another")
    for line, addresses in zip(lines, stretches, strict=True):
        if addresses:
            places.update(dict.fromkeys(addresses, files.place(line.file, line.number)))
    return places


def _content(elf: ELFFile, data: bytes, name: str) -> bytes:
    section = elf.get_section_by_name(name)
    return data[section["sh_offset"] :][: section["sh_size"]] if section else b""
