"""Bus hooks for a board whose field `memory` holds all 64K as the processor would read it.

The masks change nothing, but spare numba its test for a negative index.
"""

from machines.core.bus import Board


def read(board: Board, address: int) -> int:
    return board.memory[address & 0xFFFF] & 0xFF


def write(board: Board, address: int, value: int) -> None:
    board.memory[address & 0xFFFF] = value
