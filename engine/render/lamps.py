"""The light of LEDs that stand still on a piece of artwork."""

from collections.abc import Sequence

import numpy as np

from engine.render.canvas import Canvas
from engine.render.compositor import WHITE
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Quads
from engine.render.outlines import Outline
from engine.render.projection import Projection
from engine.render.sensor import Sensor


class Lamps:
    """`outlines` has the shape of each LED, in the order in which the sensor numbers them."""

    def __init__(self, gpu: Gpu, outlines: Sequence[Outline]) -> None:
        self._outlines = np.array(outlines)
        self._quads = Quads(gpu, "lamps", "4f 3f f", ("box", "form", "receptor"))

    def draw(self, canvas: Canvas, view: Projection, sensor: Sensor, gain: float) -> None:
        self._quads.load(np.column_stack([self._outlines[sensor.leds], np.arange(len(sensor.leds))]))
        self._quads.draw(
            canvas,
            ADD,
            view=view.matrix,
            level=view.level,
            pixel_mm=view.pixel_mm * view.size[1] / canvas.size[1],
            seen=sensor.seen,
            gain=gain,
            colour=WHITE,
        )
