"""The two ways to show a board: photographed from in front and above, or as solids that a camera can walk round."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Set
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import Material
from engine.render.canvas import Size
from engine.render.compositor import Compositor
from engine.render.disk_cache import cached
from engine.render.gpu import Gpu
from engine.render.keyed_artwork import KeyedArtwork
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Outline, box
from engine.render.projection import WIDE, Framing, Projection, shares
from engine.render.solids import Decal, Solids, StillLife, circle, rectangle
from engine.render.targets import Target
from engine.show.scene import FOOTER, Scene
from scenes import parts
from scenes.circuit.blade import Blade
from scenes.circuit.controls import cap_of
from scenes.circuit.electronics import Block
from scenes.circuit.fitting import View
from scenes.circuit.layout import Layout
from scenes.circuit.pressing import PressedButtons
from scenes.circuit.spinning import Spinner
from scenes.parts import BOARD_TOP, LED_LEVEL
from scenes.single_board import TILT

BENCH_SHOWN = 1.05  # what is in the picture, in sides of the board
ARTWORK_PIXELS, MOST_PIXELS_A_MM = 1400, 10  # along the longer side of a board that is laid among solids
SMALLEST_DECAL = 1.0  # in millimetres: half the width of a block that is worth a picture on its lid
YAW, PITCH, PITCH_OVER_FLAT_DISPLAYS = math.radians(-106), math.radians(20), math.radians(40)
HEADROOM, CLEARANCE = 0.08, 0.02  # above the displays, and round all else, as shares of the picture
FLOOR = BOARD_TOP - 9
TO_WORLD = np.diag([1, -1, 1, 1])  # a board's y runs towards the viewer, and the world's away


class Stage(ABC):
    """All that the GPU holds of one layout."""

    def __init__(self, gpu: Gpu, layout: Layout) -> None:
        self.layout = layout
        self.lights = [placed.fitting.light(gpu) for placed in layout.displays]
        self.blades = [Blade(gpu, fitting) for fitting, _, _ in layout.displays if isinstance(fitting, Spinner)]

    @abstractmethod
    def view(self, scene: Scene, size: Size, framing: Framing) -> View: ...

    @abstractmethod
    def draw(self, scene: Scene, compositor: Compositor) -> Target:
        """Return the picture of all that stands still."""


class FlatStage(Stage):
    def __init__(self, gpu: Gpu, layout: Layout) -> None:
        super().__init__(gpu, layout)
        width, height = layout.size
        subject = box(0, 0, width * BENCH_SHOWN, height * BENCH_SHOWN + 4)
        self._projection = functools.lru_cache(4)(
            lambda size, framing: Projection(subject, size, FOOTER, TILT, LED_LEVEL, framing)
        )
        pool = (-0.05 * width, -0.05 * height, 0.62 * math.hypot(width, height))
        self._artwork = KeyedArtwork(gpu, repr(layout), layout.artwork, layout.keys, pool)

    def view(self, scene: Scene, size: Size, framing: Framing) -> View:
        projection = self._projection(size, framing)
        return View(projection.matrix, 1 / (projection.pixel_mm * size[1]), math.radians(90 - TILT))

    def draw(self, scene: Scene, compositor: Compositor) -> Target:
        view = self._projection(scene.backdrop_size, Framing())
        return self._artwork.draw(compositor, view, scene.machine.key_queue.held)


class SolidStage(Stage):
    def __init__(self, gpu: Gpu, layout: Layout) -> None:
        super().__init__(gpu, layout)
        decals = functools.cache(functools.partial(_decals, gpu, layout))
        radius = 0.9 * math.hypot(*layout.size) + 0.3 * layout.bounds[:, 2].max()
        cap_mesh = functools.cache(functools.partial(_cap_mesh, layout))
        rough_mesh = _mesh(layout, radius, rough=True)

        def still_life(rough: bool, held: Set[str] = frozenset()) -> StillLife:
            fixed = rough_mesh if rough else _mesh(layout, radius, rough=False)
            caps = [cap_mesh(key, key in held) for key in layout.keys]
            return StillLife(gpu, np.vstack([fixed, *caps]), radius, decals=decals())

        self._still = functools.cache(still_life)
        reaches = {key: cap_mesh(key, False)[:, :3].astype(float) for key in layout.keys}
        self._pressed = PressedButtons(gpu, functools.partial(still_life, True), reaches)

    def view(self, scene: Scene, size: Size, framing: Framing) -> View:
        assert scene.camera
        camera = replace(scene.camera, framing=framing)
        return View(camera.matrix(size) @ TO_WORLD, camera.magnification(size) / size[1], camera.pitch)

    def draw(self, scene: Scene, compositor: Compositor) -> Target:
        assert scene.camera
        moving = scene.camera_moving
        still = self._still(moving and compositor.hurried)
        picture = still.draw(scene.camera, compositor.moving_size if moving else compositor.size)
        return self._pressed.draw(picture, scene.camera, scene.machine.key_queue.held)


def stage_for(gpu: Gpu, layout: Layout) -> Stage:
    return SolidStage(gpu, layout) if layout.stands_up else FlatStage(gpu, layout)


def camera_for(layout: Layout) -> OrbitCamera:
    """Return a camera that has the displays and the print above the footer, and the buttons in even a tall picture.

    The displays have room above them. A corner of the board may lie under the footer.
    """
    all_stand = all(placed.fitting.stands_up for placed in layout.displays)
    displays, wanted, front, board = (
        points * (1, -1, 1)
        for points in (layout.bounds, layout.highlights, layout.front, layout.board.corners(BOARD_TOP))
    )
    x, y, z = ((displays.min(axis=0) + displays.max(axis=0)) / 2).tolist()
    radius = float(np.ptp(np.vstack([displays, board])))
    camera = OrbitCamera((x, y, z), radius, YAW, PITCH if all_stand else PITCH_OVER_FLAT_DISPLAYS)
    floor = 1 - FOOTER - CLEARANCE
    for _ in range(12):  # perspective makes each step only nearly right
        down = shares(camera.matrix(WIDE), np.vstack([wanted, front]))[:, 1]
        board_across, board_down = shares(camera.matrix(WIDE), board).T
        top, bottom = min(down.min(), board_down.min()), max(down.max(), board_down.max() - FOOTER)
        in_square = shares(camera.matrix((1, 1)), wanted)[:, 0]
        sideways = max(1.6 * np.abs(board_across - 0.5).max(), 2 * np.abs(in_square - 0.5).max())
        filled = max((bottom - top) / (floor - HEADROOM), sideways / (1 - 2 * CLEARANCE))
        z -= float(top + bottom - HEADROOM - floor) * camera.radius * 0.8
        camera = replace(camera, target=(x, y, z), radius=camera.radius * float(filled) ** 0.7)
    return camera


def _plan_of(outline: Outline) -> list[tuple[float, float]]:
    return rectangle(outline.x, -outline.y, 2 * outline.half_width, 2 * outline.half_height)


def _has_decal(block: Block) -> bool:
    return block.outline.half_width >= SMALLEST_DECAL and not block.is_round


def _add_block(things: Solids, block: Block) -> None:
    outline, top, sides, bottom = block
    if block.is_round:
        things.prism(circle(outline.x, -outline.y, outline.radius, 32), bottom, top, sides, outline.radius / 10)
    else:
        things.prism(_plan_of(outline), bottom, top, sides, lid=not _has_decal(block))


def _cap_mesh(layout: Layout, key: str, pressed: bool) -> NDArray[np.float32]:
    things, button = Solids(), layout.keys[key]
    _add_block(things, cap_of(layout.controls.scale, pressed).moved(button.x, button.y))
    return things.mesh()


def _mesh(layout: Layout, pool_radius: float, rough: bool) -> NDArray[np.float32]:
    """Return all but the buttons' caps."""
    things, (width, depth) = Solids(), layout.size
    for block in layout.blocks():
        _add_block(things, block)
    things.prism(_plan_of(layout.board), BOARD_TOP - 1.6, BOARD_TOP, Material("55603a"), lid=False)
    for x, y in rectangle(0, 0, width - 12, depth - 12):
        things.lathe(
            x, y, [(2.8, BOARD_TOP), (2.6, BOARD_TOP + 1), (1.6, BOARD_TOP + 1.8), (0, BOARD_TOP + 2)], parts.TIN
        )
        things.prism(circle(x, y, 3, 6), FLOOR, BOARD_TOP - 1.6, parts.BRASS, lid=False)
    things.prism(circle(0, 0, 3 * pool_radius, 24), FLOOR - 1, FLOOR, parts.BENCH)
    meshes = []
    for fitting, x, y in layout.displays:
        if (mesh := fitting.mesh(rough)) is not None:
            mesh[:, :2] += (x, -y)
            meshes.append(mesh)
    return np.vstack([*meshes, things.mesh()])


def _decals(gpu: Gpu, layout: Layout) -> list[Decal]:
    """Light the artwork from above, and cut from it the picture of the board and of the lid of each block."""
    scale = min(ARTWORK_PIXELS / max(layout.size), MOST_PIXELS_A_MM)
    size = round(layout.size[0] * scale), round(layout.size[1] * scale)
    view, pool = Projection(box(0, 0, *layout.size), size), (0, 0, 1.5 * math.hypot(*layout.size))
    pixels = cached(gpu, (layout, size), lambda: layout.artwork().plan(gpu, view, pool).pixels())
    lids = [(block.outline, block.top) for block in layout.blocks() if _has_decal(block)]
    decals = []
    for (x, y, half_width, half_height, *_), top in [*lids, (layout.board, BOARD_TOP)]:
        left, right = (round(size[0] / 2 + (x + side * half_width) * scale) for side in (-1, 1))
        bottom, far = (round(size[1] / 2 + (side * half_height - y) * scale) for side in (-1, 1))
        cut = np.ascontiguousarray(pixels[max(bottom, 0) : far, max(left, 0) : right])
        picture = gpu.texture((cut.shape[1], len(cut)), data=cut, mipmaps=True)
        decals.append(Decal(picture, (x, -y, half_width, half_height), top))
    return decals
