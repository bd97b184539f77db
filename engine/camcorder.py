"""Records the window as it is played."""

import contextlib
import math
from collections.abc import Iterator

import numpy as np
from PIL import ImageOps

from engine.audio import Mixer
from engine.canvas import Canvas, Size
from engine.gpu import photograph
from engine.media import find_ffmpeg, open_sink
from machines.files import unused_name
from machines.output import Output
from machines.sound import SAMPLE_HZ

FPS = 30
GIF_FPS, GIF_WIDTH, GIF_S = 12, 640, 30  # without ffmpeg
LONGEST_STALL_S = 0.5


class Camcorder:
    """A late frame is repeated, and a pause is silent, so that the film keeps the wall clock's time."""

    def __init__(self, name: str, size: Size) -> None:
        mp4 = bool(find_ffmpeg())
        scale = 1 if mp4 else min(GIF_WIDTH / size[0], 1)
        self._size = max(int(size[0] * scale) & ~1, 2), max(int(size[1] * scale) & ~1, 2)
        self._fps = FPS if mp4 else GIF_FPS
        self._longest_s: float = math.inf if mp4 else GIF_S
        self.path, self.seconds = unused_name(f"phosphene-{name}", ".mp4" if mp4 else ".gif"), 0.0
        self._frames = self._samples = 0
        self._mixer, self._open = Mixer(), contextlib.ExitStack()
        self._add = self._open.enter_context(open_sink(self.path, self._size, self._fps, live=True))

    @property
    def full(self) -> bool:
        return self.seconds >= self._longest_s

    def hear(self, outputs: list[Output], volume: float, elapsed_s: float) -> None:
        self.seconds += min(elapsed_s, LONGEST_STALL_S)
        sound = self._mixer.mix(outputs, volume)
        missing = int((self.seconds - 0.01) * SAMPLE_HZ) - self._samples - len(sound)
        sound = np.pad(sound, (0, max(missing, 0)))
        self._samples += len(sound)
        with self._closing_on_error():
            self._add(None, sound)

    def see(self, screen: Canvas) -> None:
        if due := int(self.seconds * self._fps) + 1 - self._frames:
            picture = photograph(screen)
            picture = picture if screen.size == self._size else ImageOps.pad(picture, self._size)
            self._frames += due
            with self._closing_on_error():
                for _ in range(due):
                    self._add(picture, np.zeros(0, np.float32))

    @contextlib.contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        """The sink has to see the error, to clear up and to name the cause."""
        try:
            yield
        except OSError:
            with self._open:
                raise

    def stop(self) -> str:
        """Returns words for the user."""
        self._open.close()
        return f"Saved {self.path}"
