"""A visitor works one machine."""

import math

import pygame

from engine.app.mode import MachineMode, Mode, Trouble, buttons_for
from engine.app.services import Services
from engine.app.session import Session
from engine.host.gamepad import DIRECTIONS, neighbour
from engine.render.canvas import Canvas
from engine.render.outlines import Point
from engine.show.guide import HINT_KEY
from engine.show.scene import FOOTER, Scene
from engine.ui import card, dials, menu_bar, monitor_panel, panels, tape_panel
from engine.ui.actions import (
    MOUSE,
    Action,
    AskForHint,
    Click,
    EditNumber,
    HoldKey,
    KeyDown,
    PadDown,
    Release,
    SaveMemoryAs,
    SetDial,
    StopRewinding,
    TapKey,
    ToggleAllDials,
    ToggleHurry,
    TryRemedy,
)
from engine.ui.commands import Command
from engine.ui.toolkit import TEXT, Area
from machines.core.advice import Advice
from machines.core.output import Output
from machines.core.serial_monitor import SerialMonitor
from machines.frontend.cards import Card

ORBIT_STEP = 0.12  # radians
ORBIT_KEYS = {"left": (1, 0), "right": (-1, 0), "up": (0, -0.5), "down": (0, 0.5)}  # steps round, and steps up
PANEL_GAP = 6
WARNINGS_HEIGHT = 40  # above the scope
HIGHEST_BANNER = 150  # its middle, so that it is clear of the buttons
LEAST_PICTURE = 0.25  # of the window's height
TALL_BANNER_PLACE = (0.5, 0.55)
PAD_RING_RADIUS = 34


def pad_as_key(button: str) -> KeyDown:
    """Return the key that a gamepad's button stands for, where it has no ring to move."""
    return KeyDown(button, button if button in DIRECTIONS else "return")


class PlayMode(MachineMode):
    def __init__(self, services: Services, scene: Scene) -> None:
        super().__init__(services)
        self._session = Session(scene, services.preferences, services.notices)
        self._session.user_program.keeps_keying = services.keeps_keyed_programs
        self._ringed_key = ""  # the one that a gamepad's ring is on
        self._all_dials = False
        self._above_all_dials = 1.0  # the share of the window's height that they left when they were last drawn

    @property
    def session(self) -> Session:
        return self._session

    @property
    def scene(self) -> Scene:
        return self._session.scene

    @property
    def visited(self) -> bool:
        return True

    @property
    def needs_width(self) -> bool:
        return self.session.instruments.any_shown

    @property
    def picture_share(self) -> Point:
        across, down = self.session.instruments.picture_share(self.services.ui)
        return across, min(down, self._above_all_dials) if self._all_dials_shown else down

    @property
    def _all_dials_shown(self) -> bool:
        return self._all_dials and (self.session.instruments.any_shown or self.services.preferences.dials_shown)

    @property
    def standing_notice(self) -> str:
        timeline = self.session.timeline
        if timeline.rewinding:
            return f"Rewinding; {timeline.history.seconds:.0f} s are left"
        if timeline.paused and not self.session.instruments.debugger_shown:
            return panels.PAUSED
        return self.session.close_up_words

    @property
    def trouble(self) -> Trouble | None:
        if refusal := self.session.user_program.trouble:
            return Trouble(refusal, self.session.user_program.advice)
        return super().trouble

    @property
    def warning(self) -> Advice | None:
        return self.session.user_program.warning

    @property
    def title_words(self) -> list[str]:
        settings, instruments, timeline = self.scene.machine.settings, self.session.instruments, self.session.timeline
        words = super().title_words
        for name, value in settings.chosen.items():
            words.append(f"{settings.declared[name].label} {settings.declared[name].show(value)}")
        states = {
            "scope": instruments.scope_shown,
            "debugger": instruments.debugger_shown,
            "tape running": self.scene.machine.tape_running,
            "rewinding": timeline.rewinding,
            "paused": timeline.paused,
        }
        if banner := self.session.guidance.banner:
            words.append(banner.headline)
        return words + [state for state, holds in states.items() if holds]

    @property
    def buttons(self) -> list[tuple[str, Action]]:
        words = "Hide dials" if self.services.preferences.dials_shown else "Show dials"
        return [
            *buttons_for(Command.GAMES, Command.GALLERY),
            (words, Command.DIALS),
            *buttons_for(Command.HELP, Command.MENU),
        ]

    def wants_key(self, name: str) -> bool:
        return self.session.instruments.debugger_panel.wants_key(name)

    def handle(self, action: Action) -> Mode:
        session = self.session
        match action:
            case Command():
                self._obey(action)
            case KeyDown():
                self._key_down(action)
            case PadDown(button):
                self._pad_down(button)
            case Click(point):
                self._click(point)
            case HoldKey(legend):
                session.press(MOUSE, legend)
            case TapKey(legend):
                session.press(MOUSE, legend)
                session.key_pacer.release(MOUSE)
            case AskForHint():
                self.scene.guide.ask_for_hint()
            case ToggleAllDials():
                self._all_dials = not self._all_dials
            case ToggleHurry():
                session.timeline.hurrying_tape = not session.timeline.hurrying_tape
            case Release(None):
                session.key_pacer.release_all()
                session.rewind(False)
            case Release(finger):
                session.key_pacer.release(finger)
            case StopRewinding():
                session.rewind(False)
            case SetDial(name, value):
                session.set_dial(name, value)
            case TryRemedy(remedy):
                session.try_remedy(remedy)
            case SaveMemoryAs(suffix):
                session.user_program.save_memory(suffix)
            case EditNumber(name):
                session.instruments.debugger_panel.edit(name)
        return super().handle(action)

    def _obey(self, command: Command) -> None:
        session, instruments, preferences = self.session, self.session.instruments, self.services.preferences
        match command:
            case Command.PAUSE:
                session.timeline.pause(not session.timeline.paused)
            case Command.RESTART:
                session.restart()
            case Command.DIALS:
                preferences.dials_shown = not preferences.dials_shown
            case Command.RESET_DIALS:
                session.reset_dials()
            case Command.PASTE:
                session.user_program.paste(pygame.scrap.get_text())
            case Command.SAVE_SNAPSHOT:
                session.save_snapshot()
            case Command.LOAD_SNAPSHOT:
                session.load_snapshot()
            case Command.REWIND:
                session.rewind(True)
            case Command.SCOPE:
                instruments.scope_shown = not instruments.scope_shown
            case Command.DEBUGGER:
                instruments.debugger_shown = not instruments.debugger_shown
            case Command.STEP | Command.STEP_OVER if instruments.debugger_shown:
                session.timeline.step(over=command is Command.STEP_OVER)

    def _key_down(self, key: KeyDown) -> None:
        scene = self.scene
        if key.name in scene.host_keys:
            if not key.repeating:
                self.session.press(key.finger, scene.host_keys[key.name])
        elif key.name == HINT_KEY and scene.guide.has_hints:
            scene.guide.ask_for_hint()
        elif dial := scene.machine.settings.with_hotkey(key.name):
            self.session.step_dial(dial, 1 if key.name == dial.hotkeys[-1] else -1)
        elif scene.camera and key.name in ORBIT_KEYS:
            steps_round, steps_up = ORBIT_KEYS[key.name]
            scene.camera.orbit(ORBIT_STEP * steps_round, ORBIT_STEP * steps_up)

    def _pad_down(self, button: str) -> None:
        targets = self.scene.pad_targets()
        if not targets or button == "start":
            self._key_down(pad_as_key(button))
        elif self._ringed_key not in targets:
            self._ringed_key = next(iter(targets))
        elif button in DIRECTIONS:
            width, height = self.scene.size
            self._ringed_key = neighbour(targets, self._ringed_key, button, width / height)
        else:
            self.session.press(button, self._ringed_key)

    def _click(self, point: Point) -> None:
        self.session.instruments.debugger_panel.edit(None)
        if self._monitor:
            self._monitor.has_keyboard = False
        marks = self.session.guidance.marks
        key = self.scene.key_at(card.aim_of_click(self.services.ui, marks, self.picture_share, self._in_picture(point)))
        self._orbiting = key is None
        if key:
            self.session.press(MOUSE, key)

    def _in_picture(self, point: Point) -> Point:
        """Turn shares of the window into shares of the scene's picture."""
        across, down = self.picture_share
        return point[0] / across, point[1] / down

    @property
    def _pointer(self) -> Point | None:
        """Where on the scene's picture the pointer is, unless a panel is in the way."""
        pointer = self.services.pointer
        return self._in_picture(pointer) if pointer and not self.services.ui.covers(pointer) else None

    def back(self) -> Mode | None:
        user_program, instruments = self.session.user_program, self.session.instruments
        if self._monitor and self._monitor.has_keyboard:
            self._monitor.has_keyboard = False
        elif user_program.trouble:
            user_program.trouble = ""
        elif self.warning and not self.trouble:
            user_program.close_warning()
        elif self._all_dials:
            self._all_dials = False
        elif instruments.any_shown:
            instruments.scope_shown = instruments.debugger_shown = False
        else:
            return None
        return self

    def advance(self, elapsed_s: float) -> tuple[Mode, list[Output]]:
        self.session.instruments.pointer = pointer = self._pointer
        self.session.pointer = pointer or self._ring_place
        outputs = self.session.advance(elapsed_s)
        self.scene.watch()
        return self, outputs

    def draw_picture(self, screen: Canvas) -> Canvas:
        ui = self.services.ui
        across, down = self.picture_share
        return self.services.draw_scene(self.scene, screen, Area(0, 0, across * ui.width, down * ui.height))

    def draw_panels(self) -> list[Action]:
        ui, scene, instruments = self.services.ui, self.scene, self.session.instruments
        across, down = self.picture_share
        actions: list[Action] = []
        bottom = ui.height  # of the room that is still free
        if self.terminal and not self._monitor:
            panels.terminal(ui, self.terminal, (across, down))
        if instruments.any_shown or self.services.preferences.dials_shown:
            asked, bottom = dials.draw(ui, self.services.window.keyboard, scene, self._all_dials)
            if self._all_dials:
                self._above_all_dials = max(bottom / ui.height, LEAST_PICTURE)
            panels.gauges(ui, scene.machine, every=instruments.any_shown or self._all_dials)
            actions += asked + instruments.draw(ui)
            if scene.loose_keys:
                actions += menu_bar.draw_keys(ui, scene.loose_keys, across)
        if monitor := self._monitor:
            above_scope = down * (1 - FOOTER) * ui.height - WARNINGS_HEIGHT
            actions += monitor_panel.draw(ui, monitor, above_scope if instruments.scope_shown else bottom)
        if (deck := scene.machine.deck) and (deck.tape or deck.recorder):
            actions += tape_panel.draw(ui, deck, self.session.timeline.hurrying_tape, scene.tape_hint)
        if scene.card and not self.terminal:
            crowded = instruments.scope_shown or self._all_dials_shown
            actions += self._draw_card(scene.card, None if crowded else bottom - PANEL_GAP)
        if place := self._ring_place:
            centre = place[0] * across * ui.width, place[1] * down * ui.height
            ui.ring(centre, PAD_RING_RADIUS * math.sqrt(across * down), TEXT)
        return actions

    @property
    def _monitor(self) -> SerialMonitor | None:
        terminal = self.scene.machine.terminal
        return terminal if isinstance(terminal, SerialMonitor) else None

    @property
    def _ring_place(self) -> Point | None:
        return self.scene.pad_targets().get(self._ringed_key) if self._ringed_key else None

    def _draw_card(self, program_card: Card, bottom: float | None) -> list[Action]:
        """With no `bottom` there is no room for the whole card, but still for its goal and the guide's marks."""
        ui, keyboard, guide = self.services.ui, self.services.window.keyboard, self.scene.guide
        across, down = self.picture_share
        guidance = self.session.guidance
        card.draw_marks(ui, keyboard, guidance.marks, (across, down))
        actions: list[Action] = []
        if bottom is not None:
            actions += card.draw(ui, keyboard, program_card, guidance, guide.has_hints, across * ui.width, bottom)
        else:
            card.draw_goal(ui, program_card, across * ui.width, down * (1 - FOOTER) * ui.height - PANEL_GAP)
        if guidance.banner:
            x, y = self.scene.banner_place if ui.width > ui.height else TALL_BANNER_PLACE
            at = x * across * ui.width, max(y * down * ui.height, HIGHEST_BANNER)
            actions += card.draw_banner(ui, guidance.banner, program_card, at)
        return actions
