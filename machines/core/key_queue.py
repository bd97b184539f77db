"""A machine's keys: those that are down, and the presses and releases still to come."""

import bisect
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple

from machines.core.state import Unsound, expect
from machines.errors import InputError

USUAL_HOLD_S = 0.1


class KeyEvent(NamedTuple):
    at_s: float
    key: str
    down: bool


class KeyQueue:
    """Each event carries the machine's time, so the same presses give the same state at any frame rate."""

    def __init__(self, title: str, keys: Sequence[str]) -> None:
        self._title = title
        self._keys = keys
        self._held: dict[str, None] = {}
        self._events: list[KeyEvent] = []

    @property
    def held(self) -> Set[str]:
        """The keys that are down, in the order in which they went down."""
        return self._held.keys()

    @property
    def presses_to_come(self) -> int:
        return sum(event.down for event in self._events)

    def check_key(self, key: str) -> None:
        if key not in self._keys:
            raise InputError(f"the {self._title} has no key '{key}'; it has {' '.join(self._keys) or 'none'}")

    def schedule(self, key: str, down: bool, at_s: float) -> None:
        self.check_key(key)
        bisect.insort(self._events, KeyEvent(float(at_s), key, down), key=lambda event: event.at_s)

    def press(self, key: str, at_s: float, hold_s: float = USUAL_HOLD_S) -> None:
        self.schedule(key, True, at_s)
        self.schedule(key, False, at_s + hold_s)

    def release_all(self, at_s: float) -> None:
        """Forget the presses still to come, and release every key that is down."""
        self._events = [KeyEvent(at_s, key, False) for key in sorted(self.held)]

    def take_due(self, until_s: float) -> Iterator[KeyEvent]:
        """Remove the events before `until_s` from the queue, and yield them in order."""
        while self._events and self._events[0].at_s < until_s:
            yield self._events.pop(0)

    def move(self, event: KeyEvent) -> bool:
        """Put a key down or up. Return False if it was there already."""
        if event.down == (event.key in self._held):
            return False
        if event.down:
            self._held[event.key] = None
        else:
            del self._held[event.key]
        return True

    def state(self) -> dict[str, Any]:
        return {"held": list(self.held), "key_events": [list(event) for event in self._events]}

    def restore(self, state: Mapping[str, Any]) -> None:
        """Take back what `state` gave. Raise Unsound if it cannot have come from there."""
        held = expect(state.get("held"), list, "held")
        events = []
        for written in expect(state.get("key_events"), list, "key_events"):
            if [type(item) for item in expect(written, list, "a key event")] != [float, str, bool]:
                raise Unsound("a key event is malformed")
            events.append(KeyEvent(*written))
        keys = [*held, *(event.key for event in events)]
        if not all(key in self._keys for key in keys) or not all(event.at_s >= 0 for event in events):
            raise Unsound(f"it has a key press that the {self._title} cannot have")
        self._held = dict.fromkeys(held)
        self._events = events
