"""Reads the body of a value change dump, which is words with any white space between them.

#120        the time, in ticks of the timescale
1!          a value of one bit, and the code of its variable
b10x !      a vector. Bits that are left out on the left are 0, or x or z if the first that is given is
r1.5 !      a real; or with s, a string
$dumpvars   and others such: ordinary values follow, up to a $end. Any other keyword begins a comment
"""

from typing import Annotated

import numpy as np

from machines.circuit.changes import FLOATING, LOW
from machines.circuit.traces.characters import LOWER_CASE, NO_LEVEL, POINT, SPACE, ZERO, byte_at, is_digit, level_at
from machines.circuit.traces.collector import MOST_NETS, MOST_TICKS, Collector, end_instant, is_full, set_level
from machines.jit.kernel import Array, Record, entry, kernel, rarely

FINE, UNFINISHED, BAD_WORD, BAD_TIME, BACKWARDS, TOO_LATE, BAD_VECTOR, UNKNOWN_CODE = range(8)
SHORT_KEYS = 1 << 16  # those of the codes of one or two characters, which are looked up directly
_KEY_BASE, _KEY_MASK = 257, (1 << 54) - 1
_HASH, _DOLLAR, _VECTOR, _REAL, _STRING = b"#$brs"


class Dump(Record):
    """Variables are numbered by the order of their keys. A tap takes one bit of a variable to a net."""

    short_numbers: Annotated[Array, np.int32, SHORT_KEYS]  # by key, or -1
    tap_places: Annotated[Array, np.int32, MOST_NETS]  # counted from the right
    tap_nets: Annotated[Array, np.int32, MOST_NETS]
    tap_count: int
    unset_count: int  # the wires and buses that have had no value yet
    has_begun: int  # whether there has been a time or a value
    is_past_first_instant: int
    origin: int
    time: int
    is_in_comment: int
    was_off: int
    status: int


@kernel
def key_of(text: Array, start: int, end: int) -> int:
    """Return the number that stands for a word. It is exact for six characters, and a hash of any more."""
    key = 0
    for position in range(start, end):
        key = (key * _KEY_BASE + byte_at(text, position)) & _KEY_MASK
    return key


_END, _DUMPVARS, _DUMPALL, _DUMPON, _DUMPOFF = (
    key_of(word, 0, len(word)) for word in (b"$end", b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff")
)


@kernel
def _word_start(text: Array, position: int) -> int:
    while position < len(text) and byte_at(text, position) <= SPACE:
        position += 1
    return position


@kernel
def _word_end(text: Array, position: int) -> int:
    while position < len(text) and byte_at(text, position) > SPACE:
        position += 1
    return position


@kernel
def _number_of(dump: Dump, keys: Array, key: int) -> int:
    if key < SHORT_KEYS:
        return dump.short_numbers[key]
    low, count = 0, len(keys)
    while count > 1:
        half = count >> 1
        low += half if keys[low + half] <= key else 0
        count -= half
    return low if keys[low] == key else -1


@kernel
def _close_instant(dump: Dump, collector: Collector) -> None:
    if rarely(not dump.is_past_first_instant):
        dump.is_past_first_instant = 1
        dump.origin = 0 if dump.unset_count else dump.time
    end_instant(collector, dump.time - dump.origin)


@kernel
def _take_time(dump: Dump, collector: Collector, text: Array, start: int, end: int) -> int:
    time, position = 0, start
    while position < end and is_digit(byte_at(text, position)):
        if rarely(time >= MOST_TICKS // 10):
            return TOO_LATE
        time = time * 10 + (byte_at(text, position) - ZERO)
        position += 1
    if position == start:
        return BAD_TIME
    if rarely(position < end and byte_at(text, position) == POINT):  # a script may write 120.0
        position += 1
        while position < end and byte_at(text, position) == ZERO:
            position += 1
    if position < end:
        return BAD_TIME
    if time < dump.time:
        return BACKWARDS
    if dump.has_begun and time > dump.time:
        _close_instant(dump, collector)
    if dump.is_past_first_instant and time - dump.origin > collector.latest_tick:
        return TOO_LATE
    dump.has_begun, dump.time = 1, time
    return FINE


@kernel
def _take_keyword(dump: Dump, collector: Collector, key: int) -> None:
    if key == _DUMPOFF:
        dump.was_off = 1
        for net in range(dump.tap_count):
            set_level(collector, net, FLOATING)
    elif key != _END and key != _DUMPVARS and key != _DUMPALL and key != _DUMPON:
        dump.is_in_comment = 1


@kernel
def _first_bit(text: Array, start: int) -> int:
    """PyMTL writes b0b10 for b10. The text finishes with white space, so the byte after a 0 is there."""
    return start + 3 if byte_at(text, start + 1) == ZERO and byte_at(text, start + 2) == _VECTOR else start + 1


@kernel
def _are_bits(text: Array, start: int, end: int) -> bool:
    levels = 0
    for position in range(start, end):
        levels |= level_at(text, position)
    return levels < NO_LEVEL


@kernel
def _take_bits(dump: Dump, collector: Collector, text: Array, start: int, end: int, taps: tuple[int, int]) -> None:
    padding = FLOATING if level_at(text, start) == FLOATING else LOW
    for tap in range(taps[0], taps[1]):
        position = end - 1 - dump.tap_places[tap]
        set_level(collector, dump.tap_nets[tap], level_at(text, position) if position >= start else padding)


@entry
def scan(dump: Dump, collector: Collector, text: Array, keys: Array, first_taps: Array, is_unset: Array) -> int:
    """Read until the text ends, the collector is full, or `dump.status` tells why not. Return how far that is."""
    end = 0
    dump.status = FINE
    while True:
        start = _word_start(text, end)
        if start == len(text) or is_full(collector):
            return start
        end = _word_end(text, start)
        first = byte_at(text, start)
        if rarely(dump.is_in_comment != 0):
            dump.is_in_comment = key_of(text, max(start, end - 4), end) != _END
        elif first == _HASH:
            dump.status = _take_time(dump, collector, text, start + 1, end)
        elif rarely(first == _DOLLAR):
            _take_keyword(dump, collector, key_of(text, start, end))
        else:
            kind = first | LOWER_CASE
            if level_at(text, start) != NO_LEVEL:
                value_start, value_end = start, start + 1
            elif kind == _VECTOR and _are_bits(text, _first_bit(text, start), end):
                value_start, value_end = _first_bit(text, start), end
            elif kind == _REAL or kind == _STRING:
                value_start, value_end = end, end
            else:
                dump.status = BAD_VECTOR if kind == _VECTOR else BAD_WORD
                return start
            code = _word_start(text, value_end)
            if code == len(text):
                dump.status = UNFINISHED
                return start
            end = _word_end(text, code)
            number = _number_of(dump, keys, key_of(text, code, end))
            if number < 0:
                dump.status = UNKNOWN_CODE
                return code
            if rarely(not dump.is_past_first_instant):
                dump.has_begun = 1
                dump.unset_count -= is_unset[number]
                is_unset[number] = 0
            if value_start < value_end:
                _take_bits(dump, collector, text, value_start, value_end, (first_taps[number], first_taps[number + 1]))
        if dump.status != FINE:
            return start


@entry
def finish(dump: Dump, collector: Collector) -> None:
    _close_instant(dump, collector)
