"""The interrupt vectors. Each is two words long, and the lowest that is asked for is taken first.

`cpu.interrupt_waiting` has a bit for each vector whose flag and enable bit are both set. Taking an interrupt clears its
flag, except where the handler must remove the cause. IVSEL moves the vectors to the boot section, which is the last 512
bytes on an Uno; it can be changed only within four cycles of a write of IVCE.
"""

from typing import NamedTuple

import numpy as np

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.adc import ADIE, ADIF
from machines.circuit.atmega.clock import GUARD_TICKS
from machines.circuit.atmega.comparator import ACI, ACIE
from machines.circuit.atmega.counter import ICF, OCFA, OCFB, TOV
from machines.circuit.atmega.eeprom import EERIE, is_writing
from machines.circuit.atmega.pin_interrupts import external_requests
from machines.circuit.atmega.spi import SPIE, SPIF
from machines.circuit.atmega.state import AtmegaState, put_bits
from machines.circuit.atmega.timers import FALLING_EDGES
from machines.circuit.atmega.twi import TWIE, TWINT
from machines.circuit.atmega.usart import RXC, TXC, UDRE
from machines.circuit.atmega.watchdog import WDE, WDIE, WDIF
from machines.jit.kernel import kernel, lowest_bit, shared_kernel

IVSEL, IVCE = 0x02, 0x01  # of MCUCR
SPMIE = 0x80  # of SPMCSR
BOOT_SECTION, VECTOR_WORDS = 0x3F00, 2


class Vector(NamedTuple):
    name: str  # as avr-libc has it, before `_vect`
    flags: int  # the register
    flag: int  # 0 for an interrupt that has none
    enables: int
    enable: int
    cleared: bool = True  # by taking the interrupt


def _timer_vectors(number: int) -> list[Vector]:
    flags = {"CAPT": ICF, "COMPA": OCFA, "COMPB": OCFB, "OVF": TOV}
    return [
        Vector(f"TIMER{number}_{name}", io.TIFR0 + number, flag, io.TIMSK0 + number, flag)
        for name, flag in flags.items()
        if flag != ICF or number == 1
    ]


VECTORS = (
    Vector("RESET", io.MCUSR, 0, io.MCUSR, 0),
    *(Vector(f"INT{number}", io.EIFR, 1 << number, io.EIMSK, 1 << number) for number in range(2)),
    *(Vector(f"PCINT{port}", io.PCIFR, 1 << port, io.PCICR, 1 << port) for port in range(3)),
    Vector("WDT", io.WDTCSR, WDIF, io.WDTCSR, WDIE),
    *_timer_vectors(2),
    *_timer_vectors(1),
    *_timer_vectors(0),
    Vector("SPI_STC", io.SPSR, SPIF, io.SPCR, SPIE),
    Vector("USART_RX", io.UCSR0A, RXC, io.UCSR0B, RXC, cleared=False),
    Vector("USART_UDRE", io.UCSR0A, UDRE, io.UCSR0B, UDRE, cleared=False),
    Vector("USART_TX", io.UCSR0A, TXC, io.UCSR0B, TXC),
    Vector("ADC", io.ADCSRA, ADIF, io.ADCSRA, ADIE),
    Vector("EE_READY", io.EECR, 0, io.EECR, EERIE),
    Vector("ANALOG_COMP", io.ACSR, ACI, io.ACSR, ACIE),
    Vector("TWI", io.TWCR, TWINT, io.TWCR, TWIE, cleared=False),
    Vector("SPM_READY", io.SPMCSR, 0, io.SPMCSR, SPMIE),
)
VECTOR_COUNT = len(VECTORS)
NUMBERS = {vector.name: number for number, vector in enumerate(VECTORS)}
INT0_VECTOR, WDT_VECTOR, EE_READY_VECTOR = NUMBERS["INT0"], NUMBERS["WDT"], NUMBERS["EE_READY"]
FIRST_TIMER_VECTOR, LAST_TIMER_VECTOR = NUMBERS["TIMER2_COMPA"], NUMBERS["TIMER0_OVF"]
FLAG_REGISTERS, FLAGS, ENABLE_REGISTERS, ENABLES, CLEARED = np.array([vector[1:] for vector in VECTORS]).T.copy()
# The vectors that a timer can set off from afar: through its pins, or by starting a conversion.
_INDIRECT = "INT0", "INT1", "PCINT0", "PCINT1", "PCINT2", "TIMER1_CAPT", "ANALOG_COMP", "ADC"
INDIRECT_VECTORS = sum(1 << NUMBERS[name] for name in _INDIRECT)


@kernel
def find_unhurried_timers(board: AtmegaState) -> int:
    """Return the timers whose events can lead to no interrupt, as a mask."""
    counts_edges = max(board.timer0.source, board.timer1.source) >= FALLING_EDGES
    if counts_edges or board.enabled_vectors & INDIRECT_VECTORS:
        return 0
    timers = 0
    for number in range(3):
        if not board.memory[io.TIMSK0 + number]:
            timers |= 1 << number
    return timers


@shared_kernel
def update_enables(board: AtmegaState) -> None:
    enabled = 0
    for number in range(VECTOR_COUNT):
        if board.memory[ENABLE_REGISTERS[number]] & ENABLES[number]:
            enabled |= 1 << number
    board.enabled_vectors = enabled
    board.unhurried_timers = find_unhurried_timers(board)


@kernel
def update_requests(board: AtmegaState) -> None:
    waiting = external_requests(board) << INT0_VECTOR & board.enabled_vectors
    unchecked = board.enabled_vectors & ~(1 << EE_READY_VECTOR if is_writing(board) else 0)
    while unchecked:
        number = lowest_bit(unchecked)
        unchecked &= unchecked - 1
        if board.memory[FLAG_REGISTERS[number]] & FLAGS[number] == FLAGS[number]:
            waiting |= 1 << number
    board.cpu.interrupt_waiting = waiting


@kernel
def acknowledge(board: AtmegaState, number: int) -> int:
    """Clear what taking this interrupt clears, and return its vector's word address."""
    if CLEARED[number]:
        put_bits(board, FLAG_REGISTERS[number], FLAGS[number], 0)
    if number == WDT_VECTOR and board.memory[io.WDTCSR] & WDE:
        put_bits(board, io.WDTCSR, WDIE, 0)
        update_enables(board)
    return number * VECTOR_WORDS + (BOOT_SECTION if board.memory[io.MCUCR] & IVSEL else 0)


@kernel
def write_vector_select(board: AtmegaState, value: int) -> None:
    if value & IVCE:
        board.guards.vectors = board.clock.ticks + GUARD_TICKS + 1
    elif board.clock.ticks < board.guards.vectors:
        board.guards.vectors = 0
        put_bits(board, io.MCUCR, IVSEL, value & IVSEL)
