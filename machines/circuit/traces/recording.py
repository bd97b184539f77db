"""The changes of a trace, kept so that any span of them can be had at once."""

import bisect
import contextlib
import tempfile
import weakref
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from machines.circuit.changes import TIME_SHIFT, Changes
from machines.circuit.traces.collector import Collector, is_full, nanoseconds
from machines.errors import InputError, on_one_line
from machines.files import cache_folder, note_progress

CHANGES_IN_MEMORY = 1 << 20
MOST_CHANGES = 1 << 30  # a small compressed file could otherwise fill any disk


def _temporary_file() -> IO[bytes]:
    """Return a file with no name. The cache's folder is preferred, as the system's own may be held in memory."""
    with contextlib.suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryFile(dir=cache_folder())
    return tempfile.TemporaryFile()


def _discard(file: IO[bytes]) -> None:
    with contextlib.suppress(OSError):  # closing tries once more to write what a full disk refused
        file.close()


class Recording:
    """Blocks of changes, each of whole instants. The first ones stay in memory, and the rest go to the disk."""

    def __init__(self, path: Path) -> None:
        self.length_ns = 0
        self.count = 0
        self.most_in_a_millisecond = 0  # instants
        self.notes: list[str] = []
        self.digest = ""
        self._path = path
        self._checksum = 0
        self._first_times: list[int] = []  # of each block
        self._last_times: list[int] = []
        self._in_memory: list[Changes] = []
        self._spool: IO[bytes] | None = None
        self._spool_offsets = [0]  # of each block that is not in memory, and of their end
        self._last_read: tuple[int, Changes] = -1, np.empty(0, np.int64)

    def between(self, first_ns: int, end_ns: int) -> Iterator[Changes]:
        """Yield the changes from `first_ns` up to but not at `end_ns`. No instant is split, and no block is empty."""
        for number in range(
            bisect.bisect_left(self._last_times, first_ns), bisect.bisect_left(self._first_times, end_ns)
        ):
            block = self._block(number)
            first = block.searchsorted(first_ns << TIME_SHIFT) if first_ns > self._first_times[number] else 0
            end = block.searchsorted(end_ns << TIME_SHIFT) if end_ns <= self._last_times[number] else len(block)
            if first < end:
                yield block[first:end]

    def make_room(self, collector: Collector) -> None:
        """Take over the collector's changes, if it is full."""
        if is_full(collector):
            self._take(collector)

    def finish(self, collector: Collector, length_ticks: int) -> None:
        if collector.count:
            self._take(collector)
        self.length_ns = int(nanoseconds(collector, length_ticks))
        if not self.length_ns:
            raise InputError(f"{on_one_line(self._path)}: this trace lasts no time, or less than a nanosecond")
        self.most_in_a_millisecond = int(collector.most_in_a_millisecond)
        self.digest = f"{self._checksum:08x}-{self.count:x}-{self.length_ns:x}"
        note_progress(self._path, 1)

    def _take(self, collector: Collector) -> None:
        block = collector.changes[: collector.count]
        collector.count = 0
        self.count += len(block)
        if self.count > MOST_CHANGES:
            raise InputError(
                f"{on_one_line(self._path)}: its nets change more than {MOST_CHANGES:,} times. Export a shorter part"
            )
        self._checksum = zlib.crc32(block, self._checksum)
        self._first_times.append(int(block[0]) >> TIME_SHIFT)
        self._last_times.append(int(block[-1]) >> TIME_SHIFT)
        if self.count <= CHANGES_IN_MEMORY:
            self._in_memory.append(block.copy())
            return
        with self._spooling() as spool:
            spool.write(block)
            spool.flush()
        self._spool_offsets.append(self._spool_offsets[-1] + block.nbytes)

    def _block(self, number: int) -> Changes:
        if number < len(self._in_memory):
            return self._in_memory[number]
        if number != self._last_read[0]:
            spooled = number - len(self._in_memory)
            start, end = self._spool_offsets[spooled : spooled + 2]
            with self._spooling() as spool:
                spool.seek(start)
                self._last_read = number, np.frombuffer(bytearray(spool.read(end - start)), np.int64)
        return self._last_read[1]

    @contextlib.contextmanager
    def _spooling(self) -> Iterator[IO[bytes]]:
        try:
            if not self._spool:
                self._spool = _temporary_file()
                weakref.finalize(self, _discard, self._spool)
            yield self._spool
        except OSError as error:
            raise InputError(
                f"{on_one_line(self._path)}: cannot keep its changes in a temporary file in {cache_folder()}: "
                f"{error.strerror or error}"
            ) from error
