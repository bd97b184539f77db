"""Brings the peripherals up to the processor's time, and carries what each does to the others."""

from machines.circuit.atmega import registers as io
from machines.circuit.atmega import state
from machines.circuit.atmega.adc import adc_event, begin_conversion, is_idle, sense_trigger
from machines.circuit.atmega.clock import cancel, find_next_event, is_due, is_pending, move_to
from machines.circuit.atmega.comparator import ACIC, compare
from machines.circuit.atmega.eeprom import eeprom_event
from machines.circuit.atmega.interrupts import update_requests
from machines.circuit.atmega.pin_interrupts import flag_changes
from machines.circuit.atmega.ports import pin_level, update_pins
from machines.circuit.atmega.power import IDLE, NOISE_REDUCTION, WAKERS, begin_waking, sleep_mode
from machines.circuit.atmega.spi import sense_select, spi_event
from machines.circuit.atmega.state import AtmegaState
from machines.circuit.atmega.timers import bring_up, capture_edge, count_edge, plan, timer_of
from machines.circuit.atmega.twi import twi_event
from machines.circuit.atmega.usart import offer_keystroke, receiver_event, transmitter_event
from machines.circuit.atmega.watchdog import watchdog_event
from machines.core.light import NO_PC
from machines.cpu.avr.state import ASLEEP, INTERRUPTS_ON, RUNNING
from machines.jit.kernel import kernel, rarely, shared_kernel

MOST_ROUNDS = 4  # of pins that work pins: T0 can clock timer 0, whose output on T1 can clock timer 1


@kernel
def sense_pins(board: AtmegaState, flipped: int) -> bool:
    """Tell the peripherals which pins now read differently. Return whether that may have changed an output."""
    flag_changes(board, flipped)
    if flipped >> io.ICP1 & 1 and not board.memory[io.ACSR] & ACIC:
        capture_edge(board, pin_level(board, io.ICP1))
    counted = False
    for number in range(2):
        if flipped >> io.T0 + number & 1:
            counted |= count_edge(board, timer_of(board, number), pin_level(board, io.T0 + number))
    return counted


@shared_kernel
def settle(board: AtmegaState, pc: int) -> None:
    """Work out all that follows from a change, which the instruction at `pc` made, or with NO_PC a peripheral."""
    cpu = board.cpu
    sense_select(board)
    for turn in range(MOST_ROUNDS):
        flipped = update_pins(board, NO_PC if turn else pc)
        if not flipped or not sense_pins(board, flipped):
            break
    if board.analog.comparing:
        compare(board)
    sense_trigger(board)
    update_requests(board)
    may_wake = cpu.status == ASLEEP and cpu.sreg & INTERRUPTS_ON != 0 and not is_pending(board.clock, state.WAKING)
    if may_wake and cpu.interrupt_waiting & WAKERS[sleep_mode(board)]:
        begin_waking(board)
    find_next_event(board)


@shared_kernel
def set_sleeping(board: AtmegaState, sleeping: int) -> None:
    bring_up(board, board.timer2)
    board.cpu.status = ASLEEP if sleeping else RUNNING
    board.clock.stopped = 1 if sleeping and sleep_mode(board) != IDLE else 0
    plan(board, board.timer2)
    offer_keystroke(board)
    if sleeping and sleep_mode(board) == NOISE_REDUCTION and is_idle(board):
        begin_conversion(board, 0)


@kernel
def handle_event(board: AtmegaState, unit: int) -> None:
    if unit <= state.TIMER2 or unit == state.WATCH_CRYSTAL:
        timer = timer_of(board, min(unit, state.TIMER2))
        bring_up(board, timer)
        plan(board, timer)
    elif unit == state.SPI:
        spi_event(board)
    elif unit == state.TRANSMITTER:
        transmitter_event(board)
    elif unit == state.RECEIVER:
        receiver_event(board)
    elif unit == state.TWI:
        twi_event(board)
    elif unit == state.ADC:
        adc_event(board)
    elif unit == state.EEPROM:
        eeprom_event(board)
    elif unit == state.WATCHDOG:
        watchdog_event(board)
    elif board.cpu.status == ASLEEP:
        set_sleeping(board, 0)


@shared_kernel
def handle_events(board: AtmegaState, until: int) -> None:
    clock = board.clock
    while clock.next_event <= until:
        move_to(clock, clock.next_event)
        for unit in range(state.UNITS):
            if is_due(clock, unit):
                cancel(clock, unit)
                handle_event(board, unit)
        settle(board, NO_PC)


@kernel
def catch_up(board: AtmegaState, cycle: int) -> None:
    if rarely(board.clock.next_event <= cycle):
        handle_events(board, cycle)
    move_to(board.clock, cycle)
