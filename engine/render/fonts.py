"""The typefaces, which come with imgui-bundle, and an atlas of letters for artwork."""

import functools
import importlib.util
import itertools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

REGULAR, BOLD, FIXED = "Roboto/Roboto-Regular", "Roboto/Roboto-Bold", "Inconsolata-Medium"
CELL = 128  # the side of a letter's square in the atlas, in pixels
EM = 96  # the size of the type, in pixels
COLUMNS = 12
BASELINE, LEFT = 94, 14  # where a letter starts within its cell
CAPITAL = 0.711  # the height of a capital, in ems
LETTERS = "".join(map(chr, range(ord(" "), ord("~") + 1)))
FACES = (BOLD, REGULAR)  # in the atlas
ROWS = math.ceil(len(FACES) * len(LETTERS) / COLUMNS)


class Glyph(NamedTuple):
    advance: float  # in ems
    cell: tuple[float, float, float, float]  # left, top, width and height, as shares of the atlas


def font_file(name: str) -> Path:
    package = importlib.util.find_spec("imgui_bundle")
    assert package and package.origin
    return Path(package.origin).parent / "assets" / "fonts" / f"{name}.ttf"


@functools.cache
def _font(face: str) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_file(face), EM)


@functools.cache
def glyph(face: str, letter: str) -> Glyph:
    row, column = divmod(FACES.index(face) * len(LETTERS) + LETTERS.index(letter), COLUMNS)
    return Glyph(_font(face).getlength(letter) / EM, (column / COLUMNS, row / ROWS, 1 / COLUMNS, 1 / ROWS))


def lacking(face: str, text: str) -> str:
    """Return the letters of `text` that a face cannot draw, each once."""
    font = _font(face)
    stand_in = bytes(font.getmask("\uffff"))  # which is no letter, and so gets the box that all missing ones get
    unusual = [letter for letter in dict.fromkeys(text) if letter not in LETTERS and not letter.isspace()]
    return "".join(letter for letter in unusual if bytes(font.getmask(letter)) == stand_in)


def atlas() -> NDArray[np.uint8]:
    image = Image.new("L", (COLUMNS * CELL, ROWS * CELL))
    for index, (face, letter) in enumerate(itertools.product(FACES, LETTERS)):
        row, column = divmod(index, COLUMNS)
        ImageDraw.Draw(image).text((column * CELL + LEFT, row * CELL + BASELINE), letter, 255, _font(face), anchor="ls")
    return np.asarray(image)
