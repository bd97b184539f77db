"""A scene: one machine, the eye that watches it, and how it is drawn and worked."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Box, Canvas, Size
from engine.render.compositor import Compositor, Look
from engine.render.eye import Eye
from engine.render.gpu import Gpu
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Point
from engine.render.projection import WHOLE, Framing
from engine.render.sensor import Sensor
from engine.render.shutter import READOUT_S, Shutter
from engine.render.targets import Target
from machines.core.arrays import Floats
from machines.core.machine import TICK_S, Machine
from machines.core.output import Observer, Output
from machines.frontend.launch import Launch
from machines.instruments.meter import Meter

FOOTER = 0.13  # the share of the picture's height that is kept clear for captions and dials
CALM_S = 0.45  # a persistence that leaves under a twentieth of any flashing from 3 Hz up
ADAPTATION = 0.75  # of 1, at which a lone LED in slow motion would look no brighter than a scanned one
LARGEST_BACKDROP = 3840  # pixels a side, unless the picture itself has more
POINTING_REACH = 0.035  # of the picture's height


# Works a game by its keys, at so many seconds a move. It yields seconds to wait, and is sent what was seen meanwhile.
Player = Callable[[Machine, float], Generator[float, Meter, None]]


class Waveform(NamedTuple):
    title: str
    ire: Floats
    sample_s: float


class Scene(ABC):
    look: ClassVar[Look]
    positions: ClassVar[int] = 1  # that each LED can be in
    usual_duty: ClassVar[float] = 1 / 6  # what its gain is chosen for
    bands: ClassVar[int] = 160  # in which it can afford to draw a rolling shutter's picture
    details: ClassVar[Sequence[str]] = ()  # that a tour can look at
    players: ClassVar[Mapping[str, Player]] = {}  # by program
    camera: OrbitCamera | None = None

    def __init__(self, gpu: Gpu, launch: Launch, machine: Machine) -> None:
        self.gpu, self.launch, self.machine = gpu, launch, machine
        self.size: Size = (1, 1)  # of its latest picture
        self.calm = False  # to limit flashing
        self.framing = WHOLE
        self.oversize = 1.0  # of still artwork, for when a part of it is framed
        self.frozen = False  # to show the LEDs as they are at this instant
        self.runner: Callable[[int, Observer, float], None] = machine.run
        self.observers: list[Observer] = []
        self.camera_moving = False  # whether it has moved since the frame before
        self._last_camera: OrbitCamera | None = None
        self._unseen: list[Output] = []
        self._last_seen: tuple[Sensor | None, list[Output]] = None, []

    @functools.cached_property
    def _eye(self) -> Eye:
        return Eye(self.gpu, self.machine, self.positions)

    @functools.cached_property
    def _shutter(self) -> Shutter:
        return Shutter(self.gpu, self.machine, self.positions)

    @property
    def photographed(self) -> bool:
        return self.machine.settings["observer"] == "camera" and not self.calm

    @property
    def rolling(self) -> bool:
        return self.photographed and not self.frozen and self.machine.settings["rolling_shutter"] == "on"

    @property
    def sensor(self) -> Sensor:
        return self._shutter if self.photographed or self.frozen else self._eye

    @property
    def speed(self) -> float:
        return self.machine.settings.number("speed")

    @property
    def volume(self) -> float:
        return float(self.machine.settings.values.get("volume", 0))

    @property
    def span_s(self) -> float:
        """For how long an impression lasts, in the viewer's time."""
        span_s = self.machine.settings.number("shutter_ms" if self.photographed else "persistence_ms") / 1000
        return max(span_s, CALM_S * self.calm)

    @property
    def exposure(self) -> float:
        """The brightness dial; and less, where an LED is caught fully on that is mostly seen scanned."""
        depth = 1 if self.sensor is not self._eye else min(max(-math.log10(self.speed), 0), 1)
        return self.machine.settings.number("brightness") / max(self.sensor.peak / self.usual_duty, 1) ** (
            ADAPTATION * depth
        )

    @property
    @abstractmethod
    def bindings(self) -> Mapping[str, str]:
        """The machine's key for each key of the host, which goes by the name that `Keyboard` gives it."""

    @property
    @abstractmethod
    def instructions(self) -> Sequence[tuple[str, str]]:
        """Rows for the help: keys, and what they do. A key is written as `{name}`, for `Keyboard.spell`."""

    @abstractmethod
    def draw_backdrop(self, compositor: Compositor) -> Target:
        """The hardware with its LEDs off."""

    @abstractmethod
    def draw_light(self, compositor: Compositor, canvas: Canvas) -> None:
        """Add the LEDs, as `sight` sees them, to `canvas`, which is the film's light or a band of it."""

    def key_at(self, point: Point) -> str | None:
        """The key to press for a click at these shares of the picture's width and height."""
        return None

    def pad_targets(self) -> dict[str, Point]:
        """The keys that a gamepad's cursor moves among, and where each is. With none, its directions are the arrows."""
        return {}

    def detail(self, name: str) -> Floats:
        """The corners of one of `details`, as shares of the whole picture."""
        raise NotImplementedError

    def framing_of(self, name: str) -> Framing:
        return Framing.of(self.detail(name), FOOTER) if name in self.details else WHOLE

    @property
    def backdrop_size(self) -> Size:
        scale = max(min(self.oversize, LARGEST_BACKDROP / max(self.size)), 1)
        return round(self.size[0] * scale), round(self.size[1] * scale)

    def led_places(self) -> tuple[NDArray[np.int64], Floats]:
        """LEDs by their numbers, and where each is as shares of the picture."""
        return np.zeros(0, np.int64), np.zeros((0, 2))

    def led_at(self, point: Point) -> tuple[str, int, int, Point] | None:
        """The nearest LED's display, column and row, and its place."""
        leds, places = self.led_places()
        misses = np.hypot(*((places - point) * (self.size[0] / self.size[1], 1)).T)
        if len(leds) and misses.min() < POINTING_REACH:
            led, (x, y) = int(leds[misses.argmin()]), places[misses.argmin()]
            for name, display in self.machine.displays.items():
                if led < math.prod(display.shape):
                    return name, *divmod(led, display.shape[1]), (x, y)
                led -= math.prod(display.shape)
        return None

    def waveform(self, pointer: Point | None) -> Waveform | None:
        """For the scope, if the machine's picture is an analogue signal."""
        return None

    def run(self, ticks: int, speed: float | None = None) -> list[Output]:
        """Run for so many of the viewer's ticks. Returns what came of them, in the viewer's time."""
        speed, outputs = speed or self.speed, []
        parts = math.ceil(max(speed, 4 * TICK_S / self.span_s if self.photographed else 1))

        def observe(output: Output) -> None:
            for observer in self.observers:
                observer(output)
            outputs.append(output.at_speed(speed))

        self.runner(ticks * parts, observe, TICK_S * speed / parts)
        self._unseen += outputs
        return outputs

    def skip(self, seconds: float) -> None:
        """Run on without showing the eye anything."""
        self.machine.run_for(seconds)

    def look_away(self) -> None:
        self._unseen = []

    def watch(self) -> None:
        """Show the sight all the light since the last frame; or the last frame's, if it has only just taken over."""
        sensor, (last_sensor, last_outputs) = self.sensor, self._last_seen
        if self.frozen:
            self._shutter.freeze(self.machine)
        else:
            outputs = self._unseen or ([] if sensor is last_sensor else last_outputs)
            sensor.watch(outputs, self.span_s)
            self._last_seen = sensor, outputs or last_outputs
        self._unseen = []

    def draw(self, compositor: Compositor, screen: Canvas) -> None:
        self.size, compositor.busy = compositor.size, False
        if self.camera:
            self.camera.framing = self.framing
            self.camera_moving = self._last_camera not in (None, self.camera)
            self._last_camera = replace(self.camera)
        self.watch()
        backdrop = self.draw_backdrop(compositor)
        self.gpu.clear(compositor.light.canvas)
        if self.rolling and self.machine.displays:
            self._draw_in_bands(compositor)
        else:
            self.draw_light(compositor, compositor.light.canvas)
        room = self.look.room * self.machine.settings.number("room_light")
        compositor.develop(backdrop, replace(self.look, room=room), screen, WHOLE if self.camera else self.framing)

    def _draw_in_bands(self, compositor: Compositor) -> None:
        """A rolling shutter's top rows are its oldest."""
        (width, height), bands = compositor.light.size, max(round(self.bands * compositor.quality), 1)
        for band in range(bands):
            bottom, top = height * band // bands, height * (band + 1) // bands
            self._shutter.expose(self.span_s, READOUT_S * (band + 0.5) / bands)
            self.draw_light(compositor, compositor.light.canvas.clipped(Box(0, bottom, width, top - bottom)))
