"""Sleep, and the division of the system clock.

    mode                  clocks that run     what wakes the chip, beside the pins' interrupts and the watchdog
    idle                  all but the CPU's   every interrupt
    ADC noise reduction   ADC, watch crystal  the ADC, the EEPROM and timer 2
    power-down, standby   none                nothing
    power-save, extended  watch crystal       timer 2

Waking takes four cycles, and then six more from a standby or 16K more where the crystal has stopped, as an Uno's fuses
have it. An edge on INT0 or INT1 wakes from every mode, as on the real chip, though its datasheet promises only a level.
A conversion that is under way is finished in every mode. With interrupts off, a sleep lasts until a reset.

CLKPR divides the clock of the processor and its peripherals by up to 256, within four cycles of a write of CLKPCE.
"""

import numpy as np

from machines.circuit.atmega.clock import GUARD_TICKS, after_cycles
from machines.circuit.atmega.registers import CLKPR, SMCR
from machines.circuit.atmega.state import WAKING, AtmegaState, peek
from machines.cpu.avr.state import ASLEEP
from machines.jit.kernel import kernel

SE = 0x01  # of SMCR
IDLE, NOISE_REDUCTION, POWER_DOWN, POWER_SAVE, STANDBY, EXTENDED_STANDBY = 0, 1, 2, 3, 6, 7
CLKPCE, CLKPS, MOST_DIVISION = 0x80, 0x0F, 8

# By the mode. The two that are reserved act as power-down. Wakers are sets of interrupt vectors.
_ALWAYS, _TIMER2, _ADC_AND_EEPROM = 0b111_1110, 0b111 << 7, 0b11 << 21
_SAVING = _ALWAYS | _TIMER2
WAKERS = np.array([-1, _SAVING | _ADC_AND_EEPROM, _ALWAYS, _SAVING, _ALWAYS, _ALWAYS, _ALWAYS, _SAVING])
START_UP_CYCLES = np.array([0, 0, 0x4000, 0x4000, 0x4000, 0x4000, 6, 6])
HALT_CYCLES = 4


@kernel
def sleep_mode(board: AtmegaState) -> int:
    return peek(board, SMCR) >> 1 & 7


@kernel
def watch_crystal_runs(board: AtmegaState) -> bool:
    return board.cpu.status != ASLEEP or WAKERS[sleep_mode(board)] & _TIMER2 != 0


@kernel
def begin_waking(board: AtmegaState) -> None:
    after_cycles(board.clock, WAKING, START_UP_CYCLES[sleep_mode(board)] + (HALT_CYCLES << board.clock.division))


@kernel
def write_division(board: AtmegaState, value: int) -> None:
    clock = board.clock
    if value == CLKPCE:
        board.guards.division = clock.ticks + GUARD_TICKS + 1
    elif clock.ticks < board.guards.division and not value & CLKPCE:
        board.guards.division = 0
        board.memory[CLKPR] = value & CLKPS
        clock.division = min(value & CLKPS, MOST_DIVISION)
        board.cpu.stop_at = 0  # the board runs a divided processor in another way
