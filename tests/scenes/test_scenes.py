import threading

import numpy as np
import pytest

from engine.app.play_mode import ORBIT_KEYS
from engine.render.gpu import Gpu
from engine.render.streaks import runs
from engine.show.guide import HINT_KEY
from engine.show.renderer import Renderer
from engine.show.scene import FOOTER
from engine.ui.commands import BY_KEY
from machines.frontend.launch import Launch
from machines.registry import MACHINES
from scenes.cube.rig import SWITCH
from scenes.tec1 import boards, players
from tests.support import picture, tap, watch

LAUNCHES = [Launch(name, program) for name, kind in MACHINES.items() for program in (None, *kind.programs)]
LIT = [launch for launch in LAUNCHES if launch.program != "all-off"]
each_program = pytest.mark.parametrize("launch", LAUNCHES, ids=lambda launch: f"{launch.machine}-{launch.program}")


@each_program
def test_no_host_key_has_two_meanings_and_every_key_of_the_machine_has_one(renderer, launch):
    scene = renderer.open(launch)
    hotkeys = [key for setting in scene.machine.declared_settings for key in setting.hotkeys]
    keys = [*BY_KEY, *scene.host_keys, *hotkeys, *(ORBIT_KEYS if scene.camera else ())]
    if scene.guide.has_hints:
        keys.append(HINT_KEY)
    assert [key for key in keys if keys.count(key) > 1] == []
    assert set(scene.host_keys.values()) == set(scene.machine.keys)


@pytest.mark.parametrize("launch", LIT, ids=lambda launch: f"{launch.machine}-{launch.program}")
def test_every_program_gives_light_that_follows_the_brightness_dial(renderer, launch):
    scene = renderer.open(launch)
    scene.run(700)
    light = []
    for brightness in (0.05, 1, 4):
        scene.machine.settings["brightness"] = brightness
        light.append(picture(renderer, scene).mean())
    assert 0.001 < light[0] < light[1] < light[2]


@pytest.mark.parametrize("machine", MACHINES)
def test_a_lower_quality_gives_nearly_the_same_picture(renderer, machine):
    scene = renderer.open(Launch(machine))
    scene.run(300)
    best, *others = (picture(renderer, scene, (1280, 720), quality) for quality in (1, 1, 0.75, 0.5, 0.3))
    assert max(np.abs(other - others[0]).mean() for other in others) < 0.15 * best.mean()


def share_at(renderer, scene, outline):
    picture(renderer, scene)
    return scene.view.share_of(outline)


def test_keys_and_cells_can_be_clicked(renderer):
    scene = renderer.open(Launch("tec1", "magic-square"))
    assert all(scene.key_at(share_at(renderer, scene, outline)) == key for key, outline in boards.KEYS.items())
    assert [scene.key_at(share_at(renderer, scene, boards.MATRIX[led])) for led in ((0, 7), (4, 3), (6, 1))] == [
        "6",
        "9",
        "C",
    ]


def test_the_leds_that_glow_are_the_ones_that_are_driven(renderer):
    scene = renderer.open(Launch("tec1", "magic-square"))
    scene.skip(1)
    tap(scene.machine, players.solution(players.read_board(watch(scene.machine, 0.04)))[1:], 0.3)
    driven = watch(scene.machine, 0.04).duty("matrix") > players.LIT
    scene.run(200)
    red = picture(renderer, scene)[..., 0]
    for led, outline in boards.MATRIX.items():
        across, down = share_at(renderer, scene, outline)
        assert (red[int(down * 180), int(across * 320)] > 0.7) == driven[led]


def test_s1_can_be_clicked_from_any_side_and_lit_leds_light_the_board(renderer):
    scene = renderer.open(Launch("cube", "planes"))
    dark = picture(renderer, scene)
    for _ in range(3):
        place, _ = scene.camera.project((*SWITCH, 5), (320, 180))
        assert (scene.key_at(place), scene.key_at((0.5, 0.3))) == ("S1", None)
        scene.camera.orbit(np.pi * 2 / 3, 0)
    scene.run(70)
    (x, y), _ = scene.camera.project((0, -45, 0), (320, 180))
    assert picture(renderer, scene)[int(y * 180), int(x * 320), 1] > 1.3 * dark[int(y * 180), int(x * 320), 1]


def test_a_spinning_panel_fills_a_volume_and_a_still_one_does_not(renderer):
    widths = []
    for rpm in (0, 900):
        scene = renderer.open(Launch("theta", "bitmap", {"rpm": rpm}))
        scene.run(300)
        widths.append((picture(renderer, scene)[..., 0] > 0.6).any(axis=0).sum())
    assert 15 < widths[0] < 0.55 * widths[1]


def test_runs_cover_each_glowing_arc_once():
    glowing = np.random.default_rng(1).random((360, 7)) < 0.7
    covered = np.zeros(glowing.shape, int)
    for receptor, first, length in runs(glowing, 6):
        covered[first : first + length, receptor] += 1
    assert (covered == glowing).all()


@pytest.mark.parametrize("size", [(400, 300), (840, 360), (270, 480)])
@pytest.mark.parametrize("machine", ["tec1", "kim", "cube", "theta"])
def test_every_led_and_key_is_in_the_picture_whatever_its_shape(renderer, machine, size):
    scene = renderer.open(Launch(machine))
    scene.run(200)
    picture(renderer, scene, size)
    places = np.vstack([scene.led_places()[1], *scene.pad_targets().values()])
    assert places.min() > 0.01
    assert (places.max(axis=0) < (0.99, 1 - FOOTER)).all()
    assert np.ptp(places, axis=0).max() > 0.33
    assert all(scene.key_at(place) == key for key, place in scene.pad_targets().items())


def test_the_room_light_dims_the_hardware_and_not_the_leds(renderer):
    scene = renderer.open(Launch("tec1", "all-on"))
    scene.run(200)
    usual = picture(renderer, scene)
    scene.machine.settings["room_light"] = 0
    dark = picture(renderer, scene)
    assert dark[:, :120].mean() < 0.05 * usual[:, :120].mean()
    assert dark[..., 0].max() == pytest.approx(usual[..., 0].max(), rel=0.02)


def test_ever_brighter_leds_go_on_looking_brighter(renderer):
    scene = renderer.open(Launch("tec1", "one-led"))
    scene.run(300)
    x, y = np.multiply(share_at(renderer, scene, boards.MATRIX[2, 1]), (640, 360)).astype(int)
    levels = []
    for brightness in (0.05, 0.15, 0.5, 1.5, 5):
        scene.machine.settings["brightness"] = brightness
        levels.append(picture(renderer, scene, (640, 360))[y - 5 : y + 6, x - 5 : x + 6].mean())
    assert (np.diff(np.log(levels)) > 0.15).all()


def test_a_hurried_stage_sketches_first_and_ends_with_the_same_picture(renderer):
    hurried = Renderer(renderer.gpu, renderer.scenes)
    hurried.hurried = True
    scene, frames = hurried.open(Launch("kim")), []
    while not frames or hurried.busy:
        frames.append(picture(hurried, scene, (500, 300)))
    assert len(frames) > 3
    assert frames[-1].mean() != frames[0].mean() == pytest.approx(frames[-1].mean(), rel=0.25)
    assert np.abs(frames[-1] - picture(renderer, scene, (500, 300))).mean() < 0.01 * frames[-1].mean()


def test_at_a_new_size_the_artwork_is_sharp_from_the_first_frame(renderer):
    """Even in a new process, which finds the earlier picture on the disk."""

    def sharpness(pixels):
        return np.abs(np.diff(pixels, axis=1)).mean()

    def new_renderer():
        made = Renderer(Gpu(renderer.gpu.context), renderer.scenes)
        made.gpu.software = True
        return made, made.open(Launch("kim"))

    first = new_renderer()
    picture(*first, (801, 450))
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        if not thread.daemon:
            thread.join()
    for (own, scene), size in ((first, (520, 400)), (new_renderer(), (700, 330))):
        own.hurried = True
        stand_in = picture(own, scene, size)
        assert own.busy
        own.hurried = False
        finished = picture(own, scene, size)
        assert sharpness(stand_in) > 0.8 * sharpness(finished)
        assert np.abs(stand_in - finished).mean() < 0.12 * finished.mean()
