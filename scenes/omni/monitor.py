"""The look of a colour monitor of the early 1980s, from the front, in millimetres."""

import math

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Outline, box, disc
from scenes import parts

ROOM = box(27, 0, 408, 284)
TUBE = box(0, 0, 300, 226, 20)
CABINET = box(27, 0, 388, 258, 7)
PANEL_X = 190  # the middle of the control panel
GLASS = 19.0  # how far the tube's face stands out from the wall

PLASTIC = Material("77736b", gloss=0.25)
PRINT = Material("d9d4c6", gloss=0.1, opacity=0.85)


def artwork() -> Artwork:
    art = Artwork()
    art.add(box(0, 0, 20_000, 20_000), Material("2f3038", gloss=0.05), 0)
    art.add(box(0, 5134, 20_000, 10_000), parts.BENCH, 9, 1.5)
    for x in (-130, 184):
        art.add(box(x, 131, 34, 8, 2), parts.BLACK, 10, 1)
    art.add(CABINET, Material("4b3220", gloss=0.35, grain=0.6), 22, 2.5)
    art.add(box(CABINET.x, 0, 380, 250, 4.5), PLASTIC, 23, 1.2)
    art.add(box(0, 0, 318, 242, 24), Material("2b2a29", gloss=0.3), 21.5, 1, hollow=0.45)
    art.add(box(0, 0, 303, 229, 21.5), parts.BLACK, GLASS, 0.6)
    art.add(TUBE, Material("1b1f1e", gloss=0.2), GLASS, 0.5, hollow=-0.35)
    art.add(box(PANEL_X, 0, 44, 238, 2.5), Material("242426", gloss=0.3), 22.4, 0.5)
    art.text(PANEL_X, -104, "OMNI", 7.5, PRINT, 0.12)
    for index, colour in enumerate(("c8392b", "e0892a", "d9c33a", "3f9a55", "3567b8")):
        art.add(box(PANEL_X - 12 + 6 * index, -95, 6, 1.6), Material(colour))
    for row, (name, angle) in enumerate((("HUE", -90), ("COLOUR", -60), ("BRIGHT", -40))):
        y = -72 + 34 * row
        art.add(disc(PANEL_X, y, 19), Material("8d9096", gloss=0.6, metal=1), 28, 1.4)
        art.add(disc(PANEL_X, y, 14.5), Material("1d1d20", gloss=0.45), 28.4, 0.6, hollow=0.15)
        turn = math.radians(angle)
        art.add(Outline(PANEL_X + 4.4 * math.cos(turn), y + 4.4 * math.sin(turn), 2.4, 0.45, turn, 0.3), PRINT)
        art.text(PANEL_X, y + 14.5, name, 2.8, PRINT, 0.1)
    for slot in range(15):
        art.add(box(PANEL_X, 26 + 4.6 * slot, 33, 2.2, 1.1), parts.BLACK, 20.5)
    art.add(box(PANEL_X, 104, 22, 11, 1.2), Material("8d9096", gloss=0.6, metal=1), 26, 1, hollow=0.1)
    return art
