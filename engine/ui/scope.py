"""The scope: a machine's lines, or its composite signal, against time."""

import math

import numpy as np
from imgui_bundle import imgui

from engine.render.outlines import Point
from engine.show.scene import Scene, Waveform
from engine.ui.toolkit import ACCENT, DIM, TEXT, Area, Ui
from machines.instruments.inspector import duration
from machines.instruments.trace_buffer import HIGH, KEPT_S, LOW, TAIL, Bank, TraceBuffer, banks

LABELS_WIDTH, HEADING, MARGIN, DIVISIONS = 96, 30, 12, 10
BANK_COLOURS = ((255, 176, 72), (255, 110, 88), (120, 210, 255))
TAIL_COLOUR = (205, 130, 255)
ROLLING_S = 0.25  # a sweep that takes the viewer longer than this moves along, and is not triggered
IRE_RANGE = (-30, 130)


class Scope:
    def __init__(self, scene: Scene) -> None:
        self._scene, self.memory = scene, TraceBuffer()
        self._span_s = scene.machine.scope_s
        self._back_s = 0.0  # by which it has been dragged into the past

    def clear(self) -> None:
        self.memory, self._back_s = TraceBuffer(), 0

    def draw(self, ui: Ui, area: Area, paused: bool, pointer: Point | None) -> None:
        plot = Area(
            area.left + LABELS_WIDTH,
            area.top + HEADING,
            area.width - LABELS_WIDTH - MARGIN,
            area.height - HEADING - MARGIN,
        )
        waveform, machine = self._scene.waveform(pointer), self._scene.machine
        with ui.fixed_panel("scope", area):
            reach_s = len(waveform.ire) * waveform.sample_s if waveform else min(KEPT_S / 2, 5e5 / machine.clock_hz)
            self._follow_mouse(ui, plot, reach_s, paused or bool(waveform))
            for division in range(DIVISIONS + 1):
                x = plot.left + plot.width * division / DIVISIONS
                ui.line([(x, plot.top), (x, plot.bottom)], (1, 1, 1, 0.08))
            self._draw_waveform(ui, plot, waveform) if waveform else self._draw_lanes(ui, plot, paused)
            ui.write(
                f"Scope   {duration(self._span_s / DIVISIONS)} a division", (area.left + MARGIN, area.top + 8), TEXT, 15
            )
            advice = waveform.title if waveform else "Wheel zooms; pause, and drag to go back"
            if area.width > 520:
                ui.write(advice, (plot.right, area.top + 9), DIM, 13, align=1)

    def _follow_mouse(self, ui: Ui, plot: Area, reach_s: float, can_drag: bool) -> None:
        if share := ui.hover(plot):
            before_s = self._span_s
            self._span_s = min(max(before_s * 0.7**ui.io.mouse_wheel, 8 / self._scene.machine.clock_hz), reach_s)
            dragged = ui.io.mouse_delta.x / ui.unit / plot.width * imgui.is_mouse_down(0)
            self._back_s += (before_s - self._span_s) * (1 - share[0]) + dragged * self._span_s
        self._span_s = min(self._span_s, reach_s)
        self._back_s = min(max(self._back_s, 0), reach_s - self._span_s) * can_drag

    def _window_end(self, first: Bank, paused: bool) -> float:
        end_s = self.memory.ended_s
        if paused or self._span_s / self._scene.speed > ROLLING_S:
            return end_s - self._back_s
        rise_s = self.memory.trigger(
            first, end_s - 0.9 * self._span_s, max(2 * self._span_s, self._scene.machine.scope_s * 20)
        )
        return end_s if rise_s is None else rise_s + 0.9 * self._span_s

    def _draw_lanes(self, ui: Ui, plot: Area, paused: bool) -> None:
        shown = banks(self._scene.machine)
        width, height = (max(round(side * ui.unit), 1) for side in plot[2:])
        end_s = self._window_end(shown[0], paused)
        edges_s = np.linspace(end_s - self._span_s, end_s, width + 1)
        # A bank's lanes share its room, so the few signals stay legible beside the 32 lines of a panel.
        weights = [min(len(bank.bits), 7 if bank.title else 99) for bank in shown]
        tops = np.cumsum([0, *weights]) * height // sum(weights)
        picture = np.zeros((height, width, 4), np.uint8)
        for index, bank in enumerate(shown):
            pitch = max((tops[index + 1] - tops[index] - 2) // len(bank.bits), 1)
            colour = BANK_COLOURS[index % 2 if bank.title else 2]
            lanes = _shapes(pitch, colour)[self.memory.levels(bank, edges_s)].swapaxes(1, 2).reshape(-1, width, 4)
            picture[tops[index] : tops[index] + len(lanes)] = lanes[: height - tops[index]]
            _label(ui, bank, plot.left - 8, plot.top + tops[index] / ui.unit, pitch / ui.unit)
        ui.image("scope", picture, plot)
        if self.memory.began_s == self.memory.ended_s:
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
    """For each level, a lane's pixels from the top down."""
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
    for lane in range(0, len(labels), math.ceil(9.5 / pitch) if pitch >= 9.5 or not bank.title else 8):
        ui.write(
            f"{bank.title} {labels[lane]}", (right, top + lane * pitch + max(pitch - 12, -2) / 2), DIM, 12, align=1
        )
