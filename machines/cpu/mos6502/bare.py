"""A 6502 with 64K of RAM and nothing else, for testing programs and the core itself."""

from typing import Annotated

import numpy as np

from machines.core import bus
from machines.core.signals import ignore_handler
from machines.cpu import flat_memory
from machines.cpu.mos6502 import core
from machines.cpu.mos6502.state import Mos6502
from machines.jit.kernel import Array, Record, entry, wire


class Bare6502(Record):
    cpu: Mos6502
    memory: Annotated[Array, np.uint8, 0x10000]


wire(bus.read_memory, Bare6502)(flat_memory.read)
wire(bus.write_memory, Bare6502)(flat_memory.write)
wire(bus.note_handler, Bare6502)(ignore_handler)


@wire(bus.begin_instruction, Bare6502)
def begin_instruction(board: Bare6502) -> None:
    """SYNC is not connected."""


@entry
def run(board: Bare6502, deadline: int) -> None:
    core.run(board, deadline)
