"""Reports what is wrong with a source: each line, with a caret under the trouble."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from machines.asm.source import Line
from machines.errors import InputError

MOST_SHOWN = 100
WIDTH = 100  # the most characters of a line that are shown
AFTER_CARET = 20  # a long line is shifted left so that this many characters fit from the caret on


class Mistake(NamedTuple):
    line: Line
    cause: str
    focus: str  # the operand at fault, if the cause quotes nothing

    def _column(self, text: str) -> int:
        """Return where the caret goes: under the first thing that the cause quotes, or else under the focus."""
        quoted = re.search(r"(?<!\w)'(.+?)'(?!\w)", self.cause)
        for suspect in (quoted[1] if quoted else "", self.focus):
            if suspect and (match := re.search(rf"(?<!\w){re.escape(suspect)}(?!\w)", text)):
                return match.start()
        return 0

    def __str__(self) -> str:
        text = "".join(letter if letter.isprintable() else " " for letter in self.line.text.strip())
        column = self._column(text)
        start = max(column - WIDTH + AFTER_CARET, 0)
        caller = f" (in the macro used at {self.line.caller})" if self.line.caller else ""
        excerpt = text[start : start + WIDTH]
        caret = " " * (column - start) + "^"
        return f"{self.line.place}: {self.cause}{caller}\n    {excerpt}\n    {caret}"


def report(mistakes: Sequence[Mistake]) -> InputError:
    paragraphs = [str(mistake) for mistake in mistakes[:MOST_SHOWN]]
    if len(mistakes) > MOST_SHOWN:
        paragraphs.append(f"and {len(mistakes) - MOST_SHOWN} more")
    return InputError("\n".join(paragraphs))
