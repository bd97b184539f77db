"""The gallery lies over whatever was running, which waits behind it."""

from engine.app.mode import Mode, buttons_for
from engine.app.play_mode import pad_as_key
from engine.app.services import Services
from engine.app.session import Session
from engine.render.canvas import Canvas
from engine.show.scene import Scene
from engine.ui.actions import Action, KeyDown, Open, PadDown, Release, StopRewinding
from engine.ui.commands import Command, Trait
from engine.ui.gallery import Gallery
from machines.core.output import Output


class GalleryMode(Mode):
    def __init__(self, services: Services, gallery: Gallery, behind: Mode) -> None:
        super().__init__(services)
        self._gallery = gallery
        self._behind = behind

    @property
    def scene(self) -> Scene | None:
        return self._behind.scene

    @property
    def session(self) -> Session | None:
        return self._behind.session

    @property
    def visited(self) -> bool:
        return True

    @property
    def title_words(self) -> list[str]:
        return [*self._behind.title_words, "gallery"]

    @property
    def buttons(self) -> list[tuple[str, Action]]:
        return buttons_for(Command.LEAVE)

    def interpret(self, action: Action) -> Action:
        if isinstance(action, PadDown):
            action = pad_as_key(action.name)
        if isinstance(action, KeyDown) and action.name in ("return", "enter"):
            return Open(self._gallery.selected.launch)
        return action

    def allows(self, command: Command) -> bool:
        return command.has(Trait.IN_GALLERY)

    def handle(self, action: Action) -> Mode:
        match action:
            case Command.GALLERY:
                return self._behind
            case KeyDown(name=name):
                self._gallery.move(name)
            case Release() | StopRewinding():
                self._behind.handle(action)
        return self

    def back(self) -> Mode:
        return self._behind

    def advance(self, elapsed_s: float) -> tuple[Mode, list[Output]]:
        self._gallery.advance(elapsed_s)
        return self, []

    def draw_picture(self, screen: Canvas) -> Canvas:
        return self.services.draw_scene(self._gallery.preview, screen, self._gallery.picture_area(self.services.ui))

    def draw_panels(self) -> list[Action]:
        return self._gallery.draw(self.services.ui, self.services.window.keyboard)
