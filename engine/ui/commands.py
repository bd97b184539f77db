"""The window's commands. Their keys, the menu, the gamepad and the help all follow from this one table."""

from enum import Enum, Flag, auto
from typing import NamedTuple


class Trait(Flag):
    NONE = 0
    TAKES_OVER = auto()  # it needs a machine of the visitor's own, and so leaves the tour
    IN_GALLERY = auto()  # it can be given there too
    OWNERS = auto()  # it concerns the computer, its files or its clipboard, and so a kiosk refuses it
    HELD = auto()  # it lasts while its key or its button is down
    REPEATS = auto()  # while its key is down
    UNLISTED = auto()  # the menu leaves it out, as it has a button elsewhere


class Entry(NamedTuple):
    keys: tuple[str, ...]  # by the names that `Keyboard` gives them, perhaps after "shift+" or "ctrl+"
    label: str  # on a button
    help: str
    traits: Trait = Trait.NONE
    pad: str = ""  # the gamepad's button


_SAVES = Trait.TAKES_OVER | Trait.OWNERS
_STEPS = Trait.TAKES_OVER | Trait.REPEATS | Trait.UNLISTED
_ON_THE_BAR = Trait.IN_GALLERY | Trait.UNLISTED


class Command(Enum):
    HELP = Entry(("f1", "h"), "Help", "Show this help", Trait.UNLISTED)
    MENU = Entry(("ctrl+m",), "More", "Show the menu", Trait.UNLISTED)
    GAMES = Entry(("ctrl+g",), "Games", "Choose a game", Trait.UNLISTED)
    GALLERY = Entry(("f2",), "Gallery", "Choose any machine and program", _ON_THE_BAR, pad="back")
    TOUR = Entry(("ctrl+t",), "Tour", "Watch the tour", Trait.IN_GALLERY)
    DIALS = Entry(("f3",), "Dials", "Show or hide the dials", Trait.TAKES_OVER | Trait.UNLISTED)
    RESET_DIALS = Entry(("home",), "Reset", "Reset the dials", Trait.TAKES_OVER)
    PAUSE = Entry(("space",), "Pause", "Pause, or go on")
    RESTART = Entry(("f5",), "Restart", "Restart the program", Trait.TAKES_OVER)
    REWIND = Entry(("f8",), "Rewind", "Rewind, while held", Trait.TAKES_OVER | Trait.HELD)
    SCOPE = Entry(("f9",), "Scope", "Show or hide the scope", Trait.TAKES_OVER)
    DEBUGGER = Entry(("f10",), "Debugger", "Show or hide the debugger", Trait.TAKES_OVER)
    STEP = Entry(("page down",), "Step", "In the debugger, run one instruction", _STEPS)
    STEP_OVER = Entry(("end",), "Step over", "The same, but run a whole call", _STEPS)
    PASTE = Entry(("ctrl+v",), "Paste", "Key in the clipboard's program", _SAVES)
    SAVE_MEMORY = Entry(("f4",), "Save", "Save the memory", _SAVES)
    SAVE_SNAPSHOT = Entry(("f6",), "Snapshot", "Save a snapshot", _SAVES)
    LOAD_SNAPSHOT = Entry(("f7",), "Load", "Load the latest snapshot", _SAVES)
    SCREENSHOT = Entry(("f12",), "Screenshot", "Save a screenshot", Trait.IN_GALLERY | Trait.OWNERS)
    RECORD = Entry(("shift+f12",), "Record", "Start or stop a film", Trait.IN_GALLERY | Trait.OWNERS)
    FULL_SCREEN = Entry(("f11",), "Full screen", "Enter or leave full screen", Trait.IN_GALLERY | Trait.OWNERS)
    LEAVE = Entry(("escape",), "Back", "Close a panel, or go back", _ON_THE_BAR)
    QUIT = Entry(("ctrl+q",), "Quit", "Quit", Trait.IN_GALLERY)

    def has(self, trait: Trait) -> bool:
        return trait in self.value.traits

    @property
    def key_text(self) -> str:
        """Its keys as the help writes them, ready for `Keyboard.spell`."""
        return " or ".join("+".join(map(_written, key.split("+"))) for key in self.value.keys)


def _written(name: str) -> str:
    if len(name) == 1:
        return f"{{{name}}}"
    return "Esc" if name == "escape" else name.title()


BY_KEY = {key: command for command in Command for key in command.value.keys}
BY_PAD = {command.value.pad: command for command in Command if command.value.pad}
