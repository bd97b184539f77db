"""The ATmega328P as the rest of a circuit sees it: a program goes in, and the changes of its pins come out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machines.circuit.atmega import board as kernels
from machines.circuit.atmega import registers as io
from machines.circuit.atmega.adc import PORT_CHANNELS
from machines.circuit.atmega.callers import mark_code
from machines.circuit.atmega.processor import AtmegaProcessor
from machines.circuit.atmega.sketch import EEPROM_BYTES, ERASED, FLASH_BYTES, Sketch
from machines.circuit.atmega.startup import end_of_variables, start_of_runtime
from machines.circuit.atmega.state import FULL_SCALE, HIGHEST_HZ, LOWEST_HZ, NEVER, AtmegaState
from machines.circuit.atmega.usart import RXEN
from machines.circuit.atmega.watchdog import PORF, WDE, WDRF
from machines.circuit.changes import FLOATING, HIGH, Changes
from machines.core.settings import Settings
from machines.cpu.avr import state as core

USUAL_HZ = 16e6
BLANK = Sketch(bytes([ERASED]) * FLASH_BYTES, bytes([ERASED]) * EEPROM_BYTES)


def _clear(*records: Any) -> None:
    for record in records:
        for name in record.dtype.names:
            if isinstance(record[name], np.void):
                _clear(record[name])
            else:
                record[name] = 0


def _with_bit(mask: int, bit: int, on: bool) -> int:
    return mask & ~(1 << bit) | on << bit


class Atmega:
    """Pins are numbered 0-7 for port B, 8-15 for C and 16-23 for D. Only `run` needs compiled code."""

    def __init__(self) -> None:
        self._board_array, [self.board] = AtmegaState.several(1)
        self.board.serial.bit_cycles = 1  # which is never used, as the line works in whole bytes
        self.wanted_pins = io.ALL_PINS
        self.power_on(BLANK, 0, USUAL_HZ)

    @classmethod
    def load_kernels(cls) -> None:
        list(cls().run(1))

    def power_on(self, sketch: Sketch, cycle: int, clock_hz: float) -> None:
        """Start a program afresh. What drives the pins from outside stays, and the next run lets go of the others."""
        board = self.board
        self.sketch = sketch
        board.flash[:] = np.frombuffer(sketch.flash, np.uint8)
        board.eeprom[:] = np.frombuffer(sketch.eeprom, np.uint8)
        board.memory[:] = 0
        board.code_marks[:] = mark_code(sketch)
        _clear(board.cpu, board.sightings)
        core.start(board.cpu)
        board.cpu.cycles = cycle
        board.stack_floor = end_of_variables(sketch.flash) - 1
        board.startup_pc = start_of_runtime(sketch.flash)
        board.pins.levels &= board.pins.driven
        board.analog.channels_read = 0
        self.set_clock(clock_hz)
        self._reset(PORF)
        board.usart.has_sent = 0

    def _reset(self, causes: int) -> None:
        """Reset the core and the peripherals, and leave the causes in MCUSR. The RAM keeps its contents."""
        board = self.board
        clock, pins, analog, has_sent = board.clock, board.pins, board.analog, board.usart.has_sent
        core.reset(board.cpu, 0)
        board.memory[core.IO_START : io.IO_END] = 0
        for address, value in {**io.RESET_VALUES, io.MCUSR: causes, io.WDTCSR: WDE if causes & WDRF else 0}.items():
            board.memory[address] = value
        timers = board.timer0, board.timer1, board.timer2
        _clear(*timers, board.spi, board.usart, board.guards, pins.timers, pins.spi, pins.usart)
        for number, timer in enumerate(timers):
            timer.number = number
        clock.now = board.watchdog_from = board.cpu.cycles
        clock.ticks = clock.division = clock.stopped = 0
        clock.due[:] = clock.next_event = NEVER
        analog.warm = analog.result = analog.locked = analog.comparing = 0
        board.high_byte = board.bitten = board.has_started = 0
        board.usart.has_sent = has_sent

    def restored(self) -> None:
        """Take note that the record has been overwritten, from a snapshot or by a rewind."""
        self.board.log.count = 0

    def set_clock(self, hz: float) -> None:
        """Give the crystal's rate, by which the watchdog, the EEPROM and the watch crystal are timed."""
        self.board.clock.hz = min(max(round(hz), LOWEST_HZ), HIGHEST_HZ)

    def run(self, deadline: int) -> Iterator[tuple[Changes, NDArray[np.int32]]]:
        """Run to a cycle. Yield the pins' changes in order, each with its instruction's address or NO_PC.

        The last instruction may overrun the deadline, and so may its changes. `board.serial` should be emptied and
        refilled at each yield.
        """
        board, log = self.board, self.board.log
        while True:
            kernels.run(self._board_array, deadline)
            count, log.count = log.count, 0
            finished = board.cpu.cycles >= deadline and not board.bitten
            if board.bitten:
                self._reset(int(board.memory[io.MCUSR]) | WDRF)
            yield log.changes[:count].copy(), log.pcs[:count].copy()
            if finished:
                return

    def set_input(self, pin: int, level: int) -> None:
        """Drive a pin LOW or HIGH from outside, or leave it FLOATING, from the present cycle."""
        pins = self.board.pins
        pins.outside = _with_bit(pins.outside, pin, level != FLOATING)
        pins.outside_levels = _with_bit(pins.outside_levels, pin, level == HIGH)

    def set_analog(self, channel: int, share: float) -> None:
        """Put a share of 5 V on one of A0-A7. As a digital input, the pin is high from a half."""
        analog, pins = self.board.analog, self.board.pins
        analog.microvolts[channel] = round(min(max(share, 0), 1) * FULL_SCALE)
        analog.connected |= 1 << channel
        if channel < PORT_CHANNELS:
            pins.biased |= 1 << io.PC0 + channel
            pins.bias_levels = _with_bit(pins.bias_levels, io.PC0 + channel, share >= 0.5)

    @property
    def wanted_pins(self) -> int:
        """The pins whose changes `run` yields."""
        return int(self.board.wanted_pins)

    @wanted_pins.setter
    def wanted_pins(self, pins: int) -> None:
        self.board.wanted_pins = pins

    @property
    def channels_read(self) -> int:
        """Those of A0-A7 that have been converted, as a mask."""
        return int(self.board.analog.channels_read)

    @property
    def transmitter_used(self) -> bool:
        return bool(self.board.usart.has_sent)

    @property
    def receiver_on(self) -> bool:
        return bool(self.board.memory[io.UCSR0B] & RXEN)

    def processor(self, title: str, settings: Settings) -> AtmegaProcessor:
        """Return the debugger's view of the chip, with the names of the sketch that is running now."""
        return AtmegaProcessor(title, self.board, settings, self.sketch)
