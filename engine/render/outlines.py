"""Flat shapes. Lengths are in millimetres, x to the right and y down."""

import math
from typing import NamedTuple

import numpy as np

from machines.core.arrays import Floats

Point = tuple[float, float]
POINTED = -1.0  # as a corner radius, this gives a shape pointed ends


class Outline(NamedTuple):
    """A box about the centre (x, y), turned by `angle` radians, whose corners have the `radius`."""

    x: float
    y: float
    half_width: float
    half_height: float
    angle: float = 0.0
    radius: float = 0.0
    edge: float = 0.0  # if this is not 0, the shape is only a rim of this width

    def holds(self, point: Point) -> bool:
        return abs(point[0] - self.x) <= self.half_width and abs(point[1] - self.y) <= self.half_height

    def corners(self, height: float) -> Floats:
        """Return the four corners as rows of x, y and `height`. Like `holds`, this ignores the angle."""
        return np.array(
            [(self.x + a * self.half_width, self.y + b * self.half_height, height) for a in (-1, 1) for b in (-1, 1)]
        )


def around(points: Floats, margin: float = 0) -> Outline:
    """Return the smallest box that holds the points, grown by `margin`. Each row starts with x and y."""
    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    return Outline(*((low + high) / 2).tolist(), *((high - low) / 2 + margin).tolist())


def box(x: float, y: float, width: float, height: float, radius: float = 0, edge: float = 0) -> Outline:
    return Outline(x, y, width / 2, height / 2, 0, radius, edge)


def disc(x: float, y: float, diameter: float, edge: float = 0) -> Outline:
    return box(x, y, diameter, diameter, diameter / 2, edge)


def stroke(start: Point, end: Point, width: float, pointed: bool = False) -> Outline:
    """Return a line whose round ends reach beyond its two points, or whose pointed ends lie on them."""
    (x0, y0), (x1, y1) = start, end
    half_length = math.dist(start, end) / 2 + (0 if pointed else width / 2)
    angle = math.atan2(y1 - y0, x1 - x0)
    return Outline((x0 + x1) / 2, (y0 + y1) / 2, half_length, width / 2, angle, POINTED if pointed else width / 2)
