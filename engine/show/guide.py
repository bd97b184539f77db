"""What the window tells and shows a player. A guide reads the guest program's state, and never plays for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from engine.render.outlines import Point
from machines.frontend.launch import read_for

if TYPE_CHECKING:
    from engine.show.scene import Scene

HINT_KEY = "t"
CODE_COMPARED = 64  # bytes, to tell whether a snapshot holds today's version of a program
FRAMES_IN_MONITOR = 4  # in a row, after which a game has been left. Its key interrupt passes through there too


class Emphasis(Enum):
    LIVE = auto()  # this can be used
    POINTED = auto()  # this would change, if the player clicked where the pointer is
    HINTED = auto()  # this is a good move


class Mark(NamedTuple):
    """An outline round something in the picture, with its corners as shares of that, from the top left clockwise."""

    corners: Sequence[Point]
    emphasis: Emphasis = Emphasis.LIVE
    label: str = ""  # on its upper side
    direction: Point | None = None  # of an arrow on that side, in place of the label


class Banner(NamedTuple):
    """Large words for the beginning or the end of a game, over a button that starts one."""

    headline: str
    detail: str
    button: str = "Play again"
    won: bool = False
    restarts: bool = False  # whether the button must load the program again, as it is no longer there to take a key


@dataclass
class Guidance:
    marks: list[Mark] = field(default_factory=list)
    status: str = ""  # such as the score
    banner: Banner | None = None


class Guide:
    """The guide of any program, which marks the keys that its card names."""

    has_hints: ClassVar[bool] = False

    def __init__(self, scene: "Scene") -> None:
        self.scene = scene

    def follow(self) -> None:
        """Take note of what the program has done in the latest frame."""

    def ask_for_hint(self) -> None:
        """Show a good move until the player has moved."""

    def key_at(self, point: Point) -> str | None:
        """Return the key that a click on the display stands for."""
        return None

    def pad_targets(self) -> dict[str, Point] | None:
        """Return what a gamepad's ring moves among, or None to leave that to the scene."""
        return None

    def guidance(self, pointer: Point | None) -> Guidance:
        keys = self.scene.card.keys if self.scene.card else ()
        return Guidance([Mark(corners) for key in keys if (corners := self.scene.key_corners(key))])


class GameGuide(Guide):
    """The guide of a bundled game, which reads the game's variables by their labels."""

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        assert scene.machine.processor
        self._processor = scene.machine.processor
        self._labels: dict[str, int] = {}
        self._labelled: object = None  # the source lines for which `_labels` were found
        self._frames_in_monitor = 0

    def follow(self) -> None:
        processor = self._processor
        if self._labelled is not processor.places:
            self._labelled = processor.places
            self._labels = self._find_labels()
        in_monitor = processor.rom is not None and processor.rom.holds(processor.pc)
        self._frames_in_monitor = self._frames_in_monitor + 1 if in_monitor else 0

    def _find_labels(self) -> dict[str, int]:
        """A snapshot has no labels, and one from another version of Phosphene may not fit today's."""
        machine = self.scene.machine
        if machine.program not in machine.programs:
            return {}
        image = read_for(type(machine), machine.program)
        first_code = sorted(image.data)[:CODE_COMPARED]
        if any(self._processor.memory[address] != image.data[address] for address in first_code):
            return {}
        return image.symbols

    @property
    def readable(self) -> bool:
        return bool(self._labels)

    def read(self, label: str, offset: int = 0) -> int:
        return int(self._processor.memory[self._labels[label] + offset])

    def read_decimal(self, label: str) -> int:
        """Read a byte that holds two decimal digits."""
        tens, units = divmod(self.read(label), 16)
        return 10 * tens + units

    def constant(self, label: str) -> int:
        return self._labels[label]

    def guidance(self, pointer: Point | None) -> Guidance:
        if self._frames_in_monitor >= FRAMES_IN_MONITOR:
            return Guidance(banner=Banner("Stopped", "The machine has gone back to its monitor.", restarts=True))
        return self.game_guidance(pointer) if self.readable else super().guidance(pointer)

    def game_guidance(self, pointer: Point | None) -> Guidance:
        raise NotImplementedError


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
