"""Wires the AVR core to the ATmega328P's peripherals, and runs them together.

The core runs until the next event that cannot wait, and every hook first catches up with any that have fallen due. So
nothing depends on where a run ends. While CLKPR divides the clock, the core runs an instruction at a time, and the
cycles of each are stretched.
"""

from machines.circuit.atmega import interrupts
from machines.circuit.atmega.bus import read_register, write_register
from machines.circuit.atmega.clock import find_next_event
from machines.circuit.atmega.events import catch_up, set_sleeping, settle
from machines.circuit.atmega.ports import show_ports
from machines.circuit.atmega.power import SE
from machines.circuit.atmega.registers import IO_END, SMCR, TIFR0
from machines.circuit.atmega.sightings import check_handler, check_store, notice
from machines.circuit.atmega.spi import drive_spi_pins
from machines.circuit.atmega.state import SELF_PROGRAMMING, AtmegaState
from machines.circuit.atmega.timers import bring_all_up, bring_up, configure_all, plan, timer_of
from machines.circuit.atmega.usart import drive_usart_pins, offer_keystroke
from machines.circuit.atmega.watchdog import plan_timeout, restart_watchdog
from machines.core import traps
from machines.core.light import NO_PC
from machines.cpu.avr import core, hooks
from machines.cpu.avr.state import RUNNING
from machines.jit.kernel import Array, entry, kernel, lowest_bit, wire


@kernel
def catch_up_with_core(board: AtmegaState) -> None:
    began = board.step_began
    catch_up(board, began + (board.cpu.cycles - began << board.clock.division))


@wire(hooks.read_io, AtmegaState)
def read_io(board: AtmegaState, address: int) -> int:
    catch_up_with_core(board)
    return read_register(board, address & IO_END - 1)


@wire(hooks.write_io, AtmegaState)
def write_io(board: AtmegaState, address: int, value: int, mask: int) -> None:
    catch_up_with_core(board)
    write_register(board, address & IO_END - 1, value, mask)


@wire(hooks.note_write, AtmegaState)
def note_write(board: AtmegaState, address: int) -> None:
    traps.note_write(board, address)
    check_store(board, address)


@wire(hooks.take_interrupt, AtmegaState)
def take_interrupt(board: AtmegaState) -> int:
    catch_up_with_core(board)
    number = min(lowest_bit(board.cpu.interrupt_waiting), interrupts.VECTOR_COUNT - 1)
    of_timer = interrupts.FIRST_TIMER_VECTOR <= number <= interrupts.LAST_TIMER_VECTOR
    timer = timer_of(board, interrupts.FLAG_REGISTERS[number] - TIFR0)
    if of_timer:
        bring_up(board, timer)
    vector = interrupts.acknowledge(board, number)
    if of_timer:
        plan(board, timer)
    check_handler(board, number, vector)
    settle(board, NO_PC)
    return vector


@wire(hooks.enter_sleep, AtmegaState)
def enter_sleep(board: AtmegaState) -> None:
    if board.memory[SMCR] & SE:
        catch_up_with_core(board)
        set_sleeping(board, 1)
        settle(board, NO_PC)
        board.cpu.stop_at = 0  # the core would wake itself for any interrupt


@wire(hooks.reset_watchdog, AtmegaState)
def reset_watchdog(board: AtmegaState) -> None:
    catch_up_with_core(board)
    restart_watchdog(board)
    find_next_event(board)


@wire(hooks.store_program, AtmegaState)
def store_program(board: AtmegaState) -> None:
    notice(board, SELF_PROGRAMMING, 0)


@kernel
def run_core(board: AtmegaState, until: int) -> None:
    cpu, division = board.cpu, board.clock.division
    board.step_began = began = cpu.cycles
    core.run(board, traps.next_stop(board, began + 1 if division else until))
    cpu.cycles = began + (cpu.cycles - began << division)
    traps.check_traps(board)


@entry
def run(boards: Array, deadline: int) -> None:
    """Run to the deadline, or until `must_yield` is set. First heed all that Python may have changed.

    The board comes in an array of one, as numpy would spell out a lone record's layout at every call.
    """
    board = boards[0]
    cpu = board.cpu
    board.must_yield = 0
    bring_all_up(board)
    configure_all(board)
    plan_timeout(board)
    offer_keystroke(board)
    drive_spi_pins(board)
    drive_usart_pins(board)
    interrupts.update_enables(board)
    settle(board, NO_PC)
    while True:
        catch_up(board, cpu.cycles)
        if cpu.cycles >= deadline or board.must_yield:
            break
        if cpu.status == RUNNING:
            run_core(board, min(deadline, board.next_stop))
        else:
            cpu.cycles = min(deadline, board.clock.next_event)
    bring_all_up(board)
    show_ports(board)
