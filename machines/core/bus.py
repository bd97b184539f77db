"""The pins of a processor. A board gives each a meaning with `@wire(hook, ItsState)`."""

from typing import Any

Board = Any  # any Record with the processor's state in a field `cpu`


def read_memory(board: Board, address: int) -> int:
    """The byte at `address`, which is within 0000-FFFF."""
    raise NotImplementedError


def write_memory(board: Board, address: int, value: int) -> None:
    raise NotImplementedError


def read_port(board: Board, port: int) -> int:
    """A Z80 IN. `port` is the whole 16-bit address."""
    raise NotImplementedError


def write_port(board: Board, port: int, value: int) -> None:
    raise NotImplementedError


def begin_instruction(board: Board) -> None:
    """The 6502's SYNC: it is about to fetch the opcode at `board.cpu.pc`."""
    raise NotImplementedError


def read_vector(board: Board, vector: int) -> int:
    """Acknowledge an HCS12 interrupt, and return its handler's address, or -1 if it has none."""
    raise NotImplementedError


def note_handler(board: Board, handler: int) -> None:
    """For the instruments: the processor enters the handler IN_IRQ or IN_NMI, or with 0 has returned from it."""
    raise NotImplementedError
