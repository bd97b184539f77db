"""What the window has to tell the user: passing notices, and why the last thing that they tried was refused."""

import contextlib
import time
from collections.abc import Iterator

from machines.errors import InputError

SHORTEST_NOTICE_S = 1.8
LETTERS_READ_A_SECOND = 16


class Notices:
    def __init__(self) -> None:
        self.refusal = ""
        self._words = ""
        self._until = 0.0

    @property
    def showing(self) -> str:
        return self._words if time.monotonic() < self._until else ""

    def say(self, *lines: str | None) -> None:
        """Show these lines, for long enough to read them. Those that are None or empty are left out."""
        if words := "\n".join(line for line in lines if line):
            self.refusal = ""
            self._words = words
            self._until = time.monotonic() + max(SHORTEST_NOTICE_S, len(words) / LETTERS_READ_A_SECOND)

    def clear(self) -> None:
        self.refusal = self._words = ""

    @contextlib.contextmanager
    def refusing(self) -> Iterator[None]:
        """Turn bad input into a message over the scene, which goes on as it was."""
        try:
            yield
        except InputError as error:
            self.refusal = str(error)
