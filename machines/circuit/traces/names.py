"""The names of a trace's signals, and what a name in a circuit's file stands for.

A simulator can declare a million of them. They are kept in a temporary SQLite database, which moves to the disk when
it outgrows two megabytes.
"""

import functools
import itertools
import re
import sqlite3
import sys
import weakref
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from machines.circuit.traces.collector import MOST_NETS
from machines.errors import InputError

MOST_LISTED = 1000
WIDEST_BUS = 1 << 24
_MOST_RIVALS = 8  # that the message about an ambiguous name lists
_BRACKETED_BIT = re.compile(r"(.+?) ?[\[(](-?[0-9]{1,9})[\])]")
_NUMBER = re.compile(r"0|[1-9][0-9]*")

_Reading = list[tuple[str, int | None]]  # names to look for, each with the index of one bit if only that is meant


class Variable(NamedTuple):
    """A wire, a bus, or a part of a bus."""

    name: str  # with its scopes, joined by dots
    channel: int  # where the file keeps its values. Aliases share one
    left: int | None = None  # the index of the bit that is written first, unless it is a plain wire
    right: int | None = None

    def indexes(self) -> range:
        if self.left is None or self.right is None:
            return range(0)
        return range(min(self.left, self.right), max(self.left, self.right) + 1)

    def signal(self, index: int = 0) -> int:
        return self.channel * WIDEST_BUS + abs(index - (self.right or 0))


def channel_and_place(signal: int) -> tuple[int, int]:
    """Return where a signal's values are kept, and how many bits lie to its right there."""
    return divmod(signal, WIDEST_BUS)


def _loosely(name: str) -> str:
    return name.casefold().replace(" ", "").replace("_", "")


def _key(name: str) -> str:
    """Return what all spellings of a name have in common, backwards, so that an index can find it by its ending."""
    return _loosely(f".{name}")[::-1]


def _as_bits(name: str) -> _Reading:
    """Return each bus and index that a name could mean: `d12` is bit 12 of `d`, or bit 2 of `d1`."""
    if match := _BRACKETED_BIT.fullmatch(name):
        return [(match[1], int(match[2]))]
    cuts = [cut for cut in range(max(1, len(name) - 9), len(name)) if _NUMBER.fullmatch(name, cut)]
    return [(name[:cut].removesuffix("."), int(name[cut:])) for cut in cuts]


def _meanings(parts: list[Variable], index: int | None) -> list[tuple[int, ...]]:
    """Return the signals of one bit, or else of all, of the variables of one full name. Twins give several answers."""
    if index is not None:
        return [(part.signal(index),) for part in parts if index in part.indexes()]
    if sum(len(part.indexes()) for part in parts) > MOST_NETS:
        raise InputError(f"{parts[0].name} has more than {MOST_NETS} bits. Name those that are wanted")
    wires: list[tuple[int, ...]] = [(part.signal(),) for part in parts if not part.indexes()]
    bits = sorted((bit, part.signal(bit)) for part in parts for bit in part.indexes())
    if len(dict(bits)) < len(bits):
        return wires + [tuple(map(part.signal, part.indexes())) for part in parts if part.indexes()]
    return [*wires, tuple(signal for _, signal in bits)] if bits else wires


def _endings(full_name: str) -> Iterator[str]:
    """Yield a name with more and more of its scopes. The dot in a name such as `P1.3` begins none."""
    for dot in reversed(list(re.finditer(r"\.(?=\D)", full_name))):
        yield full_name[dot.end() :]


def _range_of(parts: list[Variable]) -> str:
    ranges = [part.indexes() for part in parts if part.indexes()]
    if not ranges:
        return ""
    low, high = min(indexes[0] for indexes in ranges), max(indexes[-1] for indexes in ranges)
    return f"[{high}..{low}]" if high > low else f"[{low}]"


def _ambiguous(name: str, rivals: list[str]) -> InputError:
    if len(set(rivals)) == 1:
        return InputError(f"the trace has several signals named {rivals[0]}. Give each a name of its own")
    listed = sorted(set(rivals[:_MOST_RIVALS])) + (["others"] if len(rivals) > _MOST_RIVALS else [])
    return InputError(f"{name} could be {', '.join(listed[:-1])} or {listed[-1]} in the trace. Say which")


class Names:
    def __init__(self, variables: Iterable[Variable]) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._database.close)
        rows = ((_key(variable.name), *variable) for variable in variables)
        with self._database:
            self._database.execute("CREATE TABLE variables (key, name, channel, left_index, right_index)")
            self._database.executemany("INSERT INTO variables VALUES (?, ?, ?, ?, ?)", rows)
            self._database.execute("CREATE INDEX by_key ON variables (key, name)")

    def find(self, name: str) -> list[int]:
        """Return the signals that a name stands for, by the strictest reading of it that finds any."""
        spellings: tuple[Callable[[str], str], ...] = str, str.casefold, _loosely
        readings: tuple[_Reading, ...] = [(name, None)], _as_bits(name)
        for spell, reading, in_full in itertools.product(spellings, readings, (True, False)):
            found: dict[tuple[int, ...], str] = {}
            for signals, full_name in self._matches(reading, spell, in_full):
                found.setdefault(signals, full_name)
                if len(found) > _MOST_RIVALS:
                    break
            if len(found) > 1:
                raise _ambiguous(name, list(found.values()))
            if found:
                return list(*found)
        return []

    def shortest(self) -> list[str]:
        """Return the shortest name that is enough for each wire or bus, up to MOST_LISTED, in the file's order."""

        @functools.cache
        def meaning(name: str) -> int | None:
            try:
                return hash(tuple(self.find(name)))
            except InputError:
                return None

        full_names: dict[str, None] = {}
        for (full_name,) in self._database.execute("SELECT name FROM variables ORDER BY rowid"):
            full_names[full_name] = None
            if len(full_names) == MOST_LISTED:
                break
        names = []
        for full_name in full_names:
            wanted = meaning(full_name)
            enough = (name for name in _endings(full_name) if wanted is not None and meaning(name) == wanted)
            names.append(next(enough, full_name) + _range_of(self._parts(full_name)))
        return list(dict.fromkeys(names))

    def _parts(self, full_name: str) -> list[Variable]:
        rows = self._database.execute(
            "SELECT DISTINCT name, channel, left_index, right_index FROM variables WHERE key = ? AND name = ? LIMIT ?",
            (_key(full_name), full_name, MOST_NETS + 1),
        )
        return [Variable(*row) for row in rows]

    def _matches(
        self, reading: _Reading, spell: Callable[[str], str], in_full: bool
    ) -> Iterator[tuple[tuple[int, ...], str]]:
        for name, index in reading:
            keys = _key(name), _key(name) + ("" if in_full else chr(sys.maxunicode))
            rows = self._database.execute("SELECT DISTINCT key, name FROM variables WHERE key BETWEEN ? AND ?", keys)
            for _, full_name in rows:
                if spell(f".{full_name}").endswith(spell(f".{name}")):
                    for signals in _meanings(self._parts(full_name), index):
                        yield signals, full_name if index is None else f"{full_name}[{index}]"
