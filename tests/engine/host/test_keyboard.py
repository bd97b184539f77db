"""Every action has a key, on the layouts that X11 knows and on any other."""

import json
import subprocess
import sys

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.host.keyboard import GROUPS, PLACES, Keyboard
from machines.registry import MACHINES
from tests.support import need

NAMES = sorted("0123456789" + "".join(GROUPS))
X11_CODES = dict(  # of the keys in PLACES, row by row
    zip(PLACES, [49, *range(10, 22), *range(24, 36), *range(38, 49), 51, 94, *range(52, 62)], strict=True)
)
READ_LAYOUT = """
import json
from engine.host import keyboard
from engine.host import sdl
from engine.host import window
with window.Window(False):
    print(json.dumps([sdl.symbol_at(scancode) for scancode in keyboard.PLACES]))
"""


def scancodes_by_name(keyboard):
    events = [pygame.event.Event(pygame.KEYDOWN, scancode=scancode, key=0) for scancode in PLACES]
    return {keyboard.name_of(event): event.scancode for event in events if keyboard.name_of(event)}


def set_layout(desktop, layout):
    need("setxkbmap")
    desktop.do("key Shift_L")  # X11 gives xdotool's keyboard a layout of its own at its first use
    subprocess.run(["setxkbmap", layout], env=desktop.environment, check=True)
    symbols = json.loads(subprocess.check_output([sys.executable, "-c", READ_LAYOUT], env=desktop.environment))
    return Keyboard(dict(zip(PLACES, symbols, strict=True)).get)


def press(desktop, keyboard, names):
    desktop.do("key " + " ".join(str(X11_CODES[scancodes_by_name(keyboard)[name]]) for name in names))


def test_the_keyboard_places_every_hotkey():
    hotkeys = {key for kind in MACHINES.values() for setting in kind.declared_settings for key in setting.hotkeys}
    assert hotkeys <= set(NAMES)


@given(st.lists(st.sampled_from(["", "=", "ß", "ф", "ש", *NAMES]), min_size=len(PLACES), max_size=len(PLACES)))
def test_on_any_layout_each_name_has_a_key_and_a_label(symbols):
    keyboard = Keyboard(dict(zip(PLACES, symbols, strict=True)).get)
    assert sorted(scancodes_by_name(keyboard)) == NAMES
    assert all(map(keyboard.label, NAMES))


@pytest.mark.parametrize(
    ("layout", "labels"),
    [
        ("de", "A-F + Ü Ä Ö # left of 1"),
        ("fr", "A-F + Ù $ ! * <"),
        ("es", "A-F + “'” ¡ Ñ Ç right of P"),
        ("ru", "Ф(A) И(B) С(C) В(D) У(E) А(F) + Х([) Ъ(]) “.” \\ Ё(`)"),  # noqa: RUF001
    ],
)
@pytest.mark.thorough
def test_the_keys_that_the_help_shows_work(desktop, data_folder, layout, labels):
    keyboard = set_layout(desktop, layout)
    assert keyboard.spell("{a-f} {+} {[} {]} {/} {\\} {`}") == labels
    desktop.start("play tec1", "monitor")
    press(desktop, keyboard, "ab+cd+ef+12-[[]\\\\/`;;',,.")
    settings = ("Clock 841 kHz", "Slow motion 0.562 x", "Room light 1.2", "Shutter 2.83 ms", "Rolling shutter on")
    desktop.until(lambda: all(setting in desktop.title for setting in settings))
    desktop.until(lambda: desktop.do("key F4 key 10 sleep 0.5") or saved(desktop, "0800: AB CD EF 12\n"))
    desktop.leave()


def saved(desktop, text):
    return any(path.read_text() == text for path in desktop.folder.glob("*.txt"))


@pytest.mark.thorough
def test_a_change_of_layout_is_followed_and_cyrillic_keys_type_latin_on_a_terminal(desktop):
    desktop.start("play kim --set tty=on", "Terminal on")
    window = desktop.window
    keyboard = set_layout(desktop, "ru")
    desktop.do(f"windowfocus --sync {window}")
    press(desktop, keyboard, "200")
    desktop.do("key space")
    press(desktop, keyboard, "fa/")  # that key types a full stop here
    desktop.until(lambda: desktop.do("key F4 key 10 sleep 0.5") or saved(desktop, "0200: FA\n"))
    desktop.leave()
