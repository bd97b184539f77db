"""A board's lines that light nothing: its speaker, its sensors and its interrupts. They are logged as a row of bits."""

from machines.core.bus import Board
from machines.core.light import NO_PC, DriveLog, drive
from machines.jit.kernel import kernel

SPEAKER, IN_IRQ, IN_NMI, SENSOR, HOME = (1 << bit for bit in range(5))


@kernel
def signal(log: DriveLog, cycle: int, lines: int, levels: int) -> None:
    drive(log, cycle, 0, log.rows & ~lines | levels & lines, NO_PC)


@kernel
def signal_handler(board: Board, handler: int) -> None:
    """The usual wiring of `bus.note_handler`."""
    signal(board.signals, board.cpu.cycles, handler or IN_IRQ | IN_NMI, handler)


def ignore_handler(board: Board, handler: int) -> None:
    """The wiring of a bare processor."""
