"""Finds where a C program's variables end, from the loops with which avr-gcc fills them before `main`."""

import re

from machines.cpu.avr.state import DATA_BYTES, SRAM_START

# Each loads the end's high byte with LDI, and after its store compares X with the low byte by CPI.
_COPY_DATA = re.compile(rb"(..).{8}\x02\xc0\x05\x90\x0d\x92(..).\x07\xd9\xf7", re.DOTALL)
_CLEAR_BSS = re.compile(rb"(..).{4}\x01\xc0\x1d\x92(..).\x07\xe1\xf7", re.DOTALL)


def _constant(instruction: bytes) -> int:
    return (instruction[1] & 0x0F) << 4 | instruction[0] & 0x0F


def end_of_variables(flash: bytes) -> int:
    """Return the first address after them, which is that of the SRAM if there are none or they cannot be found."""
    loops = (pattern.search(flash) for pattern in (_COPY_DATA, _CLEAR_BSS))
    ends = [_constant(loop[1]) << 8 | _constant(loop[2]) for loop in loops if loop]
    return max([SRAM_START, *(end for end in ends if end <= DATA_BYTES)])
