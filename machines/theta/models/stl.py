"""STL, as text or binary. The normals that it states are often wrong, and are not used."""

import itertools

import numpy as np

from machines.asm.image import Place
from machines.core.arrays import Floats
from machines.theta.models.mesh import Mesh, coordinates

TITLE_BYTES, HEADER_BYTES = 80, 84
TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
SAMPLE_LINES = 20


def _stated_count(data: bytes) -> int:
    return int.from_bytes(data[TITLE_BYTES:HEADER_BYTES], "little")


def _triangles(name: str, points: Floats) -> Mesh:
    if not len(points):
        raise Place(name).error("there are no triangles in it")
    return Mesh(points, np.arange(len(points)), np.full(len(points) // 3, 3))


def is_whole_binary(data: bytes) -> bool:
    """Return whether the file is as long as its header says. The title cannot tell: many binary files begin "solid"."""
    return len(data) > HEADER_BYTES and len(data) == HEADER_BYTES + _stated_count(data) * TRIANGLE.itemsize


def is_text(lines: list[str]) -> bool:
    sample = itertools.islice(filter(None, (line[:80].lower().split() for line in lines)), SAMPLE_LINES)
    return any(words[:2] in (["facet", "normal"], ["outer", "loop"]) for words in sample)


def read_binary(name: str, data: bytes) -> Mesh:
    if len(data) < HEADER_BYTES:
        raise Place(name).error(f"{len(data)} bytes are too few for an STL file; is it cut short?")
    stated, present = _stated_count(data), (len(data) - HEADER_BYTES) // TRIANGLE.itemsize
    if present < stated:
        raise Place(name).error(f"it should hold {stated} triangles, but has {present}; is it cut short?")
    corners = np.frombuffer(data, TRIANGLE, stated or present, HEADER_BYTES)["corners"]
    finite = np.isfinite(corners).all(axis=(1, 2))
    if not finite.all():
        raise Place(name).error(f"triangle {finite.argmin() + 1} has a coordinate that is not a finite number")
    return _triangles(name, corners.reshape(-1, 3).astype(float))


def read_text(name: str, lines: list[str]) -> Mesh:
    points: list[float] = []
    vertices = 0  # in the present facet
    unfinished = 0  # the latest line of a solid that has not been ended, or 0
    for line, words in enumerate((text.lower().split() for text in lines), 1):
        keyword = words[0] if words else ""
        if keyword == "vertex":
            points += coordinates(words[1:], 3, name, line)
            vertices += 1
        elif keyword == "endloop":
            if vertices != 3:
                raise Place(name, line).error(f"a facet should have 3 vertices, not {vertices}")
            vertices = 0
        if keyword in ("facet", "vertex", "endloop", "endfacet"):
            unfinished = line
        elif keyword in ("endsolid", "end") and not vertices:
            unfinished = 0
    if unfinished:
        raise Place(name, unfinished).error("endsolid should follow the last whole facet; is the file cut short?")
    return _triangles(name, np.reshape(points, (-1, 3)))
