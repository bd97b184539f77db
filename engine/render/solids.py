"""Still objects in three dimensions, built from prisms, and drawn again only when the camera moves."""

import functools
import math
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.artwork import Material, linear
from engine.render.canvas import Size
from engine.render.gpu import Gpu
from engine.render.meshes import Mesh
from engine.render.orbit_camera import OrbitCamera
from engine.render.outlines import Point
from engine.render.targets import ONE_FLOAT, Multisampled, Target
from machines.core.arrays import Floats

TO_LAMP = (-0.45, -0.5, 0.74)
HAZE = (0.0045, 0.0050, 0.0075)  # as lamplight.glsl has it
SHARPNESS = 36  # of a shadow map, whose exponent must stay within what a float holds
SMOOTH_BELOW = math.radians(25)  # a bend gentler than this is part of a curve
LAMP_SHADOW_TEXELS = 400
OVERHEAD_SHADOW_TEXELS = 96  # so few that the shade under things is soft


def circle(x: float, y: float, radius: float, sides: int = 48) -> list[Point]:
    angles = np.arange(sides) * math.tau / sides
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def rectangle(x: float, y: float, width: float, depth: float) -> list[Point]:
    return [(x + across * width / 2, y + along * depth / 2) for across, along in ((1, 1), (-1, 1), (-1, -1), (1, -1))]


def _finish(material: Material) -> tuple[float, ...]:
    return (*linear(material.srgb), material.gloss, material.metal, material.grain)


class Solids:
    """A list of triangles. Each vertex has a position, a normal, a colour and a finish."""

    def __init__(self) -> None:
        self._seen: list[tuple[float, ...]] = []
        self._unseen: list[tuple[float, ...]] = []  # lids that are left off, but cast their shadows

    def mesh(self) -> NDArray[np.float32]:
        """Return a row for each vertex. Its last column is 1 if it is seen, and 0 if it only casts a shadow."""
        rows = [(*vertex, 1) for vertex in self._seen] + [(*vertex, 0) for vertex in self._unseen]
        return np.array(rows, np.float32)

    def prism(
        self,
        plan: Sequence[Point],
        bottom: float,
        top: float,
        material: Material,
        chamfer: float = 0,
        lid: bool = True,
        shades: bool = True,
    ) -> None:
        """Add an upright prism on the convex, anticlockwise outline `plan`.

        Without a `lid` its top is not drawn, but still casts a shadow unless `shades` is false.
        """
        finish = _finish(material)
        corners = np.array(plan)
        sides = np.roll(corners, -1, axis=0) - corners
        normals = sides[:, ::-1] * (1, -1) / np.hypot(*sides.T)[:, None]
        before = np.roll(normals, 1, axis=0)
        cosines = (normals * before).sum(axis=1, keepdims=True)
        mitres = (normals + before) / (1 + cosines)
        inner = corners - chamfer * mitres
        # A band runs round the prism between two edges. Each edge has its corners, its height and its normals' z.
        bands = [[(corners, bottom, 0), (corners, top - chamfer, 0)]]
        if chamfer:
            bands.append([(corners, top - chamfer, 1), (inner, top, 1)])
        for side in range(len(corners)):
            ends = side, (side + 1) % len(corners)
            for band in bands:
                quad = []
                for points, z, tilt in band:
                    for end in ends:
                        normal = mitres[end] if cosines[end] > math.cos(SMOOTH_BELOW) else normals[side]
                        quad.append((*points[end], z, *normal, tilt, *finish))
                self._seen += [quad[index] for index in (0, 1, 3, 0, 3, 2)]
        for second, third in pairwise(inner[1:]):
            triangle = [(*point, top, 0, 0, 1, *finish) for point in (inner[0], second, third)]
            if lid:
                self._seen += triangle
            elif shades:
                self._unseen += triangle

    def lathe(self, x: float, y: float, profile: Sequence[Point], material: Material, sides: int = 10) -> None:
        """Add a smooth shape turned about an upright axis. `profile` has its radius and height, from the bottom up."""
        finish = _finish(material)
        slopes = np.gradient(np.array(profile), axis=0)
        directions = circle(0, 0, 1, sides)
        rings = []
        for (radius, z), (widening, rise) in zip(profile, slopes, strict=True):
            ring = []
            for east, north in directions:
                position = x + radius * east, y + radius * north, z
                normal = rise * east, rise * north, -widening
                ring.append((*position, *normal, *finish))
            rings.append(ring)
        for lower, upper in pairwise(rings):
            for side in range(sides):
                self._seen += [lower[side - 1], lower[side], upper[side], lower[side - 1], upper[side], upper[side - 1]]

    def sheet(self, places: Floats, normals: Floats, material: Material) -> None:
        """Add a smooth surface through a grid of points. Both arrays are `[row, column, axis]`."""
        finish = _finish(material)
        grid = [[(*point, *finish) for point in row] for row in np.concatenate([places, normals], axis=2).tolist()]
        for lower, upper in pairwise(grid):
            for left, right in pairwise(range(len(lower))):
                self._seen += [lower[left], lower[right], upper[right], lower[left], upper[right], upper[left]]


@dataclass(frozen=True)
class Decal:
    """Artwork that lies flat on a rectangle: its centre, half sizes and height."""

    picture: moderngl.Texture
    rectangle: tuple[float, float, float, float]
    height: float


def _shadow_map(
    gpu: Gpu, positions: NDArray[np.float32], towards: Sequence[float], reach: float, texels: int
) -> tuple[moderngl.Texture, Floats]:
    """Return the shadow map for a light in the direction `towards`, and the matrix from the world to that map."""
    up = np.divide(towards, np.linalg.norm(towards))
    across = np.cross((0, 1, 0), up) / np.linalg.norm(np.cross((0, 1, 0), up))
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([across, np.cross(up, across), -SHARPNESS * up]) / reach
    size = (texels, texels)
    sharp = Target(gpu, size, ONE_FLOAT, depth=True)
    half_blurred, blurred = Target(gpu, size, ONE_FLOAT), Target(gpu, size, ONE_FLOAT)
    gpu.clear(sharp.canvas, (1, 0, 0, 0))
    Mesh.of_triangles(gpu, "shadow_map", positions, "3f", ["position"]).draw(sharp.canvas, to_map=matrix)
    gpu.fill(half_blurred.canvas, "blur", source=sharp.texture, stride=(1 / texels, 0))
    gpu.fill(blurred.canvas, "blur", source=half_blurred.texture, stride=(0, 1 / texels))
    return blurred.texture, matrix


class StillLife:
    """Draws a mesh of `Solids` under a lamp. Shadows are cast within `pool_radius` of the origin."""

    def __init__(
        self, gpu: Gpu, mesh: NDArray[np.float32], pool_radius: float, unit_mm: float = 1, decals: Sequence[Decal] = ()
    ) -> None:
        self._gpu = gpu
        self._pool_radius = pool_radius
        self._unit_mm = unit_mm
        self._decals = decals
        seen = mesh[mesh[:, -1] > 0, :-1]
        self._solids = Mesh.of_triangles(gpu, "solids", seen, "3f 3f 3f 3f", ["position", "normal", "paint", "finish"])
        self._decal_corners = Mesh.computed(gpu, "decal", 4)
        casters = mesh[:, :3]
        from_lamp, to_lamp = _shadow_map(gpu, casters, TO_LAMP, pool_radius, LAMP_SHADOW_TEXELS)
        from_above, to_above = _shadow_map(gpu, casters, (0, 0, 1), pool_radius, OVERHEAD_SHADOW_TEXELS)
        self._shadows = {"from_lamp": from_lamp, "to_lamp": to_lamp, "from_above": from_above, "to_above": to_above}
        self._pictures = functools.lru_cache(2)(lambda size: Target(gpu, size))
        self._drawn_from: weakref.WeakKeyDictionary[Target, bytes] = weakref.WeakKeyDictionary()  # camera matrices

    def draw(self, camera: OrbitCamera, size: Size) -> Target:
        gpu = self._gpu
        matrix = camera.matrix(size)
        picture = self._pictures(size)
        workspace = gpu.kept("multisampled", lambda: functools.lru_cache(1)(functools.partial(Multisampled, gpu)))
        if self._drawn_from.get(picture) == matrix.tobytes():
            workspace.cache_clear()  # it is large, and needed only while the camera moves
        else:
            self._drawn_from[picture] = matrix.tobytes()
            multisampled = workspace(size)
            canvas = multisampled.canvas
            gpu.clear(canvas, tuple(np.sqrt(HAZE)))
            for decal in self._decals:
                where = {"rectangle": decal.rectangle, "height": decal.height}
                self._decal_corners.draw(canvas, camera=matrix, picture=decal.picture, **where, **self._shadows)
            room = {"pool_radius": self._pool_radius, "unit_mm": self._unit_mm}
            self._solids.draw(canvas, camera=matrix, eye=camera.position, **room, **self._shadows)
            gpu.copy(picture, multisampled)
        return picture
