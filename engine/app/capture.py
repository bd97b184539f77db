"""Screenshots and films of the window."""

from engine.app.notices import Notices
from engine.export.live import LiveRecorder
from engine.render.canvas import Canvas, Size
from engine.render.gpu import photograph
from machines.core.output import Output
from machines.errors import InputError
from machines.files import unused_name, write_whole


class Capture:
    """Files are named after the machine that is showing, and go in the present folder."""

    def __init__(self, notices: Notices) -> None:
        self._notices = notices
        self.recorder: LiveRecorder | None = None
        self._being_saved: list[LiveRecorder] = []
        self._screenshot_of: str | None = None  # the machine's name, while one is wanted

    def want_screenshot(self, name: str) -> None:
        self._screenshot_of = name

    def toggle_recording(self, name: str, size: Size) -> None:
        if self.recorder:
            self.end_film()
        else:
            self.recorder = LiveRecorder(name, size, [film.path for film in self._being_saved])

    def end_film(self) -> None:
        if self.recorder:
            self._notices.say(f"Saving {self.recorder.path}")
            self.recorder.stop()
            self._being_saved.append(self.recorder)
            self.recorder = None

    def hear(self, outputs: list[Output], volume: float, elapsed_s: float) -> None:
        """Take a frame's sound, and tell the user of each film that has been saved, or has failed, since the last."""
        if self.recorder:
            self.recorder.hear(outputs, volume, elapsed_s)
            if self.recorder.done or self.recorder.full:
                self.end_film()
        for film in [film for film in self._being_saved if film.done]:
            self._being_saved.remove(film)
            with self._notices.refusing():
                self._notices.say(film.finish())

    def see(self, picture: Canvas) -> None:
        """Take a frame's picture, before any panel is drawn over it."""
        if self.recorder:
            self.recorder.see(picture)
        if self._screenshot_of:
            path = unused_name(f"phosphene-{self._screenshot_of}", ".png")
            self._screenshot_of = None
            with self._notices.refusing():
                with write_whole(path) as file:
                    photograph(picture).save(file, "PNG", compress_level=3)
                self._notices.say(f"Saved {path}")

    def close(self) -> list[str]:
        """Wait until every film is saved, and return what the user should be told of each."""
        self.end_film()
        words = []
        for film in self._being_saved:
            try:
                words.append(film.finish())
            except InputError as error:
                words.append(str(error))
        return words
