"""Vertices, each set with the shader that draws it."""

from collections.abc import Sequence
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from engine.render.canvas import Canvas
from engine.render.gpu import Blend, Gpu, Vertices

CORNERS = 4
TWO_TRIANGLES = (0, 1, 2, 2, 1, 3)  # as corners of a quad


class Mesh:
    """Vertices that never change."""

    def __init__(self, gpu: Gpu, vertices: Vertices) -> None:
        self._gpu = gpu
        self._vertices = vertices

    @classmethod
    def of_triangles(cls, gpu: Gpu, shader: str, rows: NDArray[Any], layout: str, attributes: Sequence[str]) -> "Mesh":
        """Make a mesh with a row of floats for each vertex, three to a triangle."""
        buffer = gpu.context.buffer(np.ascontiguousarray(rows, np.float32))
        array = gpu.vertex_array(shader, (buffer, layout, *attributes))
        return cls(gpu, Vertices(shader, array, moderngl.TRIANGLES, len(rows)))

    @classmethod
    def computed(cls, gpu: Gpu, shader: str, count: int, primitive: int = moderngl.TRIANGLE_STRIP) -> "Mesh":
        """Make a mesh whose shader works each vertex out from its number."""
        return cls(gpu, Vertices(shader, gpu.vertex_array(shader), primitive, count))

    def draw(self, canvas: Canvas, blend: Blend | None = None, /, **uniforms: Any) -> None:
        self._gpu.draw(canvas, self._vertices, blend, uniforms)


class Quads:
    """One quad for each row of an array of floats.

    The rows are repeated for the four corners, because software renderers draw instances one at a time.
    """

    def __init__(self, gpu: Gpu, shader: str, layout: str, attributes: Sequence[str]) -> None:
        self._gpu = gpu
        self._shader = shader
        self._corners = growing_buffer(gpu)
        self._indices = growing_buffer(gpu)
        self._array = gpu.vertex_array(shader, (self._corners, layout, *attributes), index_buffer=self._indices)
        self._count = 0
        self._indexed_count = 0

    def load(self, rows: NDArray[Any]) -> None:
        self._count = len(rows)
        if self._count > self._indexed_count:
            self._indexed_count = 2 * self._count
            indices = CORNERS * np.arange(self._indexed_count)[:, None] + TWO_TRIANGLES
            refill(self._indices, indices.astype(np.uint32).tobytes())
        refill(self._corners, np.repeat(rows.astype(np.float32), CORNERS, axis=0).tobytes())

    def draw(self, canvas: Canvas, blend: Blend | None = None, /, **uniforms: Any) -> None:
        if self._count:
            vertices = Vertices(self._shader, self._array, moderngl.TRIANGLES, len(TWO_TRIANGLES) * self._count)
            self._gpu.draw(canvas, vertices, blend, uniforms)


def growing_buffer(gpu: Gpu) -> moderngl.Buffer:
    """Make a buffer for `refill`."""
    return gpu.context.buffer(bytes(4), dynamic=True)


def refill(buffer: moderngl.Buffer, data: bytes) -> None:
    if data:  # OpenGL has no empty buffers, and nothing will be drawn from this one
        buffer.orphan(len(data))
        buffer.write(data)
