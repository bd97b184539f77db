"""The processor's module on a circuit's board, and the buttons and dials that work it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.render.artwork import Artwork
from engine.render.outlines import around
from engine.show.scene import FOOTER
from engine.ui.commands import BY_KEY
from machines.circuit.plan import Button, Line, Plan, Potentiometer
from machines.core.key_queue import KeyEvent
from machines.frontend.launch import Launch
from scenes.circuit import host_keys
from scenes.circuit.controls import controls_of
from scenes.circuit.module import module_for
from tests.scenes.circuits import example
from tests.support import picture

SIZE = (480, 270)
PIN = Line(0, 0)
IDLE_SKETCH = ":02000000FFCF30\n:00000001FF\n"  # a jump to itself


def buttons(*legends, **labelled):
    return [Button(key, label, PIN) for key, label in (dict.fromkeys(legends, "") | labelled).items()]


def plan_with(buttons, potentiometers=()):
    return Plan("", "", [], [], {}, True, buttons, potentiometers)


def with_controls(renderer, folder, shape):
    launch = example(folder, shape)
    machine = launch.build()
    machine.script.plan = replace(
        machine.plan,
        has_processor=True,
        buttons=buttons(*"12345", "LEFT", MODE="Next pattern"),
        potentiometers=[Potentiometer(0, "Speed", None)],
        speaker=PIN,
    )
    return renderer.open(launch, machine)


@pytest.mark.parametrize("shape", ["digits", "cube", "volume"])
def test_a_button_is_clicked_where_it_is_seen_to_go_down(renderer, tmp_path, monkeypatch, shape):
    scene = with_controls(renderer, tmp_path, shape)
    up = picture(renderer, scene, SIZE)
    monkeypatch.delattr(Artwork, "_light")  # as the board must not be traced again
    assert list(scene.pad_targets()) == [button.key for button in scene.machine.plan.buttons]
    for key, target in scene.pad_targets().items():
        scene.machine.key_queue.move(KeyEvent(0, key, True))
        rows, columns = np.nonzero(np.abs(picture(renderer, scene, SIZE) - up).max(axis=2) > 0.03)
        scene.machine.key_queue.move(KeyEvent(0, key, False))
        changed = (np.column_stack([columns, rows]) + 0.5) / SIZE
        assert len(changed) > 20
        assert {scene.key_at(point) for point in (target, changed.mean(axis=0))} == {key}
        assert all(around(np.array(scene.key_corners(key)), 0.025).holds(point) for point in changed)
    assert (picture(renderer, scene, SIZE) == up).all()
    assert scene.key_at(scene.detail("display").mean(axis=0)) is None
    assert scene.key_corners("Z") == ()
    for scene.size in (SIZE, SIZE[::-1]):
        corners = np.vstack([scene.key_corners(key) for key in scene.pad_targets()])
        assert corners.min() > 0 and (corners.max(axis=0) < (1, 1 - FOOTER)).all()


def test_a_held_button_follows_the_camera_even_out_of_the_picture(renderer, tmp_path):
    scene, twin = (with_controls(renderer, tmp_path, "cube") for _ in range(2))
    scene.machine.key_queue.move(KeyEvent(0, "MODE", True))
    picture(renderer, scene, SIZE)
    for each in (scene, twin):
        each.camera.orbit(0.5, 0.3)
    rows, columns = np.nonzero(np.abs(picture(renderer, scene, SIZE) - picture(renderer, twin, SIZE))[..., 0] > 0.03)
    assert scene.key_at((columns.mean() / SIZE[0], rows.mean() / SIZE[1])) == "MODE"
    for each in (scene, twin):
        each.framing = each.framing._replace(y=0.1, side=0.2)
    assert (picture(renderer, scene, SIZE) == picture(renderer, twin, SIZE)).all()


@pytest.mark.parametrize("shape", ["cube", "volume"])
def test_what_stands_up_has_room_above_it_and_is_large_and_near_the_middle(renderer, tmp_path, shape):
    for scene in (renderer.open(example(tmp_path, shape)), with_controls(renderer, tmp_path, shape)):
        scene.size = SIZE
        assert scene.led_places()[1][:, 1].min() > 0.08
        display = around(scene.detail("display"))
        assert abs(display.x - 0.5) < 0.05 and display.half_height > 0.23


def test_a_button_has_the_key_of_its_name_or_else_a_free_digit_which_is_printed():
    wired = plan_with(buttons("A", "1", "ENTER", "H", LEFT="Hours", MODE="Next"))
    assert host_keys.bindings(wired) == {
        **{"a": "A", "1": "1", "[1]": "1", "enter": "ENTER", "return": "ENTER", "left": "LEFT"},
        **{"2": "H", "[2]": "H", "3": "MODE", "[3]": "MODE"},  # as H asks for the help
    }
    assert host_keys.instructions(wired) == [
        ("{2}", "The button H"),
        ("Left", "Hours"),
        ("{3}", "MODE: Next"),
        ("{a},  {1},  Enter", "The button of that name on the board; or click it"),
    ]
    printed = [control.heading for control in controls_of(wired)]
    assert printed == ["A", "1", "ENTER", "[2] H", "LEFT", "[3] MODE"]


def test_a_free_key_is_not_taken_from_a_potentiometer():
    assert host_keys.host_keys(plan_with(buttons("MODE"), [Potentiometer(3, "", None)])) == {"MODE": "3"}


@pytest.mark.parametrize(
    ("pins", "spin", "leading"),
    [
        ([], "", ["brightness", "speed", "colour"]),
        (["A2"], "", ["a2", "brightness", "speed"]),
        (["A5", "A0", "A1"], "", ["a5", "a0", "brightness", "speed"]),
        (["A5", "A0", "A1"], 'spin = "propeller"\nrpm = 600', ["rpm", "a5", "a0", "brightness"]),
    ],
)
def test_the_first_potentiometers_lead_the_dials(renderer, tmp_path, pins, spin, leading):
    (tmp_path / "idle.hex").write_text(IDLE_SKETCH)
    tables = "".join(f'[[potentiometers]]\npin = "{pin}"\n' for pin in pins)
    display = f'[[displays]]\nshape = "matrix"\ncolumns = "VCC"\nrows = ["D6..7"]\n{spin}\n'
    (tmp_path / "wiring.toml").write_text(f'source = "idle.hex"\n{tables}{display}')
    assert list(renderer.open(Launch("circuit", str(tmp_path / "wiring.toml"))).leading_dials) == leading


@settings(max_examples=40)
@given(st.lists(st.text("AEHK019#", min_size=1, max_size=2) | st.sampled_from(["UP", "SPACE", "F1"]), max_size=16))
def test_every_button_has_a_key_of_its_own_that_is_no_command(legends):
    bindings = host_keys.bindings(plan_with(buttons(*legends)))
    assert set(bindings.values()) == set(legends)
    assert not set(bindings) & set(BY_KEY)


def test_the_module_has_the_files_name_beside_each_pin_in_use():
    nets = {"MOSI": 3, "PC2": 10, "D7": 23, "PB6": 6}  # the last is the crystal's, and is not brought out
    module = module_for(Plan("", "", [], [], nets, True, potentiometers=[Potentiometer(7, "", None)]))
    assert dict(module.names) == {"D11": "MOSI", "A2": "PC2", "D7": "D7", "A7": "A7"}
