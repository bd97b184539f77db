"""Reads the rows of a logic analyser's table: a time, and then a 0, a 1 or an X for each channel.

A time is a decimal number, such as -0.000125 or 1,25e-4, or a date, such as 2024-02-29T23:59:59.000125+01:00. A float
would lose the nanoseconds of a date, so a time is a pair: whole units, and millionths of millionths of one.
"""

from typing import Annotated

import numpy as np

from machines.circuit.traces.characters import LOWER_CASE, NO_LEVEL, POINT, SPACE, ZERO, byte_at, is_digit, level_at
from machines.circuit.traces.collector import MOST_NETS, Collector, end_instant, is_full, set_level
from machines.jit.kernel import Array, Record, entry, kernel, rarely

FINE, BAD_TIME, BACKWARDS, TOO_LATE, BAD_LEVEL, TOO_FEW, TOO_MANY = range(7)
FRACTION_DIGITS = 12
_WHOLE_DIGITS = 18
_POWERS = 10 ** np.arange(_WHOLE_DIGITS, dtype=np.int64)
_NO_TIME = (0, -(10**_WHOLE_DIGITS))
_LINE_FEED, _RETURN, _QUOTE, _PLUS, _MINUS, _COMMA, _COLON, _E, _Z = b'\n\r"+-,:ez'
_DATE_LENGTH = len("2024-02-29T23:59:59")
_DAY_S = 86400


class Table(Record):
    separator: int
    has_times: int  # if not, each row is a tick
    has_split_times: int  # whether the decimal mark is the separator too
    ticks_in_unit: int
    latest_unit: int  # beyond which the ticks might overflow
    column_count: int  # without the time
    is_wanted: Annotated[Array, np.uint8, MOST_NETS]  # by column
    columns: Annotated[Array, np.uint16, MOST_NETS]  # by net
    net_count: int
    row_levels: Annotated[Array, np.uint8, MOST_NETS]  # by column
    row_count: int
    first_whole: int
    first_fraction: int
    time: int  # in ticks from the first row
    status: int
    column: int  # where the status arose


@kernel
def _ends_line(byte: int) -> bool:
    return byte == _LINE_FEED or byte == _RETURN


@kernel
def _field_end(table: Table, text: Array, position: int) -> int:
    """The text finishes with the end of a line, which stops every search."""
    is_quoted = False
    while not _ends_line(byte_at(text, position)) and (is_quoted or byte_at(text, position) != table.separator):
        is_quoted ^= byte_at(text, position) == _QUOTE
        position += 1
    return position


@kernel
def _trimmed(text: Array, start: int, end: int) -> tuple[int, int]:
    while start < end and (byte_at(text, start) <= SPACE or byte_at(text, start) == _QUOTE):
        start += 1
    while start < end and (byte_at(text, end - 1) <= SPACE or byte_at(text, end - 1) == _QUOTE):
        end -= 1
    return start, end


@kernel
def _digits_end(text: Array, position: int) -> int:
    while is_digit(byte_at(text, position)):
        position += 1
    return position


@kernel
def _integer(text: Array, start: int, end: int) -> int:
    """Return the value of a few digits, or -1 if they are not that."""
    value = 0
    for position in range(start, end):
        if not is_digit(byte_at(text, position)):
            return -1
        value = value * 10 + (byte_at(text, position) - ZERO)
    return value if 0 < end - start <= 4 else -1


@kernel
def _decimal(text: Array, start: int, end: int) -> tuple[int, int]:
    sign = -1 if byte_at(text, start) == _MINUS else 1
    start += byte_at(text, start) == _MINUS or byte_at(text, start) == _PLUS
    point = digits_end = _digits_end(text, start)
    if point < end and (byte_at(text, point) == POINT or byte_at(text, point) == _COMMA):
        digits_end = _digits_end(text, point + 1)
    if point == start and digits_end <= point + 1:
        return _NO_TIME
    place = point - start - 1  # the power of ten of the first digit
    if rarely(digits_end < end):
        if byte_at(text, digits_end) | LOWER_CASE != _E:
            return _NO_TIME
        mark = byte_at(text, digits_end + 1)
        exponent = _integer(text, digits_end + 1 + (mark == _MINUS or mark == _PLUS), end)
        if exponent < 0:
            return _NO_TIME
        place += -exponent if mark == _MINUS else exponent
    if place >= _WHOLE_DIGITS:
        return _NO_TIME
    whole = fraction = 0
    for position in range(start, digits_end):
        if position != point:
            digit = byte_at(text, position) - ZERO
            if place >= 0:
                whole += digit * _POWERS[place]
            elif place >= -FRACTION_DIGITS:
                fraction += digit * _POWERS[place + FRACTION_DIGITS]
            elif place == -FRACTION_DIGITS - 1:
                fraction += digit >= 5
            place -= 1
    return sign * whole, sign * fraction


@kernel
def _day_number(year: int, month: int, day: int) -> int:
    """Count in years that begin with March, so that a leap day comes last."""
    year -= month < 3
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * ((month + 9) % 12) + 2) // 5 + day


@kernel
def _zone_start(text: Array, start: int, end: int) -> int:
    while (
        start < end
        and byte_at(text, start) != _PLUS
        and byte_at(text, start) != _MINUS
        and byte_at(text, start) | LOWER_CASE != _Z
    ):
        start += 1
    return start


@kernel
def _minute_of(text: Array, start: int, zone: int, end: int) -> int:
    """Return the second at which a date's minute begins, in universal time, or -1."""
    year, month = _integer(text, start, start + 4), _integer(text, start + 5, start + 7)
    day, hour = _integer(text, start + 8, start + 10), _integer(text, start + 11, start + 13)
    minute = _integer(text, start + 14, start + 16)
    zone_hours = zone_minutes = 0
    if end - zone >= 3:
        zone_hours = _integer(text, zone + 1, zone + 3)
        zone_minutes = _integer(text, end - 2, end) if end - zone >= 5 else 0
    if year | month | day | hour | minute | zone_hours | zone_minutes < 0:
        return -1
    ahead = (zone_hours * 60 + zone_minutes) * (-1 if byte_at(text, zone) == _MINUS else 1)
    return _day_number(year, month, day) * _DAY_S + (hour * 60 + minute - ahead) * 60


@kernel
def _time(text: Array, start: int, end: int) -> tuple[int, int]:
    minute = 0
    if end - start >= _DATE_LENGTH and byte_at(text, start + 4) == _MINUS and byte_at(text, start + 16) == _COLON:
        zone = _zone_start(text, start + _DATE_LENGTH, end)
        minute = _minute_of(text, start, zone, end)
        start, end = start + _DATE_LENGTH - 2, zone
    if start == end or minute < 0:
        return _NO_TIME
    whole, fraction = _decimal(text, start, end)
    return minute + whole, fraction


@kernel
def _ticks(table: Table, collector: Collector, text: Array, start: int, end: int) -> int:
    """Return a time in ticks from the first row's, or set the status."""
    start, end = _trimmed(text, start, end)
    whole, fraction = _time(text, start, end)
    if not table.row_count:
        table.first_whole, table.first_fraction = whole, fraction
    units = whole - table.first_whole
    ticks = units * table.ticks_in_unit + (fraction - table.first_fraction if table.ticks_in_unit > 1 else 0)
    if fraction == _NO_TIME[1]:
        table.status = BAD_TIME
    elif units > table.latest_unit or (units >= -2 and ticks > collector.latest_tick):
        table.status = TOO_LATE
    elif units < -2 or ticks < table.time:
        table.status = BACKWARDS
    return ticks


@kernel
def _read_levels(table: Table, text: Array, end: int) -> int:
    """Read the fields that follow the separator at `end`. Return where the line ends, or the fault begins."""
    for column in range(table.column_count):
        start = end + 1
        end = _field_end(table, text, start)
        table.column = column
        if _ends_line(byte_at(text, end)) and column + 1 < table.column_count:
            table.status = TOO_FEW
            return end
        if table.is_wanted[column]:
            first, last = _trimmed(text, start, end)
            if last - first != 1 or level_at(text, first) == NO_LEVEL:
                table.status = BAD_LEVEL
                return start
            table.row_levels[column] = level_at(text, first)
    while not _ends_line(byte_at(text, end)):
        if byte_at(text, end) > SPACE and byte_at(text, end) != table.separator:
            table.status = TOO_MANY
            return end
        end += 1
    return end


@kernel
def _next_row(table: Table, text: Array, position: int) -> int:
    """Pass over blank lines, and the rows of bare separators that a spreadsheet leaves."""
    start = position
    while position < len(text) and (byte_at(text, position) <= SPACE or byte_at(text, position) == table.separator):
        position += 1
        if _ends_line(byte_at(text, position - 1)):
            start = position
    return start


@entry
def scan(table: Table, collector: Collector, text: Array) -> int:
    """Read whole lines until they end, the collector is full, or `table.status` tells why not. Return how far."""
    end = 0
    table.status = FINE
    while True:
        start = _next_row(table, text, end)
        if start == len(text) or is_full(collector):
            return start
        end, time = start - 1, table.row_count
        if table.has_times:
            end = _field_end(table, text, start)
            if table.has_split_times and not _ends_line(byte_at(text, end)):
                end = _field_end(table, text, end + 1)
            time = _ticks(table, collector, text, start, end)
            if table.status == FINE and _ends_line(byte_at(text, end)):
                table.status, table.column = TOO_FEW, -1
            if table.status != FINE:
                return start
        end = _read_levels(table, text, end)
        if table.status != FINE:
            return end
        if time > table.time:
            end_instant(collector, table.time)
        table.time = time
        table.row_count += 1
        for net in range(table.net_count):
            level = table.row_levels[table.columns[net]]
            if level != collector.new_levels[net]:
                set_level(collector, net, level)


@entry
def finish(table: Table, collector: Collector) -> None:
    end_instant(collector, table.time)
