"""Runs a playlist: a round of stops, at each of which a machine is worked by its keys and dials alone."""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple

from engine.render.canvas import Size
from engine.render.projection import Framing
from engine.show.playlist import Playlist, Step, Stop
from engine.show.scene import Scene
from machines.core.machine import TICK_S, Machine
from machines.core.output import Output
from machines.core.settings import Value
from machines.core.state import State
from machines.frontend.launch import Launch
from machines.instruments.meter import Meter

FADE_S, CAPTION_FADE_S, NOTCH_S = 0.9, 0.35, 0.05
Script = Generator[float, Meter, None]  # yields seconds to wait, and is sent the light that was seen meanwhile


class _Glide(NamedTuple):
    """A move of the camera."""

    began: int
    ticks: int
    framing: Framing
    detail: str | None
    yaw: float
    orbit: float


def _eased(share: float) -> float:
    return share * share * (3 - 2 * share)


class Tour:
    """Scripts wake on exact ticks, so a tour goes the same way at any frame rate.

    Stops whose machines are not `ready` are passed over.
    """

    def __init__(
        self,
        playlist: Playlist,
        open_scene: Callable[[Launch, Machine], Scene],
        ready: Callable[[str], bool] = lambda _: True,
        first: int = 0,
        size: Size = (16, 9),
    ) -> None:
        self._stops, self._open_scene, self._ready = playlist.stops, open_scene, ready
        self._machines: dict[int, tuple[Machine, State, dict[str, Value]]] = {}
        self.swift = True  # whether there is power to spare for moving round a scene in three dimensions
        self.left: Scene | None = None  # to be faded from
        self.size = size  # of the picture, whose shape a camera move depends on
        self.laps, self.index = 0, first
        self._arrive()

    def open(self, index: int) -> Scene:
        """A stop's scene, at its start. Its machine is assembled once, and put back to that for each visit."""
        launch = self._stops[index].launch
        if index not in self._machines:
            machine = launch.build()
            self._machines[index] = machine, machine.capture(), machine.settings.values
        machine, start, settings = self._machines[index]
        for name, value in settings.items():
            machine.settings[name] = value
        machine.restore(start)
        scene = self._open_scene(launch, machine)
        scene.size = self.size
        looks_closely = any(
            step.look for stop in self._stops if stop.launch.machine == machine.name for step in stop.steps
        )
        scene.oversize = (1.4 if scene.gpu.software else 2) if looks_closely else 1
        return scene

    @property
    def fade(self) -> float:
        """From 0 to 1 as a stop begins."""
        return _eased(min(self._ticks * TICK_S / FADE_S, 1))

    @property
    def caption_fade(self) -> float:
        return min((self._ticks - self._said_at) * TICK_S / CAPTION_FADE_S, 1)

    def go(self, direction: int) -> None:
        """To the next stop, with -1 to the one before, or with 0 to this one's start."""
        self.left = self.scene if direction else None
        for _ in self._stops:
            laps, self.index = divmod(self.index + direction, len(self._stops))
            self.laps += laps
            if self._ready(self._stops[self.index].launch.machine):
                break
        self._arrive()

    def _arrive(self) -> None:
        stop = self._stops[self.index]
        self.scene, self.title, self.caption = self.open(self.index), stop.title, ""
        self._ticks = self._said_at = 0
        self._glide: _Glide | None = None
        self._script = self._visit(stop)
        self._wait(next(self._script))

    def _wait(self, seconds: float) -> None:
        self._waiting_ticks, self._meter = max(round(seconds / TICK_S), 1), Meter(self.scene.machine)

    def _visit(self, stop: Stop) -> Script:
        for step in stop.steps:
            yield from self._take(step)
        yield FADE_S - self._ticks * TICK_S

    def _take(self, step: Step) -> Script:
        scene, machine = self.scene, self.scene.machine
        if step.say is not None:
            self.caption, self._said_at = step.say, self._ticks
        for name, value in step.set.items():
            machine.settings[name] = value
        for key in step.press:
            machine.press(key, machine.seconds, step.hold_s)
            yield step.pace_s
        if step.solve_pace_s:
            yield from scene.players[machine.program](machine, step.solve_pace_s)
        if step.look or step.orbit:
            yaw, ticks = scene.camera.yaw if scene.camera else 0, max(round(step.wait_s / TICK_S), 1)
            self._glide = _Glide(self._ticks, ticks, scene.framing, step.look, yaw, math.radians(step.orbit))
        yield from self._turn_dials(step)

    def _turn_dials(self, step: Step) -> Script:
        """Steadily, as a hand would."""
        settings, notches = self.scene.machine.settings, max(round(step.wait_s / NOTCH_S), 1) if step.turn else 1
        dials = [(settings.declared[name], settings.number(name), float(target)) for name, target in step.turn.items()]
        for notch in range(1, notches + 1):
            for dial, start, target in dials:
                share = dial.share(start) + (dial.share(target) - dial.share(start)) * notch / notches
                settings[dial.name] = dial.at_share(share) if notch < notches else target
            yield step.wait_s / notches

    def aim(self) -> None:
        """Before drawing."""
        scene, glide = self.scene, self._glide
        if glide and (self.swift or not scene.camera):
            share = _eased(min((self._ticks - glide.began) / glide.ticks, 1))
            if scene.camera:
                scene.camera.yaw = glide.yaw + glide.orbit * share
            if glide.detail:
                scene.framing = glide.framing.towards(scene.framing_of(glide.detail), share)

    def skip(self, seconds: float) -> None:
        ticks = round(seconds / TICK_S)
        for done in range(0, ticks, 100):
            self.run(min(ticks - done, 100))
            self.scene.watch()

    def rehearse(self) -> float:
        """Go round once unseen. Returns the seconds that it took."""
        ticks = 0
        while not self.laps:
            step = min(self._waiting_ticks, 250)
            self.run(step)
            self.scene.look_away()
            ticks += step
        return ticks * TICK_S

    def run(self, ticks: int) -> list[Output]:
        outputs: list[Output] = []
        while ticks:
            step = min(ticks, self._waiting_ticks)
            for output in self.scene.run(step):
                self._meter(output)
                outputs.append(output)
            ticks, self._ticks, self._waiting_ticks = ticks - step, self._ticks + step, self._waiting_ticks - step
            if not self._waiting_ticks:
                self.aim()
                try:
                    self._wait(self._script.send(self._meter))
                except StopIteration:
                    self.go(1)
        return outputs
