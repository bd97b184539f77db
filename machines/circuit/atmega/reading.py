"""Reads what the Arduino IDE exports, and explains the files that lie beside it."""

from pathlib import Path, PurePath

from machines.asm.image import Place
from machines.circuit.atmega.hex_file import has_vectors, read_hex
from machines.circuit.atmega.recognising import built_for, other_processor
from machines.circuit.atmega.sketch import Sketch
from machines.errors import InputError, on_one_line
from machines.files import decode_lines
from machines.formats.records import is_intel

ELF_MAGIC, UF2_MAGIC, ESP_MAGIC = b"\x7fELF", b"UF2\nWQ]\x9e", b"\xe9"
AVR = 83
ELF_PROCESSORS = {
    3: "a PC",
    8: "a MIPS processor, such as a PIC32",
    40: "an ARM processor",
    62: "a PC",
    94: "an ESP32 or ESP8266",
    105: "an MSP430",
    118: "a PIC",
    183: "an ARM processor",
    243: "a RISC-V processor, such as an ESP32-C3",
}
SOURCE_SUFFIXES = (".ino", ".pde", ".c", ".cpp")
SUFFIXES = (".hex", ".ihex", ".ihx", ".elf", ".bin", ".eep", ".uf2", *SOURCE_SUFFIXES)
EXPORTING = "In the Arduino IDE, choose Sketch > Export Compiled Binary, and use the .elf or .hex file that it makes"


def is_sketch(head: bytes, name: str) -> bool:
    """Return whether a file that begins so is plainly a program for an AVR. A HEX file needs 256 bytes to tell."""
    if head.startswith(ELF_MAGIC):
        return _elf_machine(head) == AVR
    return _suffix(name) != ".eep" and has_vectors(decode_lines(head))


def may_be_sketch(head: bytes, name: str) -> bool:
    """Return whether a circuit's source was meant as a program, so that `read_sketch` can read or explain it."""
    return head.startswith((ELF_MAGIC, UF2_MAGIC)) or _suffix(name) in SUFFIXES or _is_hex(decode_lines(head))


def read_sketch(path: Path, data: bytes) -> Sketch:
    file = on_one_line(path)
    if data.startswith(ELF_MAGIC):
        machine = _elf_machine(data)
        if machine not in (AVR, None):
            raise built_for(file, ELF_PROCESSORS.get(machine or 0, "another processor"))
        from machines.circuit.atmega.elf_file import read_elf  # only now, as pyelftools would slow every start

        return read_elf(path, data)
    if _suffix(path.name) == ".eep":
        raise Place(file).error("this has only the EEPROM's contents. Use the .elf file, which has the program too")
    lines = decode_lines(data)
    if _is_hex(lines):
        return read_hex(file, lines)
    raise _explanation(file, data)


def _suffix(name: str) -> str:
    return PurePath(name).suffix.lower()


def _is_hex(lines: list[str]) -> bool:
    return any(map(is_intel, lines))


def _elf_machine(head: bytes) -> int | None:
    if len(head) < 20:
        return None
    return int.from_bytes(head[18:20], "big" if head[5] == 2 else "little")


def _explanation(file: str, data: bytes) -> InputError:
    """Return the error for a file that is neither ELF nor HEX."""
    place, suffix = Place(file), _suffix(file)
    if suffix in SOURCE_SUFFIXES:
        return place.error(f"this is source code, which must be compiled first. {EXPORTING}")
    if not data.strip():
        return place.error(f"it is empty. {EXPORTING}")
    if data.startswith(UF2_MAGIC):
        return built_for(file, "an RP2040 or another board that takes UF2 files")
    if suffix != ".bin":
        return place.error(f"this is neither an Intel HEX nor an ELF file. {EXPORTING}")
    if data.startswith(ESP_MAGIC):
        return built_for(file, "an ESP32 or ESP8266")
    reset = int.from_bytes(data[4:8], "little")
    if processor := other_processor(reset & 0xFFF0_0000, data):
        return built_for(file, processor)
    return place.error(f"a .bin file does not say where its bytes go. {EXPORTING}")
