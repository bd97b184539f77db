"""Finds the lines that show a mesh's shape: its boundaries, its creases, and contours of what is curved."""

import math

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.theta.models.mesh import Indices, Mesh
from machines.theta.models.strokes import Stroke, chain, spaced_out

CREASE_DEGREES = (20, 40, 65)  # a later one is used if those before give too much to draw
MOST_CREASE_LENGTH = 2500  # in pitches, like the rest
SMALLEST_FACET, SHORTEST_DETAIL = 2.0, 4.0
FLAT = math.cos(math.radians(5))
LEAST_CURVED_SHARE = 0.2  # of the area; with less, the creases tell enough
LEVEL_SPACING, MERIDIAN_PLANES = 6.5, 4
CONTOUR_GAP = 2.0  # a contour nearer than this to another stroke adds nothing

Mask = NDArray[np.bool_]


def _connected_groups(count: int, pairs: Indices) -> Indices:
    """Return, for each of `count` things, the lowest-numbered thing that a chain of `pairs` joins it to."""
    roots = np.arange(count)
    while len(pairs := pairs[pairs[:, 0] != pairs[:, 1]]):
        np.minimum.at(roots, pairs.max(axis=1), pairs.min(axis=1))
        while not np.array_equal(roots, higher := roots[roots]):
            roots = higher
        pairs = roots[pairs]
    return roots


class Surface:
    """A welded mesh's faces. A side runs round one face; an edge is all the sides between two points."""

    def __init__(self, mesh: Mesh) -> None:
        self.points = points = mesh.points
        firsts = np.cumsum(mesh.face_sizes) - mesh.face_sizes
        starts, ends = mesh.corners, np.roll(mesh.corners, -1)
        ends[firsts + mesh.face_sizes - 1] = starts[firsts]
        faces = np.repeat(np.arange(len(firsts)), mesh.face_sizes)

        normals = np.add.reduceat(np.cross(points[starts], points[ends]), firsts) / 2
        self.areas = np.linalg.norm(normals, axis=1)
        self.normals = normals / np.maximum(self.areas, 1e-30)[:, None]
        self.areas[(self.areas < 1e-10) | self._repeats(mesh, firsts)] = 0
        real = (self.areas[faces] > 0) & (starts != ends)
        self.sides, self.faces = np.column_stack([starts, ends])[real], faces[real]

        keys = self.sides.min(axis=1) * len(points) + self.sides.max(axis=1)
        order = np.argsort(keys)
        heads = np.flatnonzero(np.diff(keys[order], prepend=-1))
        counts = np.diff(heads, append=len(keys))
        one, other = order[heads], order[heads + counts - 1]
        self.edges = self.sides[one]
        self.neighbours = np.column_stack([self.faces[one], self.faces[other]])
        # Neighbours run along their edge in opposite directions, unless one of them is inside out.
        facing = np.where(self.sides[one, 0] == self.sides[other, 0], -1, 1)
        cosines = facing * np.einsum("ij,ij->i", *self.normals[self.neighbours.T])
        self.bends = np.where(counts == 2, np.degrees(np.arccos(cosines.clip(-1, 1))), 180)

    @staticmethod
    def _repeats(mesh: Mesh, firsts: Indices) -> Mask:
        """Return which faces have the same points as an earlier one, as when a model is given a back as well."""
        # The sum of random tags identifies a set of points, in whatever order they come.
        tags = np.random.default_rng(0).integers(1 << 62, size=len(mesh.points))
        repeats = np.ones(len(firsts), bool)
        repeats[np.unique(np.add.reduceat(tags[mesh.corners], firsts), return_index=True)[1]] = False
        return repeats

    def creases(self) -> Mask:
        """Return which edges are creases. A boundary counts as the sharpest of creases."""
        lengths = np.linalg.norm(np.subtract(*self.points[self.edges.T]), axis=1)
        for limit in CREASE_DEGREES:
            creases = self.bends > limit
            if lengths[creases].sum() <= MOST_CREASE_LENGTH:
                break
        return creases

    def curved_faces(self, creases: Mask) -> Mask:
        """Return which faces are curved.

        Creases part the surface into patches. A patch is curved if it is not flat, or is too small to tell.
        """
        patches = _connected_groups(len(self.areas), self.neighbours[~creases])
        alignment = np.abs(np.einsum("ij,ij->i", self.normals, self.normals[patches]))
        area, aligned = (np.bincount(patches, weights) for weights in (self.areas, self.areas * alignment))
        return ((aligned < FLAT * area) | (area < SMALLEST_FACET))[patches]

    def contours(self, faces: Mask) -> list[Stroke]:
        """Return the strokes along which `faces` are cut by level planes, and by upright planes through their
        middle.
        """
        chosen = faces[self.faces]
        sides = self.sides[chosen]
        corners = self.points[sides[:, 0]]
        middle = np.average(corners, axis=0, weights=self.areas[self.faces[chosen]])
        low, high = corners[:, 2].min(), corners[:, 2].max()
        levels = np.linspace(low, high, 2 * round((high - low) / LEVEL_SPACING / 2 + 0.5) + 1)[1:-1]
        bearings = np.arange(MERIDIAN_PLANES) * math.pi / MERIDIAN_PLANES
        heights = [self.points[:, 2] - round(level) for level in levels]
        heights += [(self.points - middle) @ (math.cos(bearing), math.sin(bearing), 0) for bearing in bearings]
        return [stroke for height in heights for stroke in chain(self._cut(sides, height), are_edges=False)]

    def _cut(self, sides: Indices, height: Floats) -> Floats:
        """Return the lines along which `height`, given at each point, is 0. A face's sides cross that level in
        pairs.
        """
        above = height > 1e-9
        start, end = np.sort(sides[above[sides[:, 0]] != above[sides[:, 1]]]).T
        along = (height[start] / (height[start] - height[end])).clip(0, 1)[:, None]
        return (self.points[start] * (1 - along) + self.points[end] * along).reshape(-1, 2, 3)


def outline(mesh: Mesh) -> tuple[list[Stroke], int]:
    """Return the strokes that would draw a fitted, welded mesh, and how many feature edges it has."""
    edges, contours = mesh.lines, []
    if len(mesh.face_sizes):
        surface = Surface(mesh)
        creases = surface.creases()
        edges = np.concatenate([edges, surface.edges[creases]])
        curved = surface.curved_faces(creases)
        if surface.areas[curved].sum() > LEAST_CURVED_SHARE * surface.areas.sum():
            contours = surface.contours(curved)
    strokes = chain(mesh.points[edges])
    count = len(np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]]) @ [len(mesh.points), 1]))
    if not contours:
        return strokes, count
    strokes = [stroke for stroke in strokes if stroke.length >= SHORTEST_DETAIL]  # the rest may be mere roughness
    contours = [stroke for stroke in contours if stroke.length >= SHORTEST_DETAIL] or contours
    return strokes + [stroke for stroke in spaced_out(strokes + contours, CONTOUR_GAP) if not stroke.edges], count
