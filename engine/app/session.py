"""One machine in the hands of a visitor: its time, its keys, its dials, its program's files and its instruments."""

import math
import random
from collections.abc import Hashable

from engine.app.instruments import Instruments
from engine.app.key_pacer import KeyPacer
from engine.app.notices import Notices
from engine.app.preferences import Preferences
from engine.app.timeline import Timeline
from engine.app.user_program import UserProgram
from engine.render.outlines import Point
from engine.render.projection import WHOLE
from engine.show.guide import Guidance
from engine.show.scene import Scene
from machines.core.advice import Remedy
from machines.core.output import Output
from machines.core.settings import SEED, Setting, Value
from machines.frontend.launch import SEEDS

GLIDE_RATE = 6  # a second: how fast the camera closes in, or draws back
ARRIVED = 0.001  # the difference between two framings at which a glide ends
CLOSE_UP_S = 10  # after a dial that needs one was last turned


class Session:
    def __init__(self, scene: Scene, preferences: Preferences, notices: Notices) -> None:
        self.scene = scene
        self.machine = scene.machine
        self.timeline = Timeline(scene)
        self.instruments = Instruments(scene, self.timeline, notices)
        self.user_program = UserProgram(scene.launch, scene.machine, notices)
        self.key_pacer = KeyPacer(scene.machine)
        self.pointer: Point | None = None  # on the scene's picture: the mouse, or a gamepad's ring
        self.guidance = Guidance()
        scene.guide.follow()
        self._preferences = preferences
        self._notices = notices
        self._close_up = WHOLE
        self._close_up_dial = ""
        self._close_up_left_s = 0.0

    def advance(self, elapsed_s: float) -> list[Output]:
        """Let the viewer's time pass, and return what should be heard."""
        timeline, instruments = self.timeline, self.instruments
        if self.user_program.reload_if_saved():
            self._begin_anew()
        instruments.connect()
        was_paused = timeline.paused
        outputs = timeline.advance(elapsed_s, instruments.observers)
        if timeline.paused and not was_paused:  # it has met a breakpoint
            instruments.debugger_shown = True
        examined = timeline.paused and instruments.debugger_shown
        stopped = examined or bool(timeline.debugger.stop) or timeline.debugger.hurrying
        self.scene.frozen = stopped and not timeline.rewinding
        instruments.follow()
        self._glide(elapsed_s)
        self.scene.guide.follow()
        self.guidance = self.scene.guide.guidance(self.pointer)
        return outputs

    def _glide(self, elapsed_s: float) -> None:
        """Move towards a dial's close-up while it lasts, and otherwise back to the whole picture."""
        self._close_up_left_s -= elapsed_s
        wanted = self._close_up if self._close_up_left_s > 0 else WHOLE
        framing = self.scene.framing.towards(wanted, min(GLIDE_RATE * elapsed_s, 1))
        self.scene.framing = wanted if math.dist(framing, wanted) < ARRIVED else framing

    def press(self, finger: Hashable, key: str) -> None:
        """Press a key of the machine. A paused one feels it only while the debugger is there to step it."""
        if self.instruments.debugger_shown or not self.timeline.paused:
            self.user_program.note_key(key)
            self.key_pacer.press(finger, key)

    def set_dial(self, name: str, value: Value) -> None:
        """Change a setting, and remember it. Every key and slider that turns a dial comes here."""
        settings = self.machine.settings
        before = settings[name]
        settings[name] = value
        if settings[name] != before:
            self.machine.suited.discard(name)
            self._preferences.note(self.machine.name, settings, name)
            self._look_at_effect(name)
            if settings.declared[name].rereads and self.user_program.restart(""):
                self._begin_anew()

    def _look_at_effect(self, dial: str) -> None:
        """Close in if a dial's effect is small, and draw back for any other."""
        close_up = self.scene.close_up_for(dial)
        if not close_up:
            self._close_up_left_s = 0
            return
        if self._close_up_left_s <= 0:  # or the view would shift between the two things that are to be compared
            self._close_up = close_up
        self._close_up_dial = dial
        self._close_up_left_s = CLOSE_UP_S

    @property
    def close_up_words(self) -> str:
        """What the camera has closed in to show, if it has."""
        if self._close_up_left_s <= 0:
            return ""
        setting = self.machine.settings.declared[self._close_up_dial]
        value = setting.show(self.machine.settings[setting.name])
        return f"A close look, with {setting.label} {value}. Switch it to and fro to compare"

    def step_dial(self, setting: Setting, direction: int) -> None:
        value = setting.stepped(self.machine.settings[setting.name], direction)
        self.set_dial(setting.name, value)
        self._notices.say(f"{setting.label}  {setting.show(value)}")

    def reset_dials(self) -> None:
        for setting in self.machine.declared_settings:
            if setting.name != SEED.name:  # which would change the game in hand
                self.set_dial(setting.name, setting.default)
        self._close_up_left_s = 0
        self.scene.camera = self.scene.first_camera()
        self._notices.say("The dials are back at their defaults")

    def restart(self) -> None:
        """Start the program again. A game is dealt afresh, and needs no notice to say so."""
        if self.scene.is_game and SEED in self.machine.declared_settings:
            self.machine.settings[SEED.name] = random.choice(SEEDS)
        if self.user_program.restart("" if self.scene.is_game else "Restarted"):
            self._begin_anew()

    def try_remedy(self, remedy: Remedy) -> None:
        if self.user_program.try_remedy(remedy):
            self._begin_anew()

    def save_snapshot(self) -> None:
        self._notices.say(f"Saved {self.timeline.save()}")

    def load_snapshot(self) -> None:
        kept = self.user_program.keep()
        self._notices.say(f"Loaded {self.timeline.load_latest()}", kept)
        self._begin_anew()

    def rewind(self, held: bool) -> None:
        if held != self.timeline.rewinding:
            self.user_program.keep()
            self.timeline.rewind(held)
            self.key_pacer = KeyPacer(self.machine)

    def _begin_anew(self) -> None:
        """Start the history afresh, now that other memory has been loaded."""
        self.timeline.begin_anew()
        self.scene.forget_program()
        self.instruments.await_verdict()
        if not self.instruments.debugger_shown:  # or the eye would go on seeing the old picture
            self.timeline.paused = False
        self.key_pacer = KeyPacer(self.machine)
