"""The recent past of a machine, for rewinding."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from machines.core.machine import Machine
from machines.core.state import State

INTERVAL_S, LENGTH_S = 0.2, 30.0
PAGE_BYTES = 8192


class _Moment(NamedTuple):
    pages: dict[str, list[bytes]]
    loose: dict[str, Any]


class History:
    """Keeps a state for every INTERVAL_S of the viewer's time. Each shares its unchanged pages with the one before."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._moments: deque[_Moment] = deque(maxlen=round(LENGTH_S / INTERVAL_S) + 1)
        self._due_s = 0.0

    @property
    def seconds(self) -> float:
        """How far back it reaches."""
        return max(len(self._moments) - 1, 0) * INTERVAL_S

    def note(self, coming_s: float) -> None:
        """Keep the present state if one is due, before the machine runs for `coming_s` of the viewer's time."""
        if self._due_s <= 0:
            self._due_s += INTERVAL_S
            before = self._moments[-1].pages if self._moments else {}
            pages = {
                name: _paged(field.used.tobytes(), before.get(name, [])) for name, field in self._machine.fields.items()
            }
            self._moments.append(_Moment(pages, self._machine.loose_state()))
        self._due_s -= coming_s

    def go_back(self) -> None:
        """Restore the latest state, which is then forgotten unless it is the only one left."""
        if self._moments:
            pages, loose = self._moments.pop() if len(self._moments) > 1 else self._moments[0]
            fields = {}
            for name, field in self._machine.fields.items():
                values = np.frombuffer(b"".join(pages[name]), field.live.dtype)
                fields[name] = values.reshape(field.live.shape) if field.length is None else values
            self._machine.restore(State(fields, loose))
            self._due_s = 0


def _paged(data: bytes, before: list[bytes]) -> list[bytes]:
    """Cut `data` into pages. A page that equals its predecessor in `before` is that very object, to save memory."""
    pages = [data[start : start + PAGE_BYTES] for start in range(0, len(data), PAGE_BYTES)]
    for index, old in enumerate(before[: len(pages)]):
        if pages[index] == old:
            pages[index] = old
    return pages
