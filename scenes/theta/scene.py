"""The Theta Quadrant's scene: the rig, and the light that its panel leaves in the air."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Canvas
from engine.render.compositor import Compositor, Look
from engine.render.gpu import Gpu
from engine.render.orbit_camera import OrbitCamera
from engine.render.projection import WHOLE, Framing, shares
from engine.render.solids import circle
from engine.render.streaks import SPARSE, Streaks
from engine.render.targets import Target
from engine.show.scene import Scene
from machines.core.arrays import Floats
from machines.frontend.launch import Launch
from machines.theta.machine import SIDE, Theta
from machines.theta.rotor import ARCS_PER_TURN, SLOTS
from scenes.theta.spinning import PANEL_GONE, SpinningRig

AMBER = (1.0, 0.21, 0.034)
GAIN = 420.0
SPOT_RADIUS = 0.5  # in pitches
GHOST_CLOSE_UP = 0.24  # of the picture's sides
ORBITS = np.array([(SIDE - column, row) for column in range(SIDE) for row in range(SIDE)])  # column 0 is at the rim


class ThetaScene(Scene):
    look = Look(room=0.36, glare=0.5, spill=7.0, tint=AMBER)
    details = ("figure",)
    positions = ARCS_PER_TURN
    usual_duty = 1 / 100
    bands = 48
    leading_dials = ("rpm", "brightness", "ghost")
    loose_keys = {"ABORT": "Hold to darken"}  # noqa: RUF012 (a ClassVar of Scene)
    machine: Theta
    camera: OrbitCamera

    def __init__(self, gpu: Gpu, launch: Launch, machine: Theta) -> None:
        super().__init__(gpu, launch, machine)
        self._rig = gpu.kept("theta", lambda: SpinningRig(gpu))
        self._streaks = Streaks(gpu, ORBITS)

    def first_camera(self) -> OrbitCamera:
        return OrbitCamera((3, 0, 2), radius=46, yaw=math.radians(-68), pitch=math.radians(19))

    @property
    def bindings(self) -> Mapping[str, str]:
        return {"backspace": "ABORT"}

    @property
    def instructions(self) -> Sequence[tuple[str, str]]:
        return [
            ("Motor,  {,}  {.}", "Set the RPM. Stop the motor to see the flat panel that draws it all"),
            ("Ghost,  {g}", "Turn the faint double of each line off and on"),
            ("Backspace", "Abort: the controller's button, which darkens the panel while it is held"),
        ]

    def led_places(self) -> tuple[NDArray[np.int64], Floats]:
        """Return the panel's LEDs while it can be made out, and otherwise the points of the figure."""
        arcs, leds = np.array(self.machine.rotor.position), np.arange(SIDE * SIDE)
        if self.smear > PANEL_GONE:
            arcs, receptors = np.nonzero(self.sensor.glowing)
            leds = self.sensor.leds[receptors]
        plan = (SIDE - leds // SIDE) * np.exp(-1j * math.tau * (arcs + 0.5) / ARCS_PER_TURN)
        return leds, shares(self.camera.matrix(self.size), np.column_stack([plan.real, plan.imag, leds % SIDE]))

    def detail(self, name: str) -> Floats:
        rim = [(x, y, z) for x, y in circle(0, 0, SIDE, 16) for z in (0, SIDE - 1)]
        return shares(replace(self.camera, framing=WHOLE).matrix(self.size), np.array(rim))

    def close_up_for(self, dial: str) -> Framing | None:
        """A ghost lies one LED from its line, and is strongest at the rim. So look at the figure's left end."""
        _, places = self.led_places()
        if dial != "ghost" or not len(places):
            return None
        framed = self.framing
        x, y = (places[places[:, 0].argmin()] - 0.5) * framed.side + (framed.x, framed.y)
        return Framing(x + GHOST_CLOSE_UP / 4, y, GHOST_CLOSE_UP)

    def draw_backdrop(self, compositor: Compositor) -> Target:
        angle = float(self.machine.rotor.position + 0.5) / ARCS_PER_TURN
        draw = self._rig.draw_in_passing if self.camera_moving else self._rig.draw
        return draw(compositor, self.camera, angle, self.smear)

    def _adaptation(self, glowing_arcs: int) -> float:
        """Return a gain. The eye opens up as the spin spreads the light thin, and closes again before a cloud."""
        spread = min(max(self.smear * SLOTS, 1), SLOTS)
        return max(spread**0.9 * min(SPARSE / max(glowing_arcs, 1), 1) ** 1.3, 1)

    def draw_light(self, compositor: Compositor, canvas: Canvas) -> None:
        size = compositor.light.size
        count = self._streaks.load(self.sensor, compositor.quality)
        gain = GAIN * self._adaptation(count) * self.machine.led_current * self.exposure
        spot_size = SPOT_RADIUS * self.camera.magnification(size)
        self._streaks.draw(canvas, self.sensor, self.camera.matrix(size), spot_size, gain)
