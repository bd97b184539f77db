"""Recognises the code that avr-gcc puts before `main`, which tells about a program even if its file has no names."""

import re

from machines.cpu.avr.state import DATA_BYTES, SRAM_START

# The loops that fill the variables. Each loads the end's high byte with LDI, and compares with its low byte by CPI.
_COPY_DATA = re.compile(rb"(..).{8}\x02\xc0\x05\x90\x0d\x92(..).\x07\xd9\xf7", re.DOTALL)
_CLEAR_BSS = re.compile(rb"(..).{4}\x01\xc0\x1d\x92(..).\x07\xe1\xf7", re.DOTALL)
_CLEAR_SREG = re.compile(rb"\x11\x24(\x1f\xbe)")  # EOR r1,r1 and OUT SREG,r1
NOWHERE = -2  # which no instruction's address is, and nor is NOT_BEGUN


def start_of_runtime(flash: bytes) -> int:
    """Return the address of the write to SREG with which a C program starts, or NOWHERE."""
    found = _CLEAR_SREG.search(flash)
    return found.start(1) if found else NOWHERE


def _constant(instruction: bytes) -> int:
    return (instruction[1] & 0x0F) << 4 | instruction[0] & 0x0F


def end_of_variables(flash: bytes) -> int:
    """Return the first address after the variables, or the start of the SRAM if none can be found."""
    loops = (pattern.search(flash) for pattern in (_COPY_DATA, _CLEAR_BSS))
    ends = [_constant(loop[1]) << 8 | _constant(loop[2]) for loop in loops if loop]
    return max([SRAM_START, *(end for end in ends if end <= DATA_BYTES)])
