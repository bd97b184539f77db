"""Decodes a composite signal to the glow of a tube, and draws that."""

import math
from typing import NamedTuple

import numpy as np

from engine.render.canvas import Canvas
from engine.render.gpu import OVER, SCREEN, Gpu
from engine.render.meshes import Quads
from engine.render.outlines import Outline
from engine.render.projection import Projection
from engine.render.targets import Target
from machines.omni.colours import TO_RGB, WHITE
from machines.omni.heather import HEIGHT, WIDTH
from machines.omni.machine import Omni
from scenes.omni.beam import AGES, brightness_by_age

FINEST_STRIPE = 2.0  # in pixels; where the lines are closer, they are drawn in pairs, or they would alias
SAMPLES_A_CYCLE = 4  # of the colour carrier


class _Shown(NamedTuple):
    """What decides whether the signal must be decoded again."""

    seconds: float
    hue: float
    saturation: float


class Television:
    def __init__(self, gpu: Gpu, tube: Outline) -> None:
        self._gpu = gpu
        self._tube = tube
        self._signal = gpu.texture((WIDTH, HEIGHT), 1)
        self._cycles = gpu.texture((WIDTH // SAMPLES_A_CYCLE, HEIGHT), SAMPLES_A_CYCLE)  # the same, a cycle to a texel
        self._chroma = Target(gpu, self._cycles.size, (2, "f4"))
        self.phosphor = Target(gpu, (WIDTH, HEIGHT), (4, "f2"))
        self._face = Quads(gpu, "omni/tube", "4f 3f", ("box", "form"))
        self._face.load(np.array([tube]))
        self._shown: _Shown | None = None
        self._swept = Target(gpu, (WIDTH, HEIGHT), (4, "f2"))
        self._glow = self.phosphor  # the one of these two that `draw` shows
        self._by_age = gpu.texture((len(AGES), 1), 1, "f4")

    def receive(self, machine: Omni, live: bool, persistence_s: float) -> None:
        """Take the latest whole picture, or the `live` one that is being drawn, if anything has changed."""
        gpu, settings = self._gpu, machine.settings
        self._glow, signal = self.phosphor, machine.board.samples if live else machine.signal
        showing = _Shown(
            (machine.seconds if live else machine.frames * machine.frame_s),
            settings.number("hue"),
            settings.number("saturation"),
        )
        if showing == self._shown:
            return
        elapsed_s = max(showing.seconds - self._shown.seconds, 0) if self._shown and not live else 0
        self._shown = showing
        self._signal.write(signal)
        self._cycles.write(signal)
        gpu.fill(self._chroma.canvas, "omni/chroma", cycles=self._cycles)
        cos = showing.saturation * math.cos(math.radians(showing.hue))
        sin = showing.saturation * math.sin(math.radians(showing.hue))
        gpu.fill(
            self.phosphor.canvas,
            "omni/decode",
            OVER,
            signal=self._signal,
            chroma=self._chroma.texture,
            black=machine.signal_rom.black,
            to_rgb=TO_RGB @ [[1, 0, 0], [0, cos, -sin], [0, sin, cos]] / WHITE,
            fresh=1 - math.exp(-elapsed_s / persistence_s) if elapsed_s else 1,
        )

    def sweep(self, machine: Omni, span_s: float, photographed: bool, readout_s: float) -> None:
        """Dim what was received by how long ago the beam passed. Times are the machine's."""
        self._by_age.write(brightness_by_age(machine.frame_s, span_s, photographed).astype(np.float32))
        line, share = divmod(machine.beam, 1)
        self._glow = self._swept
        self._gpu.fill(
            self._swept.canvas,
            "omni/beam",
            phosphor=self.phosphor.texture,
            brightness=self._by_age,
            raster=(machine.pixels_a_line, machine.lines),
            beam=(share * machine.pixels_a_line, line),
            readout=readout_s / machine.frame_s * machine.lines,
        )

    def draw(self, canvas: Canvas, view: Projection, gain: float, scan_lines: float, for_screen: bool) -> None:
        """Draw the tube's face, in screen values if `for_screen` and otherwise in linear light."""
        pixels_a_line = 2 * self._tube.half_height / view.pixel_mm / HEIGHT
        count = HEIGHT if pixels_a_line >= FINEST_STRIPE else HEIGHT // 2
        depth = scan_lines if pixels_a_line * HEIGHT / count >= FINEST_STRIPE else 0
        self._face.draw(
            canvas,
            SCREEN if for_screen else None,
            phosphor=self._glow.texture,
            view=view.matrix,
            level=view.level,
            pixel_mm=view.pixel_mm,
            gain=gain,
            stripes=(count, depth),
            for_screen=for_screen,
        )
