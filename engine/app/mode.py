"""What the window is doing: loading, showing the tour, letting a visitor play, or showing the gallery."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.app.services import Services
from engine.app.session import Session
from engine.render.canvas import Canvas
from engine.render.outlines import Point
from engine.show.scene import Scene
from engine.ui.actions import MOUSE, Action, Approach, Drag, Release, TypeText
from engine.ui.commands import Command
from machines.core.advice import Advice, Remedy
from machines.core.output import Output
from machines.core.terminal import Terminal
from machines.errors import GuestFault

ORBIT_PER_WIDTH = 5.0  # radians, for a drag across the whole window


def buttons_for(*commands: Command) -> list[tuple[str, Action]]:
    return [(command.value.label, command) for command in commands]


class Trouble(NamedTuple):
    message: str
    advice: str
    can_close: bool = True  # or else it lasts until the program is restarted
    remedies: Sequence[Remedy] = ()


class Mode:
    """A mode changes things only in `handle` and `advance`. This one does nothing, and shows a black window.

    Those two return the mode that the window is in afterwards, which is usually the same one.
    """

    def __init__(self, services: Services) -> None:
        self.services = services

    @property
    def scene(self) -> Scene | None:
        """The scene of the machine that is running, or that waits behind this mode."""
        return None

    @property
    def session(self) -> Session | None:
        """The visitor's session, whose keyed-in program must be kept when it ends."""
        return None

    @property
    def terminal(self) -> Terminal | None:
        """The terminal that the keyboard types on."""
        return None

    @property
    def visited(self) -> bool:
        """Whether a visitor has brought this about, so that an unattended window must undo it when they have gone."""
        return False

    @property
    def in_transition(self) -> bool:
        """Whether one picture is giving way to another, which for a moment takes more work than either."""
        return False

    @property
    def needs_width(self) -> bool:
        """Whether its panels must be laid out as in a wide window, however small that makes them in a tall one."""
        return False

    @property
    def picture_share(self) -> Point:
        """How much of the window's width and height the picture has."""
        return 1, 1

    @property
    def standing_notice(self) -> str:
        """What to say while there is no passing notice."""
        return ""

    @property
    def trouble(self) -> Trouble | None:
        return None

    @property
    def warning(self) -> Advice | None:
        """What has been noticed about the program, and not yet waved away."""
        return None

    @property
    def title_words(self) -> list[str]:
        """The mode's state in words, for the window's title."""
        return []

    @property
    def buttons(self) -> list[tuple[str, Action]]:
        """What the menu bar offers."""
        return []

    def allows(self, command: Command) -> bool:
        return command in (Command.LEAVE, Command.FULL_SCREEN, Command.QUIT)

    def wants_key(self, name: str) -> bool:
        """Return whether this key belongs to a number that is being typed, whatever else it would mean."""
        return False

    def interpret(self, action: Action) -> Action:
        """Return what an action means in this mode, before anything is done about it."""
        return action

    def handle(self, action: Action) -> "Mode":
        return self

    def back(self) -> "Mode | None":
        """Close something, as Esc does. Return None if there is nothing left to close but the window."""
        return None

    def advance(self, elapsed_s: float) -> tuple["Mode", list[Output]]:
        """Let time pass. Beside the mode, return what should be heard."""
        return self, []

    def draw_picture(self, screen: Canvas) -> Canvas:
        """Cover the whole screen, and return the part of it that a screenshot should have."""
        self.services.window.gpu.clear(screen)
        return screen

    def draw_panels(self) -> list[Action]:
        """Draw what lies over the picture, and return what the user has asked for there."""
        return []


class MachineMode(Mode):
    """What the tour and a visitor's play have in common: a running machine that can be walked round and typed to."""

    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self._orbiting = False  # whether a drag moves the camera

    @property
    def scene(self) -> Scene:
        raise NotImplementedError

    @property
    def terminal(self) -> Terminal | None:
        terminal = self.scene.machine.terminal
        return terminal if terminal and terminal.has_keyboard else None

    @property
    def trouble(self) -> Trouble | None:
        try:
            self.scene.machine.check()
        except GuestFault as fault:
            remedies = self.session.user_program.remedies if self.session else ()
            return Trouble(str(fault), f"{Command.RESTART.key_text} restarts it", can_close=False, remedies=remedies)
        return None

    @property
    def title_words(self) -> list[str]:
        machine = self.scene.machine
        return [machine.title, machine.program or "monitor"]

    def allows(self, command: Command) -> bool:
        return True

    def handle(self, action: Action) -> Mode:
        camera = self.scene.camera
        match action:
            case TypeText(text) if self.terminal:
                self.terminal.key_in(text)
            case Drag((across, down)) if camera and self._orbiting:
                camera.orbit(-across * ORBIT_PER_WIDTH, down * ORBIT_PER_WIDTH / 2)
            case Approach(notches) if camera:
                camera.approach(notches)
            case Release(finger) if finger in (MOUSE, None):
                self._orbiting = False
        return self
