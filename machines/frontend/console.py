"""Stands between a command and its terminal, which would obey the control characters in a file or in its name."""

import contextlib
import io
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO, cast

from machines.errors import escaped, on_one_line
from machines.files import showing_progress

PROGRESS_WIDTH = 40  # in characters
USUAL_COLUMNS = 80  # of a terminal that does not tell
QUIET_READ_S = 0.3  # a file that is read in less time gets no bar


class _Bar:
    """Each is drawn over the one before. That takes a carriage return, and so it goes to the terminal itself."""

    def __init__(self) -> None:
        self._line = ""  # which has been drawn, and not yet ended

    def draw(self, share: float, words: str = "") -> None:
        terminal = sys.__stderr__
        if not (terminal and terminal.isatty()):
            return
        room = (os.get_terminal_size(terminal.fileno()).columns or USUAL_COLUMNS) - 1  # a wrapped line would stay
        width = min(PROGRESS_WIDTH, room // 2)
        line = f"[{'#' * int(width * share):-<{width}}] {share:4.0%} {words}".rstrip()[:room]
        if line != self._line:
            print(f"\r{line:{len(self._line)}}", end="", file=terminal, flush=True)
            self._line = line
        if share >= 1:
            self.end()

    def end(self) -> None:
        if self._line:
            self._line = ""
            print(file=sys.__stderr__, flush=True)


_bar = _Bar()


class _EscapingStream:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        _bar.end()
        self._stream.write(escaped(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextlib.contextmanager
def escaping_output() -> Iterator[None]:
    """Spell out the control characters in all that the `with` block prints, whichever library prints it."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has every letter
    with contextlib.ExitStack() as streams:
        if sys.stdout:  # a Windows program with no console has neither
            streams.enter_context(contextlib.redirect_stdout(cast("TextIO", _EscapingStream(sys.stdout))))
        if sys.stderr:
            streams.enter_context(contextlib.redirect_stderr(cast("TextIO", _EscapingStream(sys.stderr))))
        yield


def show_progress(share: float) -> None:
    _bar.draw(share)


@contextlib.contextmanager
def showing_reads() -> Iterator[None]:
    """Draw a bar for each file that takes the `with` block a while to read."""
    began: dict[Path, float] = {}

    def show(path: Path, share: float) -> None:
        now = time.monotonic()
        if now - began.setdefault(path, now) >= QUIET_READ_S:
            _bar.draw(share, f"Reading {on_one_line(path.name)}")
        if share >= 1:
            del began[path]

    try:
        with showing_progress(show):
            yield
    finally:
        _bar.end()
