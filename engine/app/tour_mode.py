"""The tour plays by itself, until a visitor takes its machine over."""

from engine.app.mode import MachineMode, Mode
from engine.app.play_mode import PlayMode
from engine.app.services import Services
from engine.host.gamepad import DIRECTIONS
from engine.render import process_memory
from engine.render.canvas import Canvas
from engine.show.pacing import Ticker
from engine.show.scene import Scene
from engine.show.tour import Tour
from engine.ui import panels
from engine.ui.actions import Action, Click, KeyDown, PadDown
from engine.ui.commands import Command
from machines.core.output import Output
from machines.core.settings import SPEED

HINT_S = 8  # for which the hint shows after a touch


class TourMode(MachineMode):
    def __init__(self, services: Services, tour: Tour) -> None:
        super().__init__(services)
        self.tour = tour
        self._ticker = Ticker()
        self._paused = False

    @property
    def scene(self) -> Scene:
        return self.tour.scene

    @property
    def visited(self) -> bool:
        return self._paused

    @property
    def standing_notice(self) -> str:
        return panels.PAUSED if self._paused else ""

    @property
    def title_words(self) -> list[str]:
        words = ["tour", *super().title_words]
        return [*words, "paused"] if self._paused else words

    def handle(self, action: Action) -> Mode:
        match action:
            case Command.PAUSE:
                self._paused = not self._paused
            case KeyDown(name=direction, repeating=False) | PadDown(direction) if direction in DIRECTIONS:
                self._paused = False
                self.tour.go(1 if direction in ("right", "down") else -1)
            case PadDown():
                return self._hand_over()
            case Command.DIALS:
                self.services.preferences.dials_shown = True
                return self._hand_over()
            case _ if self._needs_the_machine(action):
                visitor = self._hand_over()
                with self.services.notices.refusing():
                    visitor.handle(action)
                return visitor
            case Click():
                self._orbiting = True
        return super().handle(action)

    def _needs_the_machine(self, action: Action) -> bool:
        match action:
            case Command():
                return action.value.takes_over
            case KeyDown(name=name) if name not in DIRECTIONS:
                return name in self.scene.bindings or bool(self.scene.machine.settings.with_hotkey(name))
            case Click(point):
                return self.scene.key_at(point) is not None
        return False

    def _hand_over(self) -> PlayMode:
        """Leave the tour, and give its machine to the visitor as it stands, but at full speed."""
        machine = self.scene.machine
        machine.key_queue.release_all(machine.seconds)
        machine.settings[SPEED.name] = 1
        help_key, gallery_key = Command.HELP.first_key, Command.GALLERY.first_key
        self.services.notices.say(f"Yours to play. {help_key} has the keys, and {gallery_key} the way back to the tour")
        visitor = PlayMode(self.services, self.scene)
        visitor.session.timeline.pause(self._paused)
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
            window.gpu.do_chore()
        return self, outputs

    def draw_picture(self, screen: Canvas) -> Canvas:
        self.services.renderer.draw_tour(self.tour, screen, self.services.quality)
        return screen

    def draw_panels(self) -> list[Action]:
        ui = self.services.ui
        if self.terminal:
            panels.terminal(ui, self.terminal)
        panels.caption(ui, self.tour)
        if self.services.idle_s < HINT_S:
            panels.hint(ui, panels.TOUR_HINT)
        return []
