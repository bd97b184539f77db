"""What a program's reads and writes of the registers do, and which peripheral each goes to."""

import numpy as np

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.adc import write_adc
from machines.circuit.atmega.clock import find_next_event
from machines.circuit.atmega.comparator import ACI
from machines.circuit.atmega.eeprom import expire_write_enable, is_writing, write_eeprom_control
from machines.circuit.atmega.events import settle
from machines.circuit.atmega.interrupts import update_enables, update_requests, write_vector_select
from machines.circuit.atmega.ports import blend, read_port, toggle_port
from machines.circuit.atmega.power import write_division
from machines.circuit.atmega.registers import IO_END, KEPT_BITS
from machines.circuit.atmega.spi import read_spi, write_spi
from machines.circuit.atmega.state import AtmegaState, peek, put_bits, running_pc
from machines.circuit.atmega.timers import (
    bring_all_up,
    bring_up,
    configure_all,
    read_timer,
    reset_prescalers,
    timer_of,
    write_timer,
)
from machines.circuit.atmega.twi import write_twi
from machines.circuit.atmega.usart import offer_keystroke, read_data, write_usart
from machines.circuit.atmega.watchdog import expire_change_enable, write_watchdog
from machines.core.light import NO_PC
from machines.jit.kernel import kernel, shared_kernel

TIMER0, TIMER1, TIMER2, SPI, USART, TWI, ADC, PORT, OTHER = range(9)
_REGISTERS = {
    TIMER0: (io.TIFR0, io.TIMSK0, *range(io.TCCR0A, io.OCR0B + 1)),
    TIMER1: (io.TIFR1, io.TIMSK1, *range(io.TCCR1A, io.OCR1BH + 1)),
    TIMER2: (io.TIFR2, io.TIMSK2, *range(io.TCCR2A, io.ASSR + 1)),
    SPI: (io.SPCR, io.SPSR, io.SPDR),
    USART: range(io.UCSR0A, io.UDR0 + 1),
    TWI: range(io.TWBR, io.TWAMR + 1),
    ADC: range(io.ADCL, io.ADMUX + 1),
    PORT: range(io.PINB, io.PORTD + 1),
}
OWNERS = np.array([next((owner for owner, own in _REGISTERS.items() if at in own), OTHER) for at in range(IO_END)])
POWER_BITS = np.array([io.PRTIM0, io.PRTIM1, io.PRTIM2, io.PRSPI, io.PRUSART0, io.PRTWI, io.PRADC, 0, 0])  # by owner

# The writes that can change the clock of any timer, or whether it can be seen.
CONCERNS_TIMERS = np.isin(range(IO_END), (io.DDRB, io.DDRD, io.GTCCR, io.PRR, io.ADCSRA, io.ADCSRB))
# The registers in which a 1 clears a flag, and that have nothing else.
ONLY_FLAGS = np.isin(range(IO_END), (io.TIFR0, io.TIFR1, io.TIFR2, io.PCIFR, io.EIFR))


@kernel
def is_pin_register(address: int) -> bool:
    return address == io.PINB or address == io.PINC or address == io.PIND


@kernel
def read_register(board: AtmegaState, address: int) -> int:
    owner = OWNERS[address]
    if owner <= TIMER2:
        return read_timer(board, timer_of(board, owner), address)
    if is_pin_register(address):
        return read_port(board, address)
    if owner == SPI:
        read_spi(board, address)
    elif address == io.ADCL or address == io.ADCH:
        board.analog.locked = address == io.ADCL
    elif address == io.EECR:
        expire_write_enable(board)
    elif address == io.WDTCSR:
        expire_change_enable(board)
    elif address == io.ACSR:
        board.analog.comparing = 1
        settle(board, NO_PC)
    value = peek(board, address)
    if address == io.UDR0:
        read_data(board)
    if address == io.UDR0 or address == io.SPDR:
        update_requests(board)
        find_next_event(board)
    return value


@kernel
def write_other(board: AtmegaState, address: int, ones: int, mask: int) -> None:
    if is_pin_register(address):
        toggle_port(board, address, ones)
    elif address == io.EECR:
        write_eeprom_control(board, ones, mask)
    elif address == io.GTCCR:
        reset_prescalers(board)
    elif address == io.ACSR:
        board.analog.comparing = 1
        put_bits(board, io.ACSR, ones & ACI, 0)
    elif address == io.MCUSR:
        board.memory[io.MCUSR] &= ones
    elif address == io.MCUCR:
        write_vector_select(board, ones)
    elif address == io.WDTCSR:
        write_watchdog(board, ones)
    elif address == io.CLKPR:
        write_division(board, ones)
    elif address == io.PRR:
        offer_keystroke(board)


@kernel
def ignores_writes(board: AtmegaState, address: int) -> bool:
    """A peripheral that PRR has switched off does, and so does the EEPROM's address during a write."""
    if address == io.EEARL or address == io.EEARH:
        return is_writing(board)
    return board.memory[io.PRR] & POWER_BITS[OWNERS[address]] != 0


@shared_kernel
def write_register(board: AtmegaState, address: int, value: int, mask: int) -> None:
    owner, ones = OWNERS[address], value & mask
    if ignores_writes(board, address):
        return
    if owner <= TIMER2:
        bring_up(board, timer_of(board, owner))
    elif CONCERNS_TIMERS[address]:
        bring_all_up(board)

    board.memory[address] = blend(peek(board, address), value, mask & KEPT_BITS[address])
    if ONLY_FLAGS[address]:
        put_bits(board, address, ones, 0)
    if owner <= TIMER2:
        write_timer(board, timer_of(board, owner), address, ones)
    elif owner == SPI:
        write_spi(board, address, ones)
    elif owner == USART:
        write_usart(board, address, ones)
    elif owner == TWI:
        write_twi(board, address, ones)
    elif owner == ADC:
        write_adc(board, address, ones)
    else:
        write_other(board, address, ones, mask)

    if CONCERNS_TIMERS[address]:
        configure_all(board)
    if owner != PORT:
        update_enables(board)
    settle(board, running_pc(board))
