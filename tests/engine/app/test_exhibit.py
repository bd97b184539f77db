"""Each visitor finds the exhibit as the first one did."""

import random

import pygame
import pytest

from engine.app.tour_mode import TourMode
from engine.host.keyboard import PLACES
from engine.render import disk_cache
from engine.show.tour import Tour
from engine.ui.commands import BY_KEY
from tests.headless import Headless
from tests.support import EFFORT, same_state

SIZE = (320, 180)
PLAYLIST = """
idle = 3
stop = [
    { machine = "tec1", program = "magic-square", set = { seed = 1 }, steps = [{ solve = 0.3, wait = 600 }] },
    { machine = "tec1", steps = [{ wait = 600 }] },
    { machine = "cube", steps = [{ wait = 600 }] },
]
"""
KEYS = [key.rpartition("+")[2] for key in BY_KEY] + [place.us_symbol for place in PLACES.values()]
KEYS += ["return", "backspace", "tab", "left", "right", "up", "down"] * 3
MODIFIERS = [0] * 6 + [pygame.KMOD_LSHIFT, pygame.KMOD_LCTRL, pygame.KMOD_LALT]


@pytest.fixture
def exhibit(renderer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pygame.scrap, "get_text", lambda: "3E 01")
    monkeypatch.setattr(renderer.gpu, "caches_artwork", True)  # which a kiosk changes
    (tmp_path / "tour.toml").write_text(PLAYLIST)

    def start(kiosk):
        window = Headless(renderer.gpu, SIZE, tmp_path / "tour.toml")
        window.window.fullscreen = True
        window.app.exhibit(kiosk)
        window.loaded()
        return window

    return start


def leave_it_alone(window, held_key=None):
    """Return the tour, a fifth of a second after it has come back."""
    visited = window.app.mode
    for _ in range(16):
        if held_key:  # which goes on repeating
            window.key(held_key, pygame.KEYDOWN)
        window.app.advance(0.2)
        if window.app.mode is not visited:
            break
    return window.app.mode.tour


def files_in(*folders):
    return {path: path.read_bytes() for folder in folders for path in folder.rglob("*") if path.is_file()}


def test_taking_over_a_game_that_the_tour_has_won_deals_a_fresh_one(exhibit):
    window = exhibit(kiosk=False)
    window.wait(2.4)
    guide = window.app.mode.scene.guide
    guide.follow()
    assert guide.guidance(None).banner.won
    window.tap("9")
    window.wait(0.4)
    guidance = window.app.mode.scene.guide.guidance(None)
    assert (guidance.banner, guidance.status) == (None, "0 moves")


@pytest.mark.parametrize("way", ["y", "tab", "click"])
def test_any_key_or_click_takes_over_and_escape_leads_back_to_the_tour(exhibit, way):
    window = exhibit(kiosk=False)
    window.click((5, 90)) if way == "click" else window.tap(way)
    assert window.app.mode.session
    window.tap("escape")
    assert (type(window.loaded()), window.app.running) == (TourMode, True)
    window.tap("escape")
    assert not window.app.running


def test_nothing_of_a_visit_remains_but_the_film_that_was_asked_for(exhibit, tmp_path, data_folder):
    window = exhibit(kiosk=False)
    window.tap("right k k k f3 f9 f11 f1")
    window.tap("f12", pygame.KMOD_LSHIFT)
    assert (window.window.fullscreen, "recording" in window.window.title) == (False, True)
    tour = leave_it_alone(window)
    assert (tour.scene.machine.settings.chosen, window.window.fullscreen) == ({}, True)
    window.tap("y")
    assert window.window.title == "Phosphene - TEC-1 - monitor"
    assert (window.services.preferences.dials_shown, window.services.preferences.of("tec1")) == (True, {})
    window.app.close()
    assert (files_in(data_folder), [path.name for path in tmp_path.glob("*.mp4")]) == ({}, ["phosphene-tec1-001.mp4"])


@pytest.mark.parametrize("seed", range(2 * EFFORT))
@pytest.mark.thorough
def test_a_kiosk_survives_a_hammering_and_writes_nothing(exhibit, tmp_path, data_folder, monkeypatch, seed):
    window, rng = exhibit(kiosk=True), random.Random(seed)
    (tmp_path / "dropped.asm").write_text(" halt")
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: tmp_path)
    before = files_in(tmp_path, data_folder)
    window.tap("right 3 e + tab 8 0 0 return")  # a keyed-in program, which anywhere else would be kept
    for _ in range(300):
        kind = rng.random()
        if kind < 0.6:
            key, modifiers = rng.choice(KEYS), rng.choice(MODIFIERS)
            if (key, modifiers) != ("q", pygame.KMOD_LCTRL):
                window.key(key, rng.choice([pygame.KEYDOWN] * 3 + [pygame.KEYUP]), modifiers)
        elif kind < 0.7:
            window.click(rng.choice([*window.services.ui.buttons.values(), (0, 0)]))
        elif kind < 0.8:
            window.click((rng.randrange(SIZE[0]), rng.randrange(SIZE[1])))
        elif kind < 0.9:
            window.frame(0.05)
        else:
            window.send(rng.choice([pygame.QUIT, pygame.WINDOWCLOSE, pygame.DROPFILE]), file="dropped.asm")
        assert (window.app.running, window.window.fullscreen) == (True, True)
        assert "dropped" not in window.window.title

    window.loaded()
    if not window.app.mode.visited:
        window.tap("f2")
    window.key("7", pygame.KEYDOWN)
    tour = leave_it_alone(window, held_key="7")
    new = Tour(tour.playlist, window.services.renderer.open)
    new.resume_at(tour.index)
    new.run(200)
    assert same_state(tour.scene.machine, new.scene.machine)
    assert tour.scene.machine.settings.values == tour.scene.launch.build().settings.values
    assert (window.app.sheet, window.app.trouble, window.app.close()) == (None, None, [])
    assert files_in(tmp_path, data_folder) == before
    window.tap("q", pygame.KMOD_LCTRL)
    assert not window.app.running
