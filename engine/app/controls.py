"""Turns the events of the keyboard, the mouse, gamepads and the desktop into actions."""

import re
from collections.abc import Iterator
from pathlib import Path

import pygame

from engine.app.app import App
from engine.host.gamepad import Gamepads
from engine.host.keyboard import Keyboard
from engine.ui import commands
from engine.ui.actions import (
    MOUSE,
    Action,
    Approach,
    Click,
    Drag,
    EditNumber,
    KeyDown,
    OpenFile,
    PadDown,
    Release,
    StopRewinding,
    TypeText,
)
from engine.ui.commands import Command, Trait
from machines.core.terminal import RUBOUT

REPEAT_DELAY_MS, REPEAT_INTERVAL_MS = 350, 70
TERMINAL_KEYS = {"return": "\r", "enter": "\r", "up": "\n", "backspace": "\b", "delete": RUBOUT}
CONTROL_CODE_BITS = 0x1F  # of a letter, which are what Ctrl makes of it
SHORTCUT = pygame.KMOD_CTRL | pygame.KMOD_GUI
TOUCHES = (pygame.KEYDOWN, pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEWHEEL)


def _is_function_key(name: str) -> bool:
    """Return whether a key is a command's even while a terminal takes the typing."""
    return name in commands.BY_KEY and len(name) > 1 and name != "space"


def _control_codes(name: str, modifiers: int, may_paste: bool) -> str:
    """Return what a key sends to a terminal, beside the text that arrives as an event of its own."""
    if not modifiers & SHORTCUT:
        return TERMINAL_KEYS.get(name, "")
    if may_paste and f"ctrl+{name}" in Command.PASTE.value.keys:
        return re.sub(r"\r?\n", "\r", pygame.scrap.get_text())
    if len(name) == 1 and name.isalpha():
        return chr(ord(name) & CONTROL_CODE_BITS)
    return ""


def _command_for(name: str, modifiers: int) -> Command | None:
    if modifiers & SHORTCUT:
        return commands.BY_KEY.get(f"ctrl+{name}")
    if modifiers & pygame.KMOD_SHIFT and f"shift+{name}" in commands.BY_KEY:
        return commands.BY_KEY[f"shift+{name}"]
    return commands.BY_KEY.get(name)


class Controls:
    def __init__(self, app: App) -> None:
        self._app = app
        self._services = app.services
        self._gamepads = Gamepads()
        self._down: set[int] = set()  # scancodes, by which a repeat is told from a new press
        self._typed_key: str | None = None  # the latest key, if its text is meant for the terminal
        pygame.key.set_repeat(REPEAT_DELAY_MS, REPEAT_INTERVAL_MS)

    def handle(self, event: pygame.event.Event) -> None:
        stuck = event.type == pygame.KEYDOWN and event.scancode in self._down  # which must not keep the tour away
        if event.type in TOUCHES and not stuck:
            self._services.idle_s = 0
        self._follow_desktop(event)
        for action in self._actions(event):
            self._app.perform(action)

    def _follow_desktop(self, event: pygame.event.Event) -> None:
        window = self._services.window
        match event.type:
            case pygame.QUIT | pygame.WINDOWCLOSE if not self._app.kiosk:
                self._app.running = False
            case pygame.WINDOWMINIMIZED:
                window.minimised = True
            case pygame.WINDOWRESTORED | pygame.WINDOWMAXIMIZED | pygame.WINDOWEXPOSED:
                window.minimised = False
            case pygame.WINDOWLEAVE:
                self._services.pointer = None
            case pygame.KEYMAPCHANGED:
                window.keyboard = Keyboard()

    def _actions(self, event: pygame.event.Event) -> Iterator[Action]:
        match event.type:
            case pygame.DROPFILE:
                self._services.idle_s = 0
                yield OpenFile(Path(event.file))
            case pygame.WINDOWFOCUSLOST:
                self._down.clear()
                yield Release(None)
            case pygame.KEYDOWN:
                yield from self._key_down(event)
            case pygame.KEYUP:
                self._down.discard(event.scancode)
                yield Release(event.scancode)
                if commands.BY_KEY.get(self._services.window.keyboard.name_of(event)) is Command.REWIND:
                    yield StopRewinding()
            case pygame.TEXTINPUT if self._app.terminal and self._typed_key is not None:
                yield TypeText(_as_latin(event.text, self._typed_key))
            case pygame.MOUSEMOTION | pygame.MOUSEBUTTONDOWN | pygame.MOUSEBUTTONUP:
                yield from self._mouse(event)
            case pygame.MOUSEWHEEL:
                ui, pointer = self._services.ui, self._services.pointer
                ui.io.add_mouse_wheel_event(0, event.y)
                if not self._app.sheet and not (pointer and ui.covers(pointer)):
                    yield Approach(event.y)
            case _:
                yield from self._gamepad(event)

    def _key_down(self, event: pygame.event.Event) -> Iterator[Action]:
        name = self._services.window.keyboard.name_of(event)
        repeating = event.scancode in self._down
        self._down.add(event.scancode)
        self._typed_key = None
        if self._app.mode.wants_key(name):
            yield EditNumber(name)
            return
        yield EditNumber(None)

        with_alt = event.mod & pygame.KMOD_LALT
        quitting = _command_for(name, event.mod) is Command.QUIT
        if self._app.terminal and not (with_alt or quitting or _is_function_key(name)):
            self._typed_key = name
            yield TypeText(_control_codes(name, event.mod, may_paste=not self._app.kiosk))
        elif with_alt and not self._app.terminal:
            return  # it is the desktop's; only beside a terminal is Alt the way to the other keys
        elif command := _command_for(name, event.mod):
            if command.has(Trait.REPEATS) or not repeating:
                yield command
        elif not event.mod & SHORTCUT:
            yield KeyDown(event.scancode, name, repeating)

    def _mouse(self, event: pygame.event.Event) -> Iterator[Action]:
        window, ui = self._services.window, self._services.ui
        point = self._services.pointer = window.share_of(event.pos)
        ui.point(point)
        if event.type == pygame.MOUSEMOTION:
            yield Drag(window.share_of(event.rel))
        elif event.button == pygame.BUTTON_LEFT:
            ui.io.add_mouse_button_event(0, event.type == pygame.MOUSEBUTTONDOWN)
            if event.type == pygame.MOUSEBUTTONUP:
                yield Release(MOUSE)
            elif not ui.covers(point):
                yield Click(point)

    def _gamepad(self, event: pygame.event.Event) -> Iterator[Action]:
        for button, down in self._gamepads.presses(event):
            self._services.idle_s = 0
            if down:
                yield commands.BY_PAD.get(button) or PadDown(button)
            else:
                yield Release(button)


def _as_latin(text: str, key: str) -> str:
    """A terminal knows only ASCII, so a letter of another alphabet stands for the Latin one on the same key."""
    if not text.isascii() and len(key) == 1 and key.isalpha():
        return key.upper() if text.isupper() else key
    return text
