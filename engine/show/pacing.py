"""Keeps the loop to the wall clock: how many ticks a frame gets, and how finely it can be drawn."""

import statistics

from machines.core.clock import TICK_S

LONGEST_FRAME_S = 0.2
QUALITIES = (1.0, 0.62, 0.5, 0.4, 0.3, 0.2)
SLOW_FRAME_S = 1 / 33  # work that takes longer is too slow, unless the screen is slower still
USABLE_SHARE = 0.9  # of the time between two pictures on a slow screen
BUSY_QUALITY = 0.4
SPARE_SHARE, FAR_TOO_SLOW = 0.78, 1.6  # of a slow frame: below it there is time to spare; above, two steps are due
FRAMES_JUDGED = 9
FIRST_PATIENCE = 8  # judgements with time to spare before a finer quality is tried


class Ticker:
    """Turns elapsed time into whole ticks. Fractions carry over; time lost in a stall is dropped."""

    def __init__(self) -> None:
        self._owed = 0.0

    def ticks(self, elapsed_s: float, longest_s: float = LONGEST_FRAME_S) -> int:
        self._owed += min(elapsed_s, longest_s) / TICK_S
        whole = int(self._owed + 1e-6)
        self._owed -= whole
        return whole


class Governor:
    """Lowers the quality when frames take too much work, and tries raising it again ever more rarely."""

    def __init__(self) -> None:
        self._level = 0  # in QUALITIES
        self._frames_s: list[float] = []
        self._spare = 0  # judgements in a row with time to spare
        self._patience = FIRST_PATIENCE
        self._on_trial = False

    @property
    def quality(self) -> float:
        return QUALITIES[self._level]

    def affordable(self, busy: bool) -> float:
        """Return the quality for a frame, which is lower while it is `busy` finishing artwork too."""
        return min(self.quality, BUSY_QUALITY) if busy else self.quality

    def note(self, work_s: float, refresh_hz: float) -> None:
        """Take the time that a frame's work took, without any wait for the screen."""
        slow_s = max(SLOW_FRAME_S, USABLE_SHARE / refresh_hz)
        self._frames_s.append(work_s)
        if len(self._frames_s) < FRAMES_JUDGED:
            return
        typical_s = statistics.median(self._frames_s)
        self._frames_s.clear()
        self._spare = self._spare + 1 if typical_s < SPARE_SHARE * slow_s else 0
        was_on_trial = self._on_trial
        self._on_trial = False
        if typical_s > slow_s:
            steps = 2 if typical_s > FAR_TOO_SLOW * slow_s else 1
            self._level = min(self._level + steps, len(QUALITIES) - 1)
            if was_on_trial:
                self._patience *= 2
        elif self._level and self._spare >= self._patience:
            self._level -= 1
            self._spare = 0
            self._on_trial = True
