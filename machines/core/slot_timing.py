"""A spinning display's time: how much of each slot of the turn its interrupt takes."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class SlotTiming(NamedTuple):
    cycles: NDArray[np.int64]  # by slot from the home mark: of the latest interrupt there
    worst: NDArray[np.int64]  # and of the longest since `clear` or `let_go`
    rpm: float
    clock_hz: float

    def clear(self) -> None:
        self.worst[:] = 0

    def let_go(self) -> None:
        """Forget all but the latest turn."""
        self.worst[:] = self.cycles

    def angle(self, slot: int) -> int:
        return slot * 360 // len(self.cycles)

    def _quotient(self, divisor: float) -> float:
        """A slot's cycles and the RPM multiply to a constant."""
        return 60 * self.clock_hz / len(self.cycles) / divisor if divisor else math.inf

    @property
    def limit(self) -> float:
        return self._quotient(self.rpm)

    def safe_rpm(self, slot: int) -> float:
        return self._quotient(int(self.worst[slot]))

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
        slot, timed = self.worst_slot, self.worst.any()
        return {
            "cycles": self.worst.tolist(),
            "limit_cycles": self.limit if self.rpm else None,
            "worst_angle": self.angle(slot) if timed else None,
            "safe_rpm": math.floor(self.safe_rpm(slot)) if timed else None,
        }
