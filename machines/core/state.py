"""All that a machine is at one instant, by name: copied out, checked, and put back."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from machines.jit.kernel import PRESENT, TRANSIENT, Record, UpTo, Within

Kind = TypeVar("Kind")
ANY_NUMBER = Within(-(2**62), 2**62)
MOST_DRIFT = 10**7  # cycles between a machine's time and that of its parts


class Unsound(Exception):
    """A saved state is one that no machine could have got into."""


def expect(value: object, kind: type[Kind], what: str) -> Kind:
    if type(value) is not kind:
        raise Unsound(f"{what} is missing, or of the wrong kind")
    return value


class State(NamedTuple):
    fields: Mapping[str, NDArray[Any]]
    loose: Mapping[str, Any]  # what is in no record, in JSON's types


class Field(NamedTuple):
    live: NDArray[Any]  # a view of the record
    limits: Within
    present: bool  # whether it is a count of cycles that keeps up with the machine's time
    length: NDArray[Any] | None  # the field that counts the items in use

    @property
    def used(self) -> NDArray[Any]:
        return self.live if self.length is None else self.live[: self.length]

    def assign(self, values: NDArray[Any]) -> None:
        """Store `values`, and zero any items that fall out of use. An array must be assigned before its length."""
        if self.length is None:
            self.live[...] = values
        else:
            self.used[len(values) :] = 0
            self.live[: len(values)] = values

    def check(self, name: str, now: float) -> None:
        low, high = (now - MOST_DRIFT, now + MOST_DRIFT) if self.present else self.limits
        if not np.all((low <= self.used) & (self.used <= high)):
            raise Unsound(f"{name} is out of range")


def _record_types(base: type[Record] = Record) -> Iterator[type[Record]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _record_types(kind)


def _fields(prefix: str, view: NDArray[Any]) -> Iterator[tuple[str, Field]]:
    kind = next(kind for kind in _record_types() if kind.layout() == view.dtype)
    for name, marks in kind.marks().items():
        if TRANSIENT in marks:
            continue
        if view[name].dtype.names:
            yield from _fields(f"{prefix}.{name}", view[name])
        else:
            limits = next((mark for mark in marks if isinstance(mark, Within)), ANY_NUMBER)
            count = next((view[mark.field] for mark in marks if isinstance(mark, UpTo)), None)
            yield f"{prefix}.{name}", Field(view[name], limits, PRESENT in marks, count)


def fields_of(records: Mapping[str, Any]) -> dict[str, Field]:
    """Return every field by a name such as `board.cpu.pc`. Arrays that have a length come before that length."""
    found = [field for name, record in records.items() for field in _fields(name, record.base.reshape(()))]
    return dict(sorted(found, key=lambda item: item[1].length is None))
