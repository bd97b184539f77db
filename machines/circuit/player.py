"""A trace as a circuit's source. It is played once from its start to its end, and then over and over from its seam."""

import io
import json
import math
from pathlib import Path
from typing import Annotated, Any, BinaryIO

import numpy as np

from machines.circuit.dials import RPM
from machines.circuit.index_pulses import find_pulses
from machines.circuit.netlist import Netlist
from machines.circuit.nets import MOST_SOURCE_NETS
from machines.circuit.pins import other_names
from machines.circuit.plan import Line, Plan, Spin
from machines.circuit.rotors import Follower, Motor
from machines.circuit.seam import WHOLE, History, Integers, Seam, find_seam, scan_starts
from machines.circuit.source import Source
from machines.circuit.traces.reading import Recording, open_trace
from machines.core.arrays import Floats
from machines.core.light import LOG_CAPACITY, DriveLog
from machines.errors import InputError, on_one_line
from machines.files import stamp_of
from machines.instruments.inspector import duration
from machines.jit.kernel import Record, Within

NS_PER_S, NS_PER_MS = 10**9, 10**6
SHORTEST_LOOP_S = 1e-4
LONGEST_SET_UP_S = 0.5  # a trace that is over by then only sets up the picture of a chip that scans by itself
LONGEST_SHORT_S, MOST_SHORT_CHANGES = 20, 50_000_000  # in a trace with more, a seam is too rare to look for
MOST_SURVEYED = 4_000_000  # changes of the displays' lines
OWN_CHANGES_A_MS = 250  # the most that chips make by themselves
LARGEST_PACKED = 8 << 20  # bytes. Of a larger trace, a snapshot holds only the place
REFERENCE = ".reference"  # after the name of such a trace in a snapshot
MOST_NAMES = 60  # in a message


class Playing(Record):
    began: Annotated[int, Within(0, 1e15)]  # the machine's cycle at the trace's time 0


class TracePlayer(Source):
    """`slower` stretches the trace's time. What an `earlier` player has read is not read again.

    If a `digest` is given, a trace with any other is refused.
    """

    def __init__(self, path: Path, file: BinaryIO, slower: float, earlier: Source | None, digest: str) -> None:
        super().__init__(path)
        self._slower = slower
        self._earlier = earlier
        self._stamp = None if isinstance(file, io.BytesIO) else stamp_of(path)
        data = file.read(LARGEST_PACKED + 1)
        self._data = data if len(data) <= LARGEST_PACKED else None
        file.seek(0)
        self._trace = open_trace(path, file)
        self._signals: list[int] = []  # of the trace, by the numbers of their nets
        self._renamed: dict[str, str] = {}
        self._digest_expected = digest
        self._recording: Recording
        self._seam: Seam | None = None  # or none, if the last levels are held
        self._at_seam: Netlist
        self._pulses = np.zeros(0, np.int64)
        self._state = Playing.zeroed()

    @property
    def clock_hz(self) -> float:
        return NS_PER_S / self._slower

    # Its nets.

    def nets_named(self, name: str) -> list[int]:
        for spelling in (name, *other_names(name)):
            if signals := self._trace.find(spelling):
                if spelling != name:
                    self._renamed[name] = spelling
                self._signals += [signal for signal in dict.fromkeys(signals) if signal not in self._signals]
                if len(self._signals) > MOST_SOURCE_NETS:
                    raise InputError(f"a circuit can use up to {MOST_SOURCE_NETS} of a trace's signals")
                return [self._signals.index(signal) for signal in signals]
        return []

    def lacks(self, name: str) -> str:
        names = self._trace.names
        more = f", and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
        return f"{on_one_line(self.path.name)} has no net '{name}'; it has {', '.join(names[:MOST_NAMES])}{more}"

    # Getting ready.

    def prepare(self, plan: Plan) -> None:
        self._recording = recording = self._record()
        if self._digest_expected not in ("", recording.digest):
            raise InputError(f"{self.path} has changed since")
        self.length_s = self.patience_s = recording.length_ns / self.clock_hz
        self.notes = list(recording.notes)
        if self._data is None:
            self.notes.append(f"{self.path.name} is too large to go into a snapshot, which will only name it")
        if self._renamed:
            name, spelling = next(iter(self._renamed.items()))
            others = ", and so on" if len(self._renamed) > 1 else ""
            self.notes.append(f"{name} is taken to be the trace's {spelling}, as on an Uno{others}")
        spin = plan.spin
        if spin and spin.pulse:
            self._pulses = self._find_pulses(spin.pulse, must_time=spin.rpm is None)
        self._seam = self._choose_seam(plan)
        lap = recording.length_ns - self._seam.cycle if self._seam else NS_PER_MS
        self.cycles_per_change = self._least_spacing(laps_a_ms=max(NS_PER_MS / lap, 1))
        if self._seam:
            self._at_seam = Netlist(plan, self.clock_hz, 0, DriveLog.zeroed())
            if self._seam.cycle:
                self._play(self._at_seam, 0, self._seam.cycle, 0)

    def _least_spacing(self, laps_a_ms: float = 1) -> float:
        """Return the fewest cycles between changes, on average over a millisecond."""
        from_trace = 2 * self._recording.most_in_a_millisecond * laps_a_ms
        return NS_PER_MS / (from_trace + OWN_CHANGES_A_MS * NS_PER_S / self.clock_hz)

    def _record(self) -> Recording:
        earlier, self._earlier = self._earlier, None
        same_file = isinstance(earlier, TracePlayer) and (earlier.path, earlier._stamp) == (self.path, self._stamp)
        if isinstance(earlier, TracePlayer) and same_file and self._stamp and earlier._signals == self._signals:
            return earlier._recording
        return self._trace.record(self._signals)

    def _find_pulses(self, pulse: Line, must_time: bool) -> Integers:
        """Return the time at which each index pulse begins."""
        pulses, bounced = find_pulses(self._recording, pulse, shortest_turn=60 / RPM.high * self.clock_hz)
        if bounced:
            self.notes.append(
                f"the index bounces; chatter, and pulses that would mean over {RPM.high:,.0f} RPM, are left out"
            )
        if len(pulses) > 1:
            return pulses
        lack = f"it has {len(pulses) or 'no'} index pulse, and timing a turn takes two"
        if must_time:
            raise InputError(f"{self.path}: {lack}; capture for longer, or give the display an rpm")
        self.notes.append(f"{self.path.name}: {lack}, so the display turns at the speed on the dial")
        return pulses[:0]

    def _choose_seam(self, plan: Plan) -> Seam | None:
        length = self._recording.length_ns
        lasts = f"{self.path.name} lasts {duration(length / self.clock_hz)}"
        if length < SHORTEST_LOOP_S * self.clock_hz:
            self.notes.append(f"{lasts}, too short to repeat; `slower = 1000` in the wiring would stretch it")
            return None
        if plan.scans_by_itself:
            holds = length < LONGEST_SET_UP_S * self.clock_hz
            self.notes.append(f"{lasts}, and then {'its last picture stays' if holds else 'starts again'}")
            return None if holds else WHOLE
        spin = plan.spin
        seam = find_seam(self._pulses, length) if spin else self._seam_between_scans(plan)
        if seam.scans and length - seam.cycle >= SHORTEST_LOOP_S * self.clock_hz:
            self.scan_s = (length - seam.cycle) / seam.scans / self.clock_hz
            what = "turn" if spin else "scan"
            self.notes.append(
                f"{lasts}, and then repeats its last {f'{seam.scans} {what}s' if seam.scans > 1 else what}"
            )
            return seam
        doubt = "" if spin or length > LONGEST_SHORT_S * self.clock_hz else " (no scan was seen to come round in it)"
        self.notes.append(f"{lasts}, and then starts again{doubt}")
        return WHOLE

    def _seam_between_scans(self, plan: Plan) -> Seam:
        length = self._recording.length_ns
        if length > LONGEST_SHORT_S * self.clock_hz or self._recording.count > MOST_SHORT_CHANGES:
            return WHOLE
        histories = self._survey(plan)
        seams = (find_seam(scan_starts(history), length, histories) for history in histories)
        return next((seam for seam in seams if seam.scans), WHOLE)

    def _survey(self, plan: Plan) -> list[History]:
        """Play the whole trace, and return what each tile's lines do; or nothing, if that is too much to keep."""
        netlist, length = Netlist(plan, self.clock_hz, 0, DriveLog.zeroed()), self._recording.length_ns
        parts: list[list[Integers]] = [[] for _ in netlist.logs]
        step, count = max(int(LOG_CAPACITY * self._least_spacing()), 1), 0
        for first in range(0, length, step):
            self._play(netlist, first, min(first + step, length), 0)
            for own_parts, log in zip(parts, netlist.logs, strict=True):
                if log.count or not own_parts:
                    logged = [each[: log.count] for each in (log.cycle_log, log.column_log, log.row_log)]
                    own_parts.append(np.array(logged, np.int64))
                    count += log.count
                    log.count = 0
            if count > MOST_SURVEYED:
                return []
        return [History(*np.hstack(own_parts)) for own_parts in parts]

    # Playing.

    @property
    def records(self) -> dict[str, Any]:
        return {"trace": self._state}

    def start(self, cycle: int, motor: Motor | None) -> None:
        self._state.began = cycle

    def own_seconds(self, cycle: int) -> float:
        return self._position(cycle) / NS_PER_S

    def _position(self, cycle: int) -> int:
        elapsed, length = cycle - int(self._state.began), self._recording.length_ns
        if elapsed < length or not self._seam:
            return elapsed
        return self._seam.cycle + (elapsed - length) % (length - self._seam.cycle)

    def run(self, netlist: Netlist, first: int, deadline: int) -> int:
        length = self._recording.length_ns
        while first < deadline:
            position = self._position(first)
            end = position + deadline - first
            if self._seam:
                end = min(end, length)
            self._play(netlist, position, end, first - position)
            if self._seam and end == length:
                netlist.take_state_of(self._at_seam)
            first += end - position
        return deadline

    def _play(self, netlist: Netlist, first: int, end: int, origin: int) -> None:
        for changes in self._recording.between(first, end):
            netlist.follow(changes, origin)
        netlist.run_to(origin + end)

    def rotor(self, spin: Spin) -> Follower | None:
        return Follower(self.clock_hz, self._pulses_around) if len(self._pulses) else None

    def _pulses_around(self, start: float, end: float) -> Floats:
        """Return the machine's cycles at the index pulses from `start` to `end`, and at one more on each side."""
        pulses, length, began = self._pulses, self._recording.length_ns, int(self._state.began)
        repeated = pulses[pulses >= self._seam.cycle] if self._seam else pulses[:0]
        if self._seam and len(repeated):
            lap = length - self._seam.cycle
        else:  # it spins on as it did last
            repeated, lap = pulses[-1:], pulses[-1] - pulses[-2]
        first_lap, last_lap = ((cycle - began - repeated[0]) // lap for cycle in (start, end))
        later = repeated + lap * np.arange(max(first_lap, 1), max(last_lap, 0) + 2)[:, None]
        first_turn = pulses[1] - pulses[0]
        most, fewest = (math.ceil((began + pulses[0] - cycle) / first_turn) for cycle in (start, end))
        earlier = pulses[0] - first_turn * np.arange(most, max(fewest - 2, 0), -1)
        cycles = began + np.concatenate([earlier, pulses, later.ravel()])
        return cycles[max(cycles.searchsorted(start, "right") - 1, 0) : cycles.searchsorted(end, "right") + 1]

    # Snapshots.

    def pack(self) -> tuple[str, bytes]:
        if self._data is not None:
            return self.path.name, self._data
        reference = {"version": 1, "path": str(self.path.resolve()), "digest": self._recording.digest}
        return self.path.name + REFERENCE, json.dumps(reference).encode()
