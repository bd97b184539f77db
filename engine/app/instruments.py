"""Which instruments are out, where they lie, and what feeds them."""

from collections.abc import Mapping

from engine.app.debugger_panel import DebuggerPanel
from engine.app.notices import Notices
from engine.app.timeline import Timeline
from engine.render.outlines import Point
from engine.show.scene import FOOTER, Scene
from engine.ui import slot_chart
from engine.ui.actions import Action
from engine.ui.commands import Command
from engine.ui.scope import Scope
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Ui
from machines.core.output import Observer, Output
from machines.core.settings import Value
from machines.instruments.inspector import Inspector, duration

DIALS_HEIGHT, SCOPE_HEIGHT, DEBUGGER_WIDTH, SLOT_CHART_WIDTH, GAP = 92, 250, 500, 350, 8
LED_CARD_WIDTH, LED_CARD_OFFSET = 300, 24
INSPECTED_S = 1.0  # of the machine's time, over which each set of figures is measured


class Instruments:
    def __init__(self, scene: Scene, timeline: Timeline, notices: Notices) -> None:
        self.scope_shown = False
        self.debugger_shown = False
        self.debugger_panel = DebuggerPanel(timeline)
        self.pointer: Point | None = None  # in shares of the scene's picture
        self._scene = scene
        self._machine = scene.machine
        self._timeline = timeline
        self._scope = Scope(scene)
        self._measuring: Inspector | None = None
        self._measured: Inspector | None = None  # the one before it, whose figures are complete
        self._warnings: list[str] = []
        self._warned_with: Mapping[str, Value] = {}  # the settings when those were found
        self._jumps_seen = timeline.jumps
        self._notices = notices
        self._verdict_due = False
        self.await_verdict()

    def await_verdict(self) -> None:
        """Measure the next second even with the scope away, and tell the result, if the machine is run for that."""
        self._verdict_due = self._machine.is_judged and self._machine.program not in self._machine.programs

    @property
    def any_shown(self) -> bool:
        return self.scope_shown or self.debugger_shown

    @property
    def observers(self) -> list[Observer]:
        """What must be shown the machine's output. A scope that is put away costs nothing."""
        return [self._scope.traces, self._inspect] if self._measuring else []

    def connect(self) -> None:
        """Start measuring afresh if the scope has come out or the machine has jumped. Call this before it runs."""
        wanted = (self.scope_shown or self._verdict_due) and bool(self._machine.displays)
        if wanted != self._machine.tracing or self._jumps_seen != self._timeline.jumps:
            self._jumps_seen = self._timeline.jumps
            self._machine.tracing = wanted
            self._measuring = Inspector(self._machine) if wanted else None
            self._measured = None
            self._warnings = []
            self._scope.clear()

    def follow(self) -> None:
        """Bring the panels up to date with the machine and the pointer. Call this after it has run."""
        self.debugger_panel.follow(self.debugger_shown)
        if self.scope_shown:
            self._scene.aim_scope(self.pointer)

    def _inspect(self, output: Output) -> None:
        inspector = self._measuring
        assert inspector
        inspector(output)
        if inspector.seconds >= INSPECTED_S:
            self._measured = inspector
            self._measuring = Inspector(self._machine)
            self._take_warnings(inspector.warnings)
            if timing := self._machine.slot_timing:
                timing.forget_earlier_turns()

    def _take_warnings(self, warnings: list[str]) -> None:
        """Keep the first words for a fault that goes on, as each second has an example of its own."""
        kinds = [[warning.partition(":")[0] for warning in each] for each in (warnings, self._warnings)]
        if kinds[0] != kinds[1] or self._warned_with != self._machine.settings.values:
            self._warnings, self._warned_with = warnings, self._machine.settings.values
        if self._verdict_due and not self.scope_shown and not self._machine.warnings():
            verdict = warnings or ["No flicker, ghosting or uneven light was found in the first second"]
            self._notices.say(*verdict, f"{Command.SCOPE.key_text} shows the scope, and keeps watch")
        self._verdict_due = False

    def picture_share(self, ui: Ui) -> Point:
        """Return how much of the window's width and height is left for the scene."""
        across = down = 1.0
        if self.debugger_shown:
            across = 1 - (DEBUGGER_WIDTH + 2 * GAP) / ui.width
        if self.scope_shown:  # which may cover the scene's footer
            down = (ui.height - DIALS_HEIGHT - SCOPE_HEIGHT - GAP) / (1 - FOOTER) / ui.height
        return across, down

    def draw(self, ui: Ui) -> list[Action]:
        actions: list[Action] = []
        bottom = ui.height - DIALS_HEIGHT - GAP
        right = ui.width - GAP
        if self.debugger_shown:
            actions += self.debugger_panel.draw(ui, Area(right - DEBUGGER_WIDTH, GAP, DEBUGGER_WIDTH, bottom - GAP))
            right -= DEBUGGER_WIDTH + GAP
        if self.scope_shown:
            actions += self._draw_scope(ui, Area(GAP, bottom - SCOPE_HEIGHT, right - GAP, SCOPE_HEIGHT))
        return actions

    def _draw_scope(self, ui: Ui, area: Area) -> list[Action]:
        across, down = self.picture_share(ui)
        if timing := self._machine.slot_timing:
            width = min(SLOT_CHART_WIDTH, area.width / 2)
            slot_chart.draw(ui, timing, area._replace(left=area.right - width, width=width))
            area = area._replace(width=area.width - width - GAP)
        actions = self._scope.draw(ui, area, self._timeline.paused)
        if self._warnings:
            with ui.panel("warnings", (GAP, area.top - GAP), (0, 1), (14, 7)), ui.wrapped(across * ui.width - 40):
                ui.text("\n".join(self._warnings), ALARM, 14)
        if self.pointer and (led := self._scene.led_at(self.pointer)):
            x, y = led.place
            self._draw_led_card(ui, led.display, led.column, led.row, (x * across * ui.width, y * down * ui.height))
        return actions

    def _draw_led_card(self, ui: Ui, name: str, column: int, row: int, at: Point) -> None:
        inspector, display = self._measured or self._measuring, self._machine.displays[name]
        if not inspector or not display.reported:
            return
        ui.ring(at, 11, ACCENT)
        if at[0] > ui.width - LED_CARD_WIDTH:
            corner, pivot = (at[0] - LED_CARD_OFFSET, at[1] + LED_CARD_OFFSET), (1, 0)
        else:
            corner, pivot = (at[0] + LED_CARD_OFFSET, at[1] + LED_CARD_OFFSET), (0, 0)
        with ui.panel("led", corner, pivot, (16, 10), solid=False):
            led = display.name(column, row)
            ui.text(led[0].upper() + led[1:], ACCENT, 17)
            if inspector.seconds:
                for figure, words in inspector.figures[name].words(column, row).items():
                    ui.pair(figure.capitalize(), words, 125, (DIM, TEXT))
                ui.text(f"Over {duration(inspector.seconds)}", DIM, 13)
            else:
                ui.text("Measured while it runs", DIM, 13)
