"""Lays a board out from a plan.

The displays are in rows, with the electronics at their left or below them, and the controls at their right or in front.
"""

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
from machines.circuit.plan import CUBE, DIGITS, HUB75, PROPELLER, DisplayPlan, Place, Placing, Plan
from machines.core.arrays import Floats
from scenes import parts
from scenes.circuit import lettering
from scenes.circuit.controls import Controls, controls_of, grids_for
from scenes.circuit.cube import Cube
from scenes.circuit.dots import Dots, Panel
from scenes.circuit.electronics import Block, Electronics, Package, columns_for, headers_for
from scenes.circuit.fitting import Fitting, Lattice
from scenes.circuit.lamps import Digits, Lenses
from scenes.circuit.module import module_for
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
LIFE_SIZE_CONTROLS, SMALLEST_CONTROLS = 110.0, 0.8  # the height of displays that they suit; and their least scale
WIDEST_CONTROLS = 1.6  # in widths of displays that stand up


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
    controls: Controls
    controls_at: Point

    @functools.cached_property
    def keys(self) -> dict[str, Outline]:
        """The outline of each button, by its legend."""
        x, y = self.controls_at
        return {key: outline._replace(x=outline.x + x, y=outline.y + y) for key, outline in self.controls.keys.items()}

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

    @property
    def _title_room(self) -> Outline:
        """The title is in front of what stands up, and otherwise at the top."""
        width, height = self.size
        y = (height - HEAD) / 2 * (1 if self.stands_up else -1)
        return box(0, y, width - 2 * SCREW_ROOM, min(3.4 + width / 130, 6))

    @property
    def highlights(self) -> Floats:
        """Points that enclose what must be in any picture: the displays and the buttons."""
        return np.vstack([self.bounds, *(outline.corners(BOARD_TOP) for outline in self.keys.values())])

    @property
    def front(self) -> Floats:
        """Points that enclose the print which is in front of displays that stand up."""
        title = self._title_room._replace(half_width=self.size[0] / 6)
        return np.vstack([title.corners(BOARD_TOP), box(*self.controls_at, *self.controls.size).corners(BOARD_TOP)])

    def artwork(self, pressed: bool = False) -> Artwork:
        art, (width, height) = Artwork(), self.size
        art.add(box(0, 0, 20_000, 20_000), parts.BENCH, 0)
        parts.circuit_board(art, self.board)
        art.add(box(0, 0, width - 3, height - 3, 2.5, edge=0.7), parts.TRACK, BOARD_TOP + 0.08, 0.2)
        room = self._title_room
        lettering.label(art, room.x, room.y, self.title, 2 * room.half_height, 2 * room.half_width)
        with art.placed(*self.origin, -math.pi / 2 if self.below else 0):
            self.electronics.draw(art)
        with art.placed(*self.controls_at):
            self.controls.draw(art, pressed)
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
        for block in self.controls.blocks():
            yield block.moved(*self.controls_at)
        for fitting, x, y in self.displays:
            for block in fitting.blocks():
                yield block.moved(x, y)

    @functools.cached_property
    def _hash(self) -> int:
        return hash(repr(self))

    def __hash__(self) -> int:
        return self._hash


def _laid_out(display: DisplayPlan, placing: Placing, dye: Colour, charlieplexed: bool) -> Fitting:
    columns, rows = len(display.columns), len(display.rows)
    places = [placing.places.get(crossing) for crossing in itertools.product(range(columns), range(rows))]
    leds = display.name, columns, rows, tuple(led for led, place in enumerate(places) if not place)
    lattice = Lattice(placing.size, tuple(place or Place(0, 0, 0) for place in places))
    if display.shape == CUBE:
        return Cube(*leds, WHITE, *display.size, charlieplexed=charlieplexed, lattice=lattice)
    kind = Lenses if len(placing.places) <= MOST_LENSES else Dots
    return kind(*leds, dye, charlieplexed=charlieplexed, lattice=lattice)


def fit(display: DisplayPlan, dye: Colour) -> Fitting:
    """Choose what a display looks like."""
    columns, rows = len(display.columns), len(display.rows)
    if display.shape == HUB75:
        return Panel(display.name, columns, rows, (), WHITE, *display.size)
    pairs = itertools.product(display.columns, display.rows)
    missing = tuple(led for led, (column, row) in enumerate(pairs) if column.net == row.net and column != row)
    leds, charlieplexed = (display.name, columns, rows, missing), bool(missing)
    if display.placing:
        return _laid_out(display, display.placing, dye, charlieplexed)
    if spin := display.spin:
        if spin.kind == PROPELLER:
            return Propeller(*leds, WHITE, spin.clockwise, charlieplexed=charlieplexed)
        return Volume(*leds, WHITE, spin.clockwise, spin.axis_at_left, charlieplexed=charlieplexed)
    if display.shape == CUBE:
        return Cube(*leds, WHITE, *display.size, charlieplexed=charlieplexed)
    if display.shape == DIGITS:
        return Digits(*leds, dye, charlieplexed=charlieplexed)
    kind = Lenses if columns * rows <= MOST_LENSES else Dots
    return kind(*leds, dye, charlieplexed=charlieplexed)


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


def _arranged(
    title: str,
    displays: Sequence[Placed],
    room: Point,
    electronics: Electronics,
    below: bool,
    controls: Controls,
    in_front: bool,
) -> Layout:
    """Put the electronics with the displays, and then the controls with both."""
    depth, length = electronics.size
    depth += GAP if depth else 0
    width, height = (max(room[0], length), room[1] + depth) if below else (room[0] + depth, max(room[1], length))
    across, down = controls.size
    if in_front:
        taken = 0.0, down + GAP if down else 0.0
        whole = max(width, across), height + taken[1]
    else:
        taken = across + BETWEEN if across else 0.0, 0.0
        whole = width + taken[0], max(height, down)
    size = max(whole[0], SMALLEST[0]) + 2 * MARGIN, max(whole[1], SMALLEST[1]) + HEAD + FOOT
    middle = (HEAD - FOOT) / 2 * (-1 if any(placed.fitting.stands_up for placed in displays) else 1)
    shared_x, shared_y = -taken[0] / 2, middle - taken[1] / 2  # the middle of the displays and the electronics
    x, y = (shared_x, shared_y - depth / 2) if below else (shared_x + depth / 2, shared_y)
    origin = (shared_x, shared_y + height / 2) if below else (shared_x - width / 2, shared_y)
    if in_front:  # and as nearly in line with the displays as there is room for
        controls_at = min(x, (whole[0] - across) / 2), middle + (whole[1] - down) / 2
    else:
        controls_at = (whole[0] - across) / 2, middle
    moved = tuple(Placed(fitting, x + right, y + lower) for fitting, right, lower in displays)
    return Layout(title, size, moved, electronics, origin, below, controls, controls_at)


def _scale_of_controls(fittings: Sequence[Fitting], room: Point, aspect: float) -> float:
    """The larger the displays, the further off is the camera."""
    heights = [float(np.ptp(fitting.bounds[:, 2])) for fitting in fittings if fitting.stands_up]
    return max(max(room[0] / aspect, room[1], *heights) / LIFE_SIZE_CONTROLS, SMALLEST_CONTROLS)


def _is_compact(controls: Controls, room: Point) -> bool:
    """Return whether controls can lie before displays that stand up. Wider ones would push the camera back."""
    width, depth = controls.size
    return width <= WIDEST_CONTROLS * max(room[0], 1.5 * depth)


def lay_out(plan: Plan, dyes: Sequence[Colour], tall: bool) -> Layout:
    """Return the layout that shows the displays largest, in a wide picture or a `tall` one."""
    fittings = [fit(display, dye) for display, dye in zip(plan.displays, dyes, strict=True)]
    nets, packages, controls = list(plan.source_nets), _packages(plan), controls_of(plan)
    standing = any(fitting.stands_up for fitting in fittings)
    resistors = 0 if standing else max((fitting.resistors for fitting in fittings), default=0)
    widths = {_width(fittings[first:last]) for first, last in itertools.combinations(range(len(fittings) + 1), 2)}
    aspect = SOLID_ROOM if standing else TALL_ROOM if tall else WIDE_ROOM
    fronts = (True,) if standing else (True, False)  # what stands up would hide controls at its side
    layouts = []
    for widest in sorted(widths) or [0]:
        displays, room = _in_rows(fittings, widest)
        grids = grids_for(controls, _scale_of_controls(fittings, room, max(aspect, 1)), standing)
        if standing:
            grids = [grid for grid in grids if grid.across == 1 or _is_compact(grid, room)]
        for below, stretch in itertools.product((False, True), REACHES):
            reach = stretch * max(room[0] if below else room[1], SHORTEST_REACH)
            source = [module_for(plan)] if plan.has_processor else headers_for(nets, reach)
            electronics = Electronics(columns_for(source, packages, resistors, reach))
            for grid, in_front in itertools.product(grids, fronts):
                layouts.append(_arranged(plan.title, displays, room, electronics, below, grid, in_front))
    return min(layouts, key=lambda layout: (max(layout.size[0] / aspect, layout.size[1]), math.prod(layout.size)))
