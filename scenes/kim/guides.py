"""The guide of the Micro-KIM's game."""

from typing import TYPE_CHECKING

from engine.render.outlines import Outline, Point, box
from engine.show.guide import Banner, Emphasis, GameGuide, Guidance, Mark, counted
from scenes.kim import boards

if TYPE_CHECKING:
    from scenes.kim.scene import KimScene

HOLES: dict[str, Outline] = {
    str(number): box(x, y, boards.DIGIT_HEIGHT, 1.45 * boards.DIGIT_HEIGHT)
    for number, (x, y) in enumerate(boards.DIGITS, 1)
}


class MolesGuide(GameGuide):
    scene: "KimScene"

    def key_at(self, point: Point) -> str | None:
        place = self.scene.view.point_at(point)
        return next((key for key, hole in HOLES.items() if hole.holds(place)), None)

    def pad_targets(self) -> dict[str, Point]:
        return {key: self.scene.view.share_of(hole) for key, hole in HOLES.items()}

    def game_guidance(self, pointer: Point | None) -> Guidance:
        score, lives = self.read_decimal("score"), self.read("lives")
        pointed = self.scene.key_at(pointer) if pointer else None
        marks = []
        for key, hole in HOLES.items():
            emphasis = Emphasis.POINTED if key == pointed else Emphasis.LIVE
            marks += [Mark(self.scene.key_corners(key), emphasis), Mark(self.scene.corners_of(hole), emphasis, key)]
        if self.read("waiting"):
            return Guidance(marks, banner=Banner("Ready?", "The moles come up in the six digits.", "Start"))
        if not lives:
            return Guidance(banner=Banner("Game over", f"You hit {counted(score, 'mole')}."))
        return Guidance(marks, f"{'1 life' if lives == 1 else f'{lives} lives'}, {counted(score, 'hit')}")
