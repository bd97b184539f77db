"""The progress screen, and the slow work that goes on behind it: compiling machines, and preparing the tour."""

import math
import time
from collections.abc import Generator
from typing import NamedTuple, TypeVar

from engine.app.mode import Mode
from engine.app.rehearsal import Rehearsal
from engine.app.services import Services
from engine.app.session import Session
from engine.app.tour_mode import TourMode
from engine.show.playlist import Playlist
from engine.ui import panels
from engine.ui.actions import Action
from machines.core.output import Output
from machines.errors import InputError
from machines.frontend.launch import EXTRA
from machines.registry import MACHINES

USUAL_COMPILE_S = 8
COMPILER_POLL_S = 0.1
PAUSE_IN_CHORES_S = 0.04  # a software renderer would otherwise take the compiler's core too
CHORES_A_STEP = 12
PREPARING = "Setting the stage"


class Progress(NamedTuple):
    share: float
    doing: str
    compiling: bool = False


Result = TypeVar("Result")
Work = Generator[Progress, None, Result]  # which yields between its steps, so that the window stays alive


class LoadingMode(Mode):
    """Does one step of some work a frame, and then gives way to the mode that the work returns.

    If the work refuses its input, the window goes back to the mode `before`, or with no machine there, it ends.
    """

    def __init__(self, services: Services, work: Work[Mode], progress: Progress, before: Mode) -> None:
        super().__init__(services)
        self._work = work
        self._progress = progress
        self._before = before

    @property
    def session(self) -> Session | None:
        return self._before.session

    @property
    def title_words(self) -> list[str]:
        return ["compiling"] if self._progress.compiling else []

    def advance(self, elapsed_s: float) -> tuple[Mode, list[Output]]:
        try:
            self._progress = next(self._work)
        except StopIteration as finished:
            return finished.value, []
        except InputError as error:
            if not self._before.scene:
                raise
            self.services.notices.refusal = str(error)
            return self._before, []
        return self, []

    def draw_panels(self) -> list[Action]:
        share, doing, compiling = self._progress
        panels.progress(self.services.ui, share, doing, "This happens only once." if compiling else "")
        return []


def begin(services: Services, work: Work[Mode], before: Mode) -> Mode:
    """Return the mode that the work leads to if it needs no waiting, and otherwise a progress screen."""
    try:
        return LoadingMode(services, work, next(work), before)
    except StopIteration as finished:
        return finished.value


def wait_for_kernels(services: Services, name: str) -> Work[None]:
    """`name` is as `Launch.kernels` gives it."""
    began = time.monotonic()
    while not services.warmup.ready(name):
        services.warmup.tend(name, idle=not services.window.gpu.chores)
        share = 1 - math.exp(-2 * (time.monotonic() - began) / USUAL_COMPILE_S)
        yield Progress(share, f"Compiling the {MACHINES[name.removesuffix(EXTRA)].title}", compiling=True)
        if services.window.gpu.chores:
            services.window.gpu.do_chores(CHORES_A_STEP)
            services.window.gpu.finish()
        time.sleep(PAUSE_IN_CHORES_S if services.window.gpu.chores else COMPILER_POLL_S)


def prepare_tour(services: Services, playlist: Playlist) -> Work[Mode]:
    """Rehearse each stop whose machine is compiled, and finish the first one's artwork. The rest is done on the way."""
    first = playlist.stops[0].launch.kernels
    services.warmup.tend(first)
    if MACHINES[first.removesuffix(EXTRA)].builds_by_running:
        yield from wait_for_kernels(services, first)
    yield Progress(0, PREPARING)
    rehearsal = Rehearsal(services, playlist)
    if not services.warmup.ready(first):  # its artwork can be drawn meanwhile
        services.renderer.rehearse(rehearsal.tour.scene, services.window.size, services.governor.quality)
        yield from wait_for_kernels(services, first)
    while rehearsal.take_step():
        yield Progress(rehearsal.share_done / 2, PREPARING)
    began = time.monotonic()
    while not rehearsal.is_ready(0):
        services.window.gpu.do_chores(CHORES_A_STEP)
        yield Progress(1 - math.exp(began - time.monotonic()) / 2, PREPARING)
    rehearsal.tour.go(0)
    return TourMode(services, rehearsal)
