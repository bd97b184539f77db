"""A scene's sprites as pictures of Heather's colours, at whatever size the host needs them."""

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from machines.core.font import FIRST, GLYPHS, LAST
from machines.errors import InputError
from machines.files import read_bytes
from machines.formats.toml_table import Table
from machines.omni import colours

CLEAR = -1
LARGEST = 512  # pixels a side: as far as XOFF and YOFF reach
SOURCES = ("png", "pixels", "text", "shapes", "chart")
KEYS = (*SOURCES, "colours", "colour", "most_colours", "size", "scale", "anchor")
SHAPE_KINDS = ("polygon", "ellipse", "rectangle")
SHAPE_KEYS = (*SHAPE_KINDS, "colour", "outline")
CHART_CELL = (24, 14)  # the width and height of one hue in the chart
LEAST_OPAQUE = 128  # a PNG's pixel with less alpha than this is clear

Pixels = NDArray[np.int32]  # [y, x]: a colour's word, or CLEAR


@dataclass(frozen=True)
class Sprite:
    size: tuple[float, float]
    anchor: tuple[float, float]  # as shares of its size
    paint: Callable[[int, int], Pixels]  # at a width and height

    def at_scale(self, scale: float) -> Pixels:
        return self.paint(*(max(round(side * scale), 1) for side in self.size))


def _png(table: Table) -> Pixels:
    path = table.path.parent / table.text("png")
    try:
        with warnings.catch_warnings(action="error"), Image.open(io.BytesIO(read_bytes(path)), formats=["PNG"]) as file:
            if max(file.size) > LARGEST:
                raise InputError(f"{path} is {file.width}x{file.height}; the most is {LARGEST} a side")
            picture: Image.Image = file
            if file.mode.startswith("I"):  # 16-bit grey, which converting would clip
                picture = Image.fromarray((np.array(file) >> 8).astype(np.uint8))
            rgba = np.array(picture.convert("RGBA"))
    except InputError as error:
        raise table.error("png", str(error)) from error
    except (OSError, SyntaxError, ValueError, Warning, Image.DecompressionBombError) as error:
        raise table.error("png", f"{path} is not a whole PNG file") from error
    solid = rgba[..., 3] >= LEAST_OPAQUE
    pixels = np.full(rgba.shape[:2], CLEAR, np.int32)
    if solid.any():
        few = Image.fromarray(rgba[None, solid, :3]).quantize(int(table.number("most_colours", 6, 1, 256)))
        palette = np.reshape(few.getpalette() or [], (-1, 3)).tolist()
        pixels[solid] = np.array([colours.nearest(tuple(rgb)) for rgb in palette])[np.array(few)[0]]
    return pixels


def _inline(table: Table) -> Pixels:
    key = table.table("colours", None)
    words = {".": CLEAR} | {letter: colours.nearest(key.colour(letter)) for letter in key.content}
    rows = table.text("pixels").split()
    if not rows:
        raise table.error("pixels", "there are none")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise table.error("pixels", f"row {number} has {len(row)} pixels, but the first has {len(rows[0])}")
        if unknown := [letter for letter in row if letter not in words]:
            raise table.error("pixels", f"row {number} has a '{unknown[0]}', which is not in `colours`")
    return np.array([[words[letter] for letter in row] for row in rows], np.int32)


def _text(table: Table) -> Pixels:
    codes = [ord(letter) for letter in table.text("text").upper()]
    if not codes or not all(FIRST <= code <= LAST for code in codes):
        raise table.error("text", "it should be letters, digits and signs of ASCII")
    spaced = np.pad(GLYPHS[np.subtract(codes, FIRST)], ((0, 0), (0, 1), (0, 0)))  # a blank column after each glyph
    columns = spaced.reshape(-1, GLYPHS.shape[2])[:-1]
    cells = columns.T[::-1]  # a glyph's rows count upwards, and a picture's downwards
    return np.where(cells, colours.nearest(table.colour("colour", "#fff")), CLEAR).astype(np.int32)


def _chart(table: Table) -> Pixels:
    """Draw a chart of every legal hue, with P0 across and P1 up."""
    share = {"dimmest": 0, "middle": 0.5, "brightest": 1}
    chosen = share[table.text("chart", share)]
    width, height = CHART_CELL
    pixels = np.full((31 * height, 21 * width), CLEAR, np.int32)
    for hue in colours.chart():
        if hue.lums:
            left, top = (hue.p0 + 10) * width, (15 - hue.p1) * height
            if hue.p0 > 0:  # the positive values go in twos, so their cells are twice as wide
                left -= width
            cell = hue.word(hue.lums[round(chosen * (len(hue.lums) - 1))])
            pixels[top : top + height - 2, left : (hue.p0 + 11) * width] = cell
    return pixels


def _painter(table: Table, size: list[float]) -> Callable[[int, int], Pixels]:
    """Return a function that draws the shapes afresh at any size, so that they keep their edges."""
    shapes = []
    for shape in table.tables("shapes", SHAPE_KEYS):
        kind = _only_one(shape, SHAPE_KINDS)
        points = np.reshape(shape.numbers(kind, None if kind == "polygon" else 4), (-1, 2)) / size
        word = colours.nearest(shape.colour("colour")) if shape.value("colour") != "clear" else CLEAR
        outline = shape.number("outline", 0, 0, LARGEST) / size[0]
        shapes.append((kind, points if kind == "polygon" else np.sort(points, axis=0), word, outline))

    def paint(width: int, height: int) -> Pixels:
        image = Image.new("I", (width, height), CLEAR)
        for kind, points, word, outline in shapes:
            ink = {"outline": word, "width": max(round(outline * width), 1)} if outline else {"fill": word}
            places = np.clip(points, -8, 8) * (width - 1, height - 1)
            getattr(ImageDraw.Draw(image), kind)(places.round().ravel().tolist(), **ink)
        return np.array(image, np.int32)

    return paint


def _only_one(table: Table, keys: tuple[str, ...]) -> str:
    given = [key for key in keys if key in table]
    if len(given) != 1:
        raise table.error("", f"it needs just one of {', '.join(keys)}")
    return given[0]


def read_sprite(table: Table) -> Sprite:
    source = _only_one(table, SOURCES)
    if source == "shapes":
        size = table.numbers("size", 2)
        if min(size) < 1:
            raise table.error("size", "it should be at least 1 by 1")
        paint = _painter(table, size)
    else:
        pixels = {"png": _png, "pixels": _inline, "text": _text, "chart": _chart}[source](table)
        size = list(pixels.shape[::-1])

        def paint(width: int, height: int) -> Pixels:
            return np.array(Image.fromarray(pixels).resize((width, height), Image.Resampling.NEAREST))

    width, height = (side * table.number("scale", 1, 0.01, LARGEST) for side in size)
    if max(width, height) > LARGEST:
        raise table.error("", f"it comes to {width:.0f}x{height:.0f} pixels; the most is {LARGEST} a side")
    across, down = table.numbers("anchor", 2, [0.5, 0.5])
    if not (0 <= across <= 1 and 0 <= down <= 1):
        raise table.error("anchor", "it should be two shares of the size, from 0 to 1")
    return Sprite((width, height), (across, down), paint)
