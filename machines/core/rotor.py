"""The part of a machine that spins its display."""

from abc import ABC, abstractmethod
from typing import Any

from machines.core.arrays import Floats
from machines.core.light import Slices
from machines.core.slot_timing import SlotTiming


class Rotor(ABC):
    """A turn is divided into arcs, and the display's light is sorted by the arc in which it was given off."""

    @property
    @abstractmethod
    def position(self) -> int:
        """The arc that the display is in."""

    @property
    @abstractmethod
    def rpm(self) -> float: ...

    @property
    def slot_timing(self) -> SlotTiming | None:
        """How long its interrupts take, if a turn is divided into slots."""
        return None

    @property
    @abstractmethod
    def records(self) -> dict[str, Any]:
        """The records that hold its state, by their names in a snapshot."""

    @abstractmethod
    def turn(self, tick_ends: Floats, start: float) -> Slices:
        """Turn from the cycle `start` through the coming ticks, and cut them wherever an arc ends."""

    def come_to_rest(self) -> None:  # noqa: B027 (optional)
        """Stop at once, so that the motor can be seen to start."""
