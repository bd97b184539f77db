"""The main loop: carry out what the user has done, let the time pass that has, and draw the result."""

import math
import time
from collections.abc import Callable

import pygame

from engine.app import compose
from engine.app.app import App
from engine.app.controls import Controls

FIRST_FRAME_S = 1 / 60
REFRESH_MARGIN = 1.05  # so that our own limit on the rate never holds up a driver that waits for the screen


def frame(app: App, elapsed_s: float) -> None:
    """Let time pass, draw, and then do what was asked on the panels."""
    app.advance(elapsed_s)
    if not app.services.window.minimised:
        for action in compose.draw(app):
            app.perform(action)


def run(app: App, seconds: float = math.inf, on_frame: Callable[[float], None] | None = None) -> None:
    """Run until the user leaves, or for `seconds` from the first picture. `on_frame` is told each frame's length."""
    services, window = app.services, app.services.window
    controls, clock = Controls(app), pygame.time.Clock()
    began = last = None
    while app.running:
        for event in pygame.event.get():
            controls.handle(event)
        clock.tick(window.refresh_hz * REFRESH_MARGIN)
        now = time.perf_counter()
        elapsed_s = FIRST_FRAME_S if last is None else now - last
        was_loading = app.loading
        frame(app, elapsed_s)
        window.gpu.finish()
        work_s = time.perf_counter() - now
        if not window.minimised:
            window.flip()
        compose.update_window(app)

        if was_loading or last is None:  # such a frame builds artwork, and says nothing about those to come
            last = time.perf_counter()
        else:
            last = now
            if not services.renderer.busy and not window.minimised:
                services.governor.note(work_s, window.refresh_hz)
            if on_frame:
                on_frame(elapsed_s)
        if began is None and not app.loading:
            began = last
        if began is not None and last - began >= seconds:
            return
