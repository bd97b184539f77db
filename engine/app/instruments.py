"""Which instruments are out, where they lie, and what feeds them."""

from engine.app.debugger_panel import DebuggerPanel
from engine.app.timeline import Timeline
from engine.render.outlines import Point
from engine.show.scene import FOOTER, Scene
from engine.ui import slot_chart
from engine.ui.scope import Scope
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Ui
from machines.core.output import Output
from machines.instruments.inspector import Inspector, duration

DIALS_HEIGHT, SCOPE_HEIGHT, DEBUGGER_WIDTH, BUDGET_WIDTH, GAP = 92, 250, 500, 350, 8
INSPECTED_S = 1.0


class Instruments:
    def __init__(self, scene: Scene, timeline: Timeline) -> None:
        self._scene, self._timeline = scene, timeline
        self.scope_shown = self.debugger_shown = False
        self.debug_panel = DebuggerPanel(timeline)
        self._scope = Scope(scene)
        self._inspectors: list[Inspector] = []  # the one that is being read, and the one that will follow it
        self._warnings: list[str] = []
        self._jumps = timeline.jumps

    def prepare(self) -> None:
        """Before the machine runs. A scope that is put away costs nothing."""
        scene, wanted = self._scene, self.scope_shown and bool(self._scene.machine.displays)
        if wanted != scene.machine.tracing or self._jumps != self._timeline.jumps:
            self._jumps, scene.machine.tracing = self._timeline.jumps, wanted
            self._inspectors, self._warnings = [Inspector(scene.machine)] * wanted, []
            self._scope.clear()
            scene.observers = [self._scope.memory, self._inspect] * wanted

    def _inspect(self, output: Output) -> None:
        filling = self._inspectors[-1]
        filling(output)
        if filling.seconds >= INSPECTED_S:
            self._inspectors, self._warnings = [filling, Inspector(self._scene.machine)], filling.warnings
            if spinning := self._scene.machine.budget:
                spinning.let_go()

    def picture_share(self, ui: Ui) -> Point:
        """How much of the window's width and height is left for the scene."""
        height = (ui.height - DIALS_HEIGHT - SCOPE_HEIGHT - GAP) / (1 - FOOTER) if self.scope_shown else ui.height
        return 1 - (DEBUGGER_WIDTH + 2 * GAP) * self.debugger_shown / ui.width, height / ui.height

    def draw(self, ui: Ui, pointer: Point | None) -> None:
        """`pointer` is in shares of the scene's picture."""
        share, bottom = self.picture_share(ui), ui.height - DIALS_HEIGHT - GAP
        if self.debugger_shown:
            self.debug_panel.draw(ui, Area(ui.width - DEBUGGER_WIDTH - GAP, GAP, DEBUGGER_WIDTH, bottom - GAP))
        if not self.scope_shown:
            return
        area = Area(GAP, bottom - SCOPE_HEIGHT, share[0] * ui.width - GAP * (2 - self.debugger_shown), SCOPE_HEIGHT)
        if spinning := self._scene.machine.budget:
            width = min(BUDGET_WIDTH, area.width / 2)
            slot_chart.draw(ui, spinning, area._replace(left=area.left + area.width - width, width=width))
            area = area._replace(width=area.width - width - GAP)
        self._scope.draw(ui, area, self._timeline.paused, pointer)
        if self._warnings:
            with ui.panel("warnings", (GAP, area.top - GAP), (0, 1), (14, 7)), ui.wrapped(share[0] * ui.width - 40):
                ui.text("\n".join(self._warnings), ALARM, 14)
        if pointer and self._inspectors and (led := self._scene.led_at(pointer)):
            name, column, row, (x, y) = led
            self._describe(ui, name, column, row, (x * share[0] * ui.width, y * share[1] * ui.height))

    def _describe(self, ui: Ui, name: str, column: int, row: int, at: Point) -> None:
        inspector, display = self._inspectors[0], self._scene.machine.displays[name]
        if not display.arrange:
            return
        ui.ring(at, 11, ACCENT)
        leftwards = at[0] > ui.width - 300
        with ui.panel("led", (at[0] + (-24 if leftwards else 24), at[1] + 24), (leftwards, 0), (16, 10), solid=False):
            ui.text(display.name(column, row).capitalize(), ACCENT, 17)
            for figure, words in inspector.figures[name].words(column, row).items() if inspector.seconds else ():
                ui.pair(figure.capitalize(), words, 125, (DIM, TEXT))
            ui.text(f"Over {duration(inspector.seconds)}" if inspector.seconds else "Measured while it runs", DIM, 13)
