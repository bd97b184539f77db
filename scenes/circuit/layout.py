"""Lays a board out from a plan: the displays in rows, the electronics beside or below them, and the title above."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.render.artwork import Artwork
from engine.render.compositor import WHITE, Colour
from engine.render.outlines import Outline, Point, box
from machines.circuit.plan import CUBE, DIGITS, HUB75, PROPELLER, DisplayPlan, Plan
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit import lettering
from scenes.circuit.cube import Cube
from scenes.circuit.dots import Dots, Panel
from scenes.circuit.electronics import Block, Electronics, Package, columns_for
from scenes.circuit.fitting import Fitting
from scenes.circuit.lamps import Digits, Lenses
from scenes.circuit.spinning import Propeller, Volume
from scenes.parts import BOARD_TOP

MOST_LENSES = 160  # beyond which a matrix is made of modules
MARGIN, GAP = 8.0, 5.0  # at the board's sides, and between the electronics and the displays
BETWEEN, NAME_ROOM = 9.0, 5.0  # of displays
HEAD, FOOT, SCREW_ROOM = 14.5, 10.5, 12.0
SMALLEST = (96.0, 26.0)  # of the room within the margins
REACHES = (1, 1.3, 1.7, 2.4)  # that are tried for the electronics, in lengths of the displays' side
SHORTEST_REACH = 42.0
WIDE_ROOM, TALL_ROOM = 2.2, 0.7  # the width against the height of a board that fills the picture
SOLID_ROOM = 1.5  # the same for a board that a camera walks round


class Placed(NamedTuple):
    fitting: Fitting
    x: float
    y: float


@dataclass(frozen=True)
class Layout:
    """A board, in millimetres from its middle. It holds only what shows, so equal layouts share their pictures."""

    title: str
    size: Point
    displays: tuple[Placed, ...]
    electronics: Electronics
    origin: Point  # of the electronics
    below: bool  # whether they are turned to lie below the displays, rather than at their left

    @property
    def board(self) -> Outline:
        return box(0, 0, *self.size, 0 if self.stands_up else 3)

    @property
    def stands_up(self) -> bool:
        return any(placed.fitting.stands_up for placed in self.displays)

    @property
    def bounds(self) -> Floats:
        """Points that enclose the displays, or the board if it has none."""
        each = [fitting.bounds + np.array([x, y, 0]) for fitting, x, y in self.displays]
        return np.vstack(each or [self.board.corners(BOARD_TOP)])

    def artwork(self) -> Artwork:
        art, (width, height) = Artwork(), self.size
        art.add(box(0, 0, 20_000, 20_000), parts.BENCH, 0)
        parts.circuit_board(art, self.board)
        art.add(box(0, 0, width - 3, height - 3, 2.5, edge=0.7), parts.TRACK, BOARD_TOP + 0.08, 0.2)
        title_y = (height - HEAD) / 2 * (1 if self.stands_up else -1)  # in front of what stands up
        lettering.label(art, 0, title_y, self.title, min(3.4 + width / 130, 6), width - 2 * SCREW_ROOM)
        with art.placed(*self.origin, -math.pi / 2 if self.below else 0):
            self.electronics.draw(art)
        for fitting, x, y in self.displays:
            with art.placed(x, y):
                fitting.draw(art)
                if len(self.displays) > 1:
                    lettering.label(art, 0, fitting.size[1] / 2 + 3.4, fitting.name, 2.8, fitting.size[0] + BETWEEN - 2)
        return art

    def blocks(self) -> Iterator[Block]:
        for block in self.electronics.blocks():
            x, y, half_width, half_height, *_ = block.outline
            if self.below:
                x, y, half_width, half_height = y, -x, half_height, half_width
            yield block._replace(outline=Outline(self.origin[0] + x, self.origin[1] + y, half_width, half_height))
        for fitting, x, y in self.displays:
            for block in fitting.blocks():
                yield block._replace(outline=block.outline._replace(x=x, y=y))

    @functools.cached_property
    def _hash(self) -> int:
        return hash(repr(self))

    def __hash__(self) -> int:
        return self._hash


def fit(display: DisplayPlan, dye: Colour) -> Fitting:
    """Choose what a display looks like."""
    columns, rows = len(display.columns), len(display.rows)
    if display.shape == HUB75:
        return Panel(display.name, columns, rows, (), WHITE, *display.size)
    pairs = itertools.product(display.columns, display.rows)
    missing = tuple(led for led, (column, row) in enumerate(pairs) if column.net == row.net and column != row)
    leds = display.name, columns, rows, missing
    if spin := display.spin:
        if spin.kind == PROPELLER:
            return Propeller(*leds, WHITE, spin.clockwise)
        return Volume(*leds, WHITE, spin.clockwise, spin.axis_at_left)
    if display.shape == CUBE:
        return Cube(*leds, WHITE, *display.size)
    if display.shape == DIGITS:
        return Digits(*leds, dye)
    return Lenses(*leds, dye) if columns * rows <= MOST_LENSES else Dots(*leds, dye)


def _packages(plan: Plan) -> list[Package]:
    return [
        Package(chip.name if chip.count == 1 else f"{chip.name} {number + 1}", chip.kind.upper(), chip.pins)
        for chip in plan.chips
        for number in range(chip.count)
        if chip.name
    ]


def _in_rows(fittings: Sequence[Fitting], widest: float) -> tuple[list[Placed], Point]:
    """Place displays about the origin, in rows that are no wider than `widest`. Return the room they take too."""
    rows: list[list[Fitting]] = []
    for fitting in fittings:
        if not rows or _width([*rows[-1], fitting]) > widest:
            rows.append([])
        rows[-1].append(fitting)
    name_room = NAME_ROOM if len(fittings) > 1 else 0
    heights = [max(fitting.size[1] for fitting in row) + name_room for row in rows]
    total = sum(heights) + GAP * max(len(rows) - 1, 0)
    placed, top = [], -total / 2
    for row, height in zip(rows, heights, strict=True):
        left = -_width(row) / 2
        for fitting in row:
            placed.append(Placed(fitting, left + fitting.size[0] / 2, top + (height - name_room) / 2))
            left += fitting.size[0] + BETWEEN
        top += height + GAP
    return placed, (max(map(_width, rows), default=0), total)


def _width(row: Sequence[Fitting]) -> float:
    return sum(fitting.size[0] + BETWEEN for fitting in row) - BETWEEN


def _arranged(title: str, displays: Sequence[Placed], room: Point, electronics: Electronics, below: bool) -> Layout:
    depth, length = electronics.size
    depth += GAP if depth else 0
    width, height = (max(room[0], length), room[1] + depth) if below else (room[0] + depth, max(room[1], length))
    size = max(width, SMALLEST[0]) + 2 * MARGIN, max(height, SMALLEST[1]) + HEAD + FOOT
    middle = (HEAD - FOOT) / 2 * (-1 if any(placed.fitting.stands_up for placed in displays) else 1)
    x, y = (0, middle - depth / 2) if below else (depth / 2, middle)
    origin = (0, middle + height / 2) if below else (-width / 2, middle)
    moved = tuple(Placed(fitting, x + across, y + down) for fitting, across, down in displays)
    return Layout(title, size, moved, electronics, origin, below)


def lay_out(plan: Plan, dyes: Sequence[Colour], tall: bool) -> Layout:
    """Return the layout that shows the displays largest, in a wide picture or a `tall` one."""
    fittings = [fit(display, dye) for display, dye in zip(plan.displays, dyes, strict=True)]
    nets, packages = list(plan.source_nets), _packages(plan)
    standing = any(fitting.stands_up for fitting in fittings)
    resistors = 0 if standing else max((fitting.resistors for fitting in fittings), default=0)
    widths = {_width(fittings[first:last]) for first, last in itertools.combinations(range(len(fittings) + 1), 2)}
    aspect = SOLID_ROOM if standing else TALL_ROOM if tall else WIDE_ROOM
    layouts = []
    for widest in sorted(widths) or [0]:
        displays, room = _in_rows(fittings, widest)
        for below, stretch in itertools.product((False, True), REACHES):
            reach = stretch * max(room[0] if below else room[1], SHORTEST_REACH)
            electronics = Electronics(columns_for(nets, packages, resistors, reach))
            layouts.append(_arranged(plan.title, displays, room, electronics, below))
    return min(layouts, key=lambda layout: (max(layout.size[0] / aspect, layout.size[1]), math.prod(layout.size)))
