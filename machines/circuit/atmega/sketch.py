"""A program for the ATmega328P, as it comes out of a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from machines.asm.image import Place

FLASH_BYTES, EEPROM_BYTES = 0x8000, 0x400
ERASED = 0xFF


class Function(NamedTuple):
    first: int  # byte address in the flash
    size: int
    name: str


@dataclass(frozen=True)
class Sketch:
    """It starts from address 0. Only an ELF file has the names and the source lines."""

    flash: bytes  # FLASH_BYTES of them, ERASED where the file has none
    eeprom: bytes  # EEPROM_BYTES likewise
    functions: Sequence[Function] = ()  # in the order of their addresses
    variables: Mapping[str, int] = field(default_factory=dict)  # their addresses in the data space
    places: Mapping[int, Place] = field(default_factory=dict)  # the source line of each byte of code
    notes: Sequence[str] = ()  # what the user should be told about the file
