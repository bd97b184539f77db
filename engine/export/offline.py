"""Draws a scene or a tour into a file, with no window and no regard for the wall clock."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from engine.export.flashes import FlashChecker
from engine.export.sinks import KINDS, open_sink
from engine.host.audio import Mixer
from engine.render.canvas import Size
from engine.render.driver import context_without_window
from engine.render.gpu import Gpu, photograph
from engine.render.targets import Target
from engine.show.pacing import Ticker
from engine.show.playlist import Playlist
from engine.show.renderer import Renderer
from engine.show.scene import Scene
from engine.show.tour import Tour
from engine.ui import panels
from engine.ui.toolkit import Ui
from machines.core.machine import Machine
from machines.core.output import Output
from machines.errors import InputError
from machines.frontend.launch import Launch

SMALLEST, LARGEST, LEAST_FPS = 16, 8192, 0.1
STILL_S, FILM_S = 1, 3  # unless the user says


def _check_length(path: Path, seconds: float) -> None:
    most = KINDS[path.suffix.lower()].most_seconds
    if seconds > most:
        raise InputError(f"{path}: a {path.suffix} holds at most {most:,} seconds, not {seconds:,.0f}; lower --seconds")


@dataclass(frozen=True)
class Recording:
    """The file that is wanted."""

    path: Path
    size: Size
    fps: float
    seconds: float | None
    calm: bool = False

    @property
    def pictures(self) -> str:
        return KINDS[self.path.suffix.lower()].pictures

    @classmethod
    def of(
        cls,
        path: Path,
        size: str | None = None,
        fps: float | None = None,
        seconds: float | None = None,
        calm: bool = False,
    ) -> Self:
        """Check the options as the user gave them, and fill in the rest."""
        if not (kind := KINDS.get(path.suffix.lower())):
            raise InputError(f"{path}: the name must end in one of {', '.join(KINDS)}")
        match = re.fullmatch(r"(\d{1,5})[xX](\d{1,5})", size or kind.size)
        if not match or not all(SMALLEST <= int(side) <= LARGEST for side in match.groups()):
            raise InputError(f"--size must be WxH with sides from {SMALLEST} to {LARGEST}, not '{size}'")
        if fps is not None and not LEAST_FPS <= fps <= kind.most_fps:
            raise InputError(f"--fps must be from {LEAST_FPS} to {kind.most_fps} for a {path.suffix}, not {fps:g}")
        _check_length(path, seconds or 0)
        return cls(path, (int(match[1]), int(match[2])), fps or kind.fps, seconds, calm)

    def frame_ticks(self, seconds: float) -> Iterator[tuple[int, bool]]:
        """Yield the ticks of each frame, and whether it is the last. The first frame is the short one."""
        _check_length(self.path, seconds)
        ticker = Ticker()
        count = max(math.ceil(seconds * self.fps - 1e-6), 1)
        for frame in range(count):
            length_s = 1 / self.fps if frame else seconds - (count - 1) / self.fps
            yield ticker.ticks(length_s, math.inf), frame == count - 1


class OfflineRecorder:
    """Makes one recording. `progress` is told the share that is done. Each `record_` method returns its warnings."""

    def __init__(
        self,
        recording: Recording,
        scenes: Mapping[str, type[Scene]],
        progress: Callable[[float], None] = lambda _: None,
    ) -> None:
        self._recording = recording
        self._progress = progress
        self._renderer = Renderer(Gpu(context_without_window()), scenes)
        self._renderer.calm = recording.calm
        if max(recording.size) > self._renderer.gpu.largest_side:
            raise InputError(f"--size: this OpenGL draws at most {self._renderer.gpu.largest_side} pixels a side")
        self._screen = Target(self._renderer.gpu, recording.size).canvas
        self._ui = Ui(self._renderer.gpu)

    def _seconds(self, film_s: Callable[[], float]) -> float:
        """Return how long to run for. `film_s` gives a film's length, if the user has not."""
        if self._recording.seconds is not None:
            return self._recording.seconds
        return STILL_S if self._recording.pictures == "last" else film_s()

    def record_scene(self, launch: Launch, machine: Machine, skip_s: float) -> list[str]:
        scene = self._renderer.open(launch, machine)
        scene.skip(skip_s)

        def advance(ticks: int) -> tuple[list[Output], float]:
            outputs = scene.run(ticks)
            machine.check()
            scene.watch()
            return outputs, scene.volume

        def draw() -> None:
            self._renderer.draw(scene, self._screen)
            if machine.terminal and machine.terminal.has_keyboard:
                for _ in range(2 if self._ui.fresh else 1):  # a panel shows from its second frame
                    with self._ui.frame(self._screen):
                        panels.terminal(self._ui, machine.terminal)

        return self._record(advance, draw, self._seconds(lambda: FILM_S))

    def record_tour(self, playlist: Playlist, skip_s: float) -> list[str]:
        seconds = self._seconds(lambda: max(Tour(playlist, self._renderer.open).rehearse() - skip_s, 0))
        tour = Tour(playlist, self._renderer.open, size=self._recording.size)
        tour.skip(skip_s)

        def advance(ticks: int) -> tuple[list[Output], float]:
            outputs = tour.run(ticks)
            tour.watch()
            return outputs, tour.scene.volume

        def draw() -> None:
            self._renderer.draw_tour(tour, self._screen)
            with self._ui.frame(self._screen):
                panels.caption(self._ui, tour)

        return self._record(advance, draw, seconds)

    def _record(
        self, advance: Callable[[int], tuple[list[Output], float]], draw: Callable[[], None], seconds: float
    ) -> list[str]:
        """`advance` runs for so many ticks, and returns what came of them with the volume to play it at."""
        recording, mixer = self._recording, Mixer()
        flashes = FlashChecker(recording.size, recording.fps, loops=recording.path.suffix.lower() == ".gif")
        with open_sink(recording.path, recording.size, recording.fps) as add:
            for number, (ticks, last) in enumerate(recording.frame_ticks(seconds)):
                self._progress(min(number / max(seconds * recording.fps, 1), 1))
                outputs, volume = advance(ticks)
                picture = None
                if recording.pictures == "all" or (last and recording.pictures == "last"):
                    draw()
                    picture = photograph(self._screen)
                    flashes.add(picture)
                add(picture, mixer.mix(outputs, volume))
        self._progress(1)
        return flashes.warnings()
