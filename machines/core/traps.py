"""Breakpoints and watchpoints, as a board's kernel meets them.

While none is armed, the processor runs to its deadline in one go. Otherwise it runs an instruction at a time, and
the first hit is noted; `Debugger` then goes back to it.
"""

from typing import Annotated

import numpy as np

from machines.core.bus import Board
from machines.jit.kernel import Array, Record, kernel

NO_HIT, BREAK, WATCH = range(3)
MOST_WATCHES = 16
NOT_BEGUN = -1


class Traps(Record):
    armed: int
    stepping: int  # every instruction is a breakpoint
    after: int  # the cycle at which the last stop was, and where no breakpoint counts
    hit: int
    hit_cycle: int
    hit_address: int
    hit_pc: int
    step_cycle: int  # when the present step began
    last_pc: int
    watch_count: int
    watches: Annotated[Array, np.uint16, MOST_WATCHES]
    breaks: Annotated[Array, np.uint8, 0x10000]
    written: Annotated[Array, np.uint8, 0x10000]


@kernel
def note_write(board: Board, address: int) -> None:
    board.traps.written[address] = 1


@kernel
def next_stop(board: Board, deadline: int) -> int:
    traps, cpu = board.traps, board.cpu
    if not traps.armed:
        return deadline
    traps.step_cycle, traps.last_pc, cpu.instruction_pc = cpu.cycles, cpu.instruction_pc, NOT_BEGUN
    return cpu.cycles + 1


@kernel
def spring(traps: Traps, kind: int, cycle: int, address: int, pc: int) -> None:
    if traps.armed:
        traps.armed, traps.hit, traps.hit_cycle, traps.hit_address, traps.hit_pc = 0, kind, cycle, address, pc


@kernel
def check_traps(board: Board) -> None:
    """After a step, which may have been an interrupt or a wait rather than an instruction."""
    traps, cpu = board.traps, board.cpu
    if traps.armed:
        pc = cpu.instruction_pc
        if pc == NOT_BEGUN:
            cpu.instruction_pc = traps.last_pc
        elif (traps.stepping or traps.breaks[pc & 0xFFFF]) and traps.step_cycle > traps.after:
            spring(traps, BREAK, traps.step_cycle, pc, pc)
        for index in range(traps.watch_count):
            if traps.written[traps.watches[index]]:
                spring(traps, WATCH, cpu.cycles, traps.watches[index], cpu.instruction_pc)
