"""What the window and the recorder share: scenes by name, and a film to draw them on."""

import functools
from collections.abc import Mapping

from engine.render import process_memory
from engine.render.canvas import Canvas
from engine.render.compositor import Compositor
from engine.render.gpu import OVER, Gpu
from engine.render.targets import Target
from engine.show.scene import Scene
from engine.show.tour import Tour
from machines.core.machine import Machine
from machines.frontend.launch import Launch


class Renderer:
    def __init__(self, gpu: Gpu, scenes: Mapping[str, type[Scene]]) -> None:
        self.gpu, self.scenes = gpu, scenes
        self.calm = False
        self.hurried = False  # as Film has it
        self._compositor = functools.lru_cache(2)(lambda size, quality: Compositor(gpu, size, quality))
        self.still = functools.lru_cache(1)(lambda size: Target(gpu, size, for_screen=True))
        self.busy = False

    def open(self, launch: Launch, machine: Machine | None = None) -> Scene:
        machine = machine or launch.build()
        scene = self.scenes[machine.name](self.gpu, launch, machine)
        scene.calm = self.calm
        return scene

    def draw(self, scene: Scene, screen: Canvas, quality: float = 1) -> None:
        compositor = self._compositor(screen.size, quality)
        compositor.hurried = self.hurried
        scene.draw(compositor, screen)
        self.busy = compositor.busy
        self.gpu.context.gc()

    def draw_tour(self, tour: Tour, screen: Canvas, quality: float = 1) -> None:
        """A stop fades in over the last picture of the one before; the first, from black."""
        still = self.still(screen.size)
        if tour.left and tour.fade < 1:
            self.draw(tour.left, still.canvas, quality)
        if tour.left and tour.fade < 0.01:  # one scene is enough work for a frame
            self.gpu.fill(screen, "fade", source=still.texture, opacity=1)
            tour.left = None
            process_memory.trim()
            return
        tour.left, tour.size = None, screen.size
        tour.aim()
        self.draw(tour.scene, screen, quality)
        if tour.fade < 1:
            self.gpu.fill(screen, "fade", OVER, source=still.texture, opacity=1 - tour.fade)
