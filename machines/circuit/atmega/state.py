"""All that the ATmega328P remembers, as one record. Each peripheral's own file says what its fields are for."""

from typing import Annotated

import numpy as np

from machines.circuit.atmega.registers import ALL_PINS
from machines.circuit.atmega.sketch import EEPROM_BYTES, FLASH_BYTES
from machines.core.terminal import SerialLine
from machines.core.traps import NOT_BEGUN, Traps
from machines.cpu.avr.state import DATA_BYTES, Avr
from machines.jit.kernel import TRANSIENT, Array, Bit, Byte, Now, Record, Within, Word, kernel

# What can have an event due. The first are timed in ticks of the I/O clock, and the rest in the crystal's cycles.
TIMER0, TIMER1, TIMER2, SPI, TRANSMITTER, RECEIVER, TWI, WATCH_CRYSTAL, ADC, EEPROM, WATCHDOG, WAKING = range(12)
IO_UNITS, UNITS = WATCH_CRYSTAL, WAKING + 1
NEVER = 1 << 60

# What the chip can notice about a program, for `advice.py`.
TWI_MASTER, TWI_SLAVE, SPI_SLAVE, SPI_DESELECTED, SYNCHRONOUS_USART, SELF_PROGRAMMING = range(6)
NO_HANDLER, WATCHDOG_RESET, CALL_TO_ZERO, JUMP_TO_ZERO, STACK_OVERFLOW, LOST_TOP = range(6, 12)
SIGHTINGS = LOST_TOP + 1

LOWEST_HZ, HIGHEST_HZ = 1 << 15, 1 << 30
LOG_SIZE = 1 << 15
CHANNELS = 8  # of the ADC, that have pins
FULL_SCALE = 5_000_000  # the supply, in microvolts

PinSet = Annotated[int, Within(0, ALL_PINS | 0x8000)]
Time = Annotated[int, Within(0, NEVER)]


class Clock(Record):
    now: Now  # the cycle that the peripherals have reached
    ticks: Annotated[int, Within(0, NEVER // 2)]  # of the I/O clock, by then
    hz: Annotated[int, Within(LOWEST_HZ, HIGHEST_HZ)]
    division: Annotated[int, Within(0, 8)]  # the system clock is the crystal's, divided by 2 to this power
    stopped: Bit  # whether the I/O clock is
    next_event: Time
    due: Annotated[Array, np.int64, UNITS, Within(0, NEVER)]


class Override(Record):
    """What a peripheral does to the pins in place of their ports."""

    taken: PinSet  # whose level it gives, if they are outputs
    levels: PinSet
    outputs: PinSet  # whatever their direction bits say
    inputs: PinSet


class Pins(Record):
    levels: PinSet  # that the chip reads
    earlier_levels: PinSet  # before the cycle in which they last changed
    changed_at: Time
    driven: PinSet  # by the chip or from outside
    outside: PinSet  # that are driven from outside
    outside_levels: PinSet
    biased: PinSet  # that have a potentiometer's voltage
    bias_levels: PinSet
    timers: Override
    spi: Override
    usart: Override


class PinLog(Record):
    count: int
    changes: Annotated[Array, np.int64, LOG_SIZE]
    pcs: Annotated[Array, np.int32, LOG_SIZE]


class Timer(Record):
    number: Annotated[int, Within(0, 2)]
    mode: Annotated[int, Within(0, 15)]  # as timer 1 numbers them
    count: Word
    falling: Bit
    blocked: Bit  # whether the next tick's matches are
    capture: Word
    compare: Annotated[Array, np.int64, 2, Within(0, 0xFFFF)]  # of the channels A and B
    buffer: Annotated[Array, np.int64, 2, Within(0, 0xFFFF)]
    action: Annotated[Array, np.int64, 2, Within(0, 3)]
    output: Annotated[Array, np.int64, 2, Within(0, 1)]
    source: Annotated[int, Within(0, 4)]
    division: Annotated[int, Within(0, 10)]  # the prescaler divides by 2 to this power
    prescaler: Annotated[int, Within(0, 1023)]
    counted_to: Time  # the tick of the I/O clock, or with the watch crystal the cycle, at which `count` was right
    fraction: Annotated[int, Within(0, HIGHEST_HZ)]  # of the watch crystal's period, in parts of `clock.hz`


class Shifter(Record):
    sending: Byte
    received: Byte
    edges_left: Annotated[int, Within(0, 16)]
    data: Bit  # the level that is being sent


class Spi(Record):
    shifter: Shifter
    flags_seen: Byte


class Usart(Record):
    shifter: Shifter
    baud_from: Time  # the tick at which the baud rate's counter was last loaded
    waiting: Annotated[int, Within(0, 0x1FF)]  # in the transmit buffer
    sending: Byte
    out_frame: Word  # the bits still to be sent, under a 1 that marks their end
    out_low: Bit
    receiving: Byte
    in_frame: Word
    in_low: Bit
    unread: Annotated[int, Within(0, 2)]
    second: Byte  # of the unread bytes. The first is in UDR0
    has_sent: Bit


class Analog(Record):
    microvolts: Annotated[Array, np.int64, CHANNELS, Within(0, FULL_SCALE)]
    connected: Byte  # the channels that have been given a voltage
    channels_read: Byte
    enabled_at: Time
    warm: Bit  # whether there has been a conversion since then
    sample: Annotated[int, Within(0, 1023)]
    result: Annotated[int, Within(0, 1023)]
    locked: Bit
    trigger: Bit  # the level of the flag that starts conversions
    comparing: Bit  # whether the program has ever touched the comparator


class Guards(Record):
    """Some bits can be changed only just after another has been set. Each field is the tick at which that ends."""

    eeprom: Time
    watchdog: Time
    division: Time
    vectors: Time


class Sightings(Record):
    """The first of each kind."""

    seen: Annotated[Array, np.uint8, SIGHTINGS]
    pc: Annotated[Array, np.int64, SIGHTINGS, Within(0, 0xFFFF)]
    detail: Annotated[Array, np.int64, SIGHTINGS, Within(0, 0xFFFF)]


class AtmegaState(Record):
    cpu: Avr
    memory: Annotated[Array, np.uint8, DATA_BYTES]
    clock: Clock
    pins: Pins
    timer0: Timer
    timer1: Timer
    timer2: Timer
    high_byte: Byte  # timer 1's TEMP register
    spi: Spi
    usart: Usart
    twi_status: Byte  # that TWSR will have when the present step is over
    analog: Analog
    guards: Guards
    watchdog_from: Time
    bitten: Bit  # whether the watchdog has asked for a reset
    stack_floor: Annotated[int, Within(0, DATA_BYTES)]  # the lowest that SP may be; or 0 once it has been lower
    startup_pc: int  # of the write to SREG with which a C program starts
    has_started: Bit  # whether that has run since the latest reset, or interrupt with no handler
    sightings: Sightings
    serial: SerialLine
    eeprom: Annotated[Array, np.uint8, EEPROM_BYTES]
    flash: Annotated[Array, np.uint8, FLASH_BYTES]
    step_began: Annotated[int, TRANSIENT]  # the cycle at which a divided processor began its instruction
    enabled_vectors: Annotated[int, TRANSIENT]
    unhurried_timers: Annotated[int, TRANSIENT]  # whose events can lead to no interrupt, as a mask
    next_stop: Annotated[int, TRANSIENT]  # the cycle by which the processor must stop for the events
    must_yield: Annotated[Bit, TRANSIENT]  # whether a buffer needs Python's attention
    wanted_pins: Annotated[int, TRANSIENT]
    code_marks: Annotated[Array, np.uint8, FLASH_BYTES // 2, TRANSIENT]  # see callers.py
    log: Annotated[PinLog, TRANSIENT]
    traps: Annotated[Traps, TRANSIENT]


@kernel
def peek(board: AtmegaState, address: int) -> int:
    """Return a register. The mask makes it a signed number, like all the others in a kernel."""
    return board.memory[address] & 0xFF


@kernel
def put_bits(board: AtmegaState, address: int, bits: int, on: int) -> None:
    board.memory[address] = board.memory[address] | bits if on else board.memory[address] & ~bits


@kernel
def running_pc(board: AtmegaState) -> int:
    """Return the byte address of the latest instruction."""
    return board.traps.last_pc if board.cpu.instruction_pc == NOT_BEGUN else board.cpu.instruction_pc
