"""Notices a scan that runs inside out, as it does when a `!` is missing from the wiring or should not be there."""

import numpy as np

from machines.circuit.plan import HUB75, DisplayPlan
from machines.circuit.seam import Integers
from machines.core.advice import Advice
from machines.core.display import Display
from machines.core.light import MAX_LINES

FEWEST_LINES = 3  # with two, all but one is one
ENOUGH_CHANGES = 2000
MOSTLY = 0.6  # of the time


class Polarity:
    """Watches the first changes of the lines of one display's first tile."""

    def __init__(self, plan: DisplayPlan, display: Display) -> None:
        self._plan, self._display = plan, display
        self._seen = np.zeros((3, 0), np.int64)  # cycles, columns and rows
        self._done = plan.shape == HUB75 or plan.spin is not None
        self.advice: Advice | None = None

    def watch(self) -> None:
        """Take in the display's log. Call this before it is turned into light."""
        log = self._display.tiles[0].log
        if self._done or not log.count:
            return
        logged = np.array(
            [each[: min(log.count, ENOUGH_CHANGES)] for each in (log.cycle_log, log.column_log, log.row_log)]
        )
        self._seen = np.hstack([self._seen, logged[:, logged[0] > self._seen[0].max(initial=-1)]])
        self._done = self._seen.shape[1] >= ENOUGH_CHANGES
        self.advice = self.advice or self._judge()

    def _turns(self, lines: Integers) -> tuple[Integers, float]:
        """Return each line that has been on alone, in order, and the share of any line's time on that this makes."""
        lengths, alone = np.diff(self._seen[0]), np.bitwise_count(lines) == 1
        turns = lines[alone][np.diff(lines[alone], prepend=0) != 0]
        return turns, lengths[alone].sum() / max(lengths[lines != 0].sum(), 1)

    def _is_inside_out(self, side: int) -> bool:
        """Return whether each line has had several turns at being the only one off, with no scan on the other side."""
        count = self._display.shape[side]
        if not FEWEST_LINES <= count <= MAX_LINES:
            return False
        dark_turns, dark_share = self._turns(~self._seen[1 + side, :-1] & (1 << count) - 1)
        other_turns, other_share = self._turns(self._seen[2 - side, :-1])
        other_scans = len(other_turns) > count and other_share > MOSTLY
        all_had_turns = len(np.unique(dark_turns)) == count and len(dark_turns) > 2 * count
        return all_had_turns and dark_share > MOSTLY and not other_scans

    def _judge(self) -> Advice | None:
        for side, key in enumerate(("columns", "rows")):
            count, noun = self._display.shape[side], getattr(self._display, key).noun
            if self._is_inside_out(side):
                return Advice(
                    f"Inside out: {count - 1} of the {count} {noun}s are on at a time, where a scan has one. "
                    f"In the wiring of '{self._plan.name}', add a ! before each of the {key}, or take it away"
                )
        return None
