"""The light of LEDs that turn about an axis, drawn along the arcs that they swept."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Canvas
from engine.render.gpu import ADD, Gpu
from engine.render.meshes import Quads
from engine.render.sensor import Sensor
from machines.core.arrays import Floats

SPARSE = 9000  # glowing arcs, up to which a figure is a wire frame rather than a cloud
RUN_LIMITS = (2, 3, 4, 6, 9, 12, 15, 20)  # the more arcs glow, the more are drawn as one streak


def runs(glowing: NDArray[np.bool_], longest: int) -> NDArray[np.int64]:
    """Return rows of receptor, first arc and length for the unbroken stretches of `glowing[arc, receptor]`."""
    blocks = glowing.reshape(len(glowing) // longest, longest, glowing.shape[1])
    starts = blocks.copy()
    starts[:, 1:] &= ~blocks[:, :-1]
    lengths = blocks.astype(np.uint8)
    for arc in reversed(range(longest - 1)):
        lengths[:, arc] *= lengths[:, arc + 1] + 1
    found = np.flatnonzero(starts)
    arcs, receptors = np.divmod(found, glowing.shape[1])
    return np.column_stack([receptors, arcs, lengths.ravel()[found]])


class Streaks:
    """`orbits` has each LED's radius and height. They start on the x axis, and turn clockwise about the z axis."""

    def __init__(self, gpu: Gpu, orbits: Floats) -> None:
        self._orbits = orbits
        self._quads = Quads(gpu, "streaks", "3f 2f", ("run", "orbit"))

    def load(self, sensor: Sensor, quality: float, missing: Sequence[int] = ()) -> int:
        """Take in what the sensor sees of all but the `missing` LEDs, and return the number of arcs that glow."""
        glowing = sensor.glowing
        if missing:
            glowing = glowing & ~np.isin(sensor.leds, missing)
        count = int(np.count_nonzero(glowing))
        longest = next((limit for limit in RUN_LIMITS if count <= limit * SPARSE * quality**1.5), RUN_LIMITS[-1])
        streaks = runs(glowing, longest)
        self._quads.load(np.column_stack([streaks, self._orbits[sensor.leds[streaks[:, 0]]]]))
        return count

    def draw(self, canvas: Canvas, sensor: Sensor, camera: Floats, spot_size: float, gain: float) -> None:
        """`spot_size` is an LED's radius in pixels, at a distance of 1."""
        half_picture = canvas.size[0] / 2, canvas.size[1] / 2
        self._quads.draw(
            canvas, ADD, seen=sensor.seen, camera=camera, half_picture=half_picture, spot_size=spot_size, gain=gain
        )
