"""Value change dumps (IEEE 1364), as simulators and logic analysers write them.

The reader is our own because no library is both quick and small. pyvcd streams, but at 0.14 million changes a second.
vcdvcd reads 0.5 million and pywellen 2 million, and both keep the whole dump, in more memory than its size on the disk.
"""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from machines.circuit.traces import vcd_kernel
from machines.circuit.traces.collector import TOO_LONG, new_collector
from machines.circuit.traces.names import channel_and_place
from machines.circuit.traces.recording import Recording
from machines.circuit.traces.text import Mistake, Text, quoted
from machines.circuit.traces.trace_file import TraceFile
from machines.circuit.traces.vcd_header import Header
from machines.errors import on_one_line
from machines.jit.kernel import Array

_SIGNATURE = re.compile(
    rb"^[ \t]*\$(?:date|version|timescale|comment)\s[^\0]*?\$end|^[ \t]*\$(?:scope|var)\s[^\n]*\$end|\A\s*\$comment\s",
    re.MULTILINE,
)
_CAUSES = {
    vcd_kernel.BAD_WORD: "expected a time such as #100 or a value such as 1!, not {word}",
    vcd_kernel.BAD_TIME: "{word} is no time. Expected a whole number after the #",
    vcd_kernel.BACKWARDS: "the time goes back, from #{time} to {word}",
    vcd_kernel.TOO_LATE: "the time {word} is too late: " + TOO_LONG,
    vcd_kernel.BAD_VECTOR: "{word} is no vector. Expected 0, 1, x and z after the b",
    vcd_kernel.UNKNOWN_CODE: "no $var in the header has the code {word}",
}


def is_vcd(head: bytes) -> bool:
    return bool(_SIGNATURE.search(head.replace(b"\r", b"\n")))


class VcdFile(TraceFile):
    def __init__(self, text: Text) -> None:
        self._text = text
        header = Header()
        try:
            super().__init__(text.path, header.read(text))
        except Mistake as mistake:
            raise text.error(mistake) from None
        self._tick_ns, self._start = header.tick_ns, header.end
        logic_keys = np.frombuffer(header.logic_keys, np.int64)
        keys = np.concatenate([logic_keys, np.frombuffer(header.other_keys, np.int64)])
        keys.sort()
        self._keys = keys[np.append(True, keys[1:] != keys[:-1])]
        self._is_logic = np.zeros(len(self._keys), np.uint8)
        self._is_logic[self._keys.searchsorted(logic_keys)] = 1

    def _new_dump(self, signals: Sequence[int]) -> tuple[vcd_kernel.Dump, Array]:
        """Return the kernel's state, and where in it the taps of each variable begin."""
        dump = vcd_kernel.Dump.zeroed()
        short_keys = self._keys[self._keys < vcd_kernel.SHORT_KEYS]
        dump.short_numbers[:] = -1
        dump.short_numbers[short_keys] = np.arange(len(short_keys))
        dump.unset_count = int(self._is_logic.sum())
        dump.tap_count = len(signals)
        first_taps = np.zeros(len(self._keys) + 1, np.int32)
        for tap, net in enumerate(sorted(range(len(signals)), key=signals.__getitem__)):
            key, place = channel_and_place(signals[net])
            dump.tap_places[tap], dump.tap_nets[tap] = place, net
            first_taps[self._keys.searchsorted(key) + 1] += 1
        return dump, first_taps.cumsum(out=first_taps)

    def _fill(self, recording: Recording, signals: Sequence[int]) -> None:
        tick_ns = self._tick_ns or Fraction(1)
        collector = new_collector(tick_ns)
        dump, first_taps = self._new_dump(signals)
        is_unset = self._is_logic.copy()

        def scan(text: Array, offset: int) -> int:
            used = 0
            while used < len(text):
                used += vcd_kernel.scan(dump, collector, text[used:], self._keys, first_taps, is_unset)
                recording.make_room(collector)
                if dump.status == vcd_kernel.UNFINISHED:
                    break
                if dump.status != vcd_kernel.FINE:
                    word = quoted(text[used:].tobytes().split(maxsplit=1)[0])
                    raise Mistake(offset + used, _CAUSES[int(dump.status)].format(word=word, time=dump.time))
            return used

        try:
            recording.notes += self._text.feed(self._start, scan, b"\n\r\t \0", "word")
        except Mistake as mistake:
            raise self._text.error(mistake) from None
        vcd_kernel.finish(dump, collector)
        recording.notes += [f"{on_one_line(self.path)}: {note}" for note in self._notes(dump, tick_ns)]
        recording.finish(collector, dump.time - dump.origin)

    def _notes(self, dump: vcd_kernel.Dump, tick_ns: Fraction) -> list[str]:
        notes = []
        if not self._tick_ns:
            notes.append("it has no $timescale, so its times are taken as nanoseconds")
        if dump.origin:
            seconds = float(int(dump.origin) * tick_ns) / 1e9
            notes.append(f"it begins at {seconds:.9g} s, and times are counted from there")
        if dump.was_off:
            notes.append("it has a $dumpoff, after which every net floats until it is given a value")
        if dump.is_in_comment:
            notes.append("it ends within a comment that has no $end, and is read as far as that")
        return notes
