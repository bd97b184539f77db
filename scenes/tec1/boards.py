"""The look of the TEC-1 and of its 8x8 LED matrix. The parts are the kit's; their layout is our own."""

import math
from functools import partial

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Outline, Point, box, disc
from scenes import parts
from scenes.parts import BOARD_TOP, SILKSCREEN
from scenes.single_board import Layout

MAIN_BOARD = box(105, 75, 210, 150, 3)
MATRIX_BOARD = box(271, 75, 106, 150, 3)

KEY_ROWS = ("AD 3 7 B F", "GO 2 6 A E", "- 1 5 9 D", "+ 0 4 8 C")
KEY_PITCH = 15.6
KEYS = {
    legend: box(128.5 + column * KEY_PITCH + (0 if column else -2), 83 + row * KEY_PITCH, 14.6, 14.6)
    for row, legends in enumerate(KEY_ROWS)
    for column, legend in enumerate(legends.split())
} | {"RESET": box(103, 129.8, 19, 12), "SHIFT": box(103, 114.2, 19, 12)}

DIGIT_HEIGHT = 15.4
DIGITS = [(17.5 + index * 16.2 + (5 if index >= 4 else 0), 86.0) for index in range(6)]
SPEAKER_LED = disc(54, 136, 4.6)
MATRIX_PITCH = 11.2
MATRIX = {(x, y): disc(236 + x * MATRIX_PITCH, 101.4 - y * MATRIX_PITCH, 7.0) for x in range(8) for y in range(8)}
BESIDE, ABOVE = (0, 0), (-114, -158)  # offsets of the matrix's board, for a wide and a tall window

IVORY, CHARCOAL = Material("cfc8b4", gloss=0.35), Material("1f1f22", gloss=0.1)
KEY_CAPS = {"RESET": Material("a82a20", gloss=0.4), "GO": Material("2f7f52", gloss=0.4)}
FUNCTION_CAP = Material("50555e", gloss=0.4)


def _leds(origin: Point) -> list[Outline]:
    """Return every LED's outline in the machine's order: the digits, the matrix, and the speaker's LED."""
    lenses = [lens._replace(x=lens.x + origin[0], y=lens.y + origin[1]) for lens in MATRIX.values()]
    bars = [bar for x, y in DIGITS for bar in parts.segments(x, y, DIGIT_HEIGHT)]
    return [*bars, *lenses, SPEAKER_LED]


def _artwork(origin: Point, pressed: bool) -> Artwork:
    art = Artwork()
    art.add(box(0, 0, 20_000, 20_000), parts.BENCH, 0)
    parts.circuit_board(art, MAIN_BOARD)
    _tracks(art)
    _processor_and_memory(art)
    _power_and_clock(art)
    _digits(art)
    _speaker(art)
    for legend, outline in KEYS.items():
        is_digit = legend in "0123456789ABCDEF" and len(legend) == 1
        cap = IVORY if is_digit else KEY_CAPS.get(legend, FUNCTION_CAP)
        parts.push_button(art, outline, legend, cap, CHARCOAL if is_digit else IVORY, pressed)
    art.origin = origin
    _matrix(art)
    art.origin = (0, 0)
    _ribbon(art, origin)
    return art


def _tracks(art: Artwork) -> None:
    art.add(box(MAIN_BOARD.x, MAIN_BOARD.y, 207, 147, 2.5, edge=0.7), parts.TRACK, BOARD_TOP + 0.08, 0.2)
    parts.tracks(art, [(60, 14), (66, 8.5), (186, 8.5), (192, 14)], 5)
    parts.tracks(art, [(84, 30), (84, 34), (89, 39), (176, 39), (183, 32)], 8)
    parts.tracks(art, [(98, 24), (186, 24)], 11)
    parts.tracks(art, [(61, 31), (61, 39), (54, 46), (54, 52)], 8)
    parts.tracks(art, [(70, 54), (112, 54), (118, 48), (118, 45)], 4)
    parts.tracks(art, [(14, 68.5), (96, 68.5), (104, 60.5), (108, 60.5)], 7, 1.1)
    parts.tracks(art, [(144, 55), (196, 55), (203, 62), (203, 132), (196, 139), (122, 139)], 4)
    parts.tracks(art, [(160, 62), (160, 66), (155, 71), (121, 71), (116.4, 75.6), (116.4, 104)], 3, 1.1)
    parts.tracks(art, [(38, 22), (38, 40), (32, 46), (20, 46)], 2, 3, 1.6)
    parts.tracks(art, [(93, 130), (86, 130), (80, 124), (80, 113)], 2)
    parts.tracks(art, [(48, 118), (54, 118), (58, 122), (58, 128)], 2, 2, 0.9)
    for x, y in DIGITS:
        if x < 90:
            path = [(x + 3, y + 10), (x + 3, y + 17), (x - 1, y + 21)]
        else:  # the SHIFT key is in the way
            path = [(x, y + 10), (x, y + 18)]
        parts.tracks(art, path, width=0.9)


def _processor_and_memory(art: Artwork) -> None:
    parts.chip(art, 74, 24, 40, "Z80A CPU", "Z8400A PS  8312")
    parts.eprom(art, 122, 24, 24, "2716")
    parts.chip(art, 159, 24, 24, "6116", "STATIC RAM")
    for x, pins, name in (
        (54, 20, "74LS273"),
        (85, 20, "74LS273"),
        (114, 16, "74LS138"),
        (140, 16, "74LS138"),
        (171, 20, "74C923"),
    ):
        parts.chip(art, x, 55, pins, name)
    for place in ((103.2, 24), (140.5, 24), (178, 24), (69.5, 55), (101, 55), (127, 55), (154.4, 55), (188, 55)):
        parts.ceramic_capacitor(art, *place)
    parts.resistor(art, 186, 68, (4, 7, 2))
    parts.resistor(art, 171, 68, (1, 0, 3))
    art.text(162, 144, "TALKING ELECTRONICS COMPUTER", 2.1, SILKSCREEN, 0.14)


def _power_and_clock(art: Artwork) -> None:
    parts.regulator(art, 26, 15)
    parts.electrolytic(art, 9.6, 27, 10)
    parts.electrolytic(art, 41.5, 12, 6.5)
    parts.chip(art, 29, 38.5, 16, "4049")
    art.add(box(21, 54, 13, 13, 1), Material("27549c", gloss=0.4), BOARD_TOP + 4.5, 0.5)
    art.add(disc(21, 54, 9.5), IVORY, BOARD_TOP + 7, 1.0)
    art.add(Outline(21, 54, 3.6, 0.5, math.radians(-50), 0.2), CHARCOAL, BOARD_TOP + 6)
    art.text(21, 62.8, "SPEED", 1.9, SILKSCREEN, 0.1)
    parts.resistor(art, 32, 55, (2, 2, 2), upright=True)
    parts.ceramic_capacitor(art, 36.5, 55)


def _digits(art: Artwork) -> None:
    for x, y in DIGITS:
        parts.digit(art, x, y, DIGIT_HEIGHT)
        parts.transistor(art, x - 3.5, y + 16.2)
    for x, label in ((41.8, "ADDRESS"), (95.4, "DATA")):
        art.add(box(x, 70.4, len(label) * 2.3 + 2, 3.4), parts.SOLDER_MASK, BOARD_TOP)
        art.text(x, 70.4, label, 2.0, SILKSCREEN, 0.12)


def _speaker(art: Artwork) -> None:
    parts.speaker(art, 30, 126, 35)
    parts.led(art, SPEAKER_LED)
    parts.transistor(art, 54, 125)
    parts.resistor(art, 54, 112, (1, 0, 1))
    art.text(75.5, 134.5, "TEC-1", 7.4, SILKSCREEN)
    art.text(75.5, 142, "HARDY & STONE 1983", 1.8, SILKSCREEN, 0.1)
    for index in range(4):
        parts.resistor(art, 66 + index * 3.8, 117, (1, 0, 2), upright=True)


def _matrix(art: Artwork) -> None:
    parts.circuit_board(art, MATRIX_BOARD)
    for line in range(8):
        x, y = MATRIX[line, line][:2]
        parts.tracks(art, [(x, 17), (x, 109)], width=1.0)
        parts.tracks(art, [(224.5, y), (319, y)], width=0.5)
        parts.transistor(art, 225.2, y)
        parts.resistor(art, x, 114.5, (1, 0, 2), upright=True)
    for lens in MATRIX.values():
        parts.led(art, lens)
    parts.tracks(art, [(236, 123.5), (314, 123.5)], 3)
    parts.tracks(art, [(232, 133), (311, 133)], 5)
    parts.chip(art, 257, 133, 20, "74LS273")
    parts.chip(art, 293, 133, 20, "74LS273")
    parts.ceramic_capacitor(art, 275, 133)
    art.text(275, 9.5, "8x8 MATRIX", 4.2, SILKSCREEN, 0.12)


def _ribbon(art: Artwork, origin: Point) -> None:
    """Draw the cable from the expansion socket, which runs along the main board's edge to the 8x8's latches."""
    if origin == BESIDE:
        ends = [(198, 26), (231, 133)]
        down = onward = 1
    else:
        ends = [(198, 26), (199, -25)]
        down = onward = -1
    # It bends by a quarter of a circle out of the socket, and by another into the matrix's plug.
    angles = [step / 8 * math.pi / 2 for step in range(9)]
    quarter = [(math.sin(angle), 1 - math.cos(angle)) for angle in angles]
    out = [(205 + 9 * along, 26 + down * 9 * aside) for along, aside in quarter]
    into = [(214 + onward * 9 * aside, ends[1][1] + down * 9 * (along - 1)) for along, aside in quarter]
    parts.ribbon(art, [ends[0], *out, *into, ends[1]], 10)
    for x, y in ends:
        parts.plug(art, x, y, 10)


WIDE = Layout(box(162, 77, 336, 166), partial(_artwork, BESIDE), _leds(BESIDE), (135, 62, 200))
TALL = Layout(box(109, -2, 230, 326), partial(_artwork, ABOVE), _leds(ABOVE), (100, 10, 205))
