"""The parts that a visitor works or hears: buttons, trimmers and a buzzer. They lie in a grid, each beside its print.

Lengths are in millimetres at a scale of 1. On a large board the parts are enlarged, so that their print can be read.
"""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from engine.render.artwork import Artwork, Material
from engine.render.outlines import Outline, Point, box, disc
from machines.circuit.plan import Plan
from scenes import parts
from scenes.circuit import lettering
from scenes.circuit.electronics import Block
from scenes.circuit.host_keys import host_keys
from scenes.parts import BOARD_TOP, SILKSCREEN

SIDE, CAP = 10.0, 7.0  # of a part, and of a button's cap
BEFORE_PRINT, AFTER_PRINT, ROW_PITCH = 3.2, 5.0, 14.0
ASLANT_SCALE, ASLANT_ROW_PITCH = 1.25, 19.0  # for a board that is seen from the side, where a row hides the next
HEADING_HEIGHT, LABEL_HEIGHT, LINE_PITCH, LONGEST_PRINT = 3.2, 3.0, 5.2, 48.0
BODY_TOP, CAP_TOP, PRESSED_CAP_TOP = BOARD_TOP + 3, BOARD_TOP + 7, BOARD_TOP + 3.8
TRIMMER_TOP, BUZZER_TOP = BOARD_TOP + 3.5, BOARD_TOP + 5
PLATE = Material("85888c", gloss=0.45, metal=0.7)
CAP_PLASTIC, PRESSED_CAP_PLASTIC = Material("d8d2bf", gloss=0.4), Material("8f8a7c", gloss=0.4)
TRIMMER_PLASTIC, ROTOR_PLASTIC = Material("2358b4", gloss=0.45), Material("d5d3c8", gloss=0.3)
BUZZER_PLASTIC, HOLE = Material("35353a", gloss=0.5), Material("020202", gloss=0)


def cap_of(scale: float, pressed: bool) -> Block:
    """Return the part of a button that moves."""
    outline = disc(0, 0, CAP * scale)
    return Block(outline, PRESSED_CAP_TOP, PRESSED_CAP_PLASTIC) if pressed else Block(outline, CAP_TOP, CAP_PLASTIC)


@dataclass(frozen=True)
class Control(ABC):
    """A part that is measured from its own middle."""

    heading: str
    label: str

    @property
    def lines(self) -> list[tuple[str, float]]:
        """The words of its print, each with their height."""
        lines = (self.heading, HEADING_HEIGHT), (self.label, LABEL_HEIGHT)
        return [lettering.fitted(words, height, LONGEST_PRINT, smallest=0.8) for words, height in lines if words]

    @property
    def width(self) -> float:
        return SIDE + BEFORE_PRINT + max((lettering.width_of(*line) for line in self.lines), default=0)

    @abstractmethod
    def draw(self, art: Artwork, scale: float, pressed: bool) -> None: ...

    @abstractmethod
    def blocks(self, scale: float) -> Iterator[Block]:
        """Yield those that never move."""


@dataclass(frozen=True)
class PushButton(Control):
    key: str

    def draw(self, art: Artwork, scale: float, pressed: bool) -> None:
        side = SIDE * scale
        for x, y, _ in box(0, 0, 0.5 * side, 1.08 * side).corners(0):
            parts.pad(art, x, y, 1.5 * scale)
        art.add(box(0, 0, side, side, 0.6), parts.BLACK, BODY_TOP - 0.2, 0.3)
        art.add(box(0, 0, 0.94 * side, 0.94 * side, 0.6), PLATE, BODY_TOP, 0.2)
        for x, y, _ in box(0, 0, 0.72 * side, 0.72 * side).corners(0):
            art.add(disc(x, y, 1.3 * scale), parts.BLACK, BODY_TOP + 0.4, 0.4)
        art.add(disc(0, 0, (CAP + 0.8) * scale), parts.BLACK)
        cap = cap_of(scale, pressed)
        art.add(cap.outline, cap.sides, cap.top, 0.9, hollow=0.13)

    def blocks(self, scale: float) -> Iterator[Block]:
        yield Block(box(0, 0, SIDE * scale, SIDE * scale), BODY_TOP, parts.EPOXY)


class Trimmer(Control):
    def draw(self, art: Artwork, scale: float, pressed: bool) -> None:
        side = 0.86 * SIDE * scale
        art.add(box(0, 0, side + 1.4, side + 1.4, 0.4, edge=0.22), SILKSCREEN)
        art.add(box(0, 0, side, side, 0.4), TRIMMER_PLASTIC, TRIMMER_TOP, 0.4)
        for mark in range(-3, 4):
            with art.placed(0, 0, mark * math.tau / 8):
                art.add(box(0, -0.41 * side, 0.03 * side, 0.08 * side), SILKSCREEN)
        art.add(disc(0, 0, 0.64 * side), ROTOR_PLASTIC, TRIMMER_TOP + 0.8, 0.4)
        for angle in (0.5, 0.5 + math.pi / 2):
            art.add(Outline(0, 0, 0.22 * side, 0.04 * side, angle), Material("4a4944"), TRIMMER_TOP + 0.3)

    def blocks(self, scale: float) -> Iterator[Block]:
        side = 0.86 * SIDE * scale
        yield Block(box(0, 0, side, side), TRIMMER_TOP, TRIMMER_PLASTIC)


class Buzzer(Control):
    def draw(self, art: Artwork, scale: float, pressed: bool) -> None:
        side = SIDE * scale
        art.add(disc(0, 0, side + 1.6, edge=0.22), SILKSCREEN)
        art.add(disc(0, 0, side), BUZZER_PLASTIC, BUZZER_TOP, 0.7)
        art.add(disc(0, 0, 0.2 * side), HOLE, BUZZER_TOP - 1)
        art.text(0.28 * side, -0.1 * side, "+", 0.2 * side, parts.CHIP_PRINT)

    def blocks(self, scale: float) -> Iterator[Block]:
        yield Block(disc(0, 0, SIDE * scale), BUZZER_TOP, BUZZER_PLASTIC)
        yield Block(disc(0, 0, 0.2 * SIDE * scale), BUZZER_TOP + 0.1, HOLE)


def controls_of(plan: Plan) -> tuple[Control, ...]:
    controls: list[Control] = []
    for button, name in zip(plan.buttons, host_keys(plan).values(), strict=True):
        heading = button.key if name == button.key.lower() else f"[{name.upper()}] {button.key}"
        controls.append(PushButton(heading, button.label, button.key))
    controls += [Trimmer(f"A{trimmer.channel}", trimmer.label) for trimmer in plan.potentiometers]
    if plan.speaker:
        controls.append(Buzzer("", ""))
    return tuple(controls)


@dataclass(frozen=True)
class Controls:
    """A grid that is filled row by row, and measured from its middle."""

    controls: tuple[Control, ...] = ()
    across: int = 1
    scale: float = 1
    row_pitch: float = ROW_PITCH

    @functools.cached_property
    def _widths(self) -> list[float]:
        columns = [self.controls[column :: self.across] for column in range(self.across)]
        return [self.scale * (max(control.width for control in column) + AFTER_PRINT) for column in columns]

    @property
    def size(self) -> Point:
        if not self.controls:
            return 0, 0
        rows = math.ceil(len(self.controls) / self.across)
        return sum(self._widths) - AFTER_PRINT * self.scale, ((rows - 1) * self.row_pitch + ROW_PITCH) * self.scale

    def _places(self) -> Iterator[tuple[Control, float, float]]:
        width, height = self.size
        for number, control in enumerate(self.controls):
            row, column = divmod(number, self.across)
            x = sum(self._widths[:column]) + SIDE * self.scale / 2
            yield control, x - width / 2, (row * self.row_pitch + ROW_PITCH / 2) * self.scale - height / 2

    @property
    def keys(self) -> dict[str, Outline]:
        side = (SIDE + 1) * self.scale
        return {part.key: box(x, y, side, side) for part, x, y in self._places() if isinstance(part, PushButton)}

    def draw(self, art: Artwork, pressed: bool) -> None:
        for control, x, y in self._places():
            with art.placed(x, y):
                control.draw(art, self.scale, pressed)
                for number, (words, height) in enumerate(control.lines):
                    down = (number - (len(control.lines) - 1) / 2) * LINE_PITCH
                    start = SIDE / 2 + BEFORE_PRINT
                    lettering.label_after(art, start * self.scale, down * self.scale, words, height * self.scale)

    def blocks(self) -> Iterator[Block]:
        for control, x, y in self._places():
            for block in control.blocks(self.scale):
                yield block.moved(x, y)


def grids_for(controls: tuple[Control, ...], scale: float, aslant: bool) -> list[Controls]:
    """Return the grids that are worth trying: for each number of rows, the narrowest."""
    counts = {math.ceil(len(controls) / rows) for rows in range(1, len(controls) + 1)}
    spacing = (scale * ASLANT_SCALE, ASLANT_ROW_PITCH) if aslant else (scale, ROW_PITCH)
    return [Controls(controls, across, *spacing) for across in sorted(counts)] or [Controls()]
