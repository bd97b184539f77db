"""An AVR core with its flash and RAM, for testing programs and the core itself. Its I/O registers are plain memory."""

from typing import Annotated

import numpy as np

from machines.cpu.avr import core, hooks
from machines.cpu.avr.state import ASLEEP, DATA_BYTES, FLASH_BYTES, Avr
from machines.jit.kernel import Array, Record, entry, lowest_bit, wire


class BareAvr(Record):
    cpu: Avr
    flash: Annotated[Array, np.uint8, FLASH_BYTES]
    memory: Annotated[Array, np.uint8, DATA_BYTES]


@wire(hooks.read_io, BareAvr)
def read_io(board: BareAvr, address: int) -> int:
    return board.memory[address]


@wire(hooks.write_io, BareAvr)
def write_io(board: BareAvr, address: int, value: int, mask: int) -> None:
    board.memory[address] = board.memory[address] & ~mask | value & mask


@wire(hooks.note_write, BareAvr)
def note_write(board: BareAvr, address: int) -> None:
    """There are no watchpoints."""


@wire(hooks.take_interrupt, BareAvr)
def take_interrupt(board: BareAvr) -> int:
    """`cpu.interrupt_waiting` has a bit for each vector, and the lowest is the most urgent."""
    number = lowest_bit(board.cpu.interrupt_waiting)
    board.cpu.interrupt_waiting &= ~(1 << number)
    return 2 * number


@wire(hooks.enter_sleep, BareAvr)
def enter_sleep(board: BareAvr) -> None:
    board.cpu.status = ASLEEP


@wire(hooks.reset_watchdog, BareAvr)
@wire(hooks.store_program, BareAvr)
def do_nothing(board: BareAvr) -> None:
    """There is no watchdog, and the flash cannot be written."""


@entry
def run(board: BareAvr, deadline: int) -> None:
    core.run(board, deadline)
