"""The state of the window, which shows the tour or one machine, and what can be done there."""

import contextlib
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import pygame

from engine.app.instruments import Instruments
from engine.app.key_pacer import KeyPacer
from engine.app.preferences import Preferences
from engine.app.timeline import Timeline
from engine.app.user_program import UserProgram
from engine.export.live import LiveRecorder
from engine.host.audio import Audio, SoundCard
from engine.host.window import Window
from engine.render.canvas import Canvas
from engine.render.gpu import photograph
from engine.render.outlines import Point
from engine.render.projection import WHOLE
from engine.show.pacing import QUALITIES, Governor, Ticker
from engine.show.playlist import Playlist
from engine.show.renderer import Renderer
from engine.show.scene import Scene
from engine.show.tour import Tour
from engine.ui import panels
from engine.ui.gallery import Gallery, exhibits
from engine.ui.toolkit import Ui
from machines.core.machine import Machine
from machines.core.output import Output
from machines.core.settings import Setting
from machines.core.terminal import Terminal
from machines.errors import InputError
from machines.files import unused_name, write_whole
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import Launch
from machines.frontend.warmup import Warmup
from machines.registry import MACHINES

NOTICE_S, SAVING_S = 1.8, 1.0
USUAL_COMPILE_S = 12


class LoadingCancelled(Exception):
    """The user would not wait."""


class App:
    """`Controls` turns keys and clicks into calls of its methods, and `screen` draws it."""

    scene: Scene
    keypad: KeyPacer
    user_program: UserProgram
    timeline: Timeline
    instruments: Instruments

    def __init__(
        self, window: Window, scenes: Mapping[str, type[Scene]], playlist: Playlist, preferences: Preferences
    ) -> None:
        self.window, self._playlist, self.preferences = window, playlist, preferences
        self.renderer, self.ui, self.governor = Renderer(window.gpu, scenes), Ui(window.gpu), Governor()
        self.renderer.hurried = window.gpu.software
        self.gallery = Gallery(exhibits(MACHINES[name] for name in scenes), self._preview, playlist.stops[0].launch)
        self.tour: Tour | None = None
        self.unattended = False  # whether the tour comes back by itself when a visitor has left
        self.overlay: str | None = None  # "help", "gallery" or "save"
        self.running, self.photo_wanted = True, False
        self.camcorder: LiveRecorder | None = None
        self._ended_films: list[LiveRecorder] = []  # that are still being saved
        self.pointer: Point | None = None  # in shares of the window
        self.cursor = ""  # the key that a gamepad is on
        self.refusal = ""  # of the last thing that the user tried
        self.idle_s = 0.0  # since anyone touched anything
        self._saved_at = time.monotonic()
        self._audio, self._ticker, self._warmup = Audio(SoundCard.open()), Ticker(), Warmup()
        self._notice = ("", 0.0)
        self._next_stop = 0

    def _show_progress(self, share: float, doing: str, aside: str = "") -> None:
        """Raises Left."""
        for event in pygame.event.get((pygame.QUIT, pygame.KEYDOWN)):
            if event.type == pygame.QUIT or event.key == pygame.K_ESCAPE:
                raise LoadingCancelled
        self.window.set_title("Phosphene - compiling" if aside else "Phosphene")
        screen = self.window.screen
        self.window.gpu.clear(screen)
        with self.ui.frame(screen):
            panels.progress(self.ui, share, doing, aside)
        self.window.flip()

    def wait_for(self, machine: str) -> None:
        """Show progress until its kernels are compiled."""
        began = time.monotonic()
        while not self._warmup.ready(machine):
            self._warmup.tend(machine)
            share = 1 - math.exp(-2 * (time.monotonic() - began) / USUAL_COMPILE_S)
            self._show_progress(share, f"Compiling the {MACHINES[machine].title}", "This happens only once.")
            time.sleep(0.1)

    def _preview(self, launch: Launch) -> Scene | None:
        self._warmup.tend(launch.machine)
        return self.renderer.open(launch) if self._warmup.ready(launch.machine) else None

    @property
    def terminal(self) -> Terminal | None:
        """The terminal that the keyboard types on, if there is one and nothing lies over it."""
        return None if self.overlay else self.scene.machine.terminal

    def start_tour(self) -> None:
        stops = self._playlist.stops
        self.wait_for(stops[self._next_stop].launch.machine)
        self._show_progress(0, "Setting the stage")
        tour = Tour(self._playlist, self.renderer.open, self._warmup.ready, self._next_stop, self.window.size)
        tour.swift = not self.window.gpu.software
        self._set_stage(tour)
        self.tour, self.overlay, self.cursor = tour, None, ""
        self._show(tour.scene)

    def _set_stage(self, tour: Tour) -> None:
        """Assemble and draw each stop once now, so that none holds up its own first frame."""
        stops, size = self._playlist.stops, self.window.size
        still, drawn = self.renderer.still(size), set()
        for done in range(len(stops)):
            index = (tour.index + done) % len(stops)
            if self._warmup.ready(name := stops[index].launch.machine):
                self._show_progress(done / len(stops) / 2, "Setting the stage")
                scene = tour.open(index)
                if name not in drawn:
                    drawn.add(name)
                    scene.run(60)
                    self.renderer.draw(scene, still.canvas, QUALITIES[1])
        tour.go(0)
        began = time.monotonic()
        self.renderer.draw(tour.scene, still.canvas, QUALITIES[-1])
        while self.renderer.busy:
            for _ in range(12):
                self.window.gpu.do_chore()
            self._show_progress(1 - math.exp(began - time.monotonic()) / 2, "Setting the stage")
            self.renderer.draw(tour.scene, still.canvas, QUALITIES[-1])
        self.window.gpu.clear(still.canvas)

    def play(self, launch: Launch, machine: Machine | None = None, at_rest: bool = True) -> None:
        self.wait_for(launch.machine)
        self.tour = None
        self._show(self.renderer.open(launch, machine))
        if self.scene.machine.notes:
            self.notify("\n".join(self.scene.machine.notes))
        if at_rest and not launch.resume:
            self.scene.machine.come_to_rest()

    def _show(self, scene: Scene) -> None:
        if hasattr(self, "workbench") and (kept := self.user_program.keep()):
            self.notify(kept)
        self.scene, self.keypad, self.refusal = scene, KeyPacer(scene.machine), ""
        self.timeline, self._dials = Timeline(scene), scene.machine.settings.values
        self.instruments = Instruments(scene, self.timeline)
        self.user_program = UserProgram(scene.launch, scene.machine, self.notify)

    @contextlib.contextmanager
    def refusing(self) -> Iterator[None]:
        """Show bad input over the scene, which goes on as it was."""
        try:
            yield
        except InputError as error:
            self.refusal = str(error)

    def open_file(self, path: Path) -> None:
        chosen = None if self.tour else replace(self.scene.launch, settings=self.scene.machine.settings.chosen)
        self.overlay = None
        self.play(*open_dropped(path, chosen, self.preferences.of))
        if not self.scene.machine.notes:
            self.notify(f"{path.name} on the {self.scene.machine.title}. Save it again, and it restarts")

    def choose(self) -> None:
        """What the gallery is on."""
        if launch := self.gallery.chosen.launch:
            self.play(replace(launch, preferred=self.preferences.of(launch.machine)).with_random_seed())
        else:
            self._next_stop = 0
            self.start_tour()
        self.overlay = None

    def take_over(self) -> None:
        """Leave the tour, and hand its machine to the visitor as it stands, but at full speed."""
        if self.tour:
            self._next_stop, self.tour = self.tour.index, None
            self.scene.machine.let_go()
            self.scene.machine.settings["speed"] = 1
            self._dials = self.scene.machine.settings.values
            self.notify("Yours to play. F1 has the keys, and F2 the way back to the tour")

    def turn_dial(self, setting: Setting, direction: int) -> None:
        self.take_over()
        settings = self.scene.machine.settings
        settings[setting.name] = setting.stepped(settings[setting.name], direction)
        self.notify(f"{setting.label}  {setting.show(settings[setting.name])}")

    def restart(self) -> None:
        self.take_over()
        if self.user_program.restart("Restarted"):
            self._begin_anew()

    def load_snapshot(self) -> None:
        self.take_over()
        kept = self.user_program.keep()
        self.notify("\n".join(filter(None, [f"Loaded {self.timeline.load_latest()}", kept])))
        self._begin_anew()

    def _begin_anew(self) -> None:
        self.timeline.begin_anew()
        self.timeline.paused &= self.instruments.debugger_shown  # or the eye would go on seeing the old picture
        self.keypad, self._dials = KeyPacer(self.scene.machine), self.scene.machine.settings.values

    def rewind(self, held: bool) -> None:
        if held != self.timeline.rewinding:
            self.take_over()
            self.user_program.keep()
            self.timeline.rewind(held)
            self.keypad = KeyPacer(self.scene.machine)

    def reset_dials(self) -> None:
        self.take_over()
        settings = self.scene.machine.settings
        for name in settings.chosen.keys() - {"seed"}:
            settings[name] = settings.declared[name].default
        self.notify("The dials are back at their defaults")

    def close(self) -> list[str]:
        """Save what is unsaved. Returns words for the user."""
        self._warmup.stop()
        words = [self.user_program.keep()] if hasattr(self, "workbench") else []
        self.preferences.save()
        self._end_film()
        for film in self._ended_films:
            try:
                words.append(film.finish())
            except InputError as error:
                words.append(str(error))
        return list(filter(None, [*words, *self.preferences.notes]))

    def in_picture(self, point: Point) -> Point:
        """From shares of the window to shares of the scene's picture."""
        across, down = self.instruments.picture_share(self.ui)
        return point[0] / across, point[1] / down

    def notify(self, words: str) -> None:
        self.refusal = ""
        self._notice = (words, time.monotonic() + max(NOTICE_S, len(words) / 16))

    @property
    def notice(self) -> str:
        words, until = self._notice
        return words if time.monotonic() < until else ""

    def advance(self, elapsed_s: float) -> None:
        self._warmup.tend()
        self.idle_s = 0 if self.scene.machine.held and not self.tour else self.idle_s + elapsed_s
        visited = self.overlay or self.timeline.paused or not self.tour
        if self.unattended and visited and self.idle_s > self._playlist.idle_s and not self.camcorder:
            self.start_tour()
        outputs: list[Output] = []
        if self.overlay == "gallery":
            self.gallery.advance(elapsed_s)
        elif self.tour:
            outputs = self._advance_tour(self.tour, elapsed_s)
        else:
            outputs = self._advance_machine(elapsed_s)
        self._remember_dials()
        self._audio.play(outputs, self.scene.volume)
        if self.camcorder:
            self.camcorder.hear(outputs, self.scene.volume, elapsed_s)
        self._report_films()

    def look_away(self) -> None:
        """In place of drawing a frame."""
        for scene in filter(None, (self.scene, self.gallery.preview)):
            scene.look_away()

    def _advance_tour(self, tour: Tour, elapsed_s: float) -> list[Output]:
        outputs = [] if self.timeline.paused else tour.run(self._ticker.ticks(elapsed_s))
        if tour.scene is not self.scene:
            self._show(tour.scene)
        elif not self.renderer.busy and tour.fade == 1:
            self.window.gpu.do_chore()
        return outputs

    def _advance_machine(self, elapsed_s: float) -> list[Output]:
        if self.user_program.watch():
            self._begin_anew()
        framing = self.scene.framing
        self.scene.framing = framing.towards(WHOLE, min(6 * elapsed_s, 1)) if framing.side < 0.999 else WHOLE
        self.instruments.prepare()
        running = not self.timeline.paused
        outputs = self.timeline.advance(elapsed_s)
        self.instruments.debugger_shown |= running and self.timeline.paused
        return outputs

    def _remember_dials(self) -> None:
        machine = self.scene.machine
        before, self._dials = self._dials, machine.settings.values
        for name, _ in () if self.tour else self._dials.items() - before.items():
            self.preferences.note(machine.name, machine.settings, name)
        if time.monotonic() - self._saved_at > SAVING_S:
            self._saved_at = time.monotonic()
            self.preferences.save()
        if self.preferences.notes:
            self.notify(self.preferences.notes.pop(0))

    def chosen_format(self, suffix: str | None) -> None:
        if suffix:
            self.overlay = None
            self.user_program.save_memory(suffix)

    def toggle_recording(self) -> None:
        if self.camcorder:
            self.notify(f"Saving {self.camcorder.path}")
            self._end_film()
        else:
            unfinished = [film.path for film in self._ended_films]
            self.camcorder = LiveRecorder(self.scene.machine.name, self.window.size, unfinished)

    def _end_film(self) -> None:
        if self.camcorder:
            self.camcorder.stop()
            self._ended_films.append(self.camcorder)
            self.camcorder = None

    def _report_films(self) -> None:
        """Tell the user of each film that has been saved, or has failed, since the last frame."""
        if self.camcorder and self.camcorder.done:
            self._end_film()
        for film in [film for film in self._ended_films if film.done]:
            self._ended_films.remove(film)
            with self.refusing():
                self.notify(film.finish())

    def take_pictures(self, screen: Canvas) -> None:
        """Of the scene, before any panel is drawn over it."""
        if self.camcorder:
            self.camcorder.see(screen)
            if self.camcorder.full:
                self.toggle_recording()
        if self.photo_wanted:
            self.photo_wanted, path = False, unused_name(f"phosphene-{self.scene.machine.name}", ".png")
            with self.refusing():
                with write_whole(path) as file:
                    photograph(screen).save(file, "PNG", compress_level=3)
                self.notify(f"Saved {path}")
