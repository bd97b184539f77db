"""The window's application. It is in one mode at a time, and carries out the commands that all modes share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from engine.app import loading
from engine.app.capture import Capture
from engine.app.exhibit import Exhibit
from engine.app.gallery_mode import GalleryMode
from engine.app.loading import LoadingMode, Work
from engine.app.mode import Mode, Trouble
from engine.app.play_mode import PlayMode, pad_as_key
from engine.app.preferences import Preferences
from engine.app.rehearsal import Rehearsal
from engine.app.services import Services
from engine.app.tour_mode import TourMode
from engine.host.audio import Audio, SoundCard
from engine.host.window import Window
from engine.show.playlist import Playlist
from engine.show.scene import Scene
from engine.ui.actions import Action, Adjust, Click, KeyDown, Open, OpenFile, PadDown, SaveMemoryAs
from engine.ui.commands import Command, Trait
from engine.ui.gallery import Gallery, lines_for
from engine.ui.sheets import GamesSheet, HelpSheet, MenuSheet, SaveSheet, Sheet
from machines.core.machine import Machine
from machines.core.terminal import Terminal
from machines.frontend.cards import Card, find_card
from machines.frontend.decks import offer_tape
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import EXTRA, Launch
from machines.registry import MACHINES


class App:
    """`Controls` turns events into actions for `perform`, and `compose` draws what `advance` has brought about."""

    def __init__(
        self, window: Window, scenes: Mapping[str, type[Scene]], playlist: Playlist, preferences: Preferences
    ) -> None:
        self.services = Services(window, scenes, preferences, [stop.launch.kernels for stop in playlist.stops])
        self.mode = Mode(self.services)
        self.sheet: Sheet | None = None
        self.capture = Capture(self.services.notices)
        self.running = True
        self.exhibiting: Exhibit | None = None
        self._playlist = playlist
        self._kinds = [MACHINES[name] for name in scenes]
        self._gallery = self._new_gallery()
        self._audio = Audio(SoundCard.open())
        self._rehearsal: Rehearsal | None = None  # with the tour, once that has begun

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

    @property
    def kiosk(self) -> bool:
        return self.exhibiting is not None and self.exhibiting.kiosk

    # Starting things.

    def exhibit(self, kiosk: bool = False) -> None:
        """Start the tour, and come back to it whenever a visitor has left."""
        self.exhibiting = Exhibit(self.services.window.fullscreen, kiosk)
        self.services.keeps_keyed_programs = not kiosk
        self._reset_exhibit(self.exhibiting)
        self.start_tour()

    def _reset_exhibit(self, exhibit: Exhibit) -> None:
        """Undo all that a visitor may have changed."""
        services, window = self.services, self.services.window
        self.capture.end_film()
        services.preferences = Preferences(on_disk=False)
        services.notices.clear()
        services.idle_s = 0
        self._gallery = self._new_gallery()
        window.restore()
        if window.fullscreen != exhibit.fullscreen:
            window.toggle_fullscreen()

    def _return_to_tour(self, from_the_start: bool = False) -> None:
        """Go back to the stop at which the tour was left, which begins again."""
        if self.exhibiting:
            self._reset_exhibit(self.exhibiting)
        if self._rehearsal:
            self.sheet = None
            tour = self._rehearsal.tour
            tour.resume_at(0 if from_the_start else tour.index)
            self._enter(TourMode(self.services, self._rehearsal))
        else:
            self.start_tour()

    def start_tour(self) -> None:
        self._enter(self._load(loading.prepare_tour(self.services, self._playlist)))

    def play(self, launch: Launch, build: Callable[[], Machine] | None = None, skip_s: float = 0) -> None:
        """Hand a machine to the visitor. `build` sets it up, in place of the launch, once its kernels are compiled."""
        self._enter(self._load(self._prepare_play(launch, build or launch.build, skip_s, launch.doubt)))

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
        yield from loading.wait_for_kernels(self.services, launch.kernels)
        machine = build()
        if machine.extra_kernels:  # which a glance at a snapshot does not show
            yield from loading.wait_for_kernels(self.services, machine.name + EXTRA)
        if machine.rotor and not launch.resume:
            machine.rotor.come_to_rest()
        machine.run_for(skip_s)
        mode = PlayMode(self.services, self.services.renderer.open(launch, machine))
        if self._rehearsal:  # whose artwork is ready
            mode.scene.oversize = self._rehearsal.tour.oversize_for(mode.scene)
        if (last := self.mode.session) and mode.session and last.machine.sources.keys() & machine.sources.keys():
            mode.session.instruments.scope_shown = last.instruments.scope_shown and machine.takes_source
        _ = mode.scene.card  # which adds a note if it is faulty
        self.services.notices.say(greeting, *machine.notes)
        return mode

    def _open_program(self, launch: Launch) -> Mode:
        launch = replace(launch, preferred=self.services.preferences.of(launch.machine)).with_random_seed()
        return self._load(self._prepare_play(launch, launch.build))

    def _open_file(self, path: Path) -> Mode:
        chosen = None
        if session := self.mode.session:
            if notes := offer_tape(session.machine, path):
                self.services.notices.say(*notes)
                return self.mode
            chosen = replace(session.scene.launch, settings=session.machine.dials_for_any_program)
        launch, machine = open_dropped(path, chosen, self.services.preferences.of)
        greeting = f"{path.name} on the {machine.title}. Save it again, and it restarts"
        return self._load(self._prepare_play(launch, lambda: machine, greeting=greeting))

    def _gallery_over(self, behind: Mode) -> Mode:
        self.sheet = None
        return GalleryMode(self.services, self._gallery, behind)

    def _new_gallery(self) -> Gallery:
        return Gallery(lines_for(self._kinds), self._preview, self._playlist.stops[0].launch)

    def _games(self) -> list[tuple[Launch, Card]]:
        cards = [(Launch(kind.name, name), find_card(kind, name)) for kind in self._kinds for name in kind.programs]
        return [(launch, card) for launch, card in cards if card and card.is_game]

    def _preview(self, launch: Launch) -> Scene | None:
        warmup = self.services.warmup
        warmup.tend(launch.kernels)
        return self.services.renderer.open(launch) if warmup.ready(launch.kernels) else None

    def _enter(self, mode: Mode) -> None:
        left, self.mode = self.mode, mode
        if isinstance(mode, TourMode):
            self._rehearsal = mode.rehearsal
        if self.kiosk and mode.visited:  # a visitor can call for artwork of other sizes
            self.services.window.gpu.caches_artwork = False
        if left.session and left.session is not mode.session and (kept := left.session.user_program.keep()):
            self.services.notices.say(self.services.notices.showing, kept)

    # Each frame.

    def perform(self, action: Action) -> None:
        with self.services.notices.refusing():
            match action := self.mode.interpret(action):
                case Command():
                    if self.mode.allows(action) and (not self.exhibiting or self.exhibiting.allows(action)):
                        self._obey(action)
                case Adjust(change):
                    change()
                case Open(None):
                    self._return_to_tour(from_the_start=True)
                case Open(Launch() as launch):
                    self._enter(self._open_program(launch))
                case OpenFile(path):
                    if not self.kiosk:
                        self._enter(self._open_file(path))
                case Click() if self.sheet:
                    self.sheet = None
                case PadDown(button) if self.sheet:
                    self.perform(pad_as_key(button))
                case KeyDown() if self.sheet:
                    meaning = self.sheet.interpret(action)
                    if meaning is action:
                        self._pass_on(action)
                    elif meaning:
                        self.sheet = None
                        self.perform(meaning)
                case SaveMemoryAs():
                    self.sheet = None
                    self._pass_on(action)
                case _:
                    self._pass_on(action)

    def _pass_on(self, action: Action) -> None:
        self._enter(self.mode.handle(action))

    def _obey(self, command: Command) -> None:
        window, scene = self.services.window, self.mode.scene
        if isinstance(self.sheet, MenuSheet) and command not in (Command.MENU, Command.LEAVE, Command.REWIND):
            self.sheet = None
        match command:
            case Command.QUIT:
                self.running = False
            case Command.LEAVE:
                self._leave()
            case Command.TOUR:
                self._return_to_tour()
            case Command.HELP:
                self._toggle_sheet(HelpSheet(self._offered))
            case Command.MENU:
                self._toggle_sheet(MenuSheet([each for each in self._offered if not each.has(Trait.UNLISTED)]))
            case Command.GAMES:
                self._toggle_sheet(GamesSheet(self._games()))
            case Command.SAVE_MEMORY if scene:
                self._pass_on(command)  # so that the tour hands its machine over
                self._toggle_sheet(SaveSheet(scene))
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

    @property
    def _offered(self) -> list[Command]:
        return [command for command in Command if not self.exhibiting or self.exhibiting.offers(command)]

    def _toggle_sheet(self, sheet: Sheet) -> None:
        self.sheet = None if type(self.sheet) is type(sheet) else sheet

    def _leave(self) -> None:
        """Close whatever was opened last. In an exhibit that ends at the tour, and elsewhere with the window."""
        if self.sheet:
            self.sheet = None
        elif self.services.notices.refusal:
            self.services.notices.refusal = ""
        elif mode := self.mode.back():
            self._enter(mode)
        elif self.exhibiting and self.mode.session:
            if not self.loading:
                self._return_to_tour()
        elif not self.kiosk:
            self.running = False

    def _disturbed(self, exhibit: Exhibit) -> bool:
        """Return whether anything is not as the exhibit began."""
        window = self.services.window
        traces = (self.sheet, self.mode.visited, self.capture.recorder, self.services.notices.refusal)
        return any(traces) or window.fullscreen != exhibit.fullscreen or (exhibit.kiosk and window.minimised)

    def advance(self, elapsed_s: float) -> None:
        services = self.services
        services.warmup.tend()
        services.idle_s += elapsed_s
        exhibit = self.exhibiting
        if exhibit and services.idle_s > self._playlist.idle_s and self._disturbed(exhibit):
            self._return_to_tour()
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
