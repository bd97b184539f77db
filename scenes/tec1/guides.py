"""The guides of the TEC-1's two games."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from engine.render.outlines import Outline, Point, around
from engine.show.guide import Banner, Emphasis, GameGuide, Guidance, Mark, counted
from scenes.tec1 import boards, players

if TYPE_CHECKING:
    from engine.show.scene import Scene
    from scenes.tec1.scene import Tec1Scene

MAGIC_KEYS = "6AE59D48C"  # as the cells lie, row by row from the top left
CELL_PITCH = 3  # LEDs: a cell is two of them square, with one dark between it and the next
CELL_MARGIN = 5.2  # in millimetres, round the middles of a cell's LEDs
MOST_MOVES = 99  # at which the games stop counting
STEP_KEYS = {"-": (-1, 0), "5": (1, 0), "2": (0, -1), "0": (0, 1)}  # each with its step: to the right, and down


@functools.lru_cache(32)
def _box_round(*lenses: Outline) -> Outline:
    return around(np.array(lenses), CELL_MARGIN)


def _moves_in_words(moves: int) -> str:
    return f"{MOST_MOVES} moves or more" if moves == MOST_MOVES else counted(moves, "move")


class MagicSquareGuide(GameGuide):
    has_hints = True
    scene: "Tec1Scene"

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._hinted_board: int | None = None

    def _board(self, label: str) -> int:
        """Return three of the game's rows as nine bits, with the top left cell's highest."""
        cells = [self.read(label, row) >> CELL_PITCH * column & 1 for row in range(3) for column in range(3)]
        return int("".join(map(str, cells)), 2)

    def _cell(self, key: str) -> Outline:
        row, column = divmod(MAGIC_KEYS.index(key), 3)
        x, y = CELL_PITCH * column, 7 - CELL_PITCH * row
        return _box_round(self.scene.lens(x, y), self.scene.lens(x + 1, y - 1))

    def follow(self) -> None:
        super().follow()
        if self.readable and self._hinted_board != self._board("board"):
            self._hinted_board = None

    def ask_for_hint(self) -> None:
        if self.readable:
            self._hinted_board = self._board("board")

    def key_at(self, point: Point) -> str | None:
        """The dark LEDs between the cells count as part of the nearest cell."""
        reach = CELL_PITCH * boards.MATRIX_PITCH / 2
        place = self.scene.view.point_at(point)
        for key in MAGIC_KEYS:
            if self._cell(key)._replace(half_width=reach, half_height=reach).holds(place):
                return key
        return None

    def pad_targets(self) -> dict[str, Point]:
        middle_first = sorted(MAGIC_KEYS, key=lambda key: key != "9")
        return {key: self.scene.view.share_of(self._cell(key)) for key in middle_first}

    def game_guidance(self, pointer: Point | None) -> Guidance:
        board, moves = self._board("board"), self.read_decimal("moves")
        if board == players.MAGIC_SQUARE and moves:
            fewest = len(players.solution(self._board("dealt")))
            against = ", the fewest possible!" if moves == fewest else f". The fewest possible was {fewest}."
            return Guidance(banner=Banner("You did it!", f"Solved in {_moves_in_words(moves)}{against}", won=True))

        pointed = self.scene.key_at(pointer) if pointer else None
        flipped = players.FLIPS.get(pointed or "", 0)
        hinted = players.solution(board)[:1] if board == self._hinted_board else ()
        marks = []
        for place, key in enumerate(MAGIC_KEYS):
            of_key = of_cell = Emphasis.LIVE
            if key == pointed:
                of_key = Emphasis.POINTED
            if flipped >> (len(MAGIC_KEYS) - 1 - place) & 1:
                of_cell = Emphasis.POINTED
            if key in hinted:
                of_key = of_cell = Emphasis.HINTED
            marks.append(Mark(self.scene.key_corners(key), of_key))
            marks.append(Mark(self.scene.corners_of(self._cell(key)), of_cell, f"{{{key.lower()}}}"))
        return Guidance(marks, f"Hint: press {{{hinted[0].lower()}}}" if hinted else _moves_in_words(moves))


class FoxGuide(GameGuide):
    scene: "Tec1Scene"

    def _lens(self, column: int, row: int) -> Outline:
        """The game counts its rows from the top."""
        return self.scene.lens(column & 7, 7 - (row & 7))

    def key_at(self, point: Point) -> str | None:
        """A click on the 8x8, or just beside it, steps the way in which it lies furthest from the hounds."""
        place = self.scene.view.point_at(point)
        field = around(np.array([self._lens(0, 0), self._lens(7, 7)]), 1.5 * boards.MATRIX_PITCH)
        if not self.readable or not field.holds(place):
            return None
        hounds = self._lens(self.read("hounds"), self.read("hounds", 1))
        across, down = place[0] - hounds.x, place[1] - hounds.y
        if math.hypot(across, down) < boards.MATRIX_PITCH / 2:
            return None
        return max(STEP_KEYS, key=lambda key: STEP_KEYS[key][0] * across + STEP_KEYS[key][1] * down)

    def pad_targets(self) -> dict[str, Point]:
        return {}

    def game_guidance(self, pointer: Point | None) -> Guidance:
        moves, clue = self.read_decimal("moves"), self.read("latest_clue")
        if clue == self.constant("CAUGHT"):
            detail = f"It took {_moves_in_words(moves)}. The best so far is {self.read_decimal('best')}."
            return Guidance(banner=Banner("You caught the fox!", detail, won=True))
        pointed = self.scene.key_at(pointer) if pointer else None
        marks = [
            Mark(self.scene.key_corners(key), Emphasis.POINTED if key == pointed else Emphasis.LIVE, direction=step)
            for key, step in STEP_KEYS.items()
        ]
        if pointed in STEP_KEYS:
            column, row = self.read("hounds") + STEP_KEYS[pointed][0], self.read("hounds", 1) + STEP_KEYS[pointed][1]
            if 0 <= column < 8 and 0 <= row < 8:
                next_step = _box_round(self._lens(column, row))
                marks.append(Mark(self.scene.corners_of(next_step), Emphasis.POINTED))
        words = {"NEARER": "Hot: nearer", "FURTHER": "Cold: further away", "FENCED": "That is the edge"}
        status = next((words[label] for label in words if self.constant(label) == clue), "Take a step")
        return Guidance(marks, status)
