"""The analog-to-digital converter: ten bits, from A0-A7, the thermometer, the bandgap or ground.

Its clock is the system's divided by 2 to 128. A conversion begins on that clock's next edge and takes 13 of its
periods, or 25 for the first after ADEN. With ADATE the next follows at once, or else when a chosen flag rises.
Reading ADCL keeps new results out until ADCH has been read.

The input is sampled as the conversion is started, and has no noise. AREF and AVCC are at 5 V, and the chip at 25 C.
A channel with no potentiometer has its pin's digital level.
"""

import numpy as np

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.clock import after_cycles, cancel
from machines.circuit.atmega.ports import pin_level
from machines.circuit.atmega.registers import ADCH, ADCL, ADCSRA, ADCSRB, ADMUX
from machines.circuit.atmega.state import ADC, CHANNELS, FULL_SCALE, AtmegaState, peek, put_bits
from machines.jit.kernel import kernel, shared_kernel

ADEN, ADSC, ADATE, ADIF, ADIE, PRESCALER = 0x80, 0x40, 0x20, 0x10, 0x08, 0x07  # of ADCSRA
INTERNAL_REFERENCE, ADLAR, CHANNEL = 0xC0, 0x20, 0x0F  # of ADMUX
TRIGGER, FREE_RUNNING = 0x07, 0  # of ADCSRB
TRIGGER_REGISTERS = np.array([0, io.ACSR, io.EIFR, io.TIFR0, io.TIFR0, io.TIFR1, io.TIFR1, io.TIFR1])
TRIGGER_FLAGS = np.array([0, 0x10, 0x01, 0x02, 0x01, 0x04, 0x01, 0x20])
PORT_CHANNELS, THERMOMETER, BANDGAP = 6, 8, 14
THERMOMETER_MICROVOLTS, BANDGAP_MICROVOLTS = 314_000, 1_100_000
STEPS = 1024
USUAL_HALVES, TRIGGERED_HALVES, FIRST_HALVES = 26, 27, 50  # a conversion's time, in half periods


@kernel
def microvolts_at(board: AtmegaState, channel: int) -> int:
    if channel >= CHANNELS:
        return THERMOMETER_MICROVOLTS if channel == THERMOMETER else BANDGAP_MICROVOLTS if channel == BANDGAP else 0
    has_port = channel < PORT_CHANNELS
    if has_port and (board.pins.driven >> io.PC0 + channel & 1 or not board.analog.connected >> channel & 1):
        return FULL_SCALE * pin_level(board, io.PC0 + channel)
    return board.analog.microvolts[channel]


@kernel
def is_idle(board: AtmegaState) -> bool:
    return board.memory[ADCSRA] & (ADEN | ADSC) == ADEN


@shared_kernel
def begin_conversion(board: AtmegaState, triggered: int) -> None:
    """A trigger restarts the converter's clock."""
    analog, clock, selection = board.analog, board.clock, peek(board, ADMUX)
    channel = selection & CHANNEL
    reference = BANDGAP_MICROVOLTS if selection & INTERNAL_REFERENCE == INTERNAL_REFERENCE else FULL_SCALE
    analog.sample = min(microvolts_at(board, channel) * STEPS // reference, STEPS - 1)
    analog.channels_read |= 1 << channel & 0xFF
    if triggered:
        analog.enabled_at = clock.now
    period = 1 << max(board.memory[ADCSRA] & PRESCALER, 1) + clock.division
    halves = FIRST_HALVES if not analog.warm else TRIGGERED_HALVES if triggered else USUAL_HALVES
    after_cycles(clock, ADC, (analog.enabled_at - clock.now) % period + halves * period // 2)
    analog.warm = 1
    board.memory[ADCSRA] |= ADSC


@kernel
def show_result(board: AtmegaState) -> None:
    word = board.analog.result << (6 if board.memory[ADMUX] & ADLAR else 0)
    board.memory[ADCL], board.memory[ADCH] = word & 0xFF, word >> 8


@kernel
def trigger_flags(board: AtmegaState, address: int) -> int:
    """Return the flag in this register that starts conversions, or 0."""
    source = board.memory[ADCSRB] & TRIGGER
    return TRIGGER_FLAGS[source] if board.memory[ADCSRA] & ADATE and TRIGGER_REGISTERS[source] == address else 0


@kernel
def sense_trigger(board: AtmegaState) -> None:
    source = board.memory[ADCSRB] & TRIGGER
    if board.memory[ADCSRA] & ADATE:
        raised = board.memory[TRIGGER_REGISTERS[source]] & TRIGGER_FLAGS[source] != 0
        if raised and not board.analog.trigger and is_idle(board):
            begin_conversion(board, 1)
        board.analog.trigger = raised


@kernel
def write_adc(board: AtmegaState, address: int, value: int) -> None:
    analog = board.analog
    if address == ADCSRA:
        put_bits(board, ADCSRA, value & ADIF, 0)
        if not analog.warm:
            analog.enabled_at = board.clock.now
        if not value & ADEN:
            analog.warm = 0
            put_bits(board, ADCSRA, ADSC, 0)
            cancel(board.clock, ADC)
        elif value & ADSC and is_idle(board):
            begin_conversion(board, 0)
        if not value & ADATE:
            analog.trigger = 1  # a flag that is already up when ADATE is set has not risen
    show_result(board)


@kernel
def adc_event(board: AtmegaState) -> None:
    if not board.analog.locked:
        board.analog.result = board.analog.sample
        show_result(board)
    board.memory[ADCSRA] = board.memory[ADCSRA] & ~ADSC | ADIF
    if board.memory[ADCSRA] & ADATE and board.memory[ADCSRB] & TRIGGER == FREE_RUNNING:
        begin_conversion(board, 0)
