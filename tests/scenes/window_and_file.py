"""Run by test_drivers.py on a virtual screen: draws the tour both in a real window and as `render` would.

A window's pixels are in another byte order, which takes Mesa down other paths. Prints the largest difference.
"""

import numpy as np

from engine.gpu import Gpu, photograph
from engine.playlist import read_playlist
from engine.stage import Stage
from engine.targets import Target
from engine.tour import Tour
from engine.window import Window
from scenes.registry import SCENES, TOUR


def frames(gpu, canvas):
    """In the middle of each stop's fade, and a little later; at full quality and at a low one."""
    stage = Stage(gpu, SCENES)
    tour = Tour(read_playlist(TOUR, SCENES), stage.open, size=canvas.size)
    while not tour.laps:
        for ticks in (450, 600):
            tour.run(ticks)
            for quality in (0.3, 1):
                stage.draw_tour(tour, canvas, quality)
                yield np.asarray(photograph(canvas), int)
        tour.go(1)


with Window(False) as window:
    plain = Gpu(window.gpu.context)
    pairs = zip(frames(window.gpu, window.screen), frames(plain, Target(plain, window.size).canvas), strict=True)
    print(max(np.abs(ours - theirs).max() for ours, theirs in pairs))
