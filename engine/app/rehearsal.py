"""Draws each stop of the tour once, out of sight, so that none holds up its own first frames."""

from collections.abc import Iterator

from engine.app.services import Services
from engine.show.pacing import LEAST_SHARP
from engine.show.playlist import Playlist
from engine.show.scene import Scene
from engine.show.tour import Tour
from machines.core.settings import SPEED

REHEARSED_TICKS = 60  # enough for every shader of a scene to be wanted
SLOW_MOTION = 0.04


class Rehearsal:
    """Holds the tour, which goes to a stop only when its machine is compiled, and its shaders and artwork are made."""

    def __init__(self, services: Services, playlist: Playlist) -> None:
        self._services = services
        self._stops = playlist.stops
        self._kernels = [stop.launch.kernels for stop in playlist.stops]
        self._artwork: dict[int, list[Iterator[None]]] = {}  # for each rehearsed stop, the chores that it left
        self._steps = {index: self._rehearse(index) for index in range(len(self._stops))}  # of those that are left
        self.tour = Tour(playlist, services.renderer.open, self.is_ready, size=services.window.size)
        self.tour.moves_in_3d = not services.window.gpu.software

    @property
    def share_done(self) -> float:
        return len(self._artwork) / len(self._stops)

    def is_compiled(self, index: int) -> bool:
        return self._services.warmup.ready(self._kernels[index])

    def is_ready(self, index: int) -> bool:
        chores = self._services.window.gpu.chores
        return index in self._artwork and not any(chore in chores for chore in self._artwork[index])

    def take_step(self) -> bool:
        """Go on with the first stop that needs rehearsing and is compiled. Return False if there is none."""
        for index, steps in self._steps.items():
            if self.is_compiled(index):
                if not next(steps, False):
                    del self._steps[index]
                return True
        return False

    def _rehearse(self, index: int) -> Iterator[bool]:
        """Yield True between the steps."""
        services = self._services
        self.tour.size = services.window.size
        scene = self.tour.open(index)
        yield True
        self._draw(scene, services.governor.quality)
        chores = list(services.window.gpu.chores) if services.renderer.busy else []
        yield True
        # A software renderer compiles a shader anew for each way in which it is used.
        if not scene.camera and scene.details:
            scene.framing = scene.framing_of(scene.details[0])
        scene.machine.settings[SPEED.name] = SLOW_MOTION
        for step in self._stops[index].steps:
            for name, value in step.set.items():
                scene.machine.settings[name] = value
            if step.set.keys() - {SPEED.name}:
                self._draw(scene, LEAST_SHARP)
                yield True
        self._draw(scene, LEAST_SHARP)
        self._artwork[index] = chores

    def _draw(self, scene: Scene, quality: float) -> None:
        scene.run(REHEARSED_TICKS)
        self._services.renderer.rehearse(scene, self._services.window.size, quality)
