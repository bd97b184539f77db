"""The gallery lies over whatever was running, which waits behind it."""

from collections.abc import Callable

from engine.app.mode import Mode
from engine.app.play_mode import pad_as_key
from engine.app.services import Services
from engine.app.session import Session
from engine.render.canvas import Canvas
from engine.show.scene import Scene
from engine.ui.actions import Action, KeyDown, Open, PadDown, Release, StopRewinding
from engine.ui.commands import Command
from engine.ui.gallery import Gallery
from machines.core.output import Output
from machines.frontend.launch import Launch


class GalleryMode(Mode):
    """`open_exhibit` gives the mode that shows a program, or for None the tour."""

    def __init__(
        self, services: Services, gallery: Gallery, behind: Mode, open_exhibit: Callable[[Launch | None], Mode]
    ) -> None:
        super().__init__(services)
        self._gallery = gallery
        self._behind = behind
        self._open_exhibit = open_exhibit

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

    def allows(self, command: Command) -> bool:
        return command.value.in_gallery

    def handle(self, action: Action) -> Mode:
        match action:
            case Command.GALLERY:
                return self._behind
            case PadDown(button):
                return self.handle(pad_as_key(button))
            case KeyDown(name="return" | "enter"):
                return self._open_exhibit(self._gallery.selected.launch)
            case Open(launch):
                return self._open_exhibit(launch)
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
