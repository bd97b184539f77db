"""History does not show: whatever the window has been through, it draws what a new renderer would."""

from dataclasses import replace

import numpy as np
import pygame
import pytest

from engine.render.gpu import photograph
from engine.render.targets import Target
from engine.show.pacing import FRAMES_JUDGED, Governor
from engine.show.renderer import Renderer
from machines.frontend.launch import Launch
from scenes.registry import SCENES
from tests.headless import Headless
from tests.scenes import circuits
from tests.strict_gpu import StrictGpu

PROGRAMS = {"tec1": "letter-a", "kim": "bright-digit", "cube": "helix", "theta": "pyramid", "omni": "flight"}
HELD_KEYS = {"tec1": "7", "kim": "7", "cube": "s", "theta": "backspace", "omni": "left"}
VIEWPOINT = ("framing", "oversize", "frozen")
LIGHT = ("_eye", "_shutter", "_last_seen", "television")


class Witness(Headless):
    """Notes how the scene was last drawn, and what came of it, before any panel covers it."""

    def __init__(self, context, software, **options):
        gpu = StrictGpu(context)
        gpu.software = software
        super().__init__(gpu, **options)
        draw = self.services.renderer.draw

        def draw_and_note(scene, canvas, quality=1):
            draw(scene, canvas, quality)
            self.latest = scene, canvas, quality, np.asarray(photograph(canvas), int)

        self.services.renderer.draw = draw_and_note

    def settle(self):
        """Let the camera come to rest, and any artwork be finished."""
        self.frame()
        self.frame()
        while self.services.renderer.busy:
            self.frame()

    def newcomer(self, shares_the_light=True):
        """A new renderer, and on it a new scene of the same machine, seen from the same place."""
        scene = self.latest[0]
        renderer = Renderer(StrictGpu(self.window.gpu.context), SCENES)
        renderer.hurried = self.services.renderer.hurried
        twin = renderer.open(scene.launch, scene.machine)
        wanted = VIEWPOINT + LIGHT if shares_the_light else VIEWPOINT
        vars(twin).update({name: value for name, value in vars(scene).items() if name in wanted})
        if scene.camera:
            twin.camera = replace(scene.camera)
        return renderer, twin

    def compare(self, renderer, twin):
        _, canvas, quality, seen = self.latest
        fresh = Target(renderer.gpu, canvas.surface.size).canvas.inset(canvas.viewport)
        twin.watch()
        renderer.draw(twin, fresh, quality)
        while renderer.busy:
            renderer.draw(twin, fresh, quality)
        assert seen.max() > 60
        assert np.abs(np.asarray(photograph(fresh)) - seen).max() <= 1

    def check(self):
        self.settle()
        self.compare(*self.newcomer())

    def slow_down(self):
        for _ in range(FRAMES_JUDGED):
            self.services.governor.note(1, 60)


@pytest.mark.parametrize("software", [True, pytest.param(False, marks=pytest.mark.thorough)], ids=["software", "card"])
@pytest.mark.parametrize("machine", PROGRAMS)
def test_a_visitors_doings_leave_no_trace(renderer, machine, software):
    visit(Witness(renderer.gpu.context, software), Launch(machine, PROGRAMS[machine]))


@pytest.mark.parametrize(
    "shape", [pytest.param(shape, marks=() if shape == "volume" else pytest.mark.thorough) for shape in circuits.SHAPES]
)
def test_nor_do_they_on_a_circuit(renderer, tmp_path, shape):
    visit(Witness(renderer.gpu.context, software=True), circuits.example(tmp_path, shape))


def visit(window, launch):
    window.app.play(launch)
    settings = window.app.mode.scene.machine.settings
    window.wait(1)
    window.check()

    window.slow_down()
    if window.app.mode.scene.machine.rotor:
        for rpm in (0, 900):
            settings["rpm"] = rpm
            window.wait(4)
            window.check()
    if key := HELD_KEYS.get(launch.machine):
        window.key(key, pygame.KEYDOWN)
        window.wait(0.2)
        window.check()
        window.key(key, pygame.KEYUP)

    window.tap("[ " * 10 + "\\ left left up f1 escape f9 f10")
    assert "Slow motion 1/320" in window.window.title and "scope - debugger" in window.window.title
    window.check()

    window.tap("space")  # with the debugger out, this freezes the light
    assert window.app.mode.scene.frozen
    window.check()

    window.tap("space escape f2 f2 home")
    for size in ((180, 320), (400, 200), (97, 53), (320, 180)):
        window.window.resize(size)
        window.frame()
    window.slow_down()
    window.tap("r `")
    assert window.app.mode.scene.rolling
    window.check()

    window.tap("r `")
    window.services.governor = Governor()
    window.settle()
    renderer, twin = window.newcomer(shares_the_light=False)
    run = window.app.mode.scene.run

    def run_for_both(*arguments):
        twin._unseen += (outputs := run(*arguments))
        twin.watch()
        return outputs

    window.app.mode.scene.run = run_for_both
    window.wait(1.2)  # by when the eye has forgotten all else
    window.compare(renderer, twin)


@pytest.mark.parametrize("software", [True, False], ids=["software", "card"])
@pytest.mark.thorough
def test_no_stop_of_the_tour_shows_those_before_it(renderer, software):
    window = Witness(renderer.gpu.context, software)
    tour, machines = window.start_tour(), set()
    window.slow_down()
    while not tour.laps:
        assert window.app.mode.tour is tour
        window.wait(5.2 if tour.scene.camera else 1.2)
        window.tap("space")
        window.check()
        machines.add(tour.scene.machine.name)
        window.tap("space right")
    assert machines == set(SCENES)
