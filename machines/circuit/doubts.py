"""Notices a scan that runs inside out, as it does when a `!` is missing from the wiring or should not be there."""

import numpy as np

from machines.circuit.plan import HUB75, DisplayPlan
from machines.core.advice import Advice
from machines.core.display import Display

FEWEST_LINES = 3  # with two, all but one is one
ENOUGH_CHANGES = 2000
MOSTLY = 0.6  # of the time


class Polarity:
    """Watches the first changes of one display's lines."""

    def __init__(self, plan: DisplayPlan, display: Display) -> None:
        self._plan, self._display = plan, display
        self._seen = np.zeros((3, 0), np.int64)  # cycles, columns and rows
        self._done = plan.shape == HUB75 or plan.spin is not None or len(display.tiles) > 1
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

    def _takes_turns(self, side: int, dark: bool) -> bool:
        """Return whether one line at a time is mostly on, or is mostly `dark`, and every line has had several turns."""
        count = self._display.shape[side]
        lengths, lines = np.diff(self._seen[0]), self._seen[1 + side, :-1]
        if dark:
            lines = ~lines & (1 << count) - 1
        alone = np.bitwise_count(lines) == 1
        turns = lines[alone][np.diff(lines[alone], prepend=0) != 0]
        all_had_turns = len(np.unique(turns)) == count and len(turns) > 2 * count
        return all_had_turns and lengths[alone].sum() > MOSTLY * lengths.sum()

    def _judge(self) -> Advice | None:
        for side, key in enumerate(("columns", "rows")):
            count, noun = self._display.shape[side], getattr(self._display, key).noun
            if count >= FEWEST_LINES and self._takes_turns(side, True) and not self._takes_turns(1 - side, False):
                return Advice(
                    f"Inside out: {count - 1} of the {count} {noun}s are on at a time, where a scan has one. "
                    f"In the wiring of '{self._plan.name}', add a ! before each of the {key}, or take it away"
                )
        return None
