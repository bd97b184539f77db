"""The window's application. It is in one mode at a time, and carries out the commands that all modes share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from engine.app import loading
from engine.app.capture import Capture
from engine.app.gallery_mode import GalleryMode
from engine.app.loading import LoadingMode, Work
from engine.app.mode import Mode, Trouble
from engine.app.play_mode import PlayMode, pad_as_key
from engine.app.preferences import Preferences
from engine.app.services import Services
from engine.app.tour_mode import TourMode
from engine.host.audio import Audio, SoundCard
from engine.host.window import Window
from engine.show.playlist import Playlist
from engine.show.scene import Scene
from engine.ui.actions import Action, Adjust, KeyDown, OpenFile, PadDown, SaveMemoryAs
from engine.ui.commands import Command
from engine.ui.gallery import Gallery, exhibits
from engine.ui.sheets import HelpSheet, SaveSheet, Sheet
from machines.core.machine import Machine
from machines.core.terminal import Terminal
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import Launch
from machines.registry import MACHINES


class App:
    """`Controls` turns events into actions for `perform`, and `compose` draws what `advance` has brought about."""

    def __init__(
        self, window: Window, scenes: Mapping[str, type[Scene]], playlist: Playlist, preferences: Preferences
    ) -> None:
        self.services = Services(window, scenes, preferences)
        self.mode = Mode(self.services)
        self.sheet: Sheet | None = None
        self.capture = Capture(self.services.notices)
        self.running = True
        self.unattended = False  # whether the tour comes back by itself when a visitor has left
        self._playlist = playlist
        self._gallery = Gallery(exhibits(MACHINES[name] for name in scenes), self._preview, playlist.stops[0].launch)
        self._audio = Audio(SoundCard.open())
        self._stop_to_resume = 0

    @property
    def loading(self) -> bool:
        return isinstance(self.mode, LoadingMode)

    @property
    def terminal(self) -> Terminal | None:
        """The terminal that the keyboard types on, if there is one and nothing lies over it."""
        return None if self.sheet else self.mode.terminal

    @property
    def trouble(self) -> Trouble | None:
        if refusal := self.services.notices.refusal:
            return Trouble(refusal, "Nothing has changed. Esc closes this")
        return self.mode.trouble

    # Starting things.

    def start_tour(self) -> None:
        self._enter(self._load(loading.prepare_tour(self.services, self._playlist, self._stop_to_resume)))

    def play(self, launch: Launch, build: Callable[[], Machine] | None = None, skip_s: float = 0) -> None:
        """Hand a machine to the visitor. `build` sets it up, in place of the launch, once its kernels are compiled."""
        self._enter(self._load(self._prepare_play(launch, build or launch.build, skip_s)))

    def start_gallery(self, behind: Launch) -> None:
        def work() -> Work[Mode]:
            return self._gallery_over((yield from self._prepare_play(behind, behind.build)))

        self._enter(self._load(work()))

    def _load(self, work: Work[Mode]) -> Mode:
        self.sheet = None
        return loading.begin(self.services, work, self.mode)

    def _prepare_play(
        self, launch: Launch, build: Callable[[], Machine], skip_s: float = 0, greeting: str = ""
    ) -> Work[Mode]:
        yield from loading.wait_for_kernels(self.services, launch.machine)
        machine = build()
        if machine.rotor and not launch.resume:
            machine.rotor.come_to_rest()
        machine.run_for(skip_s)
        self.services.notices.say(*machine.notes or [greeting])
        return PlayMode(self.services, self.services.renderer.open(launch, machine))

    def _open_exhibit(self, launch: Launch | None) -> Mode:
        if not launch:
            return self._load(loading.prepare_tour(self.services, self._playlist, 0))
        launch = replace(launch, preferred=self.services.preferences.of(launch.machine)).with_random_seed()
        return self._load(self._prepare_play(launch, launch.build))

    def _open_file(self, path: Path) -> Mode:
        chosen = None
        if session := self.mode.session:
            chosen = replace(session.scene.launch, settings=session.machine.settings.chosen)
        launch, machine = open_dropped(path, chosen, self.services.preferences.of)
        greeting = f"{path.name} on the {machine.title}. Save it again, and it restarts"
        return self._load(self._prepare_play(launch, lambda: machine, greeting=greeting))

    def _gallery_over(self, behind: Mode) -> Mode:
        self.sheet = None
        return GalleryMode(self.services, self._gallery, behind, self._open_exhibit)

    def _preview(self, launch: Launch) -> Scene | None:
        warmup = self.services.warmup
        warmup.tend(launch.machine)
        return self.services.renderer.open(launch) if warmup.ready(launch.machine) else None

    def _enter(self, mode: Mode) -> None:
        left, self.mode = self.mode, mode
        if isinstance(left, TourMode):
            self._stop_to_resume = left.tour.index
        if left.session and left.session is not mode.session and (kept := left.session.user_program.keep()):
            self.services.notices.say(self.services.notices.showing, kept)

    # Each frame.

    def perform(self, action: Action) -> None:
        with self.services.notices.refusing():
            match action:
                case Command():
                    if self.mode.allows(action):
                        self._obey(action)
                case Adjust(change):
                    change()
                case OpenFile(path):
                    self._enter(self._open_file(path))
                case PadDown(button) if self.sheet:
                    self.perform(pad_as_key(button))
                case KeyDown() if self.sheet:
                    if meaning := self.sheet.interpret(action):
                        self._pass_on(meaning)
                case _:
                    self._pass_on(action)

    def _pass_on(self, action: Action) -> None:
        if isinstance(action, SaveMemoryAs):
            self.sheet = None
        self._enter(self.mode.handle(action))

    def _obey(self, command: Command) -> None:
        window, scene = self.services.window, self.mode.scene
        match command:
            case Command.LEAVE:
                self._leave()
            case Command.HELP:
                self._toggle_sheet(HelpSheet)
            case Command.SAVE_MEMORY:
                self._pass_on(command)  # so that the tour hands its machine over
                self._toggle_sheet(SaveSheet)
            case Command.GALLERY if not isinstance(self.mode, GalleryMode):
                self._enter(self._gallery_over(self.mode))
            case Command.FULL_SCREEN:
                window.toggle_fullscreen()
            case Command.SCREENSHOT if scene:
                self.capture.want_screenshot(scene.machine.name)
            case Command.RECORD if scene:
                self.capture.toggle_recording(scene.machine.name, window.size)
            case _:
                self._pass_on(command)

    def _toggle_sheet(self, kind: type[Sheet]) -> None:
        self.sheet = None if isinstance(self.sheet, kind) else kind()

    def _leave(self) -> None:
        """Close whatever was opened last, and in the end the window."""
        if self.sheet:
            self.sheet = None
        elif self.services.notices.refusal:
            self.services.notices.refusal = ""
        elif mode := self.mode.back():
            self._enter(mode)
        else:
            self.running = False

    def advance(self, elapsed_s: float) -> None:
        services = self.services
        services.warmup.tend()
        services.idle_s += elapsed_s
        visited = self.sheet or self.mode.visited
        if self.unattended and visited and services.idle_s > self._playlist.idle_s and not self.capture.recorder:
            self.start_tour()
        mode, outputs = self.mode.advance(elapsed_s)
        self._enter(mode)
        volume = mode.scene.volume if mode.scene else 0
        self._audio.play(outputs, volume)
        self.capture.hear(outputs, volume, elapsed_s)
        services.preferences.save_now_and_then()
        if services.preferences.notes:
            services.notices.say(services.preferences.notes.pop(0))

    def close(self) -> list[str]:
        """Save what is unsaved, and return what the user should be told about that."""
        self.services.warmup.stop()
        kept = self.mode.session.user_program.keep() if self.mode.session else None
        self.services.preferences.save()
        return [words for words in (kept, *self.capture.close(), *self.services.preferences.notes) if words]
