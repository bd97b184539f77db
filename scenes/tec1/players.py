"""Players for the tour. Like a person, they see only the LEDs and touch only the keys."""

import functools
import operator
from collections.abc import Generator, Iterable
from itertools import combinations
from typing import TypeVar

import numpy as np

from machines.core.machine import Machine
from machines.instruments.meter import Meter

Result = TypeVar("Result")
Moves = Generator[float, Meter, Result]  # yields seconds to wait, and is sent what was seen meanwhile

GLANCE_S = 0.04
LIT = 0.03  # the duty above which an LED is taken to be on

# The cells that each key flips, and the goal: three rows of three bits, from the top left.
# fmt: off
FLIPS = {
    "6": 0b110_100_000, "A": 0b111_010_000, "E": 0b011_001_000,
    "5": 0b100_110_100, "9": 0b010_111_010, "D": 0b001_011_001,
    "4": 0b000_100_110, "8": 0b000_010_111, "C": 0b000_001_011,
}
# fmt: on
MAGIC_SQUARE = 0b111_101_111
STEPS = (("5", "-"), ("2", "0"))  # for x and y: the keys that raise and lower it


def tap(machine: Machine, keys: Iterable[str], pace_s: float) -> Moves[None]:
    for key in keys:
        machine.key_queue.press(key, machine.seconds, min(pace_s / 2, 0.16))
        yield pace_s


@functools.cache
def solution(board: int) -> tuple[str, ...]:
    """Return the one set of keys that turns `board` into the magic square."""
    sets = (keys for count in range(len(FLIPS) + 1) for keys in combinations(FLIPS, count))
    return next(
        keys for keys in sets if functools.reduce(operator.xor, map(FLIPS.__getitem__, keys), board) == MAGIC_SQUARE
    )


def read_board(seen: Meter) -> int:
    cells = seen.duty("matrix").T[::-3, ::3] > LIT
    return sum(1 << place for place, lit in enumerate(cells.flat[::-1]) if lit)


def solve_magic_square(machine: Machine, pace_s: float) -> Moves[None]:
    yield from tap(machine, solution(read_board((yield GLANCE_S))), pace_s)


def hunt_the_fox(machine: Machine, pace_s: float) -> Moves[None]:
    """Always step towards most of the places where the clues so far would let the fox be."""
    places = np.argwhere(np.ones((8, 8)))
    hounds = np.array(divmod(int((yield GLANCE_S).duty("matrix").argmax()), 8))
    for _ in range(64):
        places = places[(places != hounds).any(axis=1)]
        options = [(axis, sign) for axis in (0, 1) for sign in (1, -1)]
        axis, sign = max(options, key=lambda move: (move[1] * (places - hounds)[:, move[0]] > 0).sum())
        yield from tap(machine, [STEPS[axis][sign < 0]], pace_s)
        clue = (yield GLANCE_S).text
        if clue.startswith("En"):
            return
        places = places[(sign * (places - hounds)[:, axis] > 0) == clue.startswith("Hot")]
        hounds[axis] += sign
