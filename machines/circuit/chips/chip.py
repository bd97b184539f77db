"""What all chips have in common.

To add one, copy `hc574.py`. Declare its pins in a `ChipKind`, write its `react`, and add both to `catalogue.py`.

`react(chip, inputs, nets)` is called at the start, whenever an input has changed, and at the cycle `chip.due`.
`inputs` has a bit for each input, in the order of the kind's list, and `chip.before` has them as they were.
It sets the outputs, which are the nets from `chip.first_output` on, in the order of the kind's names.
"""

from collections.abc import Callable, Sequence
from typing import Annotated, NamedTuple

import numpy as np

from machines.circuit.nets import Nets, set_net
from machines.core.light import Lines
from machines.jit.kernel import TRANSIENT, Array, Record, kernel

LONGEST_CHAIN = 32
CELLS = 512
NOT_DUE = 1 << 62


class Input(NamedTuple):
    key: str  # in the wiring file
    usual: str = ""  # the net that it is tied to if the file names none. Without one, it must be named
    width: int = 1  # above 1, it is a list, lowest bit first. What the list leaves out is tied to GND


class ChipKind(NamedTuple):
    name: str
    pins: int  # on its package
    inputs: Sequence[Input]
    outputs: Callable[[int], list[str]]  # their names, for a chain of so many
    chains: bool = False  # whether it takes a `count`
    scans: bool = False  # whether it keeps a display lit with no help from its source


class Chip(Record):
    """One chip, or a chain of them."""

    kind: Annotated[int, TRANSIENT]
    count: Annotated[int, TRANSIENT]
    first_output: Annotated[int, TRANSIENT]
    before: Lines
    due: int
    position: int
    shifted: Annotated[Array, np.uint16, CELLS]
    stored: Annotated[Array, np.uint16, CELLS]


def numbered(count: int) -> list[str]:
    return [str(number) for number in range(count)]


@kernel
def rises(chip: Chip, inputs: int, pin: int) -> bool:
    return inputs & ~chip.before & pin != 0


@kernel
def shift(chip: Chip, bit: int, width: int) -> None:
    """Shift a bit into a chain of registers, each of which has `width` bits."""
    for link in range(chip.count):
        bits = chip.shifted[link] << 1 | bit
        chip.shifted[link] = bits & (1 << width) - 1
        bit = bits >> width & 1


@kernel
def pass_on(chip: Chip, nets: Nets, output: int, width: int) -> None:
    """Put a chain's last bit on its serial output. Do so while the clock is low, or the next chip takes it early."""
    set_net(nets, chip.first_output + output, chip.shifted[chip.count - 1] >> width - 1 & 1)
