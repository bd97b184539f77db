"""What each key and click does. The window's keys, the dials' and the machine's never overlap."""

import re
from pathlib import Path

import pygame

from engine.app.app import App
from engine.host.gamepad import DIRECTIONS, Gamepads, neighbour
from engine.host.keyboard import Keyboard
from machines.core.terminal import RUBOUT
from machines.formats.programs import FORMAT_NAMES

MOUSE = "mouse"
ORBIT_STEP, ORBIT_PER_WIDTH = 0.12, 5.0  # radians
ORBIT_KEYS = {"left": (1, 0), "right": (-1, 0), "up": (0, -0.5), "down": (0, 0.5)}
WINDOW_KEYS = {
    **dict.fromkeys(("f1", "h"), "help"),
    "f2": "gallery",
    "f3": "dials",
    "f4": "save",
    "f5": "restart",
    "f6": "save snapshot",
    "f7": "load snapshot",
    "f8": "rewind",
    "f9": "scope",
    "f10": "debugger",
    "page down": "step",
    "end": "step over",
    "home": "reset dials",
    "f11": "fullscreen",
    "f12": "photo",
    "space": "pause",
    "escape": "leave",
}
WINDOW_HELP = [
    ("F1 or {h},  F2,  F3,  Home", "This help; the gallery; the dials; the dials to their defaults"),
    ("Space,  F5", "Pause; load the program again and restart it"),
    ("Drop a file,  Ctrl+{v},  F4", "Run a program; type the clipboard's on the keypad; save the memory"),
    ("F6,  F7,  hold F8", "Save a snapshot; load the latest; rewind"),
    ("F9,  F10", "The scope, with the figures of any LED that you point at; the debugger"),
    ("F11,  F12,  Shift+F12", "Full screen; save a screenshot; start or stop recording"),
    ("Esc", "Close this, or leave"),
]
CAMERA_HELP = [("Drag or arrows,  wheel", "Walk round it; come closer")]
TERMINAL_KEYS = {"return": "\r", "enter": "\r", "up": "\n", "backspace": "\b", "delete": RUBOUT}
_TOUCHES = (pygame.KEYDOWN, pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEWHEEL, pygame.DROPFILE)
_SHORTCUT = pygame.KMOD_CTRL | pygame.KMOD_GUI


def _is_function_key(name: str) -> bool:
    return name in WINDOW_KEYS and name not in ("h", "space")


def _control_codes(event: pygame.event.Event, name: str) -> str:
    """What a key sends to a terminal, beside the text that arrives as an event of its own."""
    if not event.mod & _SHORTCUT:
        return TERMINAL_KEYS.get(name, "")
    if name == "v":
        return re.sub(r"\r?\n", "\r", pygame.scrap.get_text())
    return chr(ord(name) & 0x1F) if len(name) == 1 and "a" <= name <= "z" else ""


class Controls:
    def __init__(self, app: App) -> None:
        self._app = app
        self._gamepads = Gamepads()
        self._down: set[int] = set()
        self._last_key = ""
        self._orbiting = self._with_alt = self._with_shift = self._for_debugger = False
        pygame.key.set_repeat(350, 70)

    @property
    def help(self) -> list[tuple[str, str]]:
        return (CAMERA_HELP if self._app.scene.camera else []) + WINDOW_HELP

    def handle(self, event: pygame.event.Event) -> None:
        with self._app.refusing():
            if event.type in _TOUCHES:
                self._app.idle_s = 0
            self._handle(event)
            for name, down in self._gamepads.presses(event):
                self._app.idle_s = 0
                self._pad(name) if down else self._app.keypad.release(name)

    def _pad(self, name: str) -> None:
        app = self._app
        targets = {} if app.overlay or app.tour else app.scene.pad_targets()
        if name == "back":
            self._command("gallery")
        elif app.tour and not app.overlay and name not in DIRECTIONS:
            app.take_over()
        elif not targets or name == "start":
            self._key(name, name if name in DIRECTIONS else "return", False)
        elif app.cursor not in targets:
            app.cursor = next(iter(targets))
        elif name == "a":
            self._press(name, app.cursor)
        else:
            app.cursor = neighbour(targets, app.cursor, name, app.scene.size[0] / app.scene.size[1])

    def _handle(self, event: pygame.event.Event) -> None:
        app = self._app
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            app.running = False
        elif event.type == pygame.DROPFILE:
            app.open_file(Path(event.file))
        elif event.type == pygame.WINDOWFOCUSLOST:
            self._down.clear()
            self._orbiting = False
            app.keypad.release_all()
            app.rewind(False)
        elif event.type in (
            pygame.WINDOWMINIMIZED,
            pygame.WINDOWRESTORED,
            pygame.WINDOWMAXIMIZED,
            pygame.WINDOWEXPOSED,
        ):
            app.window.minimised = event.type == pygame.WINDOWMINIMIZED
        elif event.type == pygame.WINDOWLEAVE:
            app.pointer = None
        elif event.type == pygame.KEYDOWN:
            name = self._last_key = app.window.keyboard.name_of(event)
            repeating = event.scancode in self._down
            self._down.add(event.scancode)
            self._with_alt, self._with_shift = bool(event.mod & pygame.KMOD_LALT), bool(event.mod & pygame.KMOD_SHIFT)
            self._for_debugger = app.instruments.debug_panel.take_key(name)
            if self._for_debugger:
                return
            if app.terminal and not self._with_alt and not _is_function_key(name):
                app.terminal.type(_control_codes(event, name))
            elif event.mod & _SHORTCUT and name == "v" and not repeating:
                app.take_over()
                app.user_program.paste(pygame.scrap.get_text())
            elif not event.mod & (_SHORTCUT if app.terminal else _SHORTCUT | pygame.KMOD_LALT):
                self._key(event.scancode, name, repeating)
        elif event.type == pygame.TEXTINPUT:
            if app.terminal and not (self._with_alt or self._for_debugger):
                app.terminal.type(self._as_latin(event.text))
        elif event.type == pygame.KEYMAPCHANGED:
            app.window.keyboard = Keyboard()
        elif event.type == pygame.KEYUP:
            self._down.discard(event.scancode)
            app.keypad.release(event.scancode)
            if WINDOW_KEYS.get(app.window.keyboard.name_of(event)) == "rewind":
                app.rewind(False)
        elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self._mouse(event)
        elif event.type == pygame.MOUSEWHEEL:
            app.ui.io.add_mouse_wheel_event(0, event.y)
            if app.scene.camera and not (app.overlay or (app.pointer and app.ui.covers(app.pointer))):
                app.scene.camera.approach(event.y)

    def _as_latin(self, text: str) -> str:
        """A terminal knows only ASCII, so a letter of another alphabet stands for the Latin one on the same key."""
        if not text.isascii() and len(self._last_key) == 1 and self._last_key.isalpha():
            return self._last_key.upper() if text.isupper() else self._last_key
        return text

    def _key(self, finger: int | str, name: str, repeating: bool) -> None:
        app, scene = self._app, self._app.scene
        dial = next((s for s in scene.machine.declared_settings if name in tuple(s.hotkeys)), None)
        if name in WINDOW_KEYS:
            if app.overlay == "gallery" and WINDOW_KEYS[name] not in ("gallery", "leave", "fullscreen", "photo"):
                return
            if not repeating or WINDOW_KEYS[name].startswith("step"):
                self._command(WINDOW_KEYS[name])
        elif app.overlay == "save":
            app.chosen_format({str(number): suffix for number, suffix in enumerate(FORMAT_NAMES, 1)}.get(name))
        elif app.overlay == "gallery":
            app.choose() if name in ("return", "enter") else app.gallery.move(name)
        elif app.tour and name in DIRECTIONS:
            if not repeating:
                app.tour.go(1 if name in ("right", "down") else -1)
        elif name in scene.bindings:
            if not repeating:
                self._press(finger, scene.bindings[name])
        elif dial:
            app.turn_dial(dial, 1 if name == dial.hotkeys[-1] else -1)
        elif scene.camera and name in ORBIT_KEYS:
            scene.camera.orbit(*(ORBIT_STEP * share for share in ORBIT_KEYS[name]))

    def _press(self, finger: int | str, key: str) -> None:
        self._app.take_over()
        if self._app.instruments.debugger_shown or not self._app.timeline.paused:
            self._app.user_program.note_key(key)
            self._app.keypad.press(finger, key)

    def _command(self, command: str) -> None:
        app = self._app
        if command in ("help", "gallery", "save"):
            if command == "save":
                app.take_over()
            app.overlay = None if app.overlay == command else command
        elif command == "dials":
            app.preferences.dials_shown = bool(app.tour) or not app.preferences.dials_shown
            app.take_over()
        elif command == "restart":
            app.restart()
        elif command == "fullscreen":
            app.window.toggle_fullscreen()
        elif command == "photo" and self._with_shift:
            app.toggle_recording()
        elif command == "photo":
            app.photo_wanted = True
        elif command == "pause":
            app.timeline.pause(not app.timeline.paused)
        elif command != "leave":
            app.take_over()
            self._examine(command)
        elif app.overlay:
            app.overlay = None
        elif app.refusal or app.user_program.trouble:
            app.refusal = app.user_program.trouble = ""
        elif app.instruments.scope_shown or app.instruments.debugger_shown:
            app.instruments.scope_shown = app.instruments.debugger_shown = False
        else:
            app.running = False

    def _examine(self, command: str) -> None:
        app, tools = self._app, self._app.instruments
        if command == "save snapshot":
            app.notify(f"Saved {app.timeline.save()}")
        elif command == "load snapshot":
            app.load_snapshot()
        elif command == "rewind":
            app.rewind(True)
        elif command == "reset dials":
            app.reset_dials()
        elif command == "scope":
            tools.scope_shown = not tools.scope_shown
        elif command == "debugger":
            tools.debugger_shown = not tools.debugger_shown
        elif tools.debugger_shown:
            app.timeline.step(over=command == "step over")

    def _mouse(self, event: pygame.event.Event) -> None:
        app, point = self._app, self._app.window.share_of(event.pos)
        app.ui.point(point)
        app.pointer = point
        if event.type == pygame.MOUSEMOTION:
            if self._orbiting and app.scene.camera:
                across, down = app.window.share_of(event.rel)
                app.scene.camera.orbit(-across * ORBIT_PER_WIDTH, down * ORBIT_PER_WIDTH / 2)
        elif event.button == pygame.BUTTON_LEFT:
            app.ui.io.add_mouse_button_event(0, event.type == pygame.MOUSEBUTTONDOWN)
            if event.type == pygame.MOUSEBUTTONUP:
                self._orbiting = False
                app.keypad.release(MOUSE)
            elif not (app.overlay == "gallery" or app.ui.covers(point)):
                app.instruments.debug_panel.end_entry()
                key = app.scene.key_at(app.in_picture(point))
                self._orbiting = key is None
                if key:
                    self._press(MOUSE, key)
