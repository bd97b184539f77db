"""The interrupts from pins, which work on outputs as well as on inputs.

INT0 (PD2) and INT1 (PD3) each sense a low level, any change, a fall or a rise. A level has no flag, and asks for its
interrupt as long as it lasts. Each port also has one flag for a change on any of the pins that its PCMSK chooses.
"""

from machines.circuit.atmega.ports import pin_level
from machines.circuit.atmega.registers import EICRA, EIFR, INT0, PCIFR, PCMSK0
from machines.circuit.atmega.state import AtmegaState, peek
from machines.jit.kernel import kernel

LOW_LEVEL, ANY_CHANGE, FALL = range(3)  # and a rise is one more


@kernel
def sense_of(board: AtmegaState, number: int) -> int:
    return peek(board, EICRA) >> 2 * number & 3


@kernel
def flag_changes(board: AtmegaState, flipped: int) -> None:
    for number in range(2):
        sense = sense_of(board, number)
        if flipped >> INT0 + number & 1 and (sense == ANY_CHANGE or sense == FALL + pin_level(board, INT0 + number)):
            board.memory[EIFR] |= 1 << number
    for port in range(3):
        if flipped >> 8 * port & board.memory[PCMSK0 + port]:
            board.memory[PCIFR] |= 1 << port


@kernel
def external_requests(board: AtmegaState) -> int:
    """Return which of INT0 and INT1 ask for their interrupts, enabled or not. Sensing a level clears the flag."""
    low = 0
    for number in range(2):
        if sense_of(board, number) == LOW_LEVEL:
            board.memory[EIFR] &= ~(1 << number)
            low |= 1 - pin_level(board, INT0 + number) << number
    return low | board.memory[EIFR] & 0b11
