"""The Drawing Processor's state, and what can stop it."""

from typing import Annotated

import numpy as np

from machines.asm.cube_table import REGISTERS
from machines.core.light import DriveLog
from machines.core.traps import Traps
from machines.jit.kernel import PRESENT, TRANSIENT, Array, Bit, Byte, Now, Record, Within, Word, kernel

SIDE = 5
CYCLES_A_SECOND = 2_000_000  # a PIC at 8 MHz takes four clocks for each
STACK = 0xFF00  # the address of the user stack
STACK_DEPTH, RETURN_DEPTH = 33, 16
NEVER = 1 << 62

RUNNING, SHOWING, SYNCING, HALTED = range(4)
BAD_COORDINATE, BAD_CHARACTER, BAD_OPCODE, STACK_FULL, STACK_EMPTY, RETURNS_FULL, RETURNS_EMPTY = range(4, 11)


class Processor(Record):
    cycles: Now  # since power-on
    ready_at: int  # when the instruction in hand is done
    status: Annotated[int, Within(RUNNING, RETURNS_EMPTY)]
    culprit: Word  # the register or value behind a fault
    pc: Word
    instruction_pc: Word
    registers: Annotated[Array, np.int64, 8, Within(0, 0xFF)]
    zero: Bit
    carry: Bit
    mode: Byte  # the opcode that set it
    depth: Annotated[int, Within(0, STACK_DEPTH)]  # of the user stack, which lies in memory at STACK
    return_depth: Annotated[int, Within(0, RETURN_DEPTH)]
    returns: Annotated[Array, np.int64, RETURN_DEPTH, Within(0, 0xFFFF)]
    timer_ends: int
    hold_ends: int
    random: Annotated[int, Within(0, 0xFFFFFFFF)]


class CubeState(Record):
    cpu: Processor
    seed: int
    forth_order: Bit
    switch_down: Bit
    layer: Annotated[int, Within(0, SIDE - 1)]  # the next to be lit
    layer_due: Annotated[float, PRESENT]
    layer_cycles: Annotated[float, Within(1e3, 1e6)]
    drawing: Annotated[Array, np.uint8, (SIDE, SIDE, SIDE), Within(0, 1)]  # [x, y, z]
    spare: Annotated[Array, np.uint8, (SIDE, SIDE, SIDE), TRANSIENT]
    # For each layer, the LEDs that are being shown. The one at x and z is bit 5x + z.
    shown: Annotated[Array, np.int64, SIDE, Within(0, 2 ** (SIDE * SIDE) - 1)]
    memory: Annotated[Array, np.uint8, 0x10000]
    cube: DriveLog
    signals: DriveLog
    traps: Annotated[Traps, TRANSIENT]


@kernel
def stop(cpu: Processor, status: int, culprit: int) -> None:
    if cpu.status == RUNNING:
        cpu.status, cpu.culprit = status, culprit


@kernel
def timer(cpu: Processor) -> int:
    """Return the seconds that are left on the timer, rounded up."""
    return max(cpu.timer_ends - cpu.cycles + CYCLES_A_SECOND - 1, 0) // CYCLES_A_SECOND


def fault(cpu: Processor) -> tuple[int, str] | None:
    """Return the address and cause of the processor's fault, if it has one."""
    register = cpu.culprit % len(REGISTERS)
    cause = {
        BAD_COORDINATE: f"{REGISTERS[register]} is {cpu.registers[register]}, but a coordinate must be 0 to 4",
        BAD_CHARACTER: f"there is no character {cpu.culprit}; the font has 32 to 95",
        BAD_OPCODE: f"{cpu.culprit} is no instruction",
        STACK_FULL: f"the user stack overflows: it holds {STACK_DEPTH} entries",
        STACK_EMPTY: f"the user stack underflows: this needs {cpu.culprit} on it, and it has {cpu.depth}",
        RETURNS_FULL: f"the return stack overflows: subroutines nest {RETURN_DEPTH} deep",
        RETURNS_EMPTY: "the return stack underflows: this RET has no JSR",
    }.get(cpu.status)
    return (int(cpu.instruction_pc), cause) if cause else None
