"""How a spinning display spends its time. A turn is divided into slots, and each begins with an interrupt."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class SlotTiming(NamedTuple):
    """The arrays are the board's own, and have an item for each slot, from the home mark on."""

    cycles: NDArray[np.int64]  # that the latest interrupt took
    worst: NDArray[np.int64]  # that the longest took
    rpm: float
    clock_hz: float

    def forget_all(self) -> None:
        self.worst[:] = 0

    def forget_earlier_turns(self) -> None:
        self.worst[:] = self.cycles

    def angle(self, slot: int) -> int:
        return slot * 360 // len(self.cycles)

    @property
    def _slot_cycles_at_1_rpm(self) -> float:
        return 60 * self.clock_hz / len(self.cycles)

    @property
    def limit(self) -> float:
        """The cycles in one slot at the present speed."""
        return self._slot_cycles_at_1_rpm / self.rpm if self.rpm else math.inf

    def safe_rpm(self, slot: int) -> float:
        """Return the speed above which this slot's longest interrupt outlasts it."""
        return self._slot_cycles_at_1_rpm / int(self.worst[slot]) if self.worst[slot] else math.inf

    @property
    def worst_slot(self) -> int:
        return int(self.worst.argmax())

    @property
    def overruns(self) -> int:
        return int(np.count_nonzero(self.worst > self.limit))

    def verdict(self, slot: int) -> str:
        if not self.worst[slot]:
            return "no interrupt has been timed"
        takes = f"the interrupt at {self.angle(slot)}° takes up to {self.worst[slot]:,} cycles"
        return f"{takes}, and overruns its slot above {math.floor(self.safe_rpm(slot)):,} RPM"

    def describe(self) -> dict[str, Any]:
        """Return the `budget` of `probe --json`."""
        slot, timed = self.worst_slot, self.worst.any()
        return {
            "cycles": self.worst.tolist(),
            "limit_cycles": self.limit if self.rpm else None,
            "worst_angle": self.angle(slot) if timed else None,
            "safe_rpm": math.floor(self.safe_rpm(slot)) if timed else None,
        }
