"""The processor's module, after the Nano: a blue board on two rows of pins, with its USB socket at the top.

Like the header that it replaces, it is drawn a quarter larger than life.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Point, box, disc
from machines.circuit.pins import PORTS, UNO_NAMES
from machines.circuit.plan import Plan
from scenes import parts
from scenes.circuit import lettering
from scenes.circuit.electronics import GOLD, HEADER_PITCH, TRACK, Block, Column, spaced
from scenes.parts import BOARD_TOP, SILKSCREEN

LEFT_PINS = ("D13", "3V3", "REF", "A0", "A1", "A2", "A3", "A4", "A5", "A6", "A7", "5V", "RST", "GND", "VIN")
RIGHT_PINS = ("D12", "D11", "D10", "D9", "D8", "D7", "D6", "D5", "D4", "D3", "D2", "GND", "RST", "D0", "D1")
PIN_OF_NET = {8 * PORTS.index(name[1]) + int(name[2]): pin for pin, name in UNO_NAMES.items()}
WIDTH, LENGTH, ROW_X = 22.5, 54.0, 3 * HEADER_PITCH
PIN_YS = spaced(len(LEFT_PINS), HEADER_PITCH)
NAME_HEIGHT, NAME_ROOM = 2.1, 8.6
UNDERSIDE, TOP = BOARD_TOP + 1.6, BOARD_TOP + 2.8
SOCKET, SOCKET_TOP = box(0, -LENGTH / 2 + 3.8, 9.6, 11.2, 0.5), TOP + 3.4
CHIP, CHIP_TOP = box(0, -4, 11, 11, 0.3), TOP + 1.1
BLUE, BLUE_TRACK = Material("14508f", gloss=0.55), Material("2166ab", gloss=0.6)
SHELL = Material("a9adb2", gloss=0.5, metal=0.7)
MARKING = Material("d2cfc4", gloss=0.1, opacity=0.9)


@dataclass(frozen=True)
class Module(Column):
    names: tuple[tuple[str, str], ...]  # each pin that is in use, with the wiring file's name for it

    @property
    def size(self) -> Point:
        return WIDTH + 2 * NAME_ROOM, LENGTH + 4

    @property
    def pins(self) -> Sequence[float]:
        used = dict(self.names)
        return [y for y, left, right in zip(PIN_YS, LEFT_PINS, RIGHT_PINS, strict=True) if {left, right} & set(used)]

    def draw(self, art: Artwork) -> None:
        self._draw_names(art)
        art.add(box(0, 0, WIDTH + 1.2, LENGTH + 1.2, 1, edge=0.22), SILKSCREEN)
        art.add(box(0, 0, WIDTH, LENGTH, 0.8), BLUE, TOP, 0.3)
        for side in (-1, 1):
            for y in PIN_YS:
                art.wire(
                    [(side * ROW_X, y), (side * 6.6, y), (side * 5, y - math.copysign(1.6, y))], 0.4, BLUE_TRACK, TOP
                )
                art.add(disc(side * ROW_X, y, 2.3), parts.TIN, TOP + 0.6, 1)
                art.add(box(side * ROW_X, y, 0.8, 0.8, 0.1), GOLD, TOP + 1.3, 0.3)
            for end in (-1, 1):
                art.add(disc(side * ROW_X, end * (LENGTH / 2 - 1.8), 2), GOLD)
                art.add(disc(side * ROW_X, end * (LENGTH / 2 - 1.8), 1.3), parts.BLACK)
        _socket(art)
        with art.placed(CHIP.x, CHIP.y):
            _chip(art)
        _small_parts(art)

    def _draw_names(self, art: Artwork) -> None:
        """Print each name beside its pin. The track of a pin on the left comes out from under the module."""
        names, edge, room = dict(self.names), WIDTH / 2 + 1.3, NAME_ROOM - 3.2
        for y, left, right in zip(PIN_YS, LEFT_PINS, RIGHT_PINS, strict=True):
            if left in names:
                lettering.label_before(art, -edge, y, names[left], NAME_HEIGHT, room)
            if right in names:
                lettering.label_after(art, edge, y, *lettering.fitted(names[right], NAME_HEIGHT, room))
            elif left in names:
                art.wire([(0, y), (self.size[0] / 2, y)], 0.7, TRACK, BOARD_TOP + 0.08, 0.2)

    def blocks(self) -> Iterator[Block]:
        yield Block(box(0, 0, WIDTH, LENGTH), TOP, BLUE, UNDERSIDE)
        yield Block(SOCKET, SOCKET_TOP, SHELL, TOP)
        yield Block(CHIP, CHIP_TOP, parts.EPOXY, TOP)
        for side in (-1, 1):
            yield Block(box(side * ROW_X, 0, 1.9, len(PIN_YS) * HEADER_PITCH), UNDERSIDE, parts.EPOXY)
            for y in PIN_YS:
                yield Block(box(side * ROW_X, y, 0.7, 0.7), TOP + 1.5, GOLD, TOP)


def _socket(art: Artwork) -> None:
    for x, y, _ in box(0, SOCKET.y + 1.2, 11, 5.4).corners(0):
        art.add(box(x, y, 2, 2.2, 0.3), parts.TIN, TOP + 0.5, 0.4)
    for x in spaced(5, 1):
        art.add(box(x, SOCKET.y + SOCKET.half_height + 0.6, 0.5, 2), parts.TIN, TOP + 0.4, 0.2)
    art.add(SOCKET, SHELL, SOCKET_TOP, 0.8)
    art.add(box(0, SOCKET.y - 1, 0.15, 8.6), Material("55585c"))
    for x in (-2.5, 2.5):
        art.add(box(x, SOCKET.y - 1, 1.1, 3.4, 0.3), parts.EPOXY, SOCKET_TOP - 0.4)


def _chip(art: Artwork) -> None:
    """Draw a flat package with eight legs a side."""
    side = 2 * CHIP.half_width
    for along in spaced(8, 1.2):
        art.add(box(along, 0, 0.55, side + 2.8), parts.TIN, TOP + 0.5, 0.25)
        art.add(box(0, along, side + 2.8, 0.55), parts.TIN, TOP + 0.5, 0.25)
    art.add(CHIP._replace(x=0, y=0), parts.EPOXY, CHIP_TOP, 0.35)
    art.add(disc(1.4 - side / 2, 1.4 - side / 2, 1), parts.BLACK, CHIP_TOP - 0.1)
    lettering.label(art, 0, -1.1, "ATMEGA", 1.7, side - 1.4, MARKING)
    lettering.label(art, 0, 1.7, "328P", 1.7, side - 1.4, MARKING)


def _small_parts(art: Artwork) -> None:
    """Draw the crystal, the reset switch, a row of resistors and lamps, and the programmer's pads."""
    art.add(box(-2, 5.6, 5, 2.2, 0.9), SHELL, TOP + 0.9, 0.4)
    art.add(box(0, 11.2, 7.6, 1.2), parts.TIN, TOP + 0.4, 0.2)
    art.add(box(0, 11.2, 5.8, 4, 0.4), SHELL, TOP + 1.2, 0.3)
    art.add(box(0, 11.2, 3, 1.8, 0.8), Material("e4e0d2", gloss=0.3), TOP + 1.9, 0.4)
    lamps = [
        (x, 17, colour) for x, colour in zip(spaced(4, 2.8), ("d9cfa0", "d9cfa0", "9fc79a", "d9a58f"), strict=True)
    ]
    for x, y, colour in [
        *lamps,
        (2.6, 5.6, "a07c4a"),
        (4.6, 5.6, "a07c4a"),
        (-4.6, -14, "1b1b1b"),
        (4.6, -14, "1b1b1b"),
    ]:
        art.add(box(x, y, 1.3, 2.7, 0.1), parts.TIN, TOP + 0.5, 0.2)
        art.add(box(x, y, 1.3, 1.5), Material(colour, gloss=0.5), TOP + 0.7, 0.2)
    for x in spaced(3, HEADER_PITCH):
        for y in (21.6, 21.6 + HEADER_PITCH):
            art.add(disc(x, y, 2.1), GOLD)
            art.add(disc(x, y, 1.1), parts.BLACK)


def module_for(plan: Plan) -> Module:
    names = {f"A{trimmer.channel}": f"A{trimmer.channel}" for trimmer in plan.potentiometers}
    names |= {PIN_OF_NET[net]: name for name, net in plan.source_nets.items() if net in PIN_OF_NET}
    return Module(tuple(sorted(names.items())))
