"""Chips in dual in-line packages, and their sockets, drawn at their real sizes in millimetres."""

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Outline, box, disc
from scenes.parts import BLACK, BOARD_TOP, CHIP_PRINT, EPOXY, PIN_PITCH, SILKSCREEN, SOLDER_MASK, TIN

WIDE_CHIP_PINS = 24  # a chip with at least so many has the wide package
SOCKET_TOP, CHIP_TOP = BOARD_TOP + 2.4, BOARD_TOP + 5.6
INK = Material("27356f")
PAPER = Material("d6cfb8", gloss=0.1)


def body_of(x: float, y: float, pins: int) -> Outline:
    return box(x, y, pins / 2 * PIN_PITCH, 13.6 if pins >= WIDE_CHIP_PINS else 6.4, 0.4)


def pin_places(body: Outline, pins: int) -> list[float]:
    """Return the x of each pair of pins."""
    return [body.x - body.half_width + (pin + 0.5) * PIN_PITCH for pin in range(pins // 2)]


def _socket(art: Artwork, body: Outline, plastic: Material) -> None:
    length, width = 2 * body.half_width, 2 * body.half_height
    art.add(box(body.x, body.y, length + 2.6, width + 6.2, 0.4, edge=0.22), SILKSCREEN)
    art.add(box(body.x, body.y, length + 0.6, width + 4.2, 0.4), plastic, SOCKET_TOP, 0.3)


def empty_socket(art: Artwork, x: float, y: float, pins: int, mask: Material = SOLDER_MASK) -> None:
    """Draw a socket that lies across, with the board's `mask` showing through its frame."""
    body = body_of(x, y, pins)
    _socket(art, body, EPOXY)
    for pin_x in pin_places(body, pins):
        for side in (-1, 1):
            art.add(box(pin_x, y + side * (body.half_height + 0.6), 1.4, 1.7, 0.3), TIN, SOCKET_TOP - 0.2, hollow=0.6)
    art.add(box(x, y, 2 * body.half_width - 4, 2 * body.half_height - 3.6, 0.8), mask, BOARD_TOP)


def chip(art: Artwork, x: float, y: float, pins: int, name: str, maker: str = "") -> Outline:
    """Draw a chip in its socket, lying across with pin 1 at the bottom left. Return its body's outline."""
    body = body_of(x, y, pins)
    _socket(art, body, BLACK)
    for pin_x in pin_places(body, pins):
        art.add(box(pin_x, y, 1.35, 2 * body.half_height + 2.5, 0.3), TIN, BOARD_TOP + 4.2, 0.6)
    art.add(body, EPOXY, CHIP_TOP, 0.55)
    art.add(disc(x - body.half_width + 1.1, y, 1.9), Material("19191b"), CHIP_TOP - 0.2, hollow=0.7)
    if maker:
        art.text(x, y - 2.4, name, 2.7, CHIP_PRINT)
        art.text(x, y + 2.6, maker, 1.9, CHIP_PRINT)
    else:
        art.text(x + 0.7, y, name, 1.8, CHIP_PRINT)
    return body


def eprom(art: Artwork, x: float, y: float, pins: int, name: str) -> None:
    """Draw an EPROM with a paper label over its window."""
    chip(art, x, y, pins, "")
    art.add(box(x, y, 21, 11, 1), PAPER, CHIP_TOP + 0.1, 0.1)
    art.text(x, y - 1.6, "MONITOR", 2.5, INK)
    art.text(x, y + 2.6, name, 1.9, INK)
