"""A long read shows in the window, can be cancelled there, and is not taken for a slow frame."""

import types

import pygame
import pytest

from engine.app import loop, reading_panel
from engine.app.exhibit import Exhibit
from engine.ui import panels
from machines.files import note_progress
from machines.frontend import launch
from machines.frontend.launch import Launch
from tests.headless import Headless

ESCAPE = pygame.event.Event(pygame.KEYDOWN, key=pygame.K_ESCAPE, scancode=41, mod=0)
CLOSE = pygame.event.Event(pygame.QUIT)
STEPS = 100


class Stage:
    """The real loop on a made-up clock, with a program that takes `read_s` to read."""

    def __init__(self, gpu, path, monkeypatch):
        self.path, self.now, self.read_s, self.meanwhile = path, 0.0, 2, []
        self.drawn, self.elapsed, self.judged = [], [], []
        path.write_text(" org $900\n jr $\n")
        self.headless = Headless(gpu)
        self.app = self.headless.app
        self.app.play(Launch("tec1", str(path)))
        self.first = self.headless.loaded()
        pygame.event.clear()
        clock = types.SimpleNamespace(monotonic=lambda: self.now, perf_counter=lambda: self.now)
        read_image, advance = launch.read_image, self.app.advance

        def slowly(kind, found, *rest):
            for step in range(STEPS + 1) if found.path == path else ():
                self.now += self.read_s / STEPS
                for event in self.meanwhile if step == STEPS // 2 else ():
                    pygame.event.post(event)
                note_progress(path, step / STEPS)
            return read_image(kind, found, *rest)

        def step(elapsed_s):
            self.now += 0.02
            self.elapsed.append(elapsed_s)
            if len(self.elapsed) == 2:
                self.begin()
            advance(elapsed_s)
            if len(self.elapsed) == 5:
                self.app.running = False

        monkeypatch.setattr(launch, "read_image", slowly)
        monkeypatch.setattr(self.app, "advance", step)
        monkeypatch.setattr(loop, "time", clock)
        monkeypatch.setattr(reading_panel, "time", clock)
        monkeypatch.setattr(loop, "_judge", lambda _, *times: self.judged.extend(times))
        monkeypatch.setattr(panels, "progress", lambda _, share, doing, aside: self.drawn.append((share, doing)))
        monkeypatch.setattr("engine.app.user_program.WATCH_S", 0)

    def run(self, how, *meanwhile):
        self.how, self.meanwhile = how, meanwhile
        loop.run(self.app)

    def begin(self):
        self.path.write_text(" org $900\n nop\n jr $\n")
        if self.how == "drop":
            self.first.scene.machine.sources.clear()
            pygame.event.post(pygame.event.Event(pygame.DROPFILE, file=str(self.path)))

    @property
    def runs_the_new_program(self):
        return self.app.mode.scene.machine.processor.memory[0x900] == 0


@pytest.fixture
def stage(renderer, tmp_path, monkeypatch):
    stage = Stage(renderer.gpu, tmp_path / "big.asm", monkeypatch)
    yield stage
    stage.app.close()


either_way = pytest.mark.parametrize("how", ["drop", "save"])


@either_way
def test_a_long_read_is_shown_loses_no_event_and_is_no_slow_frame(stage, how):
    stage.run(how, pygame.event.Event(pygame.WINDOWMINIMIZED))
    shares, words = zip(*stage.drawn, strict=True)
    assert set(words) == {"Reading big.asm"}
    assert shares[0] >= 0.14
    assert 25 <= len(shares) <= 35
    assert stage.runs_the_new_program
    assert stage.headless.window.minimised
    assert max(stage.elapsed + stage.judged) < 0.03


def test_a_short_read_is_not_shown(stage):
    stage.read_s = 0.25
    stage.run("drop")
    assert (stage.drawn, stage.runs_the_new_program) == ([], True)


@either_way
def test_escape_cancels_a_read_and_the_old_program_runs_on(stage, how):
    stage.run(how, ESCAPE)
    assert stage.app.trouble.message.endswith("big.asm: reading it was cancelled")
    assert (stage.app.mode, stage.runs_the_new_program, len(stage.elapsed)) == (stage.first, False, 5)


@either_way
def test_closing_the_window_does_not_wait_for_the_read(stage, how):
    stage.run(how, CLOSE)
    assert (stage.runs_the_new_program, len(stage.elapsed)) == (False, 2)


def test_a_kiosk_reads_on(stage):
    stage.app.exhibiting = Exhibit(False, True)
    stage.run("save", CLOSE)
    assert (stage.runs_the_new_program, len(stage.elapsed)) == (True, 5)
