"""The TEC-1's scene: its two boards, and its keys on the host's keyboard."""

from collections.abc import Mapping, Sequence

from engine.render.compositor import Look
from engine.render.outlines import Outline, Point
from scenes.single_board import HEX_BINDINGS, SingleBoardScene
from scenes.tec1 import boards, players

MAGIC_KEYS = ("6AE", "59D", "48C")  # as the cells lie

BINDINGS = {
    **HEX_BINDINGS,
    **dict.fromkeys(("-", "[-]"), "-"),
    **dict.fromkeys(("left shift", "right shift"), "SHIFT"),
    "backspace": "RESET",
}
GAME_BINDINGS: dict[str, dict[str, str]] = {
    "magic-square": {f"[{digit}]": key for digit, key in zip("789456123", "".join(MAGIC_KEYS), strict=True)},
    "hunt-the-fox": {"left": "-", "right": "5", "up": "2", "down": "0"},
}
INSTRUCTIONS = [
    ("0-9  {a-f},  {+}  {-}", "The board's keys 0 to F, + and -; or click them"),
    ("Enter or {g}", "GO: run from the address shown"),
    ("Tab", "AD: change between address and data"),
    ("Shift", "SHIFT"),
    ("Backspace", "RESET: back to the monitor, with RAM kept"),
]
GAME_INSTRUCTIONS: dict[str, list[tuple[str, str]]] = {
    "magic-square": [
        ("6 {a} {e} / 5 9 {d} / 4 8 {c}", "Flip cells, until the border is lit and the centre dark"),
        ("Numeric keypad", "The same nine keys; or click a cell"),
        ("Gamepad", "Move the ring to a cell, and press A"),
        ("Enter", "Deal again"),
    ],
    "hunt-the-fox": [
        ("Arrows, gamepad,  {-} 5 2 0", "Move the hounds. Hot and a rising tone mean nearer"),
        ("Enter", "Start another hunt"),
    ],
}


class Tec1Scene(SingleBoardScene):
    look = Look(room=0.42, glare=0.30, spill=7.0)
    wide = boards.WIDE
    tall = boards.TALL
    keys = boards.KEYS
    details = ("digits", "matrix")
    players = {"magic-square": players.solve_magic_square, "hunt-the-fox": players.hunt_the_fox}  # noqa: RUF012
    gain = 20.0  # so that a row in eight looks fully lit

    @property
    def bindings(self) -> Mapping[str, str]:
        return BINDINGS | GAME_BINDINGS.get(self.machine.program, {})

    @property
    def instructions(self) -> Sequence[tuple[str, str]]:
        return GAME_INSTRUCTIONS.get(self.machine.program, []) + INSTRUCTIONS

    def _lens(self, x: int, y: int) -> Outline:
        return self.layout.leds[8 * len(boards.DIGITS) + 8 * x + y]

    def pad_targets(self) -> dict[str, Point]:
        if self.machine.program == "hunt-the-fox":
            return {}
        if self.machine.program != "magic-square":
            return super().pad_targets()
        # A cell is two LEDs square, and one LED from the next.
        cells = {key: self._lens(3 * x, 7 - 3 * y) for y, row in enumerate(MAGIC_KEYS) for x, key in enumerate(row)}
        half = boards.MATRIX_PITCH / 2
        middle_first = sorted(cells.items(), key=lambda item: item[0] != "9")
        return {key: self.view.share_of(lens._replace(x=lens.x + half, y=lens.y + half)) for key, lens in middle_first}

    def key_at(self, point: Point) -> str | None:
        x, y = self.view.point_at(point)
        left, top = self._lens(0, 7)[:2]
        column, row = (((place - first) / boards.MATRIX_PITCH + 1) // 3 for place, first in ((x, left), (y, top)))
        if self.machine.program == "magic-square" and 0 <= column < 3 and 0 <= row < 3:
            return MAGIC_KEYS[int(row)][int(column)]
        return super().key_at(point)
