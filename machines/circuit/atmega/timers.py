"""The registers, clocks and pins of the three timers. `counter.py` has their modes.

    timer  bits  clock                                          outputs A and B
    0      8     the I/O clock / 1, 8, 64, 256 or 1024; or T0   PD6, PD5
    1      16    the same prescaler; or T1                      PB1, PB2; it captures on PB0
    2      8     the I/O clock or a watch crystal, also / 32    PB3, PD3
                 and / 128

A timer is counted on only when a program touches it, or when it is about to do something that can be seen: change an
output pin, or raise a flag for which an interrupt or the ADC is waiting.

Timer 1's registers are written high byte first and read low byte first, as the high byte passes through TEMP.
An edge on T0, T1 or ICP1 acts at once, without the delay of the edge detector and the noise canceller. Writes to the
asynchronous timer 2 do too, so the busy flags of ASSR are never set.
"""

import numpy as np

from machines.circuit.atmega import counter
from machines.circuit.atmega import registers as io
from machines.circuit.atmega.adc import trigger_flags
from machines.circuit.atmega.clock import after_cycles, after_ticks, cancel
from machines.circuit.atmega.counter import DISCONNECTED, FROM_ICR, ICF, OCFA, PLAIN, SLOPES, TOGGLE, TOPS
from machines.circuit.atmega.ports import blend, pins_in
from machines.circuit.atmega.power import watch_crystal_runs
from machines.circuit.atmega.state import WATCH_CRYSTAL, AtmegaState, Timer, peek
from machines.jit.kernel import kernel, shared_kernel

WATCH_CRYSTAL_HZ = 32768
STOPPED, IO_CLOCK, CRYSTAL, FALLING_EDGES, RISING_EDGES = range(5)  # a timer's `source`
TSM, PSRASY, PSRSYNC = 0x80, 0x02, 0x01  # of GTCCR
AS2 = 0x20  # of ASSR
ICES1 = 0x40  # of TCCR1B
FOCA = 0x80  # FOCB is the next bit down
CLOCK_SELECT, FIRST_EXTERNAL = 0x07, 6
TOP_IN_REGISTER = 8  # the bit of a PWM mode without which channel A cannot toggle
PRESCALER_MASK = 0x3FF

# By the timer's number.
CONTROL_A = np.array([io.TCCR0A, io.TCCR1A, io.TCCR2A])  # the control register B comes next
COUNT = np.array([io.TCNT0, io.TCNT1L, io.TCNT2])
COMPARE = np.array([[io.OCR0A, io.OCR0B], [io.OCR1AL, io.OCR1BL], [io.OCR2A, io.OCR2B]])
FORCE = np.array([io.TCCR0B, io.TCCR1C, io.TCCR2B])
POWER_BIT = np.array([io.PRTIM0, io.PRTIM1, io.PRTIM2])
OUTPUT_PINS = np.array([[io.OC0A, io.OC0B], [io.OC1A, io.OC1B], [io.OC2A, io.OC2B]])
DIVISIONS = np.array([[0, 0, 3, 6, 8, 10, 0, 0], [0, 0, 3, 6, 8, 10, 0, 0], [0, 0, 3, 5, 6, 7, 8, 10]])

EIGHT_BIT_MODES = np.array([0, 1, 4, 5, 0, 11, 4, 15])  # as timer 1 numbers them


@kernel
def timer_of(board: AtmegaState, number: int) -> Timer:
    return board.timer0 if number == 0 else board.timer1 if number == 1 else board.timer2


@kernel
def uses_crystal(board: AtmegaState, timer: Timer) -> bool:
    return timer.number == 2 and board.memory[io.ASSR] & AS2 != 0


@kernel
def prescaler_is_held(board: AtmegaState, timer: Timer) -> bool:
    return board.memory[io.GTCCR] & (PSRASY if timer.number == 2 else PSRSYNC) != 0


@kernel
def show(board: AtmegaState, timer: Timer, flags: int) -> None:
    """Put the timer's count and new flags into its registers, and its outputs on their way to the pins."""
    number, override = timer.number, board.pins.timers
    board.memory[io.TIFR0 + number] |= flags
    board.memory[COUNT[number]] = timer.count & 0xFF
    if number == 1:
        board.memory[io.TCNT1H] = timer.count >> 8
    for channel in range(2):
        pin = 1 << OUTPUT_PINS[number, channel]
        override.levels = blend(override.levels, -timer.output[channel], pin)


@shared_kernel
def bring_up(board: AtmegaState, timer: Timer) -> None:
    """Count the timer on to the present."""
    clock, on_crystal = board.clock, uses_crystal(board, timer)
    present = clock.now if on_crystal else clock.ticks
    elapsed = max(present - timer.counted_to, 0)
    timer.counted_to = present
    if on_crystal:
        parts = timer.fraction + min(elapsed, 1 << 47) * WATCH_CRYSTAL_HZ if watch_crystal_runs(board) else 0
        elapsed, timer.fraction = parts // clock.hz, parts % clock.hz
    before = timer.prescaler
    if not prescaler_is_held(board, timer):
        timer.prescaler = before + elapsed & PRESCALER_MASK
    ticks = (before + elapsed >> timer.division) - (before >> timer.division)
    if ticks and (timer.source == IO_CLOCK or timer.source == CRYSTAL):
        show(board, timer, counter.count_on(timer, ticks))


@shared_kernel
def plan(board: AtmegaState, timer: Timer) -> None:
    """Set the event of a timer that is up to date for the next tick that might be seen."""
    clock, number = board.clock, timer.number
    cancel(clock, number)
    if number == 2:
        cancel(clock, WATCH_CRYSTAL)
    wanted = peek(board, io.TIMSK0 + number) | trigger_flags(board, io.TIFR0 + number)
    awaited = wanted & ~peek(board, io.TIFR0 + number)
    for channel in range(2):
        if timer.action[channel] != DISCONNECTED and pins_in(board, io.DDRB) >> OUTPUT_PINS[number, channel] & 1:
            awaited |= OCFA << channel
    if not awaited:
        return
    ticks = counter.quiet_ticks(timer, awaited) + 1
    pulses = (ticks << timer.division) - (timer.prescaler & (1 << timer.division) - 1)
    if timer.source == IO_CLOCK:
        after_ticks(clock, number, pulses)
    elif timer.source == CRYSTAL and watch_crystal_runs(board):
        after_cycles(clock, WATCH_CRYSTAL, -((timer.fraction - pulses * clock.hz) // WATCH_CRYSTAL_HZ))


@shared_kernel
def configure(board: AtmegaState, timer: Timer) -> None:
    """Take a timer's mode, clock and outputs from its registers, and plan its next event."""
    number, override = timer.number, board.pins.timers
    control_a, control_b = peek(board, CONTROL_A[number]), peek(board, CONTROL_A[number] + 1)
    mode = control_a & 3 | control_b >> 1 & 0xC
    timer.mode = mode if number == 1 else EIGHT_BIT_MODES[mode & 7]
    slope = SLOPES[timer.mode]
    if slope == PLAIN:
        counter.take_buffers(timer)
    if slope < counter.PHASE_CORRECT:
        timer.falling = 0
    for channel in range(2):
        action = control_a >> 6 - 2 * channel & 3
        if action == TOGGLE and slope != PLAIN and (channel or not timer.mode & TOP_IN_REGISTER):
            action = DISCONNECTED
        timer.action[channel] = action
        override.taken = blend(override.taken, -1 if action else 0, 1 << OUTPUT_PINS[number, channel])

    select, on_crystal = control_b & CLOCK_SELECT, uses_crystal(board, timer)
    timer.division = DIVISIONS[number, select]
    timer.counted_to = board.clock.now if on_crystal else board.clock.ticks
    unpowered = board.memory[io.PRR] & POWER_BIT[number] != 0 and not on_crystal
    if select == 0 or unpowered or (timer.division != 0 and prescaler_is_held(board, timer)):
        timer.source = STOPPED
    elif select >= FIRST_EXTERNAL and number != 2:
        timer.source = FALLING_EDGES + select - FIRST_EXTERNAL
    else:
        timer.source = CRYSTAL if on_crystal else IO_CLOCK
    plan(board, timer)


@shared_kernel
def bring_all_up(board: AtmegaState) -> None:
    for number in range(3):
        bring_up(board, timer_of(board, number))


@shared_kernel
def configure_all(board: AtmegaState) -> None:
    for number in range(3):
        configure(board, timer_of(board, number))


@kernel
def reset_prescalers(board: AtmegaState) -> None:
    """Carry out a write to GTCCR. With TSM the resets last, so that timers can be set up and then started together."""
    for number in range(3):
        timer = timer_of(board, number)
        if prescaler_is_held(board, timer):
            timer.prescaler = 0
    if not board.memory[io.GTCCR] & TSM:
        board.memory[io.GTCCR] = 0


@kernel
def put_word(board: AtmegaState, address: int, word: int) -> None:
    board.memory[address], board.memory[address + 1] = word & 0xFF, word >> 8


@kernel
def write_timer(board: AtmegaState, timer: Timer, address: int, value: int) -> None:
    """Carry out a write to a register of a timer that is up to date."""
    number = timer.number
    word = board.high_byte << 8 | value if number == 1 else value
    if io.TCNT1L <= address <= io.OCR1BH and address & 1:
        board.high_byte = value
    elif address == COUNT[number]:
        timer.count, timer.blocked = word, 1
    elif address == COMPARE[number, 0] or address == COMPARE[number, 1]:
        word &= TOPS[timer.mode] if TOPS[timer.mode] > 0 else 0xFFFF
        timer.buffer[0 if address == COMPARE[number, 0] else 1] = word
        if number == 1:
            put_word(board, address, word)
    elif address == io.ICR1L and TOPS[timer.mode] == FROM_ICR:
        timer.capture = word
        put_word(board, address, word)
    configure(board, timer)
    for channel in range(2):
        if address == FORCE[number] and value & FOCA >> channel and SLOPES[timer.mode] == PLAIN:
            counter.act_on_match(timer, channel)
    show(board, timer, 0)


@kernel
def read_timer(board: AtmegaState, timer: Timer, address: int) -> int:
    bring_up(board, timer)
    if address == io.TCNT1H or address == io.ICR1H:
        return board.high_byte
    if address == io.TCNT1L or address == io.ICR1L:
        board.high_byte = board.memory[address + 1]
    return peek(board, address)


@kernel
def count_edge(board: AtmegaState, timer: Timer, level: int) -> bool:
    """Note that the timer's clock pin has gone to this level, and return whether that counts."""
    counts = timer.source == FALLING_EDGES + level and not board.clock.stopped
    if counts:
        show(board, timer, counter.count_on(timer, 1))
    return counts


@shared_kernel
def capture_edge(board: AtmegaState, level: int) -> None:
    """Note that the input of timer 1's capture unit has gone to this level."""
    timer = board.timer1
    running = not board.clock.stopped and not board.memory[io.PRR] & io.PRTIM1
    if running and TOPS[timer.mode] != FROM_ICR and level == (board.memory[io.TCCR1B] & ICES1 != 0):
        bring_up(board, timer)
        timer.capture = timer.count
        put_word(board, io.ICR1L, timer.count)
        board.memory[io.TIFR1] |= ICF
