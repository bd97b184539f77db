"""Times a program's interrupt on the emulator, and says how fast the panel may then spin."""

import numpy as np

from machines.asm.image import Image
from machines.core.arrays import Floats
from machines.core.machine import Machine
from machines.theta import board
from machines.theta.rotor import ARCS_PER_DEGREE

CYCLE_RPMS = 8_000_000  # two degrees last this many cycles at 1 RPM
SCAN_CYCLES = 1470  # panel.inc's refresh of every column, and once more the one that was interrupted
SET_UP_CYCLES, STEP_CYCLES = 50_000, 2_000


def slot_cycles(machine: Machine, program: Image) -> Floats:
    """Turn a spare machine's disc by hand, waiting at each edge until its interrupt has returned."""

    def run(degree: int, cycles: int) -> None:
        deadline = machine.cycles + cycles
        machine.board.panel.count = 0
        board.run(machine.board, deadline, np.array([float(deadline)]), np.array([degree * ARCS_PER_DEGREE]), 0)
        machine.check()

    assert machine.processor
    machine.processor.load([], [program])
    machine.start(program.entry)
    run(359, SET_UP_CYCLES)
    totals = [0]
    for degree in range(0, 360, 2):
        run(degree, STEP_CYCLES)
        run(degree + 1, 1)
        while machine.board.cpu.handler_depth:
            run(degree + 1, STEP_CYCLES)
        totals.append(machine.board.cpu.handler_cycles)
    return np.diff(totals).astype(float)


def safe_rpm(worst_cycles: float) -> int:
    """Return the highest speed, in tens, at which the worst wedge is both drawn and shown whole before the next."""
    return int(CYCLE_RPMS / (worst_cycles + SCAN_CYCLES)) // 10 * 10


def cycles_to_spare(rpm: float) -> float:
    return CYCLE_RPMS / rpm - SCAN_CYCLES
