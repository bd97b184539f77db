"""What a wiring file says, once it has been checked. docs/circuit.md has the file's format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from machines.circuit.chips.catalogue import BY_NAME
from machines.core.light import MAX_LINES
from machines.formats.toml_table import Rgb

DIGITS, MATRIX, CUBE, HUB75 = SHAPES = "digits", "matrix", "cube", "hub75"
PROPELLER, VOLUME = SPINS = "propeller", "volume"
COLOURS = ("red", "green", "amber", "yellow", "blue", "white")
ARCS_PER_TURN = 360
MOST_IN_A_LAYER = 256  # of a cube
SERIAL_OUTPUT = "out"
Crossing = tuple[int, int]  # a column and a row


class Line(NamedTuple):
    """A column, a row or an input. It conducts, or counts as a 1, while its net has this level."""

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
    rpm: float | None  # if the file gives it
    pulse: Line | None  # the index, which has this level once in each turn


class Place(NamedTuple):
    x: int  # from the left
    y: int  # from the top of a matrix, or the back of a cube
    layer: int  # from the bottom


class Placing(NamedTuple):
    """Where the file's `layout` puts the LEDs. A crossing that has no place has no LED."""

    size: tuple[int, int, int]  # places in a line, lines in a layer, and layers
    places: Mapping[Crossing, Place]
    column_names: Sequence[str]  # of their nets
    row_names: Sequence[str]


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
    placing: Placing | None = None  # if its LEDs are not placed as its columns and rows are


@dataclass(frozen=True)
class ChipPlan:
    name: str  # or "" for the electronics of a panel, which are not seen on the board
    kind: str  # as in the file
    count: int  # in a chain
    pins: int  # on the package of each
    inputs: Sequence[Line]  # in the order of the kind's own list
    outputs: Mapping[str, int]  # nets in a run, by what follows the chip's name and a dot

    @property
    def parallel_outputs(self) -> list[int]:
        return [net for name, net in self.outputs.items() if name != SERIAL_OUTPUT]


class Button(NamedTuple):
    key: str  # its legend, in capitals. The host's key of that name presses it
    label: str  # what it does, or ""
    pin: Line  # the level to which it pulls the net


class Potentiometer(NamedTuple):
    channel: int  # of the converter: 0 for A0. Its dial is the setting a0
    label: str
    share: float | None  # of a whole turn at first, if the file gives that


@dataclass(frozen=True)
class Plan:
    title: str
    source_name: str  # the file that works the pins, without its folder
    displays: Sequence[DisplayPlan]
    chips: Sequence[ChipPlan]  # each after those that feed it
    source_nets: Mapping[str, int]  # those that the source works, by their names in the file
    has_processor: bool = False  # whether the source is an Arduino, and not a trace
    buttons: Sequence[Button] = ()
    potentiometers: Sequence[Potentiometer] = ()
    speaker: Line | None = None
    clock_hz: float | None = None  # of an Arduino, if the file gives it

    @property
    def spin(self) -> Spin | None:
        return self.displays[0].spin if self.displays else None

    @property
    def scans_by_itself(self) -> bool:
        return any(BY_NAME[chip.kind].scans for chip in self.chips)

    @property
    def signals(self) -> dict[str, int]:
        """The source's nets that the scope shows beside the displays' lines: the speaker first, and then the inputs."""
        inputs = {net for chip in self.chips for net, _ in chip.inputs}
        if self.spin and self.spin.pulse:
            inputs.add(self.spin.pulse.net)
        inputs.update(button.pin.net for button in self.buttons)
        signals = [("speaker", self.speaker.net)] if self.speaker else []
        signals += [(f"net {name}", net) for name, net in self.source_nets.items() if net in inputs]
        return dict(signals[:MAX_LINES])
