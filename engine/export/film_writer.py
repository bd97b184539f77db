"""Writes a film on a thread of its own, so that a slow encoder never holds up the window."""

import contextlib
import subprocess
import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageOps

from engine.export.sinks import Sound, open_sink
from engine.render.canvas import Size

MOST_QUEUED_BYTES = 128 << 20
BYTES_PER_PIXEL = 4
POLL_S = 0.1
NO_SOUND = np.zeros(0, np.float32)


class Shot(NamedTuple):
    """A picture of the window as OpenGL gives it: RGBA, with the bottom row first."""

    frame: int
    size: Size
    pixels: bytearray


def fit(shot: Shot, size: Size) -> Image.Image:
    """Return the shot at the film's size, with black bars if the window has changed its shape."""
    picture = Image.frombuffer("RGBX", shot.size, shot.pixels, "raw", "RGBX", 0, -1)
    divisor = min(picture.width // size[0], picture.height // size[1])
    if divisor > 1:
        picture = picture.reduce(divisor)  # several times as fast as resampling
    picture = picture.convert("RGB")
    if picture.size == size:
        return picture
    if 0 <= picture.width - size[0] <= 2 and 0 <= picture.height - size[1] <= 2:  # rounded down to even sides
        return picture.crop((0, 0, *size))
    scale = min(size[0] / picture.width, size[1] / picture.height)
    inner = max(round(picture.width * scale), 1), max(round(picture.height * scale), 1)
    return ImageOps.pad(picture.resize(inner, Image.Resampling.BILINEAR), size)


class FilmWriter:
    """Takes pictures and sound from the window's thread, and never makes it wait for the encoder.

    Pictures wait in a queue of bounded size. One that finds it full is dropped, and the one before is repeated in its
    place. Sound goes straight to a file that the encoder reads only at the end, so none is lost.
    """

    def __init__(self, path: Path, size: Size, fps: float) -> None:
        self.dropped = 0  # pictures
        self._size = size
        self._shots: deque[Shot] = deque()
        self._spare = bytearray()  # a buffer to use again, which takes half the time of getting it from the system
        self._frames = 0  # how many frames are past, so that no new picture can come for them
        self._ended = False
        self._error: BaseException | None = None
        self._changed = threading.Condition()  # guards all of the above
        self._encoders: list[subprocess.Popen[bytes]] = []
        self._done = threading.Event()
        self._open = contextlib.ExitStack()
        self._add = self._open.enter_context(open_sink(path, size, fps, live=True, started=self._note_encoder))
        threading.Thread(target=self._run, name="film writer", daemon=True).start()

    @property
    def done(self) -> bool:
        """Whether the film is saved or has failed, so that `wait` returns at once."""
        return self._done.is_set()

    def add_sound(self, sound: Sound, frames: int) -> None:
        """Add sound that brings the film's length to `frames`."""
        with self._changed:
            if self._ended:
                return
            self._frames = frames
            try:
                self._add(None, sound)
            except OSError as error:
                self._fail(error)
            self._changed.notify()

    def add_picture(self, frame: int, size: Size, read_into: Callable[[bytearray], object]) -> None:
        """Queue a picture that shows from `frame` on. If there is no room, it is not even read."""
        length = size[0] * size[1] * BYTES_PER_PIXEL
        with self._changed:
            if self._ended:
                return
            if self._shots and sum(len(shot.pixels) for shot in self._shots) + length > MOST_QUEUED_BYTES:
                self.dropped += 1
                return
            pixels, self._spare = self._spare, bytearray()
        if len(pixels) != length:
            pixels = bytearray(length)
        read_into(pixels)
        with self._changed:
            self._shots.append(Shot(frame, size, pixels))
            self._changed.notify()

    def end(self) -> None:
        """Take no more pictures or sound, and finish the file in the background."""
        with self._changed:
            if not self._ended:
                self._ended = True
                self._frames += 1  # count the frame that has begun
            self._changed.notify()

    def wait(self) -> None:
        """Wait until the ended film is saved, or raise what went wrong. Ctrl-C gives it up, and leaves no files."""
        try:
            while not self._done.wait(POLL_S):  # on Windows, Ctrl-C does not interrupt an endless wait
                pass
        except KeyboardInterrupt as interrupt:
            self._fail(interrupt)
            self._done.wait()
            raise
        if self._error:
            raise self._error

    def _note_encoder(self, encoder: subprocess.Popen[bytes]) -> None:
        with self._changed:
            self._encoders.append(encoder)
            if self._error:
                encoder.kill()

    def _fail(self, error: BaseException) -> None:
        """Make the thread give up, even while it waits for the encoder."""
        with self._changed:
            self._ended, self._error = True, error
            for encoder in self._encoders:
                encoder.kill()
            self._changed.notify()

    def _run(self) -> None:
        try:
            with self._open:  # the sink has to see any error, to clear up and to name the cause
                try:
                    self._write_frames()
                finally:
                    with self._changed:
                        self._ended = True
                        self._shots.clear()
                        if self._error:
                            raise self._error
        except BaseException as error:  # `wait` raises it on the window's thread
            self._error = error
        finally:
            self._done.set()

    def _write_frames(self) -> None:
        picture = Image.new("RGB", self._size)
        with self._changed:
            self._changed.wait_for(lambda: self._shots or self._ended)
        frame = 0
        while self._wait_for_frame(frame):
            if shot := self._take_shot(frame):
                picture = fit(shot, self._size)
                with self._changed:
                    self._spare = shot.pixels
            self._add(picture, NO_SOUND)
            frame += 1

    def _wait_for_frame(self, frame: int) -> bool:
        """Wait until it is known what `frame` shows. Return False if the film ends before it."""
        with self._changed:
            self._changed.wait_for(lambda: frame < self._frames or self._ended)
            return frame < self._frames and not self._error

    def _take_shot(self, frame: int) -> Shot | None:
        """Return the picture that begins at `frame`, if any. The first one also fills the frames before its own."""
        with self._changed:
            if self._shots and (frame == 0 or self._shots[0].frame <= frame):
                return self._shots.popleft()
            return None
