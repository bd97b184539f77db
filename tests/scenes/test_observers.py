"""Slow motion and the camera, judged by what reaches the picture."""

import numpy as np
import pytest

from machines.frontend.launch import Launch
from machines.registry import MACHINES
from scenes.kim import boards
from tests.support import at_rest, picture, same_state


def seen(scene):
    """Apparent duty by LED, wherever it was."""
    scene.watch()
    sensor, duty = scene.sensor, np.zeros(1024)
    texels = np.frombuffer(sensor.seen.read(), np.float32).reshape(scene.positions, 4, -1)
    duty[sensor.leds] = texels.swapaxes(1, 2).sum(axis=0).ravel()[: len(sensor.leds)]
    return duty


def opened(renderer, machine, program, skip=0.3, **settings):
    scene = renderer.open(Launch(machine, program, settings))
    scene.skip(skip)
    return scene


@pytest.mark.parametrize(
    ("machine", "program", "rows", "speed"),
    [("kim", "text", 8, 1e-3), ("cube", "spin", 25, 1e-3), ("theta", "bitmap", 32, 1e-6)],
)
def test_slowed_down_a_picture_falls_apart_into_one_column_at_a_time(renderer, machine, program, rows, speed):
    scene, lit = opened(renderer, machine, program, **({"column_storage_ns": 0} if machine == "theta" else {})), []
    scene.run(300)
    steady = seen(scene)
    scene.machine.settings["speed"] = speed
    for _ in range(40):
        scene.run(400)
        lit.append(frozenset(np.flatnonzero(seen(scene) > 0.6) // rows))
    assert len(set(np.flatnonzero(steady > 0.002) // rows)) >= 5
    assert max(map(len, lit)) == 1
    assert len(set(lit)) > 3
    assert 1 < scene.exposure / scene.usual_duty < 4


@pytest.mark.parametrize("machine", MACHINES)
def test_neither_speed_nor_camera_changes_what_the_machine_does(renderer, machine):
    scenes = [
        opened(renderer, machine, None, 0, **dials)
        for dials in ({}, {"speed": 0.1, "observer": "camera"}, {"speed": 10})
    ]
    for scene in scenes:
        at_rest(scene.machine)
        scene.run(round(100 / scene.speed))
        scene.machine.run_for(0.1000003 - scene.machine.seconds)
    assert all(same_state(scenes[0].machine, other.machine, "board") for other in scenes[1:])


@pytest.mark.parametrize(("shutter_ms", "digits"), [(0.1, (0, 1, 2)), (100, (6,))])
def test_a_short_shutter_misses_digits(renderer, shutter_ms, digits):
    scene = opened(renderer, "kim", None, observer="camera", shutter_ms=shutter_ms)
    scene.run(120)
    for _ in range(10):
        scene.run(17)
        assert len(set(np.flatnonzero(seen(scene) > 0.01) // 8)) in digits


def test_a_long_exposure_has_the_true_duty_and_a_short_one_a_sliver_of_the_turn(renderer):
    arcs = []
    for shutter_ms in (2, 200):
        scene = opened(renderer, "theta", "bitmap", observer="camera", shutter_ms=shutter_ms)
        scene.run(220)
        duty = seen(scene)
        arcs.append(scene.sensor.glowing.any(axis=1).sum())
    assert arcs == [pytest.approx(11.5, abs=0.6), 360]
    assert np.median(duty[duty > 0.004]) == pytest.approx(np.median(watch_duty(scene)), rel=0.02)


def watch_duty(scene):
    duty = sum(output.light["panel"].sum(axis=(0, 1)) for output in scene.run(50)) / 0.05
    return duty[duty > 0.004]


def test_a_rolling_shutter_cuts_a_steady_scan_into_bands(renderer, tmp_path):
    source = " ld a,255\n out (4),a\nagain: out (3),a\n cpl\n ld b,230\n djnz $\n jr again"
    (tmp_path / "a.asm").write_text(source)
    spreads = []
    for rolling in ("off", "on"):
        scene = opened(
            renderer, "tec1", str(tmp_path / "a.asm"), observer="camera", shutter_ms=0.5, rolling_shutter=rolling
        )
        scene.run(41)
        red = picture(renderer, scene, (640, 360))[..., 0]
        places = scene.led_places()[1][48:56] * (640, 360)
        spreads.append(np.ptp([red[int(y), int(x)] for x, y in places]))
    assert spreads[0] < 0.1 and spreads[1] > 0.5


def test_slowed_down_a_television_shows_its_beam(renderer):
    scene = opened(renderer, "omni", "colour-chart", 0.112, speed=1e-4)
    rows = []
    for _ in range(2):
        scene.run(1)
        brightness = picture(renderer, scene, (640, 360))[30:290, 200:400].mean(axis=(1, 2))
        rows.append(brightness.argmax())
        assert np.count_nonzero(brightness > brightness.max() / 2) < 20
        scene.machine.run_for(0.005)
    assert rows[1] - rows[0] == pytest.approx(0.005 / 63.6e-6 * 260 / 488, abs=8)


def test_frozen_it_shows_the_lines_as_they_stand_and_an_led_can_be_pointed_at(renderer):
    scene = opened(renderer, "kim", "text")
    while not scene.machine.displays["digits"].lit.any():
        scene.machine.run(1, tick_s=1e-5)
    scene.frozen = True
    assert (seen(scene)[:48] == scene.machine.displays["digits"].lit.ravel()).all()
    picture(renderer, scene)
    assert len(boards.LEDS) == 48
    assert scene.led_at(tuple(scene.led_places()[1][19]))[:3] == ("digits", 2, 3)
    assert scene.led_at((0.1, 0.9)) is None
