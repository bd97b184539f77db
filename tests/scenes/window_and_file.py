"""Run by test_drivers.py on a virtual screen: draws the tour both in a real window and as `render` would.

A window's pixels are in another byte order, which takes Mesa down other paths. Prints the largest difference.
"""

import numpy as np

from engine.host.window import Window
from engine.render.gpu import Gpu, photograph
from engine.render.targets import Target
from engine.show.playlist import read_playlist
from engine.show.renderer import Renderer
from engine.show.tour import Tour
from scenes.registry import SCENES, TOUR


def frames(gpu, canvas):
    """In the middle of each stop's fade, and a little later; at full quality and at a low one."""
    renderer = Renderer(gpu, SCENES)
    tour = Tour(read_playlist(TOUR, SCENES), renderer.open, size=canvas.size)
    while not tour.laps:
        for ticks in (450, 600):
            tour.run(ticks)
            for quality in (0.3, 1):
                tour.watch()
                renderer.draw_tour(tour, canvas, quality)
                yield np.asarray(photograph(canvas), int)
        tour.go(1)


with Window(False) as window:
    plain = Gpu(window.gpu.context)
    pairs = zip(frames(window.gpu, window.screen), frames(plain, Target(plain, window.size).canvas), strict=True)
    print(max(np.abs(ours - theirs).max() for ours, theirs in pairs))
