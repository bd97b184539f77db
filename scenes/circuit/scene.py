"""The scene of a circuit. It follows the machine's plan, which changes whenever the wiring file does."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import linear
from engine.render.canvas import Canvas
from engine.render.compositor import WHITE, Colour, Compositor, Look
from engine.render.gpu import Gpu
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Point, around
from engine.render.projection import WHOLE, shares
from engine.render.targets import Target
from engine.show.scene import Runner, Scene
from machines.circuit.dials import ANALOG
from machines.circuit.machine import Circuit
from machines.circuit.plan import ARCS_PER_TURN, HUB75, DisplayPlan
from machines.core.arrays import Floats
from machines.core.output import Observer, Output
from machines.frontend.launch import Launch
from scenes.circuit import host_keys
from scenes.circuit.controls import CAP_TOP
from scenes.circuit.dots import DotLight, Dots
from scenes.circuit.fitting import Light, Sight, View
from scenes.circuit.layout import Layout, lay_out
from scenes.circuit.spinning import Spinner
from scenes.circuit.stages import Stage, camera_for, stage_for
from scenes.led_colours import TINTS
from scenes.parts import BOARD_TOP
from scenes.theta.spinning import PANEL_GONE

KEPT_STAGES = 2
MOST_BANDS, FEWEST_BANDS = 120, 40
DETAIL_MARGIN = 1.12
MOST_LEADING_DIALS, MOST_LEADING_POTENTIOMETERS = 4, 2


class CircuitScene(Scene):
    details = ("display",)
    machine: Circuit

    def __init__(self, gpu: Gpu, launch: Launch, machine: Circuit) -> None:
        self._plan = machine.plan
        self._layouts: dict[tuple[object, bool], Layout] = {}  # by the colour dial, and whether the picture is tall
        self._stage_of = gpu.kept(
            "circuit stages", lambda: functools.lru_cache(KEPT_STAGES)(functools.partial(stage_for, gpu))
        )
        super().__init__(gpu, launch, machine)
        self._suit_the_displays()

    def _follow_plan(self) -> None:
        """Notice that the machine has been wired anew. The camera stays where it is unless the hardware has moved."""
        plan = self.machine.plan
        if plan is self._plan:
            return
        earlier, self._plan = self._plan, plan
        if plan != earlier:
            outline = next(iter(self._layouts.values())).bounds
            self._layouts = {}
            self.forget_displays()
            self._suit_the_displays()
            if not np.array_equal(outline, self.layout.bounds):
                self.camera = self.first_camera()

    def _suit_the_displays(self) -> None:
        fittings = [placed.fitting for placed in self.layout.displays]
        self.positions = ARCS_PER_TURN if self.machine.rotor else 1
        self.usual_duty = min((fitting.usual_duty for fitting in fittings), default=1)
        places = sum(fitting.columns * fitting.rows for fitting in fittings) * math.isqrt(self.positions)
        self.bands = min(max(round(MOST_BANDS * (256 / max(places, 1)) ** 0.4), FEWEST_BANDS), MOST_BANDS)

    def _colour_of(self, display: DisplayPlan) -> Colour:
        if display.shape == HUB75:
            return WHITE
        chosen = self.machine.settings["colour"]
        colour = chosen if chosen in TINTS else display.colour
        return linear(bytes(colour).hex()) if isinstance(colour, tuple) else TINTS[colour]

    @property
    def layout(self) -> Layout:
        self._follow_plan()
        tall = self.size[0] < self.size[1]
        key = self.machine.settings["colour"], tall
        if key not in self._layouts:
            dyes = [self._colour_of(display) for display in self._plan.displays]
            self._layouts[key] = lay_out(self._plan, dyes, tall)
        return self._layouts[key]

    @property
    def stage(self) -> Stage:
        return self._stage_of(self.layout)

    def first_camera(self) -> OrbitCamera | None:
        return camera_for(self.layout) if self.layout.stands_up else None

    @property
    def look(self) -> Look:  # type: ignore[override]
        """The more of the picture is LEDs, the less each may glare."""
        displays = self.machine.plan.displays
        colours = {self._colour_of(display) for display in displays}
        has_panel = any(display.shape == HUB75 for display in displays)
        tint = None if has_panel or len(colours) > 1 else next(iter(colours), WHITE)
        if self.layout.stands_up:
            return Look(room=0.40, glare=0.34, spill=4.0, tint=tint)
        dotted = [isinstance(placed.fitting, Dots) for placed in self.layout.displays]
        if any(dotted):
            return Look(room=0.42, glare=0.10, spill=2.0, tint=tint, glow_only=all(dotted) and not self.rolling)
        return Look(room=0.42, glare=0.20, spill=3.5, tint=tint)

    @property
    def leading_dials(self) -> Sequence[str]:  # type: ignore[override]
        dials = self.machine.dials
        declared = [ANALOG[potentiometer.channel] for potentiometer in self.machine.plan.potentiometers]
        turned = [setting.name for setting in dict.fromkeys([*declared, *ANALOG]) if setting.name in dials]
        if turned:
            motor = ["rpm"] if "rpm" in dials else []
            return [*motor, *turned[:MOST_LEADING_POTENTIOMETERS], "brightness", "speed"][:MOST_LEADING_DIALS]
        if self.machine.rotor:
            own = "rpm" if "rpm" in dials else "colour"
        else:
            own = "colour" if self.look.tint else "persistence_ms"
        return "brightness", "speed", own

    @property
    def bindings(self) -> Mapping[str, str]:
        return host_keys.bindings(self.machine.plan)

    @property
    def instructions(self) -> Sequence[tuple[str, str]]:
        plan = self.machine.plan
        if plan.has_processor:
            saving, dropping = "Save the wiring, or export the sketch", "Drop a sketch's HEX here"
        else:
            saving, dropping = "Save the wiring or its trace", "Drop a trace here"
        return [
            *host_keys.instructions(plan),
            (saving, "The board is laid out again, and starts afresh"),
            (dropping, "It takes the place of the one that works the pins"),
        ]

    def _key_in_picture(self, legend: str, height: float) -> Floats:
        """Return the corners of a button at some height, as shares of the picture."""
        view = self.stage.view(self, self.size, self.framing)
        return shares(view.matrix, self.layout.keys[legend].corners(height))

    def key_at(self, point: Point) -> str | None:
        """Seen from the side, buttons may overlap. The one whose cap is nearest to the point is then meant."""
        misses = {}
        for legend in self.layout.keys:
            foot, cap = self._key_in_picture(legend, BOARD_TOP), self._key_in_picture(legend, CAP_TOP)
            if around(np.vstack([foot, cap])).holds(point):
                misses[legend] = math.hypot(*(cap.mean(axis=0) - point) * self.size)
        return min(misses, key=lambda legend: misses[legend], default=None)

    def key_corners(self, legend: str) -> Sequence[Point]:
        if legend not in self.layout.keys:
            return ()
        top_left, bottom_left, top_right, bottom_right = self._key_in_picture(legend, CAP_TOP).tolist()
        return [(x, y) for x, y in (top_left, top_right, bottom_right, bottom_left)]

    def pad_targets(self) -> dict[str, Point]:
        return {legend: around(self._key_in_picture(legend, CAP_TOP))[:2] for legend in self.layout.keys}

    def run(
        self, ticks: int, speed: float | None = None, runner: Runner | None = None, observers: Sequence[Observer] = ()
    ) -> list[Output]:
        self._follow_plan()
        return super().run(ticks, speed, runner, observers)

    def watch(self) -> None:
        self._follow_plan()
        super().watch()

    def take_light(self, outputs: list[Output]) -> None:
        if self.machine.displays:
            super().take_light(outputs)

    def led_places(self) -> tuple[NDArray[np.int64], Floats]:
        """Return the LEDs while they can be made out, and otherwise the points of the figure that they sweep."""
        numbers, places, first = [np.zeros(0, np.int64)], [np.zeros((0, 3))], 0
        for fitting, x, y in self.layout.displays:
            leds = fitting.present
            if not isinstance(fitting, Spinner) or not self.machine.rotor:
                at = fitting.places[leds]
            elif self.smear < PANEL_GONE:
                at = fitting.places_at(leds, self.machine.rotor.position)
            else:
                arcs, receptors = np.nonzero(self.sensor.glowing)
                leds = self.sensor.leds[receptors]
                at = fitting.places_at(leds, arcs)
            numbers.append(first + leds)
            places.append(at + np.array([x, y, 0]))
            first += fitting.columns * fitting.rows
        view = self.stage.view(self, self.size, self.framing)
        return np.concatenate(numbers), shares(view.matrix, np.vstack(places))

    def detail(self, name: str) -> Floats:
        corners = shares(self.stage.view(self, self.size, WHOLE).matrix, self.layout.bounds)
        return corners + (corners - corners.mean(axis=0)) * (DETAIL_MARGIN - 1)

    def draw_backdrop(self, compositor: Compositor) -> Target:
        stage = self.stage
        picture = stage.draw(self, compositor)
        if rotor := self.machine.rotor:
            (blade,), ((_, x, y),) = stage.blades, stage.layout.displays
            view = stage.view(self, picture.size, self.framing if self.camera else WHOLE).from_point(x, y)
            return blade.draw(picture, view, float(rotor.position + 0.5) / ARCS_PER_TURN, self.smear)
        return picture

    def _sights(self, quality: float, one_colour: bool) -> Iterator[tuple[Light, View, Sight]]:
        """Yield what it takes to draw each display. With `one_colour`, only the strength of its light is wanted."""
        stage, first = self.stage, 0
        view = stage.view(self, self.size, self.framing)
        for display, (fitting, x, y), light in zip(
            self._plan.displays, stage.layout.displays, stage.lights, strict=True
        ):
            sensor, count = self.sensor, fitting.columns * fitting.rows
            receptors = np.flatnonzero((sensor.leds >= first) & (sensor.leds < first + count))
            if fitting.missing:  # which a driver's tail could otherwise light
                receptors = receptors[~np.isin(sensor.leds[receptors] - first, fitting.missing)]
            gain = self.exposure_for(fitting.usual_duty) / fitting.usual_duty
            colour = WHITE if one_colour else self._colour_of(display)
            sight = Sight(sensor, sensor.leds[receptors] - first, receptors, gain, colour, quality, self.smear)
            yield light, view.from_point(x, y), sight
            first += count

    def draw_light(self, compositor: Compositor, canvas: Canvas) -> None:
        for light, view, sight in self._sights(compositor.quality, one_colour=bool(self.look.tint)):
            light.draw(canvas, view, sight)

    def draw(self, compositor: Compositor, screen: Canvas) -> None:
        super().draw(compositor, screen)
        look, stage = self.look, self.stage
        view = stage.view(self, self.size, self.framing)
        for (_, x, y), light in zip(stage.layout.displays, stage.lights, strict=True):
            if look.glow_only and isinstance(light, DotLight):
                light.lay_over(screen, view.from_point(x, y), look.tint or WHITE)

    def throw_light(self, canvas: Canvas) -> None:
        if self.camera and self.look.tint:  # the glow has no room for the colour of what is thrown
            for light, view, sight in self._sights(1, one_colour=False):
                light.throw(canvas, view, sight)
