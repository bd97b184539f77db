"""A sketch from an ELF file, which has its names and source lines too."""

import contextlib
import dataclasses
import io
import re
from pathlib import Path

from elftools.elf.elffile import ELFFile

from machines.asm.image import Place
from machines.circuit.atmega.hex_memories import Chunk, sketch_of
from machines.circuit.atmega.recognising import built_for
from machines.circuit.atmega.sketch import Sketch
from machines.errors import on_one_line

DEVICE_NOTE = ".note.gnu.avr.deviceinfo"
_DEVICE_NAME = re.compile(rb"\0((?:at|avr)[a-z0-9]{2,20})\0")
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
        raise place.error("this ELF file is damaged or cut short; export it again") from error
    if elf["e_type"] != "ET_EXEC":
        raise place.error("this is an object file, which has yet to be linked into a program")
    if sum(segment.p_filesz for segment in segments) > len(data) or any(
        segment.p_offset + segment.p_filesz > len(data) for segment in segments if segment.p_filesz
    ):
        raise place.error("this ELF file is damaged or cut short; export it again")
    chunks = [Chunk(part.p_paddr, data[part.p_offset :][: part.p_filesz], place) for part in segments if part.p_filesz]
    device = _device(elf, data)
    sketch = sketch_of(file, chunks, device)
    architecture = elf["e_flags"] & ARCHITECTURE_MASK
    if not device and architecture not in ARCHITECTURES:
        raise built_for(file, OTHER_ARCHITECTURES.get(architecture, f"another kind of AVR (avr{architecture})"))
    return _with_names(sketch, elf, path)


def _device(elf: ELFFile, data: bytes) -> str:
    """Return the chip's name as the C library's start-up code records it, or ""."""
    with contextlib.suppress(Exception):  # the vector table then tells the chip
        note = elf.get_section_by_name(DEVICE_NOTE)
        if note and (match := _DEVICE_NAME.search(data[note["sh_offset"] :][: note["sh_size"]])):
            return match[1].decode()
    return ""


def _with_names(sketch: Sketch, elf: ELFFile, path: Path) -> Sketch:
    return dataclasses.replace(sketch)
