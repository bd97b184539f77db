"""Sorts the bytes of a HEX or ELF file into the flash and the EEPROM, and refuses those that fit neither."""

from collections.abc import Sequence
from typing import NamedTuple

from machines.asm.image import Place
from machines.circuit.atmega.recognising import SPM, built_for, check_chip, words_of
from machines.circuit.atmega.sketch import EEPROM_BYTES, ERASED, FLASH_BYTES, Sketch

# The linker gives each of the chip's memories a range of addresses, with the flash at 0.
DATA_SPACE, EEPROM_SPACE, FUSE_SPACE, END_OF_SPACES = 0x80_0000, 0x81_0000, 0x82_0000, 0x86_0000
LARGEST_FLASH = 0x6_0000  # of any AVR
BOOT_SECTIONS = [end - size for end in (0x2000, 0x4000, FLASH_BYTES) for size in (0x1000, 0x800, 0x400, 0x200)]
LOWEST_BOOTLOADER, LARGEST_BOOTLOADER = 0x1800, 0x1000


class Chunk(NamedTuple):
    address: int
    data: bytes
    place: Place

    @property
    def end(self) -> int:
        return self.address + len(self.data)


def laid_out(chunks: Sequence[Chunk], first: int, size: int) -> bytes:
    """Return a memory with those chunks in it that begin there."""
    memory = bytearray([ERASED]) * size
    for chunk in chunks:
        if first <= chunk.address < first + size:
            memory[chunk.address - first : chunk.end - first] = chunk.data[: first + size - chunk.address]
    return bytes(memory)


def sketch_of(file: str, chunks: Sequence[Chunk], device: str = "") -> Sketch:
    """Return the program, with no names. `device` is the compiler's name for its chip, if the file gives that."""
    whole = laid_out(chunks, 0, LARGEST_FLASH).rstrip(bytes([ERASED]))
    if not whole:
        raise Place(file).error("it has no program in it: nothing goes in the flash")
    _check_start(file, whole)
    bootloader = _bootloader_in(whole)
    notes = check_chip(file, _trimmed(whole[:bootloader]), device)
    for chunk in chunks:
        # Some builds of Optiboot are too long for their section. That does no harm here, as it is never run.
        if not (bootloader and bootloader <= chunk.address < bootloader + LARGEST_BOOTLOADER):
            _check_fit(chunk)
    if bootloader:
        notes.append(f"{file}: the bootloader at {bootloader:04X} is skipped, and the sketch starts at once")
    if any(DATA_SPACE <= chunk.address < EEPROM_SPACE for chunk in chunks):
        notes.append(f"{file}: its bytes for the RAM are left out, as they would be by an upload")
    if any(FUSE_SPACE <= chunk.address < FUSE_SPACE + 3 for chunk in chunks):
        notes.append(f"{file}: its fuses are ignored; the circuit's clock_hz sets the speed")
    return Sketch(laid_out(chunks, 0, FLASH_BYTES), laid_out(chunks, EEPROM_SPACE, EEPROM_BYTES), notes=notes)


def _trimmed(code: bytes) -> bytes:
    """Return code without the erased words at its end."""
    code = code.rstrip(bytes([ERASED]))
    return code + bytes([ERASED]) * (len(code) % 2)


def _check_start(file: str, flash: bytes) -> None:
    first = (len(flash) - len(flash.lstrip(bytes([ERASED])))) & ~1
    if first >= LOWEST_BOOTLOADER and SPM in words_of(flash[first:]):
        raise Place(file).error(
            f"it has only a bootloader, at {first:04X}, and no sketch. "
            "In the Arduino IDE, Sketch > Export Compiled Binary makes the file to use"
        )
    if first:
        raise Place(file).error(
            f"it begins at {first:04X}, and has nothing at address 0, where an ATmega328P starts; "
            "is it for another processor?"
        )


def _bootloader_in(flash: bytes) -> int | None:
    """Return the address of code that stands apart in a boot section, and that can write to the flash."""
    erased = bytes([ERASED]) * 2
    for first in sorted(BOOT_SECTIONS, reverse=True):
        stands_apart = flash[first - 2 : first] == erased and flash[first : first + 2] != erased
        if stands_apart and len(flash) - first <= LARGEST_BOOTLOADER and SPM in words_of(flash[first:]):
            return first
    return None


def _check_fit(chunk: Chunk) -> None:
    if chunk.address < DATA_SPACE and chunk.end > FLASH_BYTES:
        raise built_for(str(chunk.place), f"a chip with more flash (it reaches {chunk.end - 1:04X})", ", with 32 KB")
    if EEPROM_SPACE <= chunk.address < FUSE_SPACE and chunk.end > EEPROM_SPACE + EEPROM_BYTES:
        raise built_for(str(chunk.place), "a chip with more EEPROM", ", with 1 KB")
    if chunk.address >= END_OF_SPACES:
        raise built_for(str(chunk.place), f"another processor (it has bytes at {chunk.address:08X})")
