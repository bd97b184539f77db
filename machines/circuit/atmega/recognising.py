"""Tells which chip a program was built for, from its vector table and its first instructions."""

import itertools
import struct
from typing import NamedTuple

from machines.asm.image import Place
from machines.errors import InputError

RAM_END, MEGAS_RAM_END = 0x8FF, 0x21FF
VECTORS = 26
FEWEST_LONG_VECTORS, FEWEST_SHORT_VECTORS = 4, 10  # that cannot be another processor's code by chance
REACH_OF_RJMP = 0x1000  # bytes. On a chip with twice as much flash, the linker lets jumps wrap round its end
NOP, RETI, SPM = 0x0000, 0x9518, 0x95E8
COMPILERS_START = (0x2411, 0xBE1F)  # clr r1; out SREG, r1
SMALLEST_TINIES_START = (0x2711, 0xBF1F)  # the same with r17, as they have no r1
SPL, SPH = 0x3D, 0x3E
START_WORDS = 12  # within which a program sets its stack pointer


class Chip(NamedTuple):
    name: str
    vector_words: int  # 2 where each vector has room for a jmp, and 1 where it has only for an rjmp
    vectors: int
    ram_end: int


ATMEGA328P = Chip("ATmega328P", 2, VECTORS, RAM_END)
ATMEGA168 = Chip("ATmega168", 2, VECTORS, 0x4FF)
ATMEGA88 = Chip("ATmega88", 1, VECTORS, 0x4FF)
ATMEGA48 = Chip("ATmega48", 1, VECTORS, 0x2FF)
FAMILY = (ATMEGA328P, ATMEGA168, ATMEGA88, ATMEGA48)  # which have the same registers
CHIPS = (
    *FAMILY,
    Chip("ATmega328PB", 2, 45, 0x8FF),
    Chip("ATmega2560 or ATmega1280 (Arduino Mega)", 2, 57, MEGAS_RAM_END),
    Chip("ATmega2561 or ATmega1281", 2, 51, MEGAS_RAM_END),
    Chip("ATmega32U4 (Arduino Leonardo or Micro)", 2, 43, 0xAFF),
    Chip("ATmega4809 (Arduino Nano Every)", 2, 40, 0x3FFF),
    Chip("ATmega1284", 2, 35, 0x40FF),
    Chip("ATmega644", 2, 28, 0x10FF),
    Chip("ATmega644P", 2, 31, 0x10FF),
    Chip("ATmega324", 2, 31, 0x8FF),
    Chip("ATmega164", 2, 31, 0x4FF),
    Chip("ATmega128 or ATmega64", 2, 35, 0x10FF),
    Chip("ATmega32", 2, 21, 0x85F),
    Chip("ATmega16", 2, 21, 0x45F),
    Chip("ATmega8", 1, 19, 0x45F),
    Chip("ATtiny88", 1, 20, 0x2FF),
    Chip("ATtiny85", 1, 15, 0x25F),
    Chip("ATtiny45", 1, 15, 0x15F),
    Chip("ATtiny25", 1, 15, 0xDF),
    Chip("ATtiny84", 1, 17, 0x25F),
    Chip("ATtiny44", 1, 17, 0x15F),
    Chip("ATtiny24", 1, 17, 0xDF),
    Chip("ATtiny4313", 1, 21, 0x15F),
    Chip("ATtiny2313", 1, 19, 0xDF),
    Chip("ATtiny13", 1, 10, 0x9F),
)


def built_for(file: str, chip: str, cause: str = "") -> InputError:
    """Return the error that refuses a program for another chip, which is named with its article."""
    return Place(file).error(
        f"it was built for {chip}, and a circuit has an ATmega328P{cause}. "
        "In the Arduino IDE, choose Uno or Nano under Tools > Board, and export it again"
    )


def words_of(code: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(code) // 2}H", code)


def begins_with_vectors(code: bytes) -> bool:
    """Return whether the bytes from address 0 are plainly the vector table of an AVR."""
    words = words_of(code)
    if _target(words, 0) is None:
        return False
    if len(_vectors(words, 2)) >= FEWEST_LONG_VECTORS:
        return True
    # One byte in sixteen looks like half of an rjmp, but only in a table do several lead to the same place.
    short = _vectors(words, 1)
    return len(short) >= FEWEST_SHORT_VECTORS and len(set(short)) < len(short)


def check_chip(file: str, code: bytes, device: str = "") -> list[str]:
    """Refuse a program for another chip, or return the notes about one that can run.

    `code` is the flash from address 0 to the program's end. `device` is the compiler's name for the chip, if known.
    """
    words = words_of(code)
    chip = _chip_called(file, device) if device else _chip_of(file, words)
    if chip is None and _target(words, 0) is None:
        return [f"{file}: it does not begin with a jump, as most programs for an AVR do; it is run as one all the same"]
    if chip is None or chip == ATMEGA328P:
        return []
    if chip not in FAMILY:
        raise built_for(file, f"an {chip.name}")
    if chip.vector_words == 1:
        if len(set(_vectors(words, 1)[1:VECTORS])) > 1:
            raise built_for(file, f"an {chip.name}", ", whose interrupt vectors are at other addresses")
        if len(code) > REACH_OF_RJMP:
            raise built_for(file, f"an {chip.name}", ", where its jumps would not wrap round the end of the flash")
    return [f"{file}: it was built for an {chip.name}, and runs on an ATmega328P, which has the same registers"]


def other_processor(address: int, code: bytes) -> str:
    """Name the processor of a program that begins with these bytes, if it is plainly no AVR. Otherwise return ""."""
    if code.startswith(b"FCFB"):  # which describes the flash of a Teensy 4
        return "an ARM processor"
    if len(code) >= 16:
        stack, *handlers = struct.unpack_from("<4I", code)
        in_ram = stack % 4 == 0 and 0x1000_0000 <= stack <= 0x2410_0000
        if in_ram and all(handler % 2 and 0 < handler - address < 1 << 21 for handler in handlers):
            return "an ARM processor"
    return ""


def _chip_called(file: str, device: str) -> Chip:
    model = device.lower().removeprefix("atmega")
    for chip in FAMILY:
        number = chip.name.removeprefix("ATmega").removesuffix("P")
        if model in (number, f"{number}a", f"{number}p", f"{number}pa"):
            return chip
    name = device.upper()
    for series in ("ATmega", "ATxmega", "ATtiny"):
        name = name.replace(series.upper(), series)
    raise built_for(file, f"an {name}")


def _chip_of(file: str, words: tuple[int, ...]) -> Chip | None:
    """Return the chip that the vectors and the stack point to, or None if they may be an ATmega328P's."""
    start = words[_target(words, 0) or 0 :][:START_WORDS]
    stack = _first_stack_pointer(start)
    counts = {size: _count_of_vectors(words, size) for size in (1, 2)}
    fitting = [chip for chip in CHIPS if chip.ram_end == stack and _may_have(chip, counts[chip.vector_words])]
    if fitting:
        return max(fitting, key=lambda chip: chip.vectors)
    if stack is not None and stack > RAM_END:
        raise built_for(file, f"an AVR with more RAM (its stack begins at {stack:04X})")
    is_compiled = start[:2] in (COMPILERS_START, SMALLEST_TINIES_START) and max(counts.values()) > 1
    if is_compiled and counts[2] != VECTORS:
        raise built_for(file, f"another AVR (it has {max(counts.values())} interrupt vectors, not {VECTORS})")
    return None


def _count_of_vectors(words: tuple[int, ...], size: int) -> int:
    """Count the vectors of a whole program, without data after them that would lead beyond its end."""
    targets = _vectors(words, size)
    while targets and (targets[-1] or 0) >= len(words):
        targets.pop()
    return len(targets)


def _may_have(chip: Chip, count: int) -> bool:
    """Data can look like one more vector. A Mega's table is followed by more jumps, and our own chip gets the doubt."""
    if chip == ATMEGA328P or chip.ram_end == MEGAS_RAM_END:
        return count >= chip.vectors
    return count - chip.vectors in (0, 1)


def _is_jmp(word: int) -> bool:
    return word & 0xFFFE == 0x940C


def _target(words: tuple[int, ...], index: int) -> int | None:
    """Return the word address to which a jmp or an rjmp leads, or None if there is neither."""
    if index < len(words) and words[index] >> 12 == 0xC:
        return index + 1 + (words[index] & 0xFFF)  # from a table, a jump backwards wraps round 8 KB of flash
    if index + 1 < len(words) and _is_jmp(words[index]):
        return (words[index] & 1) << 16 | words[index + 1]
    return None


def _vectors(words: tuple[int, ...], size: int) -> list[int | None]:
    """Return where each vector leads, for as long as there seem to be some of `size` words. A reti gives None."""

    def is_vector(index: int) -> bool:
        if _is_jmp(words[index]):
            return size == 2
        is_padded = size == 1 or words[index + 1] == NOP
        return is_padded and (words[index] == RETI or _target(words, index) is not None)

    return [_target(words, index) for index in itertools.takewhile(is_vector, range(0, len(words) - size + 1, size))]


def _first_stack_pointer(start: tuple[int, ...]) -> int | None:
    """Follow the ldi and out instructions with which a program begins."""
    registers: dict[int, int] = {}
    ports: dict[int, int] = {}
    for word in start:
        register = word >> 4 & 0x1F
        if word >> 12 == 0xE:  # ldi
            registers[register | 0x10] = word >> 4 & 0xF0 | word & 0x0F
        elif word >> 11 == 0b10111:  # out
            if register in registers:
                ports[word >> 5 & 0x30 | word & 0x0F] = registers[register]
        elif word != COMPILERS_START[0] and word & 0xFF0F != 0x9408:  # sei, cli and the like change no register
            break
    return ports.get(SPH, 0) << 8 | ports[SPL] if SPL in ports else None
