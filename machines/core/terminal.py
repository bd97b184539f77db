"""A serial terminal on two pins that a program drives and polls itself: eight bits, no parity.

Such a program hears nothing while it is busy, so the typist is patient: a character is sent only once the
program is seen to be polling the line.
"""

import re
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

from machines.core.state import expect
from machines.errors import InputError
from machines.jit.kernel import TRANSIENT, Array, Bit, Record, UpTo, Within, Word, kernel

BUFFER = 256  # more characters than can pass in one batch of ticks
FRAME_BITS = 10
START_BIT, STOP_BIT = 0x001, 0x200  # of a frame, which has the character between them
KEPT = 1 << 20  # the most characters of printed text that are kept
SAVED = 1 << 16  # the most that go into a snapshot
RUBOUT = "\x7f"
_ESCAPES = {"r": "\r", "n": "\n", "\\": "\\"}


class SerialLine(Record):
    bit_cycles: Annotated[int, Within(1, 0xFFFF)]
    polled_at: int
    sent_at: int  # when the start bit of the latest keystroke began
    sent_frame: Word
    sent: Annotated[int, TRANSIENT]  # how many of `keystrokes` have gone to the machine
    typed: Annotated[int, TRANSIENT]  # how many there are
    level: Bit  # of the line from the machine
    sample_at: int
    samples_left: Annotated[int, Within(0, FRAME_BITS)]
    frame: Word
    printed: Annotated[int, Within(0, BUFFER)]
    keystrokes: Annotated[Array, np.uint8, BUFFER, TRANSIENT]
    printout: Annotated[Array, np.uint8, BUFFER, UpTo("printed")]


@kernel
def print_character(line: SerialLine, character: int) -> None:
    if line.printed < BUFFER:
        line.printout[line.printed] = character
        line.printed += 1


@kernel
def transmit(line: SerialLine, now: int, level: int) -> None:
    """Note that the machine's pin has `level` from `now` on. Bits are sampled in their middle, as a UART does."""
    while line.samples_left and line.sample_at < now:
        line.frame = line.frame >> 1 | line.level << FRAME_BITS - 1
        line.sample_at += line.bit_cycles
        line.samples_left -= 1
        if not line.samples_left and line.frame & (START_BIT | STOP_BIT) == STOP_BIT:  # a start bit is low
            print_character(line, line.frame >> 1 & 0xFF)
    if line.level and not level and not line.samples_left:
        line.sample_at, line.samples_left = now + line.bit_cycles // 2, FRAME_BITS
    line.level = level


@kernel
def receive(line: SerialLine, now: int) -> int:
    """Return the level that the machine reads. The wiring echoes each keystroke to the printer."""
    polling = now - line.polled_at < line.bit_cycles // 2
    line.polled_at = now
    bit = (now - line.sent_at) // line.bit_cycles
    if bit < FRAME_BITS:
        return line.sent_frame >> bit & 1
    if not polling or line.sent == line.typed:
        return 1
    character = line.keystrokes[line.sent % BUFFER]
    line.sent_at = now
    line.sent_frame = STOP_BIT | character << 1
    line.sent += 1
    transmit(line, now, line.level)
    print_character(line, character)
    return 0


class Terminal:
    """The keyboard and the paper. Like a Teletype, it types only capitals."""

    kept_codes = frozenset([*b"\b\r\n", *range(0x20, 0x7F)])  # the others leave no mark
    code_mask = 0x7F
    has_keyboard = True  # whether what the user types goes to it

    def __init__(self, line: SerialLine, bit_cycles: int) -> None:
        self._line = line
        line.bit_cycles = bit_cycles
        line.level = 1
        line.sent_at = -FRAME_BITS * bit_cycles
        self._waiting = b""
        self._text = bytearray()
        self.printed = 0  # characters in all

    def since(self, printed: int) -> str:
        """Return the text that came after the first `printed` characters."""
        return self._text[max(len(self._text) - (self.printed - printed), 0) :].decode(errors="replace")

    def keystrokes_of(self, text: str) -> bytes:
        return text.upper().encode("ascii", "ignore")

    def key_in(self, text: str) -> None:
        """Take what a person types in the window."""
        self.type(text)

    def type(self, text: str, first: bool = False) -> None:
        """Queue keystrokes. With `first`, they go ahead of those that are waiting."""
        keystrokes = self.keystrokes_of(text)
        self._waiting = keystrokes + self._waiting if first else self._waiting + keystrokes

    def state(self) -> dict[str, Any]:
        waiting, text = self._waiting.decode("latin-1"), self._text[-SAVED:].decode("latin-1")
        return {"waiting": waiting, "text": text, "printed": self.printed}

    def restore(self, state: Mapping[str, Any]) -> None:
        waiting, text = (expect(state.get(name), str, name).encode("latin-1", "ignore") for name in ("waiting", "text"))
        self._waiting, self._text = waiting, bytearray(text)
        self.printed = expect(state.get("printed"), int, "printed")

    def feed(self) -> None:
        """Offer the machine the next keystrokes. Call this before it runs."""
        offered = self._waiting[:BUFFER]
        self._line.keystrokes[: len(offered)] = list(offered)
        self._line.sent, self._line.typed = 0, len(offered)

    def collect(self, now: int) -> None:
        """Take what the machine printed, without the codes that leave no mark. Call this after it has run."""
        transmit(self._line, now, self._line.level)
        self._waiting = self._waiting[self._line.sent :]
        codes = (int(code) & self.code_mask for code in self._line.printout[: self._line.printed])
        marks = bytes(code for code in codes if code in self.kept_codes)
        self._line.printed = 0
        self._text += marks
        self.printed += len(marks)
        del self._text[:-KEPT]

    def page(self, columns: int, rows: int) -> list[str]:
        """Return the last lines as they look on paper. A carriage return goes back along the line; a long line
        wraps.
        """
        lines, column = [""], 0
        for letter in self._text[-2 * columns * rows :].decode(errors="replace").expandtabs():
            if letter == "\n" or (column == columns and letter >= " "):
                lines.append("")
                column = 0
            if letter >= " ":
                lines[-1] = lines[-1][:column] + letter + lines[-1][column + 1 :]
                column += 1
            elif letter == "\b":
                column = max(column - 1, 0)
            else:
                column = 0
        return lines[-rows:]


def parse_typing(text: str) -> str:
    """Read `--type`, in which `\\r`, `\\n` and `\\x7F` stand for the keys that a shell makes awkward."""

    def unescaped(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES and len(match[1]) != 3:
            raise InputError(f"--type: '{match[0]}' should be \\r, \\n, \\\\, or a code such as \\x7F")
        return _ESCAPES.get(match[1]) or chr(int(match[1][1:], 16))

    if not text.isascii():
        raise InputError("--type: the terminal has only ASCII characters")
    return re.sub(r"\\(x[0-7][0-9A-Fa-f]|.?)", unescaped, text)
