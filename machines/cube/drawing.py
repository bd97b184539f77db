"""The instructions that work on the drawing buffer. X runs to the right, Y up, and Z to the back."""

import numpy as np

from machines.asm import cube_table as op
from machines.asm.cube_table import RX, RY, RZ
from machines.core import font
from machines.cube.state import BAD_CHARACTER, BAD_COORDINATE, SIDE, CubeState, Processor, stop
from machines.jit.kernel import kernel, shared_kernel

X, Y, Z = 1, 2, 4  # sets of axes
VOXEL_CYCLES, BUFFER_CYCLES = 30, 150  # guesses at the firmware's time for one voxel, and for all 16 bytes at once


@kernel
def in_range(cpu: Processor, axes: int) -> bool:
    """Return whether the coordinate registers of `axes` are inside the cube. If not, stop the processor."""
    for axis in range(3):
        if axes >> axis & 1 and cpu.registers[RX + axis] >= SIDE:
            stop(cpu, BAD_COORDINATE, RX + axis)
            return False
    return True


@kernel
def modify(board: CubeState, x: int, y: int, z: int) -> None:
    mode = board.cpu.mode
    board.drawing[x, y, z] = 1 - board.drawing[x, y, z] if mode == op.MINV else mode == op.MSET
    board.cpu.ready_at += VOXEL_CYCLES


@kernel
def span(cpu: Processor, register: int, whole: int) -> range:
    """Return the whole of an axis, or only the coordinate that is in its register."""
    return range(0 if whole else cpu.registers[register], SIDE if whole else cpu.registers[register] + 1)


@shared_kernel
def modify_across(board: CubeState, axes: int) -> None:
    """Modify a voxel, a line or a plane: all along `axes`, and on the others where the registers point."""
    cpu = board.cpu
    if in_range(cpu, ~axes):
        for x in span(cpu, RX, axes & X):
            for y in span(cpu, RY, axes & Y):
                for z in span(cpu, RZ, axes & Z):
                    modify(board, x, y, z)


@kernel
def draw_line(board: CubeState, steps: int, length: int) -> None:
    """Execute LINE. The steps along x, y and z are the three digits of `steps` in base 5."""
    if length == 0 or not in_range(board.cpu, X | Y | Z):
        return
    registers = board.cpu.registers
    for _ in range(length):
        modify(board, registers[RX], registers[RY], registers[RZ])
        registers[RX] = (registers[RX] + steps // 25) % SIDE
        registers[RY] = (registers[RY] + steps // 5) % SIDE
        registers[RZ] = (registers[RZ] + steps) % SIDE


@kernel
def draw_character(board: CubeState, character: int, upright: bool) -> None:
    cpu = board.cpu
    cpu.ready_at += SIDE * SIDE * VOXEL_CYCLES
    if not font.FIRST <= character <= font.LAST:
        stop(cpu, BAD_CHARACTER, character)
    elif in_range(cpu, Z if upright else Y):
        for x in range(SIDE):
            for up in range(SIDE):
                if font.GLYPHS[character - font.FIRST, x, up]:
                    board.drawing[x, up if upright else cpu.registers[RY], cpu.registers[RZ] if upright else up] = 1


@kernel
def draw(board: CubeState, opcode: int, first: int, second: int) -> None:
    cpu = board.cpu
    if opcode == op.TSTVOX:
        if in_range(cpu, X | Y | Z):
            cpu.zero = not board.drawing[cpu.registers[RX], cpu.registers[RY], cpu.registers[RZ]]
    elif opcode == op.LINE:
        draw_line(board, first, second)
    elif opcode >= op.CHY:
        character = cpu.registers[first & 7] if opcode >= op.CHYR else first
        draw_character(board, character, opcode == op.CHY or opcode == op.CHYR)
    elif opcode >= op.PLANEX:
        modify_across(board, (X | Y | Z) ^ 1 << opcode - op.PLANEX)
    else:
        modify_across(board, 1 << opcode - op.LINEX if opcode >= op.LINEX else 0)


@kernel
def transformed_voxel(board: CubeState, opcode: int, x: int, y: int, z: int) -> bool:
    """Return whether a voxel is lit after an instruction that works on the whole buffer."""
    if opcode <= op.INVALL:
        return opcode == op.SETALL or (opcode == op.INVALL and not board.drawing[x, y, z])
    if opcode == op.ROTATEX:  # the top goes to the front
        return board.drawing[x, SIDE - 1 - z, y] != 0
    # The shifts come in pairs, one pair for each axis. Only the coordinate along that axis moves.
    axis = (opcode - op.SHXL) // 2
    step = -1 if (opcode - op.SHXL) % 2 else 1
    x, y, z = x + step * (axis == 0), y + step * (axis == 1), z + step * (axis == 2)
    return min(x, y, z) >= 0 and max(x, y, z) < SIDE and board.drawing[x, y, z] != 0


@kernel
def transform(board: CubeState, opcode: int) -> None:
    board.cpu.ready_at += SIDE**3 * VOXEL_CYCLES if opcode == op.ROTATEX else BUFFER_CYCLES
    for x, y, z in np.ndindex(SIDE, SIDE, SIDE):
        board.spare[x, y, z] = transformed_voxel(board, opcode, x, y, z)
    for x, y, z in np.ndindex(SIDE, SIDE, SIDE):
        board.drawing[x, y, z] = board.spare[x, y, z]
