"""The look of the LED cube, in millimetres, with the top of its board at height 0.

The parts are those of the published design; their layout and the lattice's pitch are our own.
"""

import math

import numpy as np

from engine.render.artwork import Artwork, Material
from engine.render.outlines import box, disc
from engine.render.solids import Solids, circle, rectangle
from machines.cube.state import SIDE
from scenes import parts
from scenes.parts import BOARD_TOP, SILKSCREEN

PITCH = 18.0  # between neighbouring LEDs
LOWEST = 20.0  # the height of the bottom layer
LENS_RADIUS = 1.75
BOARD = (0.0, -13.0, 56.0, 67.0)  # centre and half size
FLOOR = -9.0
SWITCH = (38.0, -66.0)
COLUMNS = [(x - 2) * PITCH for x in range(SIDE)]
# As the machine numbers them: by layer, then x, then z. The cube's z is the world's y.
LEDS = np.array([(x, depth, LOWEST + layer * PITCH) for layer in range(SIDE) for x in COLUMNS for depth in COLUMNS])

WIRE = Material("8d8f92", gloss=0.6, metal=1)
LENS = Material("6f7c74", gloss=1.0, metal=0.6)
LENS_PROFILE = [(0, -2.3), (1.95, -2.3), (1.95, -1.7), (1.6, -1.5), (1.6, 0.7), (1.35, 1.55), (0.75, 2.15), (0, 2.3)]
ROUGH_LENS_PROFILE = [(1.9, -2.3), (1.7, 1.2), (0, 2.3)]
TRANSISTORS = [(-38.0 + 9 * index, -52.0) for index in range(SIDE)]
PIC = (-14.0, -66.0)


def _lattice(things: Solids, rough: bool) -> None:
    """Add the LEDs and their wires: a frame for each layer's anodes, and an upright for each column's cathodes."""
    top = LOWEST + (SIDE - 1) * PITCH
    profile = ROUGH_LENS_PROFILE if rough else LENS_PROFILE
    for x, y, z in LEDS:
        things.lathe(x, y, [(radius, z + rise) for radius, rise in profile], LENS, 4 if rough else 12)
    for x, y, _ in LEDS[: SIDE * SIDE]:
        things.lathe(x + 2.1, y, [(0.26, 0), (0.26, top - 2.4)], WIRE, 4)
        things.lathe(x + 2.1, y, [(0.95, 0), (0.9, 2.6), (0, 2.8)], parts.BRASS, 6)
    for layer in range(SIDE):
        z = LOWEST + layer * PITCH - 3.0
        reach = (SIDE - 1) * PITCH + 3
        for place in COLUMNS:
            things.prism(rectangle(0, place, reach, 0.5), z - 0.25, z + 0.25, WIRE)
        for place in (COLUMNS[0] - 1, COLUMNS[-1] - 1):
            things.prism(rectangle(place, 0, 0.5, reach), z - 0.7, z - 0.2, WIRE)
        things.lathe(COLUMNS[0] - 1, COLUMNS[layer] + (4 if layer < 4 else -4), [(0.26, 0), (0.26, z)], WIRE, 4)


def solids(pressed: bool, rough: bool) -> Solids:
    """Build the cube, with its switch `pressed` or not. A `rough` lattice is enough for a small, moving picture."""
    things = Solids()
    _lattice(things, rough)
    x, y = PIC
    things.prism(rectangle(x, y, 19, 6.4), 2.6, 6, parts.EPOXY, 0.4)
    things.prism(rectangle(x, y, 19.6, 10), 0, 2.6, parts.BLACK, 0.2)
    for pin in range(7):
        things.prism(rectangle(x + (pin - 3) * parts.PIN_PITCH, y, 1.2, 8), 2.6, 4.6, parts.TIN, 0.3)
    for x, y in TRANSISTORS:
        rim = circle(x, y, 2.4, 16)
        flat_sided = rim[-1:] + rim[:10]
        things.prism(flat_sided, 2.5, 7, parts.EPOXY, 0.3)
        for leg in (-1.3, 0, 1.3):
            things.lathe(x + leg, y + 0.6, [(0.25, 0), (0.25, 2.5)], WIRE, 4)
    for x, y in ((14, -52), (22, -52), (6, -66)):  # tantalum beads
        things.lathe(x, y, [(0.6, 0), (1.9, 2.2), (2.2, 4), (1.5, 5.6), (0, 6.2)], Material("c9962e", gloss=0.8))
    things.prism(rectangle(-42, -72, 9, 14), 0, 10.5, parts.BLACK, 0.6)  # the power socket
    things.prism(circle(*SWITCH, 2.3, 20), 3.8, 4.6 if pressed else 6.8, Material("b8352a", gloss=0.5), 0.4)
    things.prism(rectangle(*SWITCH, 7.4, 7.4), 3.2, 3.8, parts.TIN, 0.15)
    things.prism(rectangle(*SWITCH, 7.6, 7.6), 0, 3.2, parts.BLACK)
    x, y, half_width, half_depth = BOARD
    things.prism(rectangle(x, y, 2 * half_width, 2 * half_depth), -1.6, 0, Material("55603a"), lid=False)
    for across, along in rectangle(x, y, 2 * half_width - 12, 2 * half_depth - 12):
        things.lathe(across, along, [(2.8, 0), (2.6, 1), (1.6, 1.8), (0, 2)], parts.TIN)
        things.prism(circle(across, along, 3, 6), FLOOR, -1.6, parts.BRASS, lid=False)
    things.prism(circle(0, 0, 520, 24), FLOOR - 1, FLOOR, parts.BENCH)
    return things


def board_artwork() -> Artwork:
    """Build the board as seen from above. Artwork's y runs down the page, which is towards the viewer."""
    art = Artwork()
    art.add(box(BOARD[0], -BOARD[1], 300, 300), parts.SOLDER_MASK, BOARD_TOP)
    art.add(
        box(BOARD[0], -BOARD[1], 2 * BOARD[2] - 3, 2 * BOARD[3] - 3, 2, edge=0.8), parts.TRACK, BOARD_TOP + 0.08, 0.2
    )
    for x in COLUMNS:
        for row, y in enumerate(COLUMNS):
            lane = x + 5 + (4 - row) * 1.7
            parts.tracks(art, [(x + 2.1, y), (lane, y + lane - x - 2.1), (lane, 46)], width=0.6)
            art.add(disc(x + 2.1, y, 4.6, edge=0.25), SILKSCREEN)
            parts.pad(art, x + 2.1, y, 2.8)
    for layer, (x, y) in enumerate(TRANSISTORS):
        art.add(disc(x, -y, 6.4, edge=0.22), SILKSCREEN)
        art.text(x, 5.8 - y, f"L{layer}", 1.9, SILKSCREEN)
    parts.tracks(art, [(-2, 66), (16, 66), (22, 60), (30, 60)], 3)
    parts.tracks(art, [(-36, 73), (-30, 73), (-27, 76), (26, 76), (33, 69)], 1, width=1.1)
    for x, code in ((22, (6, 8, 1)), (26, (1, 0, 3))):
        parts.resistor(art, x, 68, code, upright=True)
    art.text(PIC[0], 73.8, "PIC16F688", 2.0, SILKSCREEN, 0.1)
    art.text(SWITCH[0], 7.6 - SWITCH[1], "S1", 3.2, SILKSCREEN)
    return art


def stretch(pitch: float) -> float:
    """Return how much taller than wide a lens looks to a camera at this pitch."""
    return 1 + 0.35 * math.cos(pitch)
