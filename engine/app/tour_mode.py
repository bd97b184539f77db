"""The tour plays by itself, until a visitor takes its machine over."""

from engine.app.mode import MachineMode, Mode, buttons_for
from engine.app.play_mode import PlayMode
from engine.app.rehearsal import Rehearsal
from engine.app.services import Services
from engine.host.gamepad import DIRECTIONS
from engine.render import process_memory
from engine.render.canvas import Canvas
from engine.show.pacing import Ticker
from engine.show.scene import Scene
from engine.ui import panels
from engine.ui.actions import Action, Click, KeyDown, PadDown, Skip
from engine.ui.commands import Command, Trait
from machines.core.output import Output
from machines.registry import MACHINES

BUTTONS_S = 8  # for which they show after a touch
CHORES_WHILE_WAITING = 6  # steps in a frame
MODIFIERS = ("shift", "ctrl", "alt", "alt gr", "meta", "super", "lock")  # which on their own are meant for the desktop


class TourMode(MachineMode):
    def __init__(self, services: Services, rehearsal: Rehearsal) -> None:
        super().__init__(services)
        self.rehearsal = rehearsal
        self.tour = rehearsal.tour
        self._ticker = Ticker()
        self._paused = False

    @property
    def scene(self) -> Scene:
        return self.tour.scene

    @property
    def visited(self) -> bool:
        return self._paused

    @property
    def in_transition(self) -> bool:
        return self.tour.fade < 1 or self.tour.opening_opacity > 0

    @property
    def standing_notice(self) -> str:
        return panels.PAUSED if self._paused else ""

    @property
    def title_words(self) -> list[str]:
        words = ["tour", *super().title_words]
        if self.tour.awaited is not None:
            words.append("waiting")
        return [*words, "paused"] if self._paused else words

    @property
    def _touched(self) -> bool:
        return self.services.idle_s < BUTTONS_S

    @property
    def buttons(self) -> list[tuple[str, Action]]:
        if not self._touched:
            return []
        skipping: list[tuple[str, Action]] = [("Previous", Skip(-1)), ("Next", Skip(1))]
        return skipping + buttons_for(Command.GAMES, Command.GALLERY, Command.DIALS, Command.HELP, Command.MENU)

    def handle(self, action: Action) -> Mode:
        match action:
            case Command.PAUSE:
                self._paused = not self._paused
            case Skip(direction):
                self._paused = False
                self.tour.go(direction)
            case KeyDown(repeating=True):
                pass
            case KeyDown(name=name) | PadDown(name) if name in DIRECTIONS:
                return self.handle(Skip(1 if name in ("right", "down") else -1))
            case KeyDown(name=name) if name.endswith(MODIFIERS):
                pass
            case Command.DIALS:
                self.services.preferences.dials_shown = True
                return self._hand_over()
            case Command() if action.has(Trait.TAKES_OVER):
                return self._hand_over(action)
            case KeyDown() | Click() | PadDown():
                # No move is made in a game that the visitor has not yet seen.
                return self._hand_over(None if self.scene.is_game else action)
        return super().handle(action)

    def _hand_over(self, first: Action | None = None) -> PlayMode:
        """Leave the tour, give its machine to the visitor at full speed, and pass their `first` action on."""
        self.tour.give_machine_away()
        visitor = PlayMode(self.services, self.scene)
        if self.scene.is_game:
            visitor.session.restart()
        else:
            visitor.session.timeline.pause(self._paused)
        self.services.notices.say("It is yours to play")
        if first:
            with self.services.notices.refusing():
                visitor.handle(first)
        return visitor

    def advance(self, elapsed_s: float) -> tuple[Mode, list[Output]]:
        tour, window = self.tour, self.services.window
        was_fading = tour.fading_from is not None
        tour.size = window.size
        outputs = [] if self._paused else tour.run(self._ticker.ticks(elapsed_s))
        tour.watch()
        if was_fading and not tour.fading_from:
            process_memory.trim()
        if tour.fade == 1 and not self.services.renderer.busy:
            self._prepare_later_stops()
        return self, outputs

    def _prepare_later_stops(self) -> None:
        """Do a little of what is left, or more of it while the tour is waiting for that."""
        awaited, gpu = self.tour.awaited, self.services.window.gpu
        if awaited is not None:
            self.services.warmup.tend(self.tour.playlist.stops[awaited].launch.kernels)
        if not self.rehearsal.take_step():
            gpu.do_chores(1 if awaited is None else CHORES_WHILE_WAITING)

    @property
    def waiting_words(self) -> str:
        """What the tour is waiting for, if anything."""
        if (awaited := self.tour.awaited) is None:
            return ""
        title = MACHINES[self.tour.playlist.stops[awaited].launch.machine].title
        doing = "drawn" if self.rehearsal.is_compiled(awaited) else "compiled"
        return f"Next comes the {title}, which is still being {doing}. This happens only once."

    def draw_picture(self, screen: Canvas) -> Canvas:
        self.services.renderer.draw_tour(self.tour, screen, self.services.governor.quality)
        return screen

    def draw_panels(self) -> list[Action]:
        ui = self.services.ui
        if self.terminal:
            panels.terminal(ui, self.terminal)
        panels.caption(ui, self.tour, self.waiting_words)
        panels.tour_hint(ui, under_buttons=self._touched)
        return []
