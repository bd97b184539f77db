"""The main loop. The machine runs in fixed ticks, however long each frame takes."""

import math
import time
from collections.abc import Callable

import pygame

from engine.app import compose
from engine.app.app import App
from engine.app.controls import Controls


def run(app: App, seconds: float = math.inf, on_frame: Callable[[float], None] | None = None) -> None:
    """Until the user leaves, or for `seconds` from the first picture. `on_frame` is told each frame's length."""
    controls, clock = Controls(app), pygame.time.Clock()
    app.advance(1 / 60)
    compose.draw(app, controls.help)  # the first picture builds the scene's artwork, and is slow
    app.window.flip()
    began = last = time.perf_counter()
    while app.running and last - began < seconds:
        for event in pygame.event.get():
            controls.handle(event)
        clock.tick(app.window.refresh_hz * 1.05)  # for drivers that do not wait for the screen
        now = time.perf_counter()
        app.advance(now - last)
        if not app.window.minimised:
            compose.draw(app, controls.help)
            app.window.gpu.finish()
            if not app.renderer.busy:
                app.governor.note(time.perf_counter() - now, app.window.refresh_hz)
            app.window.flip()
        else:
            app.look_away()
        if on_frame:
            on_frame(now - last)
        last = now
