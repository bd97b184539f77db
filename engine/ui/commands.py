"""The window's commands. Its keys, its buttons, the gamepad, the hints and the help all follow from this one table."""

import itertools
from enum import Enum
from typing import NamedTuple


class Entry(NamedTuple):
    keys: tuple[str, ...]  # by the names that `Keyboard` gives them, perhaps after "shift+" or "ctrl+"
    label: str
    help: str
    help_row: int  # commands with the same number share a row of the help, and 0 is for none
    pad: str = ""  # the gamepad's button
    hinted: bool = False  # in the corner of the picture
    takes_over: bool = False  # it needs a machine of the visitor's own, and so leaves the tour
    in_gallery: bool = False
    held: bool = False  # it lasts while its key is down
    repeats: bool = False  # while its key is down


# fmt: off
class Command(Enum):
    HELP = Entry(("f1", "h"), "help", "this help", 1, hinted=True)
    GALLERY = Entry(("f2",), "gallery", "the gallery", 1, pad="back", hinted=True, in_gallery=True)
    DIALS = Entry(("f3",), "dials", "the dials", 1, hinted=True, takes_over=True)
    RESET_DIALS = Entry(("home",), "reset", "the dials to their defaults", 1, takes_over=True)
    PAUSE = Entry(("space",), "pause", "pause", 2)
    RESTART = Entry(("f5",), "restart", "load the program again and restart it", 2, takes_over=True)
    PASTE = Entry(("ctrl+v",), "paste", "type the clipboard's program on the keypad", 3, takes_over=True)
    SAVE_MEMORY = Entry(("f4",), "save", "save the memory", 3, takes_over=True)
    SAVE_SNAPSHOT = Entry(("f6",), "snapshot", "save a snapshot", 4, takes_over=True)
    LOAD_SNAPSHOT = Entry(("f7",), "load", "load the latest", 4, takes_over=True)
    REWIND = Entry(("f8",), "rewind", "rewind", 4, takes_over=True, held=True)
    SCOPE = Entry(
        ("f9",), "scope", "the scope, with the figures of any LED that you point at", 5, hinted=True, takes_over=True
    )
    DEBUGGER = Entry(("f10",), "debugger", "the debugger", 5, hinted=True, takes_over=True)
    STEP = Entry(("page down",), "step", "run one instruction", 0, takes_over=True, repeats=True)
    STEP_OVER = Entry(("end",), "step over", "run one instruction or call", 0, takes_over=True, repeats=True)
    FULL_SCREEN = Entry(("f11",), "full screen", "full screen", 6, in_gallery=True)
    SCREENSHOT = Entry(("f12",), "screenshot", "save a screenshot", 6, in_gallery=True)
    RECORD = Entry(("shift+f12",), "record", "start or stop recording", 6, in_gallery=True)
    LEAVE = Entry(("escape",), "leaves", "close this, or leave", 7, in_gallery=True)
    # fmt: on

    @property
    def first_key(self) -> str:
        return _written(self.value.keys[0])

    @property
    def key_text(self) -> str:
        """Its keys as the help writes them, ready for `Keyboard.spell`."""
        text = " or ".join("+".join(map(_written, key.split("+"))) for key in self.value.keys)
        return f"hold {text}" if self.value.held else text


def _written(name: str) -> str:
    if len(name) == 1:
        return f"{{{name}}}"
    return "Esc" if name == "escape" else name.title()


BY_KEY = {key: command for command in Command for key in command.value.keys}
BY_PAD = {command.value.pad: command for command in Command if command.value.pad}


def help_rows() -> list[tuple[str, str]]:
    """Return the rows of the help: some keys, and what they do."""
    rows = []
    listed = [command for command in Command if command.value.help_row]
    for _, group in itertools.groupby(listed, lambda command: command.value.help_row):
        commands = list(group)
        actions = "; ".join(command.value.help for command in commands)
        rows.append((",  ".join(command.key_text for command in commands), actions[0].upper() + actions[1:]))
    return rows


def hint(command: Command) -> str:
    """Return a command's first key with its label, as in "F1 help"."""
    return f"{command.first_key} {command.value.label}"
