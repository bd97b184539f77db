"""What the readers of all formats have in common."""

import abc
import functools
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

from machines.circuit.traces.collector import MOST_NETS
from machines.circuit.traces.names import Names, Variable
from machines.circuit.traces.recording import Recording
from machines.errors import InputError, on_one_line


class TraceFile(abc.ABC):
    """A trace whose header has been read. Its file must stay open until `record` has returned."""

    def __init__(self, path: Path, variables: Iterable[Variable]) -> None:
        self.path = path
        try:
            self._names = Names(variables)
        except sqlite3.OperationalError as error:
            raise InputError(f"{on_one_line(path)}: cannot keep its names in a temporary file: {error}") from error

    @functools.cached_property
    def names(self) -> list[str]:
        """The shortest unique name of each wire or bus, or of the first thousand. A bus is like `seg[7..0]`."""
        return self._names.shortest()

    def find(self, name: str) -> list[int]:
        """Return the one-bit signals that a name stands for, if any: a bus's, by rising index.

        An ambiguous name raises an InputError that gives only the cause.
        """
        return self._names.find(name)

    def record(self, signals: Sequence[int]) -> Recording:
        """Read the whole file. Net n of the recording is `signals[n]`."""
        if len(signals) > MOST_NETS:
            raise InputError(f"{on_one_line(self.path)}: at most {MOST_NETS} of its signals can be used")
        recording = Recording(self.path)
        self._fill(recording, signals)
        return recording

    @abc.abstractmethod
    def _fill(self, recording: Recording, signals: Sequence[int]) -> None:
        """Give the recording its changes and its notes, and finish it."""
