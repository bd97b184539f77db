"""Puts into words what the chip has noticed about its program."""

from collections.abc import Callable, Iterator

import numpy as np

from machines.circuit.atmega import registers as io
from machines.circuit.atmega import state
from machines.circuit.atmega.interrupts import VECTORS
from machines.circuit.atmega.power import WAKERS
from machines.circuit.atmega.state import NEVER, AtmegaState
from machines.circuit.atmega.timers import OUTPUT_PINS, STOPPED
from machines.circuit.atmega.usart import TXEN, UDRE
from machines.circuit.atmega.watchdog import WDE
from machines.cpu.avr.state import ASLEEP, INTERRUPTS_ON, RAM_END, RUNNING, SRAM_START, STRAY_READ

JUMP_TO_ITSELF = b"\xff\xcf"
SLEEP_MODES = {0: "idle", 1: "ADC noise reduction", 3: "power-save", 6: "standby", 7: "extended standby"}
_SIGHTINGS = {
    state.TWI_MASTER: (
        "Absent peripheral: the program calls I2C device 0x{detail:02X} at {place}, but nothing is on that bus, "
        "so no one answers"
    ),
    state.TWI_SLAVE: "Absent peripheral: the program is I2C device 0x{detail:02X} at {place}, but nothing calls it",
    state.SPI_SLAVE: "Absent peripheral: the program waits as an SPI slave at {place}, but nothing clocks it",
    state.SPI_DESELECTED: (
        "SPI stopped: SS (D10) was a low input at {place}, which turns the master into a slave; make it an output"
    ),
    state.SYNCHRONOUS_USART: (
        "Absent peripheral: the USART sends in its synchronous mode at {place}, whose clock on XCK is not emulated"
    ),
    state.SELF_PROGRAMMING: "Absent peripheral: SPM at {place} does nothing, as the flash cannot be written",
    state.NO_HANDLER: (
        "Restart: an interrupt with no handler came at {place}, so the program began again; "
        "it needs an ISR({vector}_vect)"
    ),
    state.WATCHDOG_RESET: "Restart: the watchdog reset the chip at {place}, after {detail} ms without a WDR",
    state.CALL_TO_ZERO: "Restart: the program called a null pointer at {place}, and so began again",
    state.JUMP_TO_ZERO: "Restart: the program jumped to 0000, and so began again; was a return address overwritten?",
    state.LOST_TOP: (
        "Ignored write: ICR1 is given {detail} at {place}, but takes it only in a mode whose TOP it is; "
        "set the WGM bits first"
    ),
    state.STACK_OVERFLOW: "Stack overflow: at {place} the stack ran into the {victims}, which end at {detail:04X}",
}


def _sightings(board: AtmegaState, locate: Callable[[int], str]) -> Iterator[str]:
    sightings = board.sightings
    for kind in np.flatnonzero(sightings.seen).tolist():
        detail = int(sightings.detail[kind])
        yield _SIGHTINGS[kind].format(
            place=locate(int(sightings.pc[kind])),
            detail=detail,
            vector=VECTORS[detail % len(VECTORS)].name,
            victims="variables" if detail >= SRAM_START else "registers",
        )


def _sleep_mode(board: AtmegaState) -> int:
    return int(board.memory[io.SMCR]) >> 1 & 7


def _can_wake(board: AtmegaState) -> bool:
    if board.memory[io.WDTCSR] & WDE or board.clock.due[state.WAKING] != NEVER:
        return True
    wakers = (vector for number, vector in enumerate(VECTORS) if WAKERS[_sleep_mode(board)] >> number & 1)
    return bool(board.cpu.sreg & INTERRUPTS_ON) and any(board.memory[each.enables] & each.enable for each in wakers)


def _timer_drives_a_pin(board: AtmegaState) -> bool:
    outputs = int(board.memory[io.DDRB]) << io.PB0 | int(board.memory[io.DDRD]) << io.PD0
    return not board.clock.stopped and any(
        timer.source != STOPPED and action and outputs >> pin & 1
        for timer, pins in zip((board.timer0, board.timer1, board.timer2), OUTPUT_PINS, strict=True)
        for action, pin in zip(timer.action, pins, strict=True)
    )


def _has_ended(board: AtmegaState) -> bool:
    cpu = board.cpu
    stuck = cpu.status == RUNNING and board.flash[cpu.pc : cpu.pc + 2].tobytes() == JUMP_TO_ITSELF
    return stuck and not cpu.sreg & INTERRUPTS_ON and not board.memory[io.WDTCSR] & WDE


def advise(board: AtmegaState, locate: Callable[[int], str]) -> Iterator[str]:
    """Yield sentences that begin with the kind of trouble. `locate` puts an instruction's address into words."""
    cpu = board.cpu
    yield from _sightings(board, locate)
    if cpu.stray:
        verb = "reads" if cpu.stray == STRAY_READ else "writes"
        yield (
            f"Stray access: the instruction at {locate(int(cpu.stray_pc))} {verb} {cpu.stray_address:04X}, "
            f"but the RAM ends at {RAM_END:04X}"
        )
    if not board.memory[io.UCSR0A] & UDRE and not board.memory[io.UCSR0B] & TXEN:
        yield "Serial is off: the program prints with the transmitter off, and will soon hang; call Serial.begin first"
    if cpu.status == ASLEEP and not _can_wake(board) and not _timer_drives_a_pin(board):
        reason = "no interrupt that could wake it is enabled" if cpu.sreg & INTERRUPTS_ON else "interrupts are off"
        mode, place = SLEEP_MODES.get(_sleep_mode(board), "power-down"), locate(int(cpu.instruction_pc))
        yield f"Asleep for good: the chip went into {mode} sleep at {place}, and {reason}"
    if _has_ended(board) and not _timer_drives_a_pin(board):
        yield f"Ended: the program has stopped at {locate(int(cpu.pc))}, and its pins stay as it left them"
