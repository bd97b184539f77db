"""Files of pictures and sound. Each appears whole or not at all."""

import contextlib
import shutil
import subprocess
import tempfile
import wave
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from engine.canvas import Size
from engine.gif import Palettes
from machines.errors import Unavailable
from machines.files import stand_in
from machines.sound import SAMPLE_HZ

Sound = NDArray[np.float32]
Sink = Callable[[Image.Image | None, Sound], None]  # takes a frame, and the sound that goes with it


class Kind(NamedTuple):
    pictures: str  # "last", "all" or "none"
    size: str
    fps: float
    most_fps: float = 1000


KINDS = {
    ".png": Kind("last", "1280x720", 60),
    ".jpg": Kind("last", "1280x720", 60),
    ".gif": Kind("all", "640x360", 25, 50),
    ".mp4": Kind("all", "1280x720", 30),
    ".wav": Kind("none", "16x16", 60),
}


def find_ffmpeg() -> str | None:
    with contextlib.suppress(ImportError, RuntimeError):
        import imageio_ffmpeg

        return imageio_ffmpeg.get_ffmpeg_exe()
    return shutil.which("ffmpeg")


@contextlib.contextmanager
def open_sink(path: Path, size: Size, fps: float, live: bool = False) -> Iterator[Sink]:
    """By the name's suffix. A `live` film is packed less well, to leave the processor to the window."""
    with stand_in(path) as partial:
        match path.suffix.lower():
            case ".mp4":
                writer = _mp4(partial, size, fps, live)
            case ".gif":
                writer = _gif(partial, fps)
            case ".wav":
                writer = _wav(partial)
            case suffix:
                writer = _still(partial, "PNG" if suffix == ".png" else "JPEG")
        with writer as sink:
            yield sink


@contextlib.contextmanager
def _still(path: Path, kind: str) -> Iterator[Sink]:
    def add(picture: Image.Image | None, _: Sound) -> None:
        if picture:
            picture.save(path, kind, quality=90, subsampling=0, compress_level=4)

    yield add


@contextlib.contextmanager
def _wav(path: Path) -> Iterator[Sink]:
    with path.open("wb") as raw, wave.open(raw, "wb") as file:
        file.setparams((1, 2, SAMPLE_HZ, 0, "NONE", ""))
        yield lambda _, sound: file.writeframesraw((sound.clip(-1, 1) * 0x7FFF).round().astype(np.int16).tobytes())


@contextlib.contextmanager
def _gif(path: Path, fps: float) -> Iterator[Sink]:
    frames: list[Image.Image] = []
    palettes = Palettes()
    yield lambda picture, _: frames.append(palettes.reduce(picture)) if picture else None
    ends_ms = [10 * round(100 * index / fps) for index in range(len(frames) + 1)]
    durations = [end - start for start, end in pairwise(ends_ms)]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)


@contextlib.contextmanager
def _ffmpeg(program: str, *arguments: str | Path) -> Iterator[Callable[[bytes], object]]:
    """Yields a way to feed it. It is in a session of its own, so that Ctrl-C reaches only us."""
    with tempfile.TemporaryFile() as log:
        command = [program, "-y", "-v", "error", *arguments]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True)
        assert child.stdin
        try:
            with contextlib.suppress(BrokenPipeError), child.stdin:
                yield child.stdin.write
            if child.wait():
                log.seek(0)
                raise OSError(f"ffmpeg says: {log.read(300).decode(errors='replace').strip()}")
        finally:
            child.kill()
            child.wait()


@contextlib.contextmanager
def _mp4(path: Path, size: Size, fps: float, live: bool) -> Iterator[Sink]:
    if not (program := find_ffmpeg()):
        raise Unavailable("an MP4 needs ffmpeg on the PATH, or Phosphene's extra: pip install '.[video]'")
    source = f"-f rawvideo -pix_fmt rgb24 -s {size[0]}x{size[1]} -r {fps} -i -".split()
    chroma = "yuv444p" if size[0] % 2 or size[1] % 2 else "yuv420p"  # the usual one needs even sides
    coding = f"-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt {chroma} -c:v libx264 -threads 2 -crf 17"
    with tempfile.TemporaryDirectory(prefix=".phosphene-", dir=path.parent) as folder:
        film, track = Path(folder, "film.mp4").resolve(), Path(folder, "track.wav").resolve()
        preset = "ultrafast" if live else "fast"
        with _ffmpeg(program, *source, *coding.split(), "-preset", preset, film) as feed, _wav(track) as add_sound:

            def add(picture: Image.Image | None, sound: Sound) -> None:
                add_sound(None, sound)
                if picture:
                    feed(picture.tobytes())

            yield add
        joining = "-c:v copy -c:a aac -b:a 128k -fflags +bitexact -movflags +faststart -f mp4"
        with _ffmpeg(program, "-i", film, "-i", track, *joining.split(), path.resolve()):
            pass
