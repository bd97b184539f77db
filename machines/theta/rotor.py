"""The motor, and the disc that it turns.

Position is counted in arcs, the fine angles into which the panel's light is sorted. Arc 0 begins at the
home mark, and the count rises as the disc turns clockwise, seen from above.
"""

import math
from typing import Annotated

from machines.jit.kernel import PRESENT, Array, Record, Within, entry, kernel

ARCS_PER_DEGREE = 1
ARCS_PER_TURN = 360 * ARCS_PER_DEGREE
SLOTS = 180  # the stretches of two degrees between one interrupt and the next
MAX_RPM = 3000
PUSH_S = 0.001  # how often the speed is brought nearer to the set speed
SPIN_UP_S = 0.9  # the time constant of motor and disc together: a guess
FRICTION_RPM_PER_S = 12.0  # which brings it to its set speed, or to rest, in a finite time


class Rotor(Record):
    """The disc's speed and position.

    The speed changes only once in each PUSH_S, so how time is cut into ticks makes no difference.
    """

    rpm: Annotated[float, Within(0, MAX_RPM)]
    set_rpm: Annotated[float, Within(0, MAX_RPM)]
    arc: Annotated[int, Within(0, ARCS_PER_TURN - 1)]
    fraction: Annotated[float, Within(0, 1)]  # how much of that arc had gone by at cycle `since`
    since: Annotated[float, PRESENT]
    pushed_at: Annotated[float, PRESENT]


def most_slices(ticks: int, seconds: float) -> int:
    """Return the most slices that `turn` can make of this many ticks, which last `seconds` in all."""
    return ticks + math.ceil(MAX_RPM / 60 * ARCS_PER_TURN * seconds) + 2


@kernel
def push(rotor: Rotor) -> None:
    lag = rotor.set_rpm - rotor.rpm
    step = (abs(lag) / SPIN_UP_S + FRICTION_RPM_PER_S) * PUSH_S
    rotor.rpm = rotor.set_rpm if abs(lag) <= step else rotor.rpm + math.copysign(step, lag)


@entry
def turn(rotor: Rotor, tick_ends: Array, clock_hz: float, ends: Array, arcs: Array) -> int:
    """Turn through the ticks, ending a slice at each tick and each arc. Return the number of slices."""
    count = tick = 0
    while tick < len(tick_ends):
        arcs_per_cycle = rotor.rpm / 60 * ARCS_PER_TURN / clock_hz
        arc_ends = rotor.since + (1 - rotor.fraction) / arcs_per_cycle if arcs_per_cycle else math.inf
        next_push = rotor.pushed_at + PUSH_S * clock_hz
        if tick_ends[tick] <= min(arc_ends, next_push):
            ends[count], arcs[count] = tick_ends[tick], rotor.arc
            count += 1
            tick += 1
        elif arc_ends <= next_push:
            if len(ends) - count > len(tick_ends) - tick:  # keep room for the ticks that are left
                ends[count], arcs[count] = arc_ends, rotor.arc
                count += 1
            rotor.arc = (rotor.arc + 1) % ARCS_PER_TURN
            rotor.fraction = 0
            rotor.since = arc_ends
        else:
            rotor.fraction = min(max(rotor.fraction + arcs_per_cycle * (next_push - rotor.since), 0), 1)
            rotor.since = rotor.pushed_at = next_push
            push(rotor)
    return count
