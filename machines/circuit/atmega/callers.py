"""Traces a write to a pin back from a library's function, such as `digitalWrite`, to the user's line that called it."""

import numpy as np
from numpy.typing import NDArray

from machines.circuit.atmega.sketch import FLASH_BYTES, Sketch
from machines.circuit.atmega.state import AtmegaState
from machines.cpu.avr.state import RAM_END
from machines.jit.kernel import kernel

WORDS = FLASH_BYTES // 2
# What a word of the flash can be marked as. One that follows a call of the user's has the length of that call.
AFTER_RCALL, AFTER_CALL, LIBRARY = 2, 4, 1
DEEPEST = 12  # bytes of the stack that are searched. A library's interrupt handler has pushed more than these


def mark_code(sketch: Sketch) -> NDArray[np.uint8]:
    """Return the mark of each word. The user's code is that whose source is at hand, so a HEX file has no marks."""
    marks = np.zeros(WORDS, np.uint8)
    is_own = np.zeros(FLASH_BYTES, bool)
    is_own[[address for address, place in sketch.places.items() if place.line and address < FLASH_BYTES]] = True
    if not is_own.any():
        return marks
    for first, size, _ in sketch.functions:
        if not is_own[first : first + size].any():
            marks[first // 2 : (first + size) // 2] = LIBRARY
    opcodes = np.frombuffer(sketch.flash, "<u2")
    for length, mask, opcode in ((AFTER_RCALL, 0xF000, 0xD000), (AFTER_CALL, 0xFE0E, 0x940E)):
        marks[(np.flatnonzero(is_own[::2] & (opcodes & mask == opcode)) + length // 2) % WORDS] = length
    return marks


@kernel
def to_blame(board: AtmegaState, pc: int) -> int:
    """Return the address of the user's call that led to the instruction at `pc`, or else `pc` itself."""
    if pc >= 0 and board.code_marks[pc >> 1 & WORDS - 1] == LIBRARY:
        for address in range(board.cpu.sp + 1, min(board.cpu.sp + DEEPEST, RAM_END)):
            back = board.memory[address] << 8 | board.memory[address + 1]
            if 2 <= back < WORDS and board.code_marks[back] >= AFTER_RCALL:
                return 2 * back - board.code_marks[back]
    return pc
