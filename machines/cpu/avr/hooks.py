"""What the AVR core asks of the rest of the chip. A board gives each a meaning with `@wire(hook, ItsState)`.

When `read_io` runs, `cpu.cycles` is the start of the cycle that reads: the first of IN, SBIC and SBIS, and the second
of LD, LDS and POP. When `write_io` or an instruction's own hook runs, it is the end of the instruction. So a write
and an IN straight after it see the same count. `take_interrupt` runs before any cycle of the entry is counted.

Any hook but `note_write` may lower `cpu.stop_at`, change `cpu.interrupt_waiting`, or add a stall to `cpu.cycles`.
"""

from machines.core.bus import Board


def read_io(board: Board, address: int) -> int:
    """Return the byte at a data address within 20-FF, other than SREG, SPL and SPH."""
    raise NotImplementedError


def write_io(board: Board, address: int, value: int, mask: int) -> None:
    """Write the bits of `value` that are in `mask` to such an address. The core does not store them in `memory`.

    `mask` is FF, or the one bit of an SBI or CBI. Those two do not call `read_io`, and the rest of their `value` is 0.
    """
    raise NotImplementedError


def note_write(board: Board, address: int) -> None:
    """Take note of a store or a push to a data address within 0000-FFFF. A result that goes to a register is none."""
    raise NotImplementedError


def take_interrupt(board: Board) -> int:
    """Acknowledge the most urgent interrupt, and return the word address of its vector.

    It is called only while I is set and `cpu.interrupt_waiting` is not 0, which it must bring up to date.
    """
    raise NotImplementedError


def enter_sleep(board: Board) -> None:
    """Respond to SLEEP, by setting `cpu.status` to ASLEEP if sleep is enabled."""
    raise NotImplementedError


def reset_watchdog(board: Board) -> None:
    """Respond to WDR."""
    raise NotImplementedError


def store_program(board: Board) -> None:
    """Respond to SPM."""
    raise NotImplementedError
