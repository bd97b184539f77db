"""The scope: a machine's lines, or its composite signal, against time."""

import math

import numpy as np
from imgui_bundle import imgui

from engine.show.scene import Scene, Waveform
from engine.ui.actions import Action, Adjust
from engine.ui.toolkit import ACCENT, DIM, TEXT, Area, Ui
from machines.instruments.inspector import duration
from machines.instruments.trace_buffer import HIGH, KEPT_S, LOW, TAIL, Bank, TraceBuffer, banks

LABELS_WIDTH, HEADING, MARGIN, DIVISIONS = 96, 30, 12, 10
BANK_COLOURS = ((255, 176, 72), (255, 110, 88), (120, 210, 255))
TAIL_COLOUR = (205, 130, 255)
ROLLING_S = 0.25  # a sweep that takes the viewer longer than this moves along, and is not triggered
ZOOM_A_NOTCH = 0.7
FEWEST_CYCLES, MOST_CYCLES = 8, 500_000  # across the plot
MOST_SPANS = 10  # of the machine's usual one, which the plot can hold however fast the clock is
BEFORE_TRIGGER = 0.1  # the share of the plot that lies to its left
MOST_WEIGHT = 7  # lanes' worth of room for a display's bank, however many lines it has
LABEL_HEIGHT = 9.5
NARROWEST_WITH_ADVICE = 520
IRE_RANGE = (-30, 130)


class Scope:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.traces = TraceBuffer()
        self._span_s = scene.machine.scope_s
        self._back_s = 0.0  # by which it has been dragged into the past

    def clear(self) -> None:
        self.traces = TraceBuffer()
        self._back_s = 0

    def draw(self, ui: Ui, area: Area, paused: bool) -> list[Action]:
        plot = Area(
            area.left + LABELS_WIDTH,
            area.top + HEADING,
            area.width - LABELS_WIDTH - MARGIN,
            area.height - HEADING - MARGIN,
        )
        waveform = self._scene.waveform()
        if waveform:
            reach_s = len(waveform.ire) * waveform.sample_s
        else:
            machine = self._scene.machine
            reach_s = min(KEPT_S / 2, max(MOST_CYCLES / machine.clock_hz, MOST_SPANS * machine.scope_s))
        with ui.fixed_panel("scope", area):
            span_s, back_s = self._moved_by_mouse(ui, plot, reach_s, can_drag=paused or bool(waveform))
            for division in range(DIVISIONS + 1):
                x = plot.left + plot.width * division / DIVISIONS
                ui.line([(x, plot.top), (x, plot.bottom)], (1, 1, 1, 0.08))
            if waveform:
                self._draw_waveform(ui, plot, waveform)
            else:
                self._draw_lanes(ui, plot, paused)
            ui.write(
                f"Scope   {duration(self._span_s / DIVISIONS)} a division", (area.left + MARGIN, area.top + 8), TEXT, 15
            )
            advice = waveform.title if waveform else "Wheel zooms; pause, and drag to go back"
            if area.width > NARROWEST_WITH_ADVICE:
                ui.write(advice, (plot.right, area.top + 9), DIM, 13, align=1)
        if (span_s, back_s) == (self._span_s, self._back_s):
            return []
        return [Adjust(lambda: self._show(span_s, back_s))]

    def _show(self, span_s: float, back_s: float) -> None:
        self._span_s = span_s
        self._back_s = back_s

    def _moved_by_mouse(self, ui: Ui, plot: Area, reach_s: float, can_drag: bool) -> tuple[float, float]:
        """Return the span and its distance into the past, as the wheel and a drag would have them."""
        span_s, back_s = self._span_s, self._back_s
        if share := ui.hover(plot):
            shortest_s = FEWEST_CYCLES / self._scene.machine.clock_hz
            span_s = min(max(span_s * ZOOM_A_NOTCH**ui.io.mouse_wheel, shortest_s), reach_s)
            back_s += (self._span_s - span_s) * (1 - share[0])  # so that what is under the pointer stays there
            if imgui.is_mouse_down(0):
                back_s += ui.io.mouse_delta.x / ui.unit / plot.width * span_s
        span_s = min(span_s, reach_s)
        return span_s, min(max(back_s, 0), reach_s - span_s) if can_drag else 0

    def _window_end(self, first: Bank, paused: bool) -> float:
        """Return the time at the plot's right edge. A running scope is triggered by the first line of `first`."""
        end_s = self.traces.ended_s
        if paused or self._span_s / self._scene.speed > ROLLING_S:
            return end_s - self._back_s
        after_trigger_s = (1 - BEFORE_TRIGGER) * self._span_s
        reach_s = max(2 * self._span_s, 20 * self._scene.machine.scope_s)
        rise_s = self.traces.trigger(first, end_s - after_trigger_s, reach_s)
        return end_s if rise_s is None else rise_s + after_trigger_s

    def _draw_lanes(self, ui: Ui, plot: Area, paused: bool) -> None:
        shown = banks(self._scene.machine)
        if not shown:
            return
        width, height = (max(round(side * ui.unit), 1) for side in plot[2:])
        end_s = self._window_end(shown[0], paused)
        edges_s = np.linspace(end_s - self._span_s, end_s, width + 1)
        # A bank's lanes share its room, so the few signals stay legible beside a large display's lines.
        weights = [min(len(bank.bits), MOST_WEIGHT) if bank.title else len(bank.bits) for bank in shown]
        tops = np.cumsum([0, *weights]) * height // sum(weights)
        picture = np.zeros((height, width, 4), np.uint8)
        for index, bank in enumerate(shown):
            pitch = max((tops[index + 1] - tops[index] - 2) // len(bank.bits), 1)
            colour = BANK_COLOURS[index % 2 if bank.title else 2]
            lanes = _shapes(pitch, colour)[self.traces.levels(bank, edges_s)].swapaxes(1, 2).reshape(-1, width, 4)
            picture[tops[index] : tops[index] + len(lanes)] = lanes[: height - tops[index]]
            _label(ui, bank, plot.left - 8, plot.top + tops[index] / ui.unit, pitch / ui.unit)
        ui.image("scope", picture, plot)
        if self.traces.began_s == self.traces.ended_s:
            ui.write("It fills as the machine runs", (plot.left + plot.width / 2, plot.top + 20), DIM, align=0.5)

    def _draw_waveform(self, ui: Ui, plot: Area, waveform: Waveform) -> None:
        def y(ire: float) -> float:
            return plot.top + plot.height * (IRE_RANGE[1] - ire) / (IRE_RANGE[1] - IRE_RANGE[0])

        for ire in range(-20, 121, 20):
            ui.line([(plot.left, y(ire)), (plot.right, y(ire))], (1, 1, 1, 0.22 if ire in (0, 100) else 0.08))
            ui.write(f"{ire} IRE", (plot.left - 8, y(ire) - 7), DIM, 13, align=1)
        last = len(waveform.ire) - round(self._back_s / waveform.sample_s)
        samples = waveform.ire[max(last - round(self._span_s / waveform.sample_s), 0) : last].clip(*IRE_RANGE).tolist()
        step = plot.width / len(samples)
        ui.line([(plot.left + (n + side) * step, y(ire)) for n, ire in enumerate(samples) for side in (0, 1)], ACCENT)


def _shapes(pitch: int, colour: tuple[int, int, int]) -> np.ndarray[tuple[int, ...], np.dtype[np.uint8]]:
    """Return, for each level, a lane's pixels from the top down."""
    shapes, gap = np.zeros((8, pitch, 4), np.uint8), pitch // 4
    for level in range(1, 8):
        shapes[level, :, :3] = TAIL_COLOUR if level & TAIL else colour
        if level & (HIGH | TAIL):
            shapes[level, gap:, 3] = 235 if level & LOW or pitch < 6 else 120
            shapes[level, gap, 3] = 255
        else:
            shapes[level, -1, 3] = 90 if pitch > 3 else 26
    return shapes


def _label(ui: Ui, bank: Bank, right: float, top: float, pitch: float) -> None:
    labels = list(bank.bits)
    every = math.ceil(LABEL_HEIGHT / pitch)
    if bank.title and every > 1:  # a display's lines are then labelled a byte at a time
        every = 8
    for lane in range(0, len(labels), every):
        ui.write(
            f"{bank.title} {labels[lane]}", (right, top + lane * pitch + max(pitch - 12, -2) / 2), DIM, 12, align=1
        )
