"""The window's modes and commands, worked with no window."""

import pygame
import pytest
from PIL import Image

from engine.app import compose
from engine.app.gallery_mode import GalleryMode
from engine.app.play_mode import PlayMode
from engine.app.tour_mode import TourMode
from engine.ui import commands
from engine.ui.actions import SetDial
from engine.ui.commands import Command
from engine.ui.sheets import help_sections
from machines.frontend.launch import Launch
from tests.headless import Headless
from tests.support import same_state

SIZE = (550, 360)
SECOND_SLIDER = (150, 346)  # the cube's brightness


@pytest.fixture
def window(renderer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pygame.scrap, "get_text", lambda: "3E 01")
    headless = Headless(renderer.gpu, SIZE)
    headless.services.renderer.hurried = False
    yield headless
    headless.app.close()


def test_no_key_has_two_commands_and_the_help_or_the_debugger_shows_each(window):
    window.app.play(Launch("tec1"))
    rows = help_sections(window.app.mode.scene, window.window.keyboard)["Window"]
    keys = {key for written, _ in rows for key in written.split(",  ")}
    assert len(commands.BY_KEY) == sum(len(command.value.keys) for command in Command)
    unlisted = {command for command in Command if window.window.keyboard.spell(command.key_text) not in keys}
    assert unlisted == {Command.STEP, Command.STEP_OVER}


def test_just_the_commands_that_need_a_machine_take_over_from_the_tour(window):
    window.start_tour()
    touring = window.app.mode
    for command in set(Command) - {Command.GALLERY, Command.RECORD, Command.LEAVE}:
        window.app.mode, window.app.sheet = touring, None
        window.app.perform(command)
        assert type(window.app.mode) is (PlayMode if command.value.takes_over else TourMode), command


def test_escape_closes_one_thing_after_another(window):
    window.app.play(Launch("tec1"))
    window.tap("f9 f7 f2")
    assert isinstance(window.app.mode, GalleryMode)
    titles = []
    for _ in range(3):
        window.tap("escape")
        titles.append(window.window.title.removeprefix("Phosphene - TEC-1 - monitor"))
    assert (titles, window.app.running) == ([" - scope - gallery", " - scope", ""], True)
    window.tap("escape")
    assert not window.app.running


def test_a_key_and_a_slider_turn_a_dial_by_one_route_and_it_is_remembered(window, monkeypatch):
    window.app.play(Launch("cube"))
    session, turned = window.app.mode.session, []
    set_dial = session.set_dial
    monkeypatch.setattr(session, "set_dial", lambda name, value: (turned.append(name), set_dial(name, value)))
    window.tap("l")
    assert window.services.preferences.of("cube") == {"brightness": 1.26}
    window.click(SECOND_SLIDER)
    assert (set(turned), len(turned) > 1) == ({"brightness"}, True)
    assert window.services.preferences.of("cube") == {"brightness": session.machine.settings["brightness"]} != 1.26


def test_drawing_changes_nothing_and_only_returns_what_was_asked(window):
    window.app.play(Launch("cube"))
    twin = Launch("cube").build()
    window.frame(0.1)
    window.frame(0.1)
    twin.run(200)
    window.send(pygame.MOUSEMOTION, pos=SECOND_SLIDER, rel=(0, 0))
    window.send(pygame.MOUSEBUTTONDOWN, pos=SECOND_SLIDER, button=pygame.BUTTON_LEFT)
    asked = [action for _ in range(3) for action in compose.draw(window.app)]
    machine = window.app.mode.scene.machine
    assert {(type(action), action.name) for action in asked} == {(SetDial, "brightness")}
    assert (machine.settings.chosen, same_state(machine, twin)) == ({}, True)


def test_a_program_that_is_refused_after_the_wait_leaves_the_old_one_running(window, monkeypatch):
    window.app.play(Launch("tec1"))
    playing, answers = window.app.mode, iter([False, True])
    monkeypatch.setattr(window.services.warmup, "ready", lambda name: next(answers))
    window.app.play(Launch("kim", "missing.asm"))
    assert window.app.loading
    window.frame()
    assert (window.app.mode, "missing.asm" in window.app.trouble.message) == (playing, True)


def test_a_screenshot_beside_the_instruments_is_of_the_scene_alone(window, tmp_path):
    window.app.play(Launch("tec1"))
    window.tap("f10 f12")
    assert Image.open(tmp_path / "phosphene-tec1-001.png").size == (292, 360)
