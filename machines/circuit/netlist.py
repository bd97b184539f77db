"""A plan at work: the source's changes go through the chips, and come out as the displays' lines.

All the changes of one instant are made first. Then each chip reacts, after those that feed it, and the lines
are logged.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machines.circuit.changes import (
    FLOATING,
    HIGH,
    LEVEL_MASK,
    LOW,
    NET_MASK,
    NET_SHIFT,
    NEW_INSTANT,
    TIME_SHIFT,
    Changes,
)
from machines.circuit.chips.catalogue import BY_NAME, KINDS, react
from machines.circuit.chips.chip import NOT_DUE, Chip
from machines.circuit.nets import FIRST_TILE_WORD, GND, MOST_CHIPS, MOST_NETS, SIGNAL_WORD, VCC, Nets, set_net
from machines.circuit.plan import Line, Plan
from machines.core.display import tile_ranges
from machines.core.light import NO_PC, DriveLog, drive
from machines.jit.kernel import Array, entry, kernel

NO_PCS = np.zeros(0, np.int32)
_NO_CHANGE = np.array([NEW_INSTANT | GND << NET_SHIFT | LOW])  # which ends the instant before it


@kernel
def settle(nets: Nets, chips: Array, logs: Array, signals: DriveLog) -> int:
    """Finish the present instant, and return the cycle at which a chip next acts by itself."""
    first_due = NOT_DUE
    for number in range(len(chips)):
        chip, inputs = chips[number], nets.words[number]
        if inputs != chip.before or chip.due <= nets.now:
            react(chip, inputs, nets)
            chip.before = inputs
            if chip.due <= nets.now:
                chip.due = NOT_DUE
        first_due = min(first_due, chip.due)
    if nets.lines_changed:
        nets.lines_changed = 0
        for tile in range(len(logs)):
            word = FIRST_TILE_WORD + 2 * tile
            drive(logs[tile], nets.now, nets.words[word], nets.words[word + 1], nets.pc)
    drive(signals, nets.now, 0, nets.words[SIGNAL_WORD], nets.pc)
    return first_due


@entry
def follow(nets: Nets, chips: Array, logs: Array, signals: DriveLog, changes: Array, pcs: Array, origin: int) -> None:
    """Make the changes, whose times count from the cycle `origin`. The last instant is left open for more."""
    for index in range(len(changes)):
        change = changes[index]
        if change & NEW_INSTANT:
            cycle = origin + (change >> TIME_SHIFT)
            while True:
                due = settle(nets, chips, logs, signals)
                nets.now, nets.pc = max(min(due, cycle), nets.now), NO_PC
                if due >= cycle:
                    break
        nets.pc = pcs[index] if index < len(pcs) else NO_PC
        set_net(nets, change >> NET_SHIFT & NET_MASK, change & LEVEL_MASK)


def _tile_words(plan: Plan) -> Iterator[Sequence[Line]]:
    for display in plan.displays:
        for columns, rows in tile_ranges(len(display.columns), len(display.rows)):
            yield [display.columns[line] for line in columns]
            yield [display.rows[line] for line in rows]


class Netlist:
    """It begins at `cycle`, with every net floating and every register 0. The plan's signals go to `signals`."""

    def __init__(self, plan: Plan, clock_hz: float, cycle: int, signals: DriveLog) -> None:
        self.nets = Nets.zeroed()
        self.nets.clock_hz, self.nets.now, self.nets.pc = clock_hz, cycle, NO_PC
        self.nets.levels[:] = FLOATING
        self.nets.levels[GND], self.nets.levels[VCC] = LOW, HIGH
        self.nets.lines_changed = 1
        self.signals = signals

        tile_words = list(_tile_words(plan))
        self._log_array, self.logs = DriveLog.several(len(tile_words) // 2)
        self._chip_array, self._chips = Chip.several(len(plan.chips))
        words: dict[int, Sequence[Line]] = {number: chip.inputs for number, chip in enumerate(plan.chips)}
        words[SIGNAL_WORD] = [Line(net, HIGH) for net in plan.signals.values()]
        self._link(words | dict(enumerate(tile_words, FIRST_TILE_WORD)))
        for number, (chip, planned) in enumerate(zip(self._chips, plan.chips, strict=True)):
            chip.kind, chip.count = KINDS.index(BY_NAME[planned.kind]), planned.count
            chip.first_output = min(planned.outputs.values())
            chip.before = self.nets.words[number]

    def _link(self, words: dict[int, Sequence[Line]]) -> None:
        nets = self.nets
        links = sorted((*line, word, 1 << bit) for word, lines in words.items() for bit, line in enumerate(lines))
        for number, (net, level, word, mask) in enumerate(links):
            nets.link_level[number], nets.link_word[number], nets.link_mask[number] = level, word, mask
            seen = LOW if word < MOST_CHIPS and nets.levels[net] == FLOATING else nets.levels[net]
            if seen == level:
                nets.words[word] |= mask
        nets.first_link[:] = np.searchsorted([link[0] for link in links], np.arange(MOST_NETS + 1))
        link_counts = np.diff(nets.first_link)
        to_displays = {link for link in links if link_counts[link[0]] == 1 and link[2] >= FIRST_TILE_WORD}
        for net, level, word, mask in sorted(to_displays, reverse=True):
            goes_on = (net + 1, level, word, mask << 1) in to_displays
            nets.ribbon[net] = nets.ribbon[net + 1] + 1 if goes_on else 1

    @property
    def records(self) -> dict[str, Any]:
        """By their names in a snapshot."""
        chips = {f"chip.{number}": chip for number, chip in enumerate(self._chips)}
        return {"nets": self.nets} | chips | {f"lines.{number}": log for number, log in enumerate(self.logs)}

    @property
    def fullest_log(self) -> int:
        """The most changes that any display's log holds."""
        return int(self._log_array["count"].max(initial=0))

    def follow(self, changes: Changes, origin: int, pcs: NDArray[np.int32] = NO_PCS) -> None:
        follow(self.nets, self._chip_array, self._log_array, self.signals, changes, pcs, origin)

    def run_to(self, cycle: int) -> None:
        """Finish all that happens before `cycle`."""
        self.follow(_NO_CHANGE, cycle)

    def take_state_of(self, other: "Netlist") -> None:
        """From the present instant on, be as another netlist of the same plan is."""
        self.nets.levels[:], self.nets.words[:] = other.nets.levels, other.nets.words
        self.nets.lines_changed = 1
        self._chip_array[:] = other._chip_array
        self._chip_array["due"] = 0
