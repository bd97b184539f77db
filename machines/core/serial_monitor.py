"""A terminal as an IDE has one: it shows what a program prints, and sends a line at a time."""

from machines.core.terminal import RUBOUT, SerialLine, Terminal

LONGEST_LINE = 4096


class SerialMonitor(Terminal):
    """It lies at the side of the picture, and has the keyboard only while the user wants to type."""

    kept_codes = frozenset([*b"\b\t\r\n", *range(0x20, 0x7F), *range(0x80, 0x100)])
    code_mask = 0xFF

    def __init__(self, line: SerialLine) -> None:
        super().__init__(line, bit_cycles=1)
        self.has_keyboard = False
        self.folded = False
        self.listened_to = False  # whether the program has turned its receiver on
        self.draft = ""  # the line that is being typed

    def keystrokes_of(self, text: str) -> bytes:
        return text.encode(errors="ignore")

    def key_in(self, text: str) -> None:
        """Edit the line. Return sends it, with a line feed at its end."""
        for letter in text:
            if letter == "\r":
                self.type(self.draft + "\n")
                self.draft = ""
            elif letter in ("\b", RUBOUT):
                self.draft = self.draft[:-1]
            elif letter.isprintable():
                self.draft = (self.draft + letter)[:LONGEST_LINE]
