"""What the kernels that read text know of single characters."""

import numpy as np

from machines.circuit.changes import FLOATING, HIGH, LOW
from machines.jit.kernel import Array, kernel

SPACE, POINT, ZERO, NINE = b" .09"  # all that comes before the space counts as white space too
LOWER_CASE = 0x20  # the bit that makes a letter so
NO_LEVEL = 4  # a bit that no level has

_LEVELS = np.full(256, NO_LEVEL, np.uint8)
_LEVELS[list(b"0lL")] = LOW  # VHDL's weak levels count as strong ones
_LEVELS[list(b"1hH")] = HIGH
_LEVELS[list(b"xXzZuUwW-")] = FLOATING


@kernel
def byte_at(text: Array, position: int) -> int:
    """An unsigned index spares the test for one that counts from the end."""
    return text[np.uint64(position)]


@kernel
def level_at(text: Array, position: int) -> int:
    return _LEVELS[byte_at(text, position)]


@kernel
def is_digit(byte: int) -> bool:
    return ZERO <= byte <= NINE
