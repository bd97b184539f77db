"""The parts that drive the displays, in columns from the board's edge: the source, the chips, and resistors.

Lengths are in millimetres. x runs from the board's edge towards the displays, and y is 0 in the middle of each column.
The tracks between the columns are for show: they do not follow the nets.
"""

import functools
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeVar

import numpy as np

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Outline, Point, box, disc
from scenes import chips, parts
from scenes.circuit import lettering
from scenes.parts import BOARD_TOP, PIN_PITCH, SILKSCREEN

Item = TypeVar("Item")
HEADER_PITCH, HEADER_TOP = 1.25 * PIN_PITCH, BOARD_TOP + 1.8
NET_NAME_HEIGHT, LONGEST_NET_NAME = 1.9, 17.0
CHIP_END = 11.5  # the room at the ends of a chip for its capacitor and its name
RESISTOR_PITCH = 4.6
LANE_PITCH, MOST_TRACKS, BEND, LEAD = 1.3, 24, 2.0, 1.8
TRACK = Material("2a7449", gloss=0.6)
GOLD = Material("d8b765", gloss=0.7, metal=0.6)


class Block(NamedTuple):
    """A part that stands up from the board, for when it is seen from the side."""

    outline: Outline
    top: float
    sides: Material
    bottom: float = BOARD_TOP

    @property
    def is_round(self) -> bool:
        return self.outline.radius == self.outline.half_width

    def moved(self, x: float, y: float) -> "Block":
        return self._replace(outline=self.outline._replace(x=self.outline.x + x, y=self.outline.y + y))


class Package(NamedTuple):
    name: str
    kind: str
    pins: int

    @property
    def body(self) -> Outline:
        """As it lies across."""
        return chips.body_of(0, 0, self.pins)

    @property
    def length(self) -> float:
        return 2 * self.body.half_width + CHIP_END


def spaced(count: int, pitch: float) -> list[float]:
    return [(index - (count - 1) / 2) * pitch for index in range(count)]


class Column(ABC):
    """Parts in a line, measured from the middle of it."""

    @property
    @abstractmethod
    def size(self) -> Point: ...

    @property
    @abstractmethod
    def pins(self) -> Sequence[float]:
        """The y of each place where a track can meet it."""

    @abstractmethod
    def draw(self, art: Artwork) -> None: ...

    def blocks(self) -> Iterator[Block]:
        yield from ()


@dataclass(frozen=True)
class Header(Column):
    nets: tuple[str, ...]

    @functools.cached_property
    def size(self) -> Point:
        longest = max(lettering.width_of(net, NET_NAME_HEIGHT) for net in self.nets)
        return min(longest, LONGEST_NET_NAME) + HEADER_PITCH + 2, len(self.nets) * HEADER_PITCH

    @property
    def pins(self) -> Sequence[float]:
        return spaced(len(self.nets), HEADER_PITCH)

    @property
    def _strip(self) -> Outline:
        return box((self.size[0] - HEADER_PITCH) / 2, 0, HEADER_PITCH, self.size[1])

    def draw(self, art: Artwork) -> None:
        x = self._strip.x
        art.add(box(x, 0, HEADER_PITCH + 1.3, self.size[1] + 1.3, 0.4, edge=0.22), SILKSCREEN)
        for net, y in zip(self.nets, self.pins, strict=True):
            art.add(box(x, y, HEADER_PITCH, HEADER_PITCH, 0.6), parts.EPOXY, HEADER_TOP, 0.5)
            art.add(box(x, y, 1.15, 1.15, 0.15), GOLD, HEADER_TOP + 1.2, 0.45)
            lettering.label_before(art, x - HEADER_PITCH / 2 - 1.4, y, net, NET_NAME_HEIGHT, LONGEST_NET_NAME)

    def blocks(self) -> Iterator[Block]:
        yield Block(self._strip, HEADER_TOP, parts.EPOXY)
        for y in self.pins:
            yield Block(box(self._strip.x, y, 0.7, 0.7), HEADER_TOP + 4, GOLD)


@dataclass(frozen=True)
class Chips(Column):
    packages: tuple[Package, ...]

    @functools.cached_property
    def size(self) -> Point:
        widest = max(2 * package.body.half_height for package in self.packages)
        return widest + 6.2, sum(package.length for package in self.packages)

    def _places(self) -> Iterator[tuple[Package, float]]:
        """Yield each package with the y of its middle."""
        y = -self.size[1] / 2
        for package in self.packages:
            yield package, y + package.length / 2
            y += package.length

    @functools.cached_property
    def pins(self) -> Sequence[float]:
        return [y + pin for package, y in self._places() for pin in chips.pin_places(package.body, package.pins)]

    def draw(self, art: Artwork) -> None:
        for package, y in self._places():
            end = package.body.half_width
            with art.placed(0, y, math.pi / 2):
                chips.chip(art, 0, 0, package.pins, "")
                lettering.label(
                    art, 0.7, 0, package.kind, 1.2 + package.body.half_height / 4, 2 * end - 5, parts.CHIP_PRINT
                )
                parts.ceramic_capacitor(art, -end - 3, 0)
            lettering.label(art, 0, y + end + 3.1, package.name, 1.8, self.size[0])

    def blocks(self) -> Iterator[Block]:
        for package, y in self._places():
            width, length = 2 * package.body.half_height, 2 * package.body.half_width
            yield Block(box(0, y, width + 4.2, length + 0.6), chips.SOCKET_TOP, parts.BLACK)
            yield Block(box(0, y, width, length), chips.CHIP_TOP, parts.EPOXY)


@dataclass(frozen=True)
class _Evenly(Column):
    """So many parts of one kind."""

    width: ClassVar[float] = 0
    count: int
    pitch: float

    @property
    def size(self) -> Point:
        return self.width, self.count * self.pitch

    @property
    def pins(self) -> Sequence[float]:
        return spaced(self.count, self.pitch)


class Resistors(_Evenly):
    width = 10.2

    def draw(self, art: Artwork) -> None:
        for y in self.pins:
            parts.resistor(art, 0, y, (2, 2, 1))


class Vias(_Evenly):
    """Where the tracks go through the board, to reach the displays from behind."""

    def draw(self, art: Artwork) -> None:
        for y in self.pins:
            parts.pad(art, 0, y, 1.6)
            art.add(disc(0, y, 0.6), parts.BLACK)


def _shared_out(items: Sequence[Item], length: float, reach: float) -> list[tuple[Item, ...]]:
    """Share items of one `length` evenly among as few columns as will keep within `reach`."""
    count = math.ceil(len(items) / max(reach // length, 1))
    ends = [math.ceil(len(items) * column / count) for column in range(1, count + 1)]
    return [tuple(items[start:end]) for start, end in itertools.pairwise([0, *ends])]


def headers_for(nets: Sequence[str], reach: float) -> list[Column]:
    return [Header(names) for names in _shared_out(nets, HEADER_PITCH, reach)]


def columns_for(
    source: Sequence[Column], packages: Sequence[Package], resistors: int, reach: float
) -> tuple[Column, ...]:
    """Return the columns for these parts, none longer than `reach` unless one part is."""
    columns = list(source)
    longest = max((package.length for package in packages), default=1)
    columns += [Chips(some) for some in _shared_out(packages, longest, reach)]
    if columns and resistors:
        count = min(resistors, MOST_TRACKS, int(reach // RESISTOR_PITCH))
        columns.append(Resistors(count, min(reach / count, 2 * RESISTOR_PITCH)))
    elif columns and columns[-1].pins:
        count = min(len(columns[-1].pins), MOST_TRACKS)
        columns.append(Vias(count, min(reach / count, 1.5 * HEADER_PITCH)))
    return tuple(columns)


def _joins(left: Column, right: Column) -> list[Point]:
    """Return the y of both ends of each track between two columns. Those that run the same way do not cross."""
    if isinstance(right, Header):  # whose names are in the way
        return []
    count = min(len(left.pins), len(right.pins), MOST_TRACKS)
    starts, ends = (column.pins[(len(column.pins) - count) // 2 :][:count] for column in (left, right))
    return list(zip(starts, ends, strict=True))


def _lanes(joins: Sequence[Point]) -> list[int]:
    """Return for each track the lane in which it runs along the gap. It keeps outside any that are in its way."""
    lanes = [0] * len(joins)
    for way in (1, -1):
        order = range(len(joins))[::-way]
        for ahead, track in itertools.pairwise(order):
            if way * (joins[track][1] - joins[ahead][0]) > -BEND and way * (joins[track][1] - joins[track][0]) > 0:
                lanes[track] = lanes[ahead] + 1
    return lanes


def _gap(left: Column, right: Column) -> float:
    return 2 * (BEND + LEAD) + LANE_PITCH * max(_lanes(_joins(left, right)), default=0)


@dataclass(frozen=True)
class Electronics:
    columns: tuple[Column, ...]

    @functools.cached_property
    def _middles(self) -> list[float]:
        gaps = [0, *itertools.starmap(_gap, itertools.pairwise(self.columns))]
        widths = np.array([column.size[0] for column in self.columns])
        return (np.cumsum(widths + gaps[: len(widths)]) - widths / 2).tolist()

    @property
    def size(self) -> Point:
        if not self.columns:
            return 0, 0
        return self._middles[-1] + self.columns[-1].size[0] / 2, max(column.size[1] for column in self.columns)

    def draw(self, art: Artwork) -> None:
        placed = list(zip(self.columns, self._middles, strict=True))
        for (left, left_x), (right, right_x) in itertools.pairwise(placed):
            _tracks(art, _joins(left, right), left_x + left.size[0] / 2, right_x - right.size[0] / 2)
        for column, x in placed:
            with art.placed(x, 0):
                column.draw(art)

    def blocks(self) -> Iterator[Block]:
        for column, x in zip(self.columns, self._middles, strict=True):
            for block in column.blocks():
                yield block.moved(x, 0)


def _tracks(art: Artwork, joins: Sequence[Point], left: float, right: float) -> None:
    for (start, end), lane in zip(joins, _lanes(joins), strict=True):
        x = left + BEND + LEAD + lane * LANE_PITCH
        bend = min(abs(end - start) / 2, BEND)
        step = math.copysign(bend, end - start)
        path = [(left - 1.5, start), (x - bend, start), (x, start + step), (x, end - step), (x + bend, end)]
        art.wire([*dict.fromkeys(path), (right + 0.3, end)], 0.7, TRACK, BOARD_TOP + 0.08, 0.2)
