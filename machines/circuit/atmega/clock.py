"""The chip's clocks, and the events that are due on them.

Time is counted in the crystal's cycles. The I/O clock ticks at that rate divided by CLKPR, and stands still in every
sleep but idle. No peripheral does work on each cycle: it says when it next has something to do, and the processor runs
undisturbed until the earliest such time.

The processor does not even stop for a timer's event that can lead to no interrupt, such as an edge of plain PWM. A
program can tell of that only through a register, so it waits for the next hook, and is then handled at its own time.
"""

from machines.circuit.atmega.state import IO_UNITS, NEVER, TIMER2, UNITS, AtmegaState, Clock
from machines.jit.kernel import kernel

GUARD_TICKS = 4  # for which a guarded bit can be changed
FAR = 1 << 48  # more ticks than any event is ahead
LONGEST_WAIT = 1024  # in cycles. The changes that six PWM pins can make in this time fit into the log's margin


@kernel
def move_to(clock: Clock, cycle: int) -> None:
    if cycle > clock.now:
        if not clock.stopped:
            clock.ticks += (cycle >> clock.division) - (clock.now >> clock.division)
        clock.now = cycle


@kernel
def after_ticks(clock: Clock, unit: int, ticks: int) -> None:
    clock.due[unit] = clock.ticks + ticks


@kernel
def after_cycles(clock: Clock, unit: int, cycles: int) -> None:
    clock.due[unit] = clock.now + max(cycles, 1)


@kernel
def cancel(clock: Clock, unit: int) -> None:
    clock.due[unit] = NEVER


@kernel
def is_pending(clock: Clock, unit: int) -> bool:
    return clock.due[unit] != NEVER


@kernel
def is_due(clock: Clock, unit: int) -> bool:
    if unit < IO_UNITS:
        return clock.due[unit] <= clock.ticks and not clock.stopped
    return clock.due[unit] <= clock.now


@kernel
def cycles_in(clock: Clock, microseconds: int) -> int:
    return microseconds * clock.hz // 1_000_000


@kernel
def cycle_of_tick(clock: Clock, tick: int) -> int:
    if tick - clock.ticks >= FAR or clock.stopped:
        return NEVER
    return (clock.now >> clock.division) + max(tick - clock.ticks, 0) << clock.division


@kernel
def find_next_event(board: AtmegaState) -> None:
    """Work out when the next event is, and by when the processor must stop."""
    clock = board.clock
    tick = urgent_tick = cycle = NEVER
    for unit in range(IO_UNITS):
        tick = min(tick, clock.due[unit])
        if unit > TIMER2 or not board.unhurried_timers >> unit & 1:
            urgent_tick = min(urgent_tick, clock.due[unit])
    for unit in range(IO_UNITS, UNITS):
        cycle = min(cycle, clock.due[unit])
    board.next_stop = clock.next_event = min(cycle, cycle_of_tick(clock, tick))
    if urgent_tick > tick:
        board.next_stop = min(cycle, cycle_of_tick(clock, urgent_tick), clock.next_event + LONGEST_WAIT)
    board.cpu.stop_at = min(board.cpu.stop_at, board.next_stop)


@kernel
def ask_to_yield(board: AtmegaState) -> None:
    board.must_yield = 1
    board.cpu.stop_at = 0
