"""What a wiring file says, once it has been checked. docs/circuit.md has the file's format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from machines.formats.toml_table import Rgb

DIGITS, MATRIX, CUBE, HUB75 = SHAPES = "digits", "matrix", "cube", "hub75"
PROPELLER, VOLUME = SPINS = "propeller", "volume"
COLOURS = ("red", "green", "amber", "yellow", "blue", "white")
ARCS_PER_TURN = 360


class Line(NamedTuple):
    """A column or a row. It conducts while its net has this level."""

    net: int
    level: int


class Spin(NamedTuple):
    """How a display turns. Arc 0 begins at the index pulse.

    A PROPELLER is an arm that then points up, with its LEDs in order from the hub outwards. A VOLUME is an upright
    matrix that then faces the viewer.
    """

    kind: str
    clockwise: bool  # for a propeller as seen from the front, and for a volume from above
    axis_at_left: bool  # of a volume; otherwise the axis is in its middle
    rpm: float
    index_net: int | None  # which falls once in each turn


@dataclass(frozen=True)
class DisplayPlan:
    """The columns and the rows are as in the file.

    Those of a HUB75 panel are its addresses, and then a row for each of its six data lines and each x, with x counting
    fastest. The machine's `Display` can `arrange` them as `[x][y][colour]`.
    """

    name: str
    shape: str
    columns: Sequence[Line]
    rows: Sequence[Line]
    colour: str | Rgb  # one of COLOURS, or in sRGB. A HUB75 panel has its own three
    size: tuple[int, int]  # LEDs across and down; for a cube, those of one layer, whose first row is at the back
    column_storage_s: float = 0
    row_storage_s: float = 0
    shades: bool = False  # whether its LEDs are meant to differ in brightness
    spin: Spin | None = None  # a display that spins is the circuit's only one


@dataclass(frozen=True)
class ChipPlan:
    name: str  # or "" for the electronics of a panel, which are not seen on the board
    kind: str  # as in the file
    count: int  # in a chain
    pins: int  # on the package of each
    inputs: Sequence[int]  # nets, in the order of the kind's own list
    outputs: Mapping[str, int]  # nets in a run, by what follows the chip's name and a dot


@dataclass(frozen=True)
class Plan:
    title: str
    source_name: str  # the file that works the pins, without its folder
    displays: Sequence[DisplayPlan]
    chips: Sequence[ChipPlan]  # each after those that feed it
    source_nets: Mapping[str, int]  # those that the source works, by their names in the file
