"""Breakpoints and watchpoints, as a board's kernel meets them.

While none is armed, the processor runs to its deadline in one go. Otherwise it runs an instruction at a time, and
the first hit is noted; `Debugger` then goes back to it.

A board has a field `traps`, calls `note_write` from its `write_memory`, and runs its processor like this:

    while board.cpu.cycles < deadline:
        core.run(board, next_stop(board, deadline))
        check_traps(board)
"""

from typing import Annotated

import numpy as np

from machines.core.bus import Board
from machines.jit.kernel import Array, Record, kernel

NO_HIT, BREAK, WATCH = range(3)
MOST_WATCHES = 16
NOT_BEGUN = -1  # stays in `cpu.instruction_pc` through a step that runs no instruction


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
    """Return the cycle to run to: the deadline, or just one step ahead if a trap is armed."""
    traps, cpu = board.traps, board.cpu
    if not traps.armed:
        return deadline
    traps.step_cycle = cpu.cycles
    traps.last_pc = cpu.instruction_pc
    cpu.instruction_pc = NOT_BEGUN
    return cpu.cycles + 1


@kernel
def note_hit(traps: Traps, kind: int, cycle: int, address: int, pc: int) -> None:
    if traps.armed:
        traps.armed = 0  # only the first hit counts
        traps.hit = kind
        traps.hit_cycle = cycle
        traps.hit_address = address
        traps.hit_pc = pc


@kernel
def check_traps(board: Board) -> None:
    """Note any trap that the latest step hit. A step may be an interrupt or a wait rather than an instruction."""
    traps, cpu = board.traps, board.cpu
    if traps.armed:
        pc = cpu.instruction_pc
        if pc == NOT_BEGUN:
            cpu.instruction_pc = traps.last_pc
        elif (traps.stepping or traps.breaks[pc & 0xFFFF]) and traps.step_cycle > traps.after:
            note_hit(traps, BREAK, traps.step_cycle, pc, pc)
        for index in range(traps.watch_count):
            if traps.written[traps.watches[index]]:
                note_hit(traps, WATCH, cpu.cycles, traps.watches[index], cpu.instruction_pc)
