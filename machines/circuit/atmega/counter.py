"""How a timer counts, compares and makes its waveforms. `timers.py` has the registers and clocks round this.

    slope              counts               overflow flag   takes the buffered compare values
    PLAIN              up, to TOP or MAX    at MAX          at once: the normal and CTC modes
    FAST               up to TOP            at TOP          at TOP
    PHASE_CORRECT      up to TOP and down   at BOTTOM       at TOP
    FREQUENCY_CORRECT  up to TOP and down   at BOTTOM       at BOTTOM

Whatever happens "at" a count happens on the tick that leaves it. A counter that is above TOP goes on to MAX and wraps.
The tick after a write to the counter has no matches, not even with a TOP that is in a register.

Most ticks do nothing but count, so they are taken in one stride, and so are whole periods that repeat.
"""

import numpy as np

from machines.circuit.atmega.state import Timer
from machines.jit.kernel import kernel, shared_kernel

TOV, OCFA, OCFB, ICF = 0x01, 0x02, 0x04, 0x20  # the flags, and likewise their interrupts' enable bits
DISCONNECTED, TOGGLE, CLEAR, SET = range(4)  # what a match does to an output. In PWM, a match on the way up
PLAIN, FAST, PHASE_CORRECT, FREQUENCY_CORRECT = range(4)
FROM_OCRA, FROM_ICR = -1, -2
_MODES = (
    (PLAIN, 0xFFFF),
    *((PHASE_CORRECT, top) for top in (0xFF, 0x1FF, 0x3FF)),
    (PLAIN, FROM_OCRA),
    *((FAST, top) for top in (0xFF, 0x1FF, 0x3FF)),
    *((slope, top) for slope in (FREQUENCY_CORRECT, PHASE_CORRECT) for top in (FROM_ICR, FROM_OCRA)),
    (PLAIN, FROM_ICR),
    (PLAIN, 0xFFFF),  # reserved
    (FAST, FROM_ICR),
    (FAST, FROM_OCRA),
)
SLOPES, TOPS = np.array([slope for slope, _ in _MODES]), np.array([top for _, top in _MODES])
SETTLED_LAPS = 3  # after so many, the buffers have been taken and a whole period has raised its flags


@kernel
def highest(timer: Timer) -> int:
    return 0xFFFF if timer.number == 1 else 0xFF


@kernel
def top_of(timer: Timer) -> int:
    top = TOPS[timer.mode]
    if top < 0:
        top = timer.compare[0] if top == FROM_OCRA else timer.capture
    return top & highest(timer)


@kernel
def take_buffers(timer: Timer) -> None:
    timer.compare[0], timer.compare[1] = timer.buffer[0], timer.buffer[1]


@kernel
def act_on_match(timer: Timer, channel: int) -> None:
    action = timer.action[channel]
    if action == TOGGLE:
        timer.output[channel] ^= 1
    elif action != DISCONNECTED:
        timer.output[channel] = (action - CLEAR) ^ timer.falling


@kernel
def act_at_top(timer: Timer, slope: int) -> None:
    """Begin a fast PWM's pulse. With two slopes, make up for a match that was missed, to keep the pulse symmetrical."""
    for channel in range(2):
        action, compare = timer.action[channel], timer.compare[channel]
        if action >= CLEAR:
            if slope == FAST or compare == timer.count:
                timer.output[channel] = SET - action
            elif compare < timer.count:
                timer.output[channel] = action - CLEAR


@kernel
def tick(timer: Timer) -> tuple[int, bool]:
    """Count once. Return the flags that this raises, and whether the count was at TOP."""
    slope, count, flags = SLOPES[timer.mode], timer.count, 0
    if count == 0:
        flags, timer.falling = TOV if slope >= PHASE_CORRECT else 0, 0
        if slope == FREQUENCY_CORRECT:
            take_buffers(timer)
    at_top = count == top_of(timer) and timer.falling == 0 and (timer.blocked == 0 or TOPS[timer.mode] > 0)
    if at_top and slope >= PHASE_CORRECT:
        timer.falling = 1
    for channel in range(2):
        if count == timer.compare[channel] and not timer.blocked:
            flags |= OCFA << channel
            act_on_match(timer, channel)
    if (slope == PLAIN and count == highest(timer)) or (slope == FAST and at_top):
        flags |= TOV
    if at_top:
        if TOPS[timer.mode] == FROM_ICR:
            flags |= ICF
        if slope == FAST or slope == PHASE_CORRECT:
            take_buffers(timer)
        if slope != PLAIN:
            act_at_top(timer, slope)
    if timer.falling:
        timer.count = max(count - 1, 0)
    else:
        timer.count = 0 if at_top else count + 1 & highest(timer)
    timer.blocked = 0
    return flags, at_top


@kernel
def quiet_ticks(timer: Timer, matches: int) -> int:
    """Return how many of the next ticks will only count, if none but these flags' matches are of interest."""
    count = timer.count
    if timer.falling or (count == 0 and SLOPES[timer.mode] >= PHASE_CORRECT):
        quiet, direction = count, -1
    else:
        top = top_of(timer)
        quiet, direction = max((top if count <= top else highest(timer)) - count, 0), 1
    for channel in range(2):
        distance = (timer.compare[channel] - count) * direction
        if matches & OCFA << channel and 0 <= distance < quiet:
            quiet = distance
    return quiet


@shared_kernel
def count_on(timer: Timer, ticks: int) -> int:
    """Count so many ticks, and return the flags that they raise."""
    flags = laps = 0
    while ticks > 0:
        quiet = min(quiet_ticks(timer, OCFA | OCFB), ticks)
        if quiet:
            timer.count += -quiet if timer.falling else quiet
            timer.blocked = 0
            ticks -= quiet
        if ticks == 0:
            break
        raised, at_top = tick(timer)
        flags |= raised
        ticks -= 1
        laps += at_top
        if at_top and laps == SETTLED_LAPS:
            period = max(2 * top_of(timer), 1) if SLOPES[timer.mode] >= PHASE_CORRECT else top_of(timer) + 1
            ticks %= 2 * period  # an output that toggles takes two periods to repeat
    return flags
