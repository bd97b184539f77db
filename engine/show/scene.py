"""A scene: one machine, the eye that watches it, and how it is drawn and worked."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Box, Canvas, Size
from engine.render.compositor import WHITE, Compositor, Look
from engine.render.eye import Eye
from engine.render.gpu import Gpu
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Point
from engine.render.projection import WHOLE, Framing
from engine.render.sensor import Sensor
from engine.render.shutter import READOUT_S, Shutter
from engine.render.targets import Target
from engine.show.guide import HINT_KEY, Guide
from machines.core.arrays import Floats
from machines.core.clock import TICK_S
from machines.core.machine import Machine
from machines.core.output import Observer, Output
from machines.errors import InputError
from machines.frontend.cards import Card, find_card
from machines.frontend.launch import Launch
from machines.instruments.meter import Meter

FOOTER = 0.13  # the share of the picture's height that is kept clear for captions and dials
SLICES_A_SHUTTER = 4  # the fewest into which the light of one exposure is cut
CALM_S = 0.45  # a persistence that leaves under a twentieth of any flashing from 3 Hz up
ADAPTATION = 0.75  # of 1, at which a lone LED in slow motion would look no brighter than a scanned one
LARGEST_BACKDROP = 3840  # pixels a side, unless the picture itself has more
POINTING_REACH = 0.035  # of the picture's height


# Works a game by its keys, at so many seconds a move. It yields seconds to wait, and is sent what was seen meanwhile.
Player = Callable[[Machine, float], Generator[float, Meter, None]]


Runner = Callable[[int, Observer, float], None]  # such as `Machine.run`


class Waveform(NamedTuple):
    """An analogue signal, for the scope."""

    title: str
    ire: Floats
    sample_s: float


class Led(NamedTuple):
    display: str
    column: int
    row: int
    place: Point  # in shares of the picture


class Scene(ABC):
    """In each frame a scene is `run`, then `watch` shows its sensor the light, and then it can be drawn."""

    look: Look
    positions = 1  # the number of places that each LED can be in
    usual_duty = 1 / 6  # for which its gain is chosen
    bands = 160  # the number in which it can afford to draw a rolling shutter's picture
    details: ClassVar[Sequence[str]] = ()  # the names of the parts that a tour can look at
    players: ClassVar[Mapping[str, Player]] = {}  # by program
    guides: ClassVar[Mapping[str, type[Guide]]] = {}  # by program
    leading_dials: Sequence[str] = ("brightness", "speed")  # the few that are always shown
    loose_keys: ClassVar[Mapping[str, str]] = {}  # the keys that are not in the picture, each with words for a button
    banner_place: ClassVar[Point] = (0.5, 0.3)  # where it hides nothing that a player must see
    tape_hint: ClassVar[str] = ""  # how to make the machine load a cassette

    def __init__(self, gpu: Gpu, launch: Launch, machine: Machine) -> None:
        self.gpu = gpu
        self.launch = launch
        self.machine = machine
        self.size: Size = (1, 1)  # of its latest picture
        self.calm = False  # to limit flashing
        self.framing = WHOLE
        self.oversize = 1.0  # of still artwork, for when a part of it is framed
        self.frozen = False  # to show the LEDs as they are at this instant
        self.camera = self.first_camera()
        self.camera_moving = False  # whether it has moved since the frame before
        self._last_camera: OrbitCamera | None = None
        self._unseen: list[Output] = []
        self._last_seen: tuple[Sensor | None, list[Output]] = None, []

    @functools.cached_property
    def card(self) -> Card | None:
        """The program's card. If it is faulty there is none, and the machine's notes say why."""
        machine, launch = self.machine, self.launch
        program = machine.program or None
        if launch.program and Path(launch.program).name == machine.program:
            program = launch.program
        elif not program and (launch.roms or launch.loads):
            return None
        try:
            card = find_card(type(machine), program)
        except InputError as error:
            machine.notes.append(str(error))
            return None
        machine.notes += card.notes if card else []
        return card

    @property
    def is_game(self) -> bool:
        return self.card is not None and self.card.is_game

    @functools.cached_property
    def guide(self) -> Guide:
        return self.guides.get(self.machine.program, Guide)(self)

    def forget_program(self) -> None:
        """Find the card and the guide again, as another program may have been loaded."""
        for name in ("card", "guide"):
            vars(self).pop(name, None)

    @property
    def host_keys(self) -> Mapping[str, str]:
        """The `bindings`, with those of the program's card laid over them."""
        return {**self.bindings, **self.card.host_keys} if self.card else self.bindings

    @property
    def help_rows(self) -> Sequence[tuple[str, str]]:
        """The `instructions`, after the words of the program's card."""
        if not self.card:
            return self.instructions
        rows = [("Goal", self.card.goal), ("Controls", self.card.controls)]
        if self.guide.has_hints:
            rows.append((f"{{{HINT_KEY}}}", "Show a good move"))
        return [*rows, *self.instructions]

    @functools.cached_property
    def _eye(self) -> Eye:
        return Eye(self.gpu, self.machine, self.positions)

    @functools.cached_property
    def _shutter(self) -> Shutter:
        return Shutter(self.gpu, self.machine, self.positions)

    def forget_displays(self) -> None:
        """Drop the sensors and all the light so far, as the machine now has other displays."""
        for name in ("_eye", "_shutter"):
            vars(self).pop(name, None)
        self._last_seen = None, []
        self.look_away()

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
        return max(span_s, CALM_S) if self.calm else span_s

    @property
    def smear(self) -> float:
        """How far a spinning display turns while the sensor holds an impression, in turns."""
        if self.frozen or not self.machine.rotor:
            return 0
        return float(self.machine.rotor.rpm) / 60 * self.span_s * self.speed

    @property
    def exposure(self) -> float:
        return self.exposure_for(self.usual_duty)

    def exposure_for(self, usual_duty: float) -> float:
        """Return the brightness dial, lowered where an LED that is mostly seen scanned is caught fully on."""
        if self.sensor is self._eye:  # which adapts more and more as time slows to a tenth
            adapted = min(max(-math.log10(self.speed), 0), 1)
        else:
            adapted = 1
        dazzle = max(self.sensor.peak / usual_duty, 1)
        return self.machine.settings.number("brightness") / dazzle ** (ADAPTATION * adapted)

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
        """Return a picture of the hardware with its LEDs off."""

    @abstractmethod
    def draw_light(self, compositor: Compositor, canvas: Canvas) -> None:
        """Add the LEDs, as `sensor` sees them, to `canvas`, which is the compositor's light or a band of it."""

    def throw_light(self, canvas: Canvas) -> None:  # noqa: B027 (optional)
        """Add to the alpha of `canvas` the light that falls on hardware which is too far off for the glow to reach."""

    def first_camera(self) -> OrbitCamera | None:
        """Return a camera at the place from which the hardware is first seen, if it can be walked round."""
        return None

    def key_at(self, point: Point) -> str | None:
        """Return the key to press for a click at these shares of the picture's width and height."""
        return None

    def key_corners(self, legend: str) -> Sequence[Point]:
        """Return the outline of a key in shares of the picture, or nothing if it cannot be seen there."""
        return ()

    def close_up_for(self, dial: str) -> Framing | None:
        """Return where to look while this dial is turned, if its effect is too small to see from afar."""
        return None

    def pad_targets(self) -> dict[str, Point]:
        """Return the keys that a gamepad's ring moves among, with their places. With none, it works the arrows."""
        return {}

    def detail(self, name: str) -> Floats:
        """Return the corners of one of `details`, as shares of the whole picture."""
        raise NotImplementedError

    def framing_of(self, name: str) -> Framing:
        return Framing.of(self.detail(name), FOOTER) if name in self.details else WHOLE

    @property
    def backdrop_size(self) -> Size:
        scale = max(min(self.oversize, LARGEST_BACKDROP / max(self.size)), 1)
        return round(self.size[0] * scale), round(self.size[1] * scale)

    def led_places(self) -> tuple[NDArray[np.int64], Floats]:
        """Return the numbers of the LEDs that can be pointed at, and where each is as shares of the picture."""
        return np.zeros(0, np.int64), np.zeros((0, 2))

    def led_at(self, point: Point) -> Led | None:
        """Return the LED that is nearest to a point of the picture, if any is near."""
        leds, places = self.led_places()
        distances = np.hypot(*((places - point) * (self.size[0] / self.size[1], 1)).T)
        if not len(leds) or distances.min() >= POINTING_REACH:
            return None
        number = int(leds[distances.argmin()])
        x, y = places[distances.argmin()]
        for name, display in self.machine.displays.items():
            if number < math.prod(display.shape):
                column, row = divmod(number, display.shape[1])
                return Led(name, column, row, (x, y))
            number -= math.prod(display.shape)
        return None

    def aim_scope(self, pointer: Point | None) -> None:  # noqa: B027 (optional)
        """Choose the part of the picture whose `waveform` is shown."""

    def waveform(self) -> Waveform | None:
        """Return a signal for the scope, if the machine's picture is an analogue one."""
        return None

    def run(
        self, ticks: int, speed: float | None = None, runner: Runner | None = None, observers: Sequence[Observer] = ()
    ) -> list[Output]:
        """Run for so many of the viewer's ticks, and return what came of them, in the viewer's time.

        `speed` and `runner` take the place of the speed dial and of the machine's own `run`.
        `observers` see each output in the machine's time.
        """
        speed = speed or self.speed
        outputs = []

        def observe(output: Output) -> None:
            for observer in observers:
                observer(output)
            outputs.append(output.at_speed(speed))

        # No tick of the machine may be longer than usual, nor too long for the camera's shutter.
        parts = math.ceil(speed)
        if self.photographed:
            parts = max(parts, math.ceil(SLICES_A_SHUTTER * TICK_S / self.span_s))
        (runner or self.machine.run)(ticks * parts, observe, TICK_S * speed / parts)
        self._unseen += outputs
        return outputs

    def skip(self, seconds: float) -> None:
        """Run on without showing the sensor anything."""
        self.machine.run_for(seconds)

    def look_away(self) -> None:
        """Drop the light that has not yet been seen."""
        self._unseen = []

    def watch(self) -> None:
        """Bring all that is drawn up to date with what has run. Call this once before each frame."""
        if self.camera:
            self.camera.framing = self.framing
            self.camera_moving = self._last_camera not in (None, self.camera)
            self._last_camera = replace(self.camera)
        self.take_light(self._unseen)
        self._unseen = []

    def take_light(self, outputs: list[Output]) -> None:
        if self.frozen:
            self._shutter.freeze(self.machine)
            return
        last_sensor, last_outputs = self._last_seen
        if not outputs and self.sensor is not last_sensor:  # it has taken over during a pause, and would be dark
            outputs = last_outputs
        self.sensor.watch(outputs, self.span_s)
        self._last_seen = self.sensor, outputs or last_outputs

    def draw(self, compositor: Compositor, screen: Canvas) -> None:
        self.size = compositor.size
        compositor.busy = False
        backdrop = self.draw_backdrop(compositor)
        self.gpu.clear(compositor.light.canvas)
        if self.rolling and self.machine.displays:
            self._draw_in_bands(compositor)
        else:
            self.draw_light(compositor, compositor.light.canvas)
        look = replace(self.look, room=self.look.room * self.machine.settings.number("room_light"))
        compositor.glow.spread(compositor.light, look.tint or WHITE)
        self.throw_light(compositor.glow.picture.canvas)
        compositor.develop(backdrop, look, screen, WHOLE if self.camera else self.framing)  # a camera frames for itself

    def _draw_in_bands(self, compositor: Compositor) -> None:
        """Draw the light as a rolling shutter sees it: the higher a band of the picture is, the older."""
        width, height = compositor.light.size
        bands = max(round(self.bands * compositor.quality), 1)
        for band in range(bands):
            bottom, top = height * band // bands, height * (band + 1) // bands
            self._shutter.expose(self.span_s, READOUT_S * (band + 0.5) / bands)
            self.draw_light(compositor, compositor.light.canvas.clipped(Box(0, bottom, width, top - bottom)))
