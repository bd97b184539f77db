"""Puts the window's picture together: the scene, and the panels beside and over it."""

import math
from collections.abc import Sequence

from engine.app.app import App
from engine.render.canvas import Box, Canvas
from engine.render.outlines import Point
from engine.show.scene import Scene
from engine.ui import panels
from engine.ui.toolkit import ALARM, TEXT, Area
from machines.errors import GuestFault


def draw(app: App, window_keys: Sequence[tuple[str, str]]) -> None:
    window, ui = app.window, app.ui
    screen = window.screen
    ui.fit(screen.size)
    _draw_picture(app, screen)
    app.take_pictures(screen)
    pointer = app.in_picture(app.pointer) if app.pointer and not ui.covers(app.pointer) else None
    play, suffix = False, None
    with ui.frame(screen):
        if app.overlay == "gallery":
            play = app.gallery.draw(ui, window.keyboard)
        elif app.overlay == "help":
            panels.help_sheet(ui, window.keyboard, app.scene, window_keys)
        elif app.overlay == "save":
            suffix = panels.save_menu(ui)
        else:
            _draw_panels(app, pointer)
    window.set_title(_title(app))
    window.take_text(app.terminal is not None)
    window.exhibit(
        bool(app.tour) or app.unattended, pointer_hidden=bool(app.tour) and not app.overlay and app.idle_s > 2
    )
    with app.refusing():
        app.chosen_format(suffix)
        if play:
            app.choose()


def _draw_picture(app: App, screen: Canvas) -> None:
    ui, tools, timeline = app.ui, app.instruments, app.timeline
    if app.overlay == "gallery":
        _draw_in(app, app.gallery.preview, screen, app.gallery.picture_area(ui))
    elif app.tour:
        app.renderer.draw_tour(app.tour, screen, app.governor.affordable(app.renderer.busy))
    else:
        across, down = tools.picture_share(ui)
        stopped = (
            (timeline.paused and tools.debugger_shown) or bool(timeline.debugger.stop) or timeline.debugger.hurrying
        )
        app.scene.frozen = stopped and not timeline.rewinding
        _draw_in(app, app.scene, screen, Area(0, 0, across * ui.width, down * ui.height))


def _draw_in(app: App, scene: Scene | None, screen: Canvas, area: Area) -> None:
    left, top, width, height = (round(length * app.ui.unit) for length in area)
    canvas = screen.inset(Box(left, screen.size[1] - top - height, width, height))
    if not scene or canvas != screen:
        app.window.gpu.clear(screen)
    if scene and min(width, height) > 0:
        app.renderer.draw(scene, canvas, app.governor.affordable(app.renderer.busy))


def _draw_panels(app: App, pointer: Point | None) -> None:
    ui, machine, tools, timeline = app.ui, app.scene.machine, app.instruments, app.timeline
    across, down = tools.picture_share(ui)
    if machine.terminal:
        panels.terminal(ui, machine.terminal, (across, down))
    if app.tour:
        panels.caption(ui, app.tour)
        if app.idle_s < panels.HINT_S:
            panels.hint(ui, panels.TOUR_HINT)
    elif app.preferences.dials_shown or tools.scope_shown or tools.debugger_shown:
        panels.dials(ui, app.window.keyboard, machine.settings, viewing=tools.scope_shown or tools.debugger_shown)
        panels.gauges(ui, machine)
        panels.hint(ui, panels.HINT, across)
        tools.draw(ui, pointer)
    if app.cursor and (place := app.scene.pad_targets().get(app.cursor)):
        ui.ring((place[0] * across * ui.width, place[1] * down * ui.height), 34 * math.sqrt(across * down), TEXT)
    if app.camcorder:
        ui.label(f"Recording  {app.camcorder.seconds:.0f} s", (ui.width * across - 14, 28), ALARM, 16, align=1)
    if app.notice:
        panels.notice(ui, app.notice, across)
    elif timeline.rewinding:
        panels.notice(ui, f"Rewinding; {timeline.history.seconds:.0f} s are left", across)
    elif timeline.paused and not tools.debugger_shown:
        panels.notice(ui, "Paused. Space goes on", across)
    if trouble := _trouble(app):
        panels.trouble(ui, *trouble)


def _trouble(app: App) -> tuple[str, str] | None:
    """What is wrong, and what to do about it."""
    if app.refusal:
        return app.refusal, "Nothing has changed. Esc closes this"
    if app.user_program.trouble:
        return app.user_program.trouble, "The old program runs on. Mend the file and save it, or Esc closes this"
    try:
        app.scene.machine.check()
    except GuestFault as fault:
        return str(fault), "F5 restarts it"
    return None


def _title(app: App) -> str:
    """The state in words, for the task bar and for screen readers."""
    machine, tools = app.scene.machine, app.instruments
    parts = ["Phosphene", *(["tour"] if app.tour else []), machine.title, machine.program or "monitor"]
    dials, chosen = machine.settings.declared, {} if app.tour else machine.settings.chosen
    parts += [f"{dials[name].label} {dials[name].show(value)}" for name, value in chosen.items()]
    states = {"scope": tools.scope_shown, "debugger": tools.debugger_shown, "rewinding": app.timeline.rewinding}
    states |= {"recording": bool(app.camcorder), "paused": app.timeline.paused, "error": bool(_trouble(app))}
    return " - ".join([*parts, *filter(None, [app.overlay, *(name for name in states if states[name])])])
