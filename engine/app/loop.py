"""The main loop: carry out what the user has done, let the time pass that has, and draw the result."""

import math
import time

import pygame

from engine.app import compose
from engine.app.app import App
from engine.app.controls import Controls
from engine.app.mode import MachineMode
from engine.app.reading_panel import ReadingPanel

FIRST_FRAME_S = 1 / 60
REFRESH_MARGIN = 1.05  # so that our own limit on the rate never holds up a driver that waits for the screen


def frame(app: App, elapsed_s: float) -> None:
    """Let time pass, draw, and then do what was asked on the panels."""
    app.advance(elapsed_s)
    if not app.services.window.minimised:
        for action in compose.draw(app):
            app.perform(action)


def run(app: App, seconds: float = math.inf) -> None:
    """Run until the user leaves, or for `seconds` from the first picture."""
    window = app.services.window
    controls, reading, clock = Controls(app), ReadingPanel(app), pygame.time.Clock()
    began = last = None
    last_shown = time.perf_counter()
    while app.running:
        for event in reading.events():
            with reading.watching(dropped=event.type == pygame.DROPFILE):
                controls.handle(event)
            if not app.running:
                return
        clock.tick(window.refresh_hz * REFRESH_MARGIN)
        now = time.perf_counter()
        was_loading = app.loading
        with reading.watching():
            frame(app, FIRST_FRAME_S if last is None or reading.has_read else now - last)
        window.gpu.finish()
        work_s = time.perf_counter() - now
        if not window.minimised:
            window.flip()
        compose.update_window(app)
        shown = time.perf_counter()
        if not reading.has_read:
            _judge(app, work_s, shown - last_shown)
        last_shown = shown
        # The first frame of a scene builds artwork, and the machine should not have to make up for that time,
        # nor for that of reading a large file.
        last = shown if was_loading or reading.has_read or last is None else now
        if began is None and not app.loading:
            began = last
        if began is not None and last - began >= seconds:
            return


def _judge(app: App, work_s: float, frame_s: float) -> None:
    """Tell the statistics how long a frame took, and the governor how much of that was work."""
    services, mode = app.services, app.mode
    if app.loading or services.window.minimised:
        return
    subject = None
    if isinstance(mode, MachineMode):
        machine = mode.scene.machine
        services.stats.note(machine, frame_s, services.governor.quality)
        subject = machine.name, machine.program
    services.governor.turn_to(subject)
    if not services.renderer.busy and not mode.in_transition:
        services.governor.note(work_s, services.window.refresh_hz)
