"""Where every reader's kernel puts the levels that it finds. They come out as packed changes, an instant at a time."""

from fractions import Fraction
from typing import Annotated

import numpy as np

from machines.circuit.changes import FLOATING, LATEST_TIME, NET_SHIFT, NEW_INSTANT, TIME_SHIFT
from machines.jit.kernel import Array, Record, kernel

MOST_NETS = 4096
BLOCK_CHANGES = 1 << 15  # a kernel returns once it has this many
MOST_TICKS = 9 * 10**18
TOO_LONG = f"a trace can last {LATEST_TIME // (3600 * 10**9)} hours at most"
_MILLISECOND_NS = 1_000_000


class Collector(Record):
    tick_numerator: int  # a tick of the file's clock lasts this fraction of a nanosecond
    tick_denominator: int
    latest_tick: int
    levels: Annotated[Array, np.uint8, MOST_NETS]  # as the last instant left them
    new_levels: Annotated[Array, np.uint8, MOST_NETS]
    is_touched: Annotated[Array, np.uint8, MOST_NETS]
    touched: Annotated[Array, np.int16, MOST_NETS]  # the nets that have been set in this instant
    touched_count: int
    changes: Annotated[Array, np.int64, BLOCK_CHANGES + 2 * MOST_NETS]  # with room for the last two instants
    count: int
    millisecond_end_ns: int
    instants_in_millisecond: int
    most_in_a_millisecond: int


def is_usable_tick(tick_ns: Fraction) -> bool:
    """Whether `nanoseconds` can count in such ticks without overflow."""
    return 0 < tick_ns.numerator * tick_ns.denominator < MOST_TICKS


def new_collector(tick_ns: Fraction) -> Collector:
    collector = Collector.zeroed()
    collector.tick_numerator, collector.tick_denominator = tick_ns.as_integer_ratio()
    collector.latest_tick = min(LATEST_TIME // tick_ns, MOST_TICKS)
    collector.levels[:] = collector.new_levels[:] = FLOATING
    return collector


@kernel
def nanoseconds(collector: Collector, ticks: int) -> int:
    numerator, denominator = collector.tick_numerator, collector.tick_denominator
    if denominator == 1:
        return ticks * numerator
    return ticks // denominator * numerator + ticks % denominator * numerator // denominator


@kernel
def set_level(collector: Collector, net: int, level: int) -> None:
    collector.new_levels[net] = level
    if not collector.is_touched[net]:
        collector.is_touched[net] = 1
        collector.touched[collector.touched_count] = net
        collector.touched_count += 1


@kernel
def _count_instant(collector: Collector, time_ns: int) -> None:
    if time_ns >= collector.millisecond_end_ns:
        collector.millisecond_end_ns = (time_ns // _MILLISECOND_NS + 1) * _MILLISECOND_NS
        collector.instants_in_millisecond = 0
    collector.instants_in_millisecond += 1
    if collector.instants_in_millisecond > collector.most_in_a_millisecond:
        collector.most_in_a_millisecond = collector.instants_in_millisecond


@kernel
def end_instant(collector: Collector, ticks: int) -> None:
    """Give a change to each net that this instant leaves at another level than it found it."""
    first = count = collector.count
    for index in range(collector.touched_count):
        net = collector.touched[index]
        level = collector.new_levels[net]
        collector.changes[count] = np.int64(net) << NET_SHIFT | np.int64(level)
        count += level != collector.levels[net]
        collector.levels[net] = level
        collector.is_touched[net] = 0
    collector.touched_count = 0
    if count > first:
        time_ns = nanoseconds(collector, ticks)
        for index in range(first, count):
            collector.changes[index] |= time_ns << TIME_SHIFT
        collector.changes[first] |= NEW_INSTANT
        collector.count = count
        _count_instant(collector, time_ns)


@kernel
def is_full(collector: Collector) -> bool:
    return collector.count >= BLOCK_CHANGES
