"""Carries a person's key presses to a machine, at a pace that its program can follow."""

from collections.abc import Hashable

from machines.core.machine import Machine

SHORTEST_HOLD_S = 0.06
SHORTEST_GAP_S = 0.04


class KeyPacer:
    """Spaces out the presses of one machine. A `finger` is whatever holds a key down: a host's key, or the mouse.

    However short a tap, the machine feels it for SHORTEST_HOLD_S, and a burst of them is spread out.
    A new key takes over from one still held, as a fast typist means it to. Modifiers keep their order
    among the others, but stay down.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._fingers: dict[Hashable, str] = {}
        self._pressed_s = self._released_s = -1.0

    def press(self, finger: Hashable, key: str) -> None:
        modifiers = self._machine.modifiers
        for other, held in list(self._fingers.items()):
            if other == finger or not (key in modifiers or held in modifiers):
                self.release(other)
        self._fingers[finger] = key
        self._pressed_s = max(self._machine.seconds, self._pressed_s, self._released_s + SHORTEST_GAP_S)
        self._machine.key_queue.schedule(key, True, self._pressed_s)

    def release(self, finger: Hashable) -> None:
        if key := self._fingers.pop(finger, None):
            self._released_s = max(self._machine.seconds, self._released_s, self._pressed_s + SHORTEST_HOLD_S)
            self._machine.key_queue.schedule(key, False, self._released_s)

    def release_all(self) -> None:
        for finger in list(self._fingers):
            self.release(finger)
