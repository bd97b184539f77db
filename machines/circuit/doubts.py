"""Notices mistakes that show in a circuit's first moments: a `!` too many or too few, crossed wires, a slow scan."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from machines.circuit.chips.catalogue import BY_NAME
from machines.circuit.plan import DIGITS, HUB75, DisplayPlan, Plan
from machines.circuit.seam import Integers
from machines.core.advice import Advice
from machines.core.display import Display
from machines.core.light import MAX_LINES, DriveLog
from machines.instruments.digits import read_digits
from machines.instruments.inspector import duration
from machines.instruments.pulses import FLICKER_GAPS_S

FEWEST_LINES = 3  # with two, all but one is one
ENOUGH_CHANGES = 2000
MOSTLY = 0.6  # of the time
FEWEST_NUMERALS = 3  # that must appear when the segments are turned round
QUICK_SCAN_S = 0.1
LEAST_BITS = 8  # that are shifted between two latches


class Doubt(ABC):
    """Watches the first changes in a log, and may come to have `advice`."""

    def __init__(self, log: DriveLog) -> None:
        self._log = log
        self._seen = np.zeros((3, 0), np.int64)  # cycles, columns and rows
        self._done = False
        self.advice: Advice | None = None

    @abstractmethod
    def _judge(self) -> Advice | None: ...

    def watch(self, now: int) -> None:
        """Take in the log, as far as the cycle `now`. Call this before it is emptied."""
        log = self._log
        if self._done or self.advice:
            return
        logged = np.array(
            [each[: min(log.count, ENOUGH_CHANGES)] for each in (log.cycle_log, log.column_log, log.row_log)]
        )
        self._seen = np.hstack([self._seen, logged[:, logged[0] > self._seen[0].max(initial=-1)]])
        self._done = self._seen.shape[1] >= ENOUGH_CHANGES
        self.advice = self._judge() if log.count else self._judge_stillness(now)

    def _judge_stillness(self, now: int) -> Advice | None:
        """Judge while nothing changes."""
        return None


class CrossedWires(Doubt):
    """Counts the pulses of a shift register's clock and latch, which are these bits of the signals."""

    def __init__(self, signals: DriveLog, chip: str, clock: int, latch: int) -> None:
        super().__init__(signals)
        self._chip, self._bits = chip, (clock, latch)

    def _judge(self) -> Advice | None:
        clocks, latches = (np.count_nonzero(np.diff(self._seen[2] >> bit & 1) > 0) for bit in self._bits)
        if clocks >= FEWEST_LINES and latches >= LEAST_BITS * (clocks - 1):
            return Advice(
                f"Crossed wires: the latch of '{self._chip}' pulses about {latches / clocks:.0f} times for each pulse "
                "of its clock; swap the two in the wiring"
            )
        return None


class OddScan(Doubt):
    """Looks at the lines of one display's first tile."""

    def __init__(self, plan: DisplayPlan, display: Display, clock_hz: float) -> None:
        super().__init__(display.tiles[0].log)
        self._plan, self._display, self._clock_hz = plan, display, clock_hz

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

    def _slow_scan_s(self, side: int) -> float:
        """Return how long the lines take to come round, each with its own picture, if that is too slow to flicker."""
        count, lines = self._display.shape[side], self._seen[1 + side, :-1]
        turns, share = self._turns(lines)
        pictures = np.unique(self._seen[2 - side, :-1][lines != 0])
        in_rotation = len(turns) > count == len(np.unique(turns)) > 1 and (turns[count:] == turns[:-count]).all()
        if not in_rotation or share < MOSTLY or np.count_nonzero(pictures) < 2:
            return 0
        alone = np.bitwise_count(lines) == 1
        began = self._seen[0, :-1][alone][np.diff(lines[alone], prepend=0) != 0]
        scan_s = float(np.median(began[count:] - began[:-count])) / self._clock_hz
        return scan_s if scan_s * (1 - 1 / count) >= FLICKER_GAPS_S[1] else 0

    def _judge_stillness(self, now: int) -> Advice | None:
        """Notice a scan that has come round quickly, and then stopped with one of its lines lit."""
        if not self._seen.size or not self._seen[1:, -1].all():
            return None
        cycles = self._seen[0]
        if not 1 <= (now - cycles[-1]) / self._clock_hz / FLICKER_GAPS_S[1] < 3:  # judging it for ever would be slow
            return None
        latest = self._seen[:, (cycles > cycles[-1] - QUICK_SCAN_S * self._clock_hz) & self._seen[1:].all(axis=0)]
        for side, names in enumerate((self._display.columns, self._display.rows)):
            lines, pictures = latest[1 + side], latest[2 - side]
            is_scanned = (np.bitwise_count(lines) == 1).all() and len(np.unique(lines)) == len(names.labels) > 1
            if is_scanned and len(np.unique(pictures)) > 1:
                return Advice(
                    f"Stopped scan: {names.name(int(lines[-1]).bit_length() - 1)} has been left on alone for over "
                    f"{duration(FLICKER_GAPS_S[1])}; scan from a timer's interrupt, or take the delay out of the loop"
                )
        return None

    def _reads_if_turned_round(self) -> str:
        """Return the numerals that digits of no known shape would show, if their dark segments were the lit ones."""
        digits = min(self._display.shape[0], MAX_LINES)
        if self._plan.shape != DIGITS or len(self._turns(self._seen[1, :-1])[0]) <= 2 * digits:
            return ""
        selected = (self._seen[1, :-1, None] >> np.arange(digits) & 1).T * np.diff(self._seen[0])
        segments = self._seen[2, :-1, None] >> np.arange(7) & 1
        shown, opposite = (read_digits(selected @ lit) for lit in (segments, 1 - segments))
        numerals = opposite.replace(" ", "")
        return opposite if shown.count("?") > 1 and numerals.isdigit() and len(numerals) >= FEWEST_NUMERALS else ""

    def _judge(self) -> Advice | None:
        cure = f"In the wiring of '{self._plan.name}', add a ! before each of the {{}}, or take it away"
        for side, key in enumerate(("columns", "rows")):
            count, noun = self._display.shape[side], getattr(self._display, key).noun
            if self._is_inside_out(side):
                return Advice(
                    f"Inside out: {count - 1} of the {count} {noun}s are on at a time, where a scan has one. "
                    + cure.format(key)
                )
            if scan_s := self._slow_scan_s(side):
                return Advice(
                    f"Flicker: a scan takes {duration(scan_s)}, so the {noun}s are seen one after another; "
                    f"give each at most {duration(FLICKER_GAPS_S[0] / count)}"
                )
        if numerals := self._reads_if_turned_round():
            return Advice(f'Inside out: the dark segments read "{numerals}". {cure.format("rows")}')
        return None


def doubts_about(plan: Plan, displays: Mapping[str, Display], signals: DriveLog, clock_hz: float) -> list[Doubt]:
    doubts: list[Doubt] = [
        OddScan(planned, displays[planned.name], clock_hz)
        for planned in plan.displays
        if planned.shape != HUB75 and not planned.spin
    ]
    bits = {net: bit for bit, net in enumerate(plan.signals.values())}
    for chip in plan.chips:
        kind = BY_NAME[chip.kind]
        nets = {pin.key: line.net for pin, line in zip(kind.inputs, chip.inputs, strict=False)}
        if kind.chains and nets["clock"] in bits and nets["latch"] in bits:
            doubts.append(CrossedWires(signals, chip.name, bits[nets["clock"]], bits[nets["latch"]]))
    return doubts
