"""The watchdog, which times 2K to 1024K cycles of its own 128 kHz oscillator: 16 ms to 8 s. WDR starts it afresh.

When the time is up it raises its interrupt if WDIE is set, and otherwise resets the chip if WDE is. With both, taking
the interrupt clears WDIE, and a second timeout resets the chip even if the interrupt was never taken.
WDE can be cleared, and the time changed, only within four cycles of a write of WDCE and WDE together. WDE stays set
while MCUSR's WDRF is, so after such a reset a program has 16 ms to switch the watchdog off: there is no bootloader.
"""

from machines.circuit.atmega.clock import GUARD_TICKS, after_cycles, ask_to_yield, cancel, cycles_in
from machines.circuit.atmega.registers import MCUSR, WDTCSR
from machines.circuit.atmega.sightings import notice
from machines.circuit.atmega.state import WATCHDOG, WATCHDOG_RESET, AtmegaState, peek, put_bits
from machines.cpu.avr.state import ILLEGAL
from machines.jit.kernel import kernel, shared_kernel

WDIF, WDIE, WDP3, WDCE, WDE, WDP = 0x80, 0x40, 0x20, 0x10, 0x08, 0x07  # of WDTCSR
PORF, WDRF = 0x01, 0x08  # of MCUSR
SHORTEST_MS, MOST_DOUBLINGS = 16, 9


@kernel
def timeout_ms(board: AtmegaState) -> int:
    control = peek(board, WDTCSR)
    return SHORTEST_MS << min(control & WDP | (control & WDP3) >> 2, MOST_DOUBLINGS)


@shared_kernel
def plan_timeout(board: AtmegaState) -> None:
    clock = board.clock
    if board.memory[WDTCSR] & (WDE | WDIE):
        after_cycles(clock, WATCHDOG, board.watchdog_from + cycles_in(clock, 1000 * timeout_ms(board)) - clock.now)
    else:
        cancel(clock, WATCHDOG)


@kernel
def restart_watchdog(board: AtmegaState) -> None:
    board.watchdog_from = board.clock.now
    plan_timeout(board)


@kernel
def expire_change_enable(board: AtmegaState) -> None:
    put_bits(board, WDTCSR, WDCE, board.clock.ticks < board.guards.watchdog)


@kernel
def write_watchdog(board: AtmegaState, value: int) -> None:
    before, ticks = peek(board, WDTCSR), board.clock.ticks
    opening = value & (WDCE | WDE) == WDCE | WDE
    if ticks < board.guards.watchdog and not opening:
        guarded = value & (WDE | WDP3 | WDP)
    else:
        guarded = before & (WDE | WDP3 | WDP) | value & WDE
    board.guards.watchdog = ticks + GUARD_TICKS + 1 if opening else 0
    board.memory[WDTCSR] = before & ~value & WDIF | value & WDIE | guarded | (WDE if board.memory[MCUSR] & WDRF else 0)
    if not before & (WDE | WDIE):
        board.watchdog_from = board.clock.now
    plan_timeout(board)


@kernel
def watchdog_event(board: AtmegaState) -> None:
    control = peek(board, WDTCSR)
    if board.cpu.status == ILLEGAL:
        return  # a reset would hide the fault
    if control & WDE and (control & WDIF or not control & WDIE):
        notice(board, WATCHDOG_RESET, timeout_ms(board))
        board.bitten = 1
        ask_to_yield(board)
    else:
        board.memory[WDTCSR] |= WDIF
        restart_watchdog(board)
