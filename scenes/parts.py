"""Electronic parts, drawn at their real sizes in millimetres."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.render.artwork import Artwork, Material
from engine.render.fonts import REGULAR
from engine.render.outlines import Outline, Point, box, disc, stroke

BOARD_TOP = 5.0  # the height of a board's surface above the bench, which is the wooden table
LED_LEVEL = BOARD_TOP + 5  # the height of a digit's face, and of the middle of a lens's dome
PIN_PITCH = 2.54
LEGEND_HEIGHTS = {1: 0.34, 2: 0.27}  # as shares of a key's height, by the number of letters
LONG_LEGEND_HEIGHT = 0.17

BENCH = Material("3d2b1f", gloss=0.3, grain=0.6)
SOLDER_MASK = Material("123d29", gloss=0.55)
TRACK = Material("1f5f3b", gloss=0.6)
SILKSCREEN = Material("dcdccd", gloss=0.05, opacity=0.92)
TIN = Material("b9bcc0", gloss=0.7, metal=1)
BRASS = Material("b89a55", gloss=0.6, metal=1)
EPOXY = Material("252528", gloss=0.3)
BLACK = Material("0e0e10", gloss=0.25)
CHIP_PRINT = Material("b4b1a6", gloss=0.1, opacity=0.7, face=REGULAR)
RED_PLASTIC = ("4c0c0b", "560d0b", "8a1c14")  # of an LED: its flange, its lens, and the glint inside
COLOUR_CODE = ("1b1b1b", "6b3a1c", "b4261c", "d8701e", "d9bd2a", "2c8a40", "2a55b0", "7a3fa0", "8a8a8a", "e2e2dc")
GOLD_BAND = "a8852f"


def circuit_board(art: Artwork, outline: Outline, mask: Material = SOLDER_MASK) -> None:
    art.add(outline, Material("55603a"), BOARD_TOP, 0.6)
    inner = outline._replace(half_width=outline.half_width - 0.4, half_height=outline.half_height - 0.4)
    art.add(inner, mask)
    for across in (-1, 1):
        for down in (-1, 1):
            screw(art, outline.x + across * (outline.half_width - 6), outline.y + down * (outline.half_height - 6))


def screw(art: Artwork, x: float, y: float) -> None:
    art.add(disc(x, y, 7.4), BRASS, BOARD_TOP + 0.4, 0.3)
    art.add(disc(x, y, 5.4), TIN, BOARD_TOP + 2.2, 1.8)
    art.add(Outline(x, y, 2.5, 0.35, x * y, 0.1), BLACK, BOARD_TOP + 1.4)


def pad(art: Artwork, x: float, y: float, diameter: float = 1.8) -> None:
    art.add(disc(x, y, diameter), TIN, BOARD_TOP + 0.6, diameter / 2)


def side_by_side(points: Sequence[Point], offset: float) -> list[Point]:
    """Return the path that keeps `offset` to the right of `points`, mitred at the bends."""
    steps = np.diff(points, axis=0)
    normals = steps[:, ::-1] * (-1, 1) / np.hypot(*steps.T)[:, None]
    bends = pairwise([normals[0], *normals, normals[-1]])
    moved = np.array(points) + offset * np.array([(a + b) / (1 + a @ b) for a, b in bends])
    return [(x, y) for x, y in moved.tolist()]


def tracks(art: Artwork, points: Sequence[Point], count: int = 1, pitch: float = 1.27, width: float = 0.62) -> None:
    """Draw copper under the solder mask: `count` tracks side by side, each ending in a via."""
    for index in range(count):
        path = side_by_side(points, (index - (count - 1) / 2) * pitch)
        art.wire(path, width, TRACK, BOARD_TOP + 0.08, 0.2)
        for x, y in (path[0], path[-1]):
            pad(art, x, y, width + 0.45)


def regulator(art: Artwork, x: float, y: float) -> None:
    """Draw a 7805 voltage regulator on its heat sink."""
    art.add(box(x, y, 20, 15, 0.5), BLACK, BOARD_TOP + 3, 0.3)
    for fin in (-9, -6.8, 6.8, 9):
        art.add(box(x + fin, y, 1.1, 15), Material("1a1a1d", gloss=0.45), BOARD_TOP + 9, 0.4)
    art.add(box(x, y - 2, 10, 8, 0.6), TIN, BOARD_TOP + 4, 0.3)
    art.add(disc(x, y - 2.6, 4.2), BRASS, BOARD_TOP + 6, 1.4)
    for leg in (-2.5, 0, 2.5):
        art.add(stroke((x + leg, y + 7), (x + leg, y + 13), 0.9), TIN, BOARD_TOP + 3, 0.4)
    art.add(box(x, y + 5, 10, 8, 0.3), EPOXY, BOARD_TOP + 7, 0.4)
    art.text(x, y + 5, "7805", 1.9, CHIP_PRINT)


def resistor(art: Artwork, x: float, y: float, code: tuple[int, int, int], upright: bool = False) -> None:
    """Draw a resistor. `code` has the digits of its first three colour bands; the fourth is gold."""
    dx, dy = (0, 1) if upright else (1, 0)

    def at(distance: float) -> Point:
        return x + dx * distance, y + dy * distance

    for end in (-5.1, 5.1):
        pad(art, *at(end))
    art.add(stroke(at(-5), at(5), 0.6), TIN, BOARD_TOP + 1.4, 0.3)
    art.add(stroke(at(-2.1), at(2.1), 2.4), Material("c4a873", gloss=0.55), BOARD_TOP + 2.5, 1.2)
    bands = [COLOUR_CODE[number] for number in code] + [GOLD_BAND]
    for distance, colour in zip((-1.9, -0.85, 0.2, 1.8), bands, strict=True):
        art.add(Outline(*at(distance), 0.28, 1.15, math.atan2(dy, dx)), Material(colour, gloss=0.55))


def transistor(art: Artwork, x: float, y: float, mask: Material = SOLDER_MASK) -> None:
    """Draw a TO-92 package. Its flat side is cut out of it with the board's `mask`."""
    art.add(disc(x, y, 6.0, edge=0.2), SILKSCREEN)
    art.add(disc(x, y, 4.8), EPOXY, BOARD_TOP + 5, 0.6)
    art.add(box(x, y + 1.05, 4.7, 1.2, 0.2), EPOXY, BOARD_TOP + 5, 0.3)
    art.add(box(x, y + 2.15, 4.2, 1.0), mask, BOARD_TOP)
    for leg in (-1.3, 0, 1.3):
        pad(art, x + leg, y + 2.4, 1.0)


def ceramic_capacitor(art: Artwork, x: float, y: float) -> None:
    for end in (-2.6, 2.6):
        pad(art, x, y + end, 1.5)
    art.add(stroke((x, y - 1.3), (x, y + 1.3), 2.3), Material("b9722c", gloss=0.5), BOARD_TOP + 4.5, 1.15)


def electrolytic(art: Artwork, x: float, y: float, diameter: float) -> None:
    art.add(disc(x, y, diameter), Material("1f4c94", gloss=0.7), BOARD_TOP + 11, 1.2)
    art.add(disc(x, y, diameter * 0.68), Material("a9adb2", gloss=0.45, metal=1), BOARD_TOP + 10.7, hollow=-0.12)
    for angle in (0.6, 0.6 + math.pi / 2):
        art.add(Outline(x, y, diameter * 0.27, 0.12, angle), Material("55585c"))


def led(art: Artwork, lens: Outline, plastic: Sequence[str] = RED_PLASTIC) -> None:
    flange, dome, glint = plastic
    diameter = 2 * lens.half_width
    art.add(disc(lens.x, lens.y, diameter + 0.9), Material(flange, gloss=0.6), BOARD_TOP + 1.5, 0.3)
    art.add(lens, Material(dome, gloss=0.95), LED_LEVEL + diameter / 2, diameter / 2)
    art.add(disc(lens.x + 0.5, lens.y + 0.6, diameter * 0.5), Material(glint, gloss=0.95, opacity=0.3))


def segments(x: float, y: float, height: float) -> list[Outline]:
    """Return the outlines of the bars a to g of a slanted digit, and then of its point."""
    width = height * 0.52
    bar = height * 0.118
    slant = 0.14

    def corner(across: float, down: float) -> Point:
        return x + across * width / 2 - down * height / 2 * slant - bar / 2, y + down * height / 2

    ends = [(-1, -1, 1, -1), (1, -1, 1, 0), (1, 0, 1, 1), (-1, 1, 1, 1), (-1, 0, -1, 1), (-1, -1, -1, 0), (-1, 0, 1, 0)]
    bars = [stroke(corner(x0, y0), corner(x1, y1), bar, pointed=True) for x0, y0, x1, y1 in ends]
    point_x, point_y = corner(1, 1)
    return [
        *(outline._replace(half_width=outline.half_width - bar * 0.16) for outline in bars),
        disc(point_x + bar * 1.65, point_y, bar * 1.15),
    ]


def digit(art: Artwork, x: float, y: float, height: float) -> None:
    art.add(box(x, y, height * 1.02, height * 1.45, 0.5), Material("1c0b0b", gloss=0.22), LED_LEVEL, 0.5)
    for outline in segments(x, y, height):
        art.add(outline, Material("3a2321", gloss=0.22))


def push_button(art: Artwork, outline: Outline, legend: str, cap: Material, ink: Material, pressed: bool) -> None:
    x, y = outline.x, outline.y
    size = 2 * outline.half_height
    art.add(outline._replace(radius=1.0), BLACK, BOARD_TOP + 3, 0.4)
    inset = 1.15 if pressed else 0.7
    face = box(x, y, 2 * (outline.half_width - inset), size - 2 * inset, 1.9)
    art.add(face, cap, BOARD_TOP + (4.4 if pressed else 7.2), 1.3, hollow=0.13)
    legend_height = size * LEGEND_HEIGHTS.get(len(legend), LONG_LEGEND_HEIGHT)
    if pressed:
        legend_height *= 0.94  # it is further from the camera
    art.text(x, y, legend, legend_height, ink)
    if pressed:
        art.add(face, Material("000000", opacity=0.35))


def speaker(art: Artwork, x: float, y: float, diameter: float) -> None:
    art.add(disc(x, y, diameter), Material("8f8a78", gloss=0.5, metal=1), BOARD_TOP + 8, 0.9)
    art.add(disc(x, y, diameter - 3), Material("2b2926", gloss=0.05), BOARD_TOP + 8.3, 0.4)
    art.add(disc(x, y, diameter - 6.5), Material("29292b", gloss=0.2), BOARD_TOP + 6.6, hollow=0.6)
    for ring in (7, 10):
        art.add(disc(x, y, diameter - ring, edge=1.4), Material("262628", gloss=0.4), BOARD_TOP + 7.3, 0.7)
    art.add(disc(x, y, diameter * 0.27), Material("1d1d1f", gloss=0.55), BOARD_TOP + 8, 1.2, hollow=-0.6)
