"""Keeps the window alive while a large file is read, which happens in the midst of an action or of a frame."""

import contextlib
import math
import time
from collections.abc import Iterator
from pathlib import Path

import pygame

from engine.app.app import App
from engine.app.tour_mode import TourMode
from engine.ui import panels
from machines.errors import InputError, on_one_line
from machines.files import showing_progress
from machines.frontend.console import QUIET_READ_S

FRAME_S = 1 / 20


class ReadCancelled(InputError):
    """The file counts as refused, so that whatever was running is left as it was."""


class ReadingPanel:
    """It draws no scene and performs no action, as the application is part of the way through something else."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._held: list[pygame.event.Event] = []
        self._due = math.inf  # when to draw next
        self._cancelled = self._dropped = False
        self.has_read = False  # since `events` was last called, which makes this frame no measure of anything

    def events(self) -> list[pygame.event.Event]:
        """Begin a frame, and return its events. The first are those that came during a read."""
        held, self._held = self._held, []
        self.has_read = False
        return held + pygame.event.get()

    @contextlib.contextmanager
    def watching(self, dropped: bool = False) -> Iterator[None]:
        """Show any long read in the `with` block. `dropped` says that the block opens a file that was dropped."""
        self._due, self._cancelled, self._dropped = math.inf, False, dropped
        try:
            with showing_progress(self._note):
                yield
        except ReadCancelled:  # with nothing to go back to
            self._app.running = False

    def _note(self, path: Path, share: float) -> None:
        self.has_read = True
        now = time.monotonic()
        if self._due == math.inf:
            self._due = now + QUIET_READ_S
        if now >= self._due and not self._cancelled:
            self._take_events()
            self._draw(path, share)
            self._due = max(now + FRAME_S, time.monotonic() + FRAME_S / 2)  # a slow screen must leave time to read
        if self._cancelled:  # which also stops whoever would try the file in another way
            raise ReadCancelled(f"{on_one_line(path)}: reading it was cancelled")

    @property
    def _is_for_the_tour(self) -> bool:
        return isinstance(self._app.mode, TourMode) and not self._dropped

    def _take_events(self) -> None:
        for event in pygame.event.get():
            closing = event.type in (pygame.QUIT, pygame.WINDOWCLOSE)
            escaping = event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE
            if self._app.kiosk or not (closing or escaping):
                self._held.append(event)
                continue
            self._cancelled = True
            if closing or self._is_for_the_tour:  # which cannot do without a stop, and which Esc ends at any time
                self._app.running = False

    def _draw(self, path: Path, share: float) -> None:
        window, ui = self._app.services.window, self._app.services.ui
        if window.minimised:
            return
        aside = "" if self._app.kiosk else "Esc leaves" if self._is_for_the_tour else "Esc cancels"
        screen = window.screen
        window.gpu.clear(screen)
        with ui.frame(screen):
            panels.progress(ui, share, f"Reading {on_one_line(path.name)}", aside)
        window.flip()
