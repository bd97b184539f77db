"""The gallery: the machines and their programs, with the chosen one running beside them."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.show.pacing import Ticker
from engine.show.scene import Scene
from engine.ui.toolkit import DIM, TEXT, Area, Ui
from machines.core.machine import Machine
from machines.frontend.launch import Launch

MENU_WIDTH, CARD_HEIGHT, GAP = 400, 215, 8
DWELL_S = 0.15  # before a line's preview is started, so that it costs nothing to pass over it
TOUR_INSTRUCTIONS = [
    ("Left,  Right", "Skip to the stop before or after"),
    ("A key of the machine", "Take over, and play it yourself"),
    ("Drop a file", "Run a program of your own, here or anywhere"),
]


@dataclass(frozen=True)
class Exhibit:
    """With no launch, it is the tour."""

    heading: str
    about: str
    name: str
    summary: str
    launch: Launch | None


def exhibits(machines: Iterable[type[Machine]]) -> list[Exhibit]:
    about = "Five machines that make pictures by scanning faster than the eye"
    lines = [Exhibit("Tour", about, "tour", "How the trick works, in three minutes", None)]
    for kind in machines:
        lines += [
            Exhibit(kind.title, kind.summary, name, line, Launch(kind.name, name))
            for name, line in kind.programs.items()
        ]
        if kind.monitor:
            lines.append(
                Exhibit(kind.title, kind.summary, "monitor", "Key in a program of your own, in hex", Launch(kind.name))
            )
    return lines


class Gallery:
    """`open_scene` gives None for a machine that is not yet compiled."""

    def __init__(self, lines: list[Exhibit], open_scene: Callable[[Launch], Scene | None], poster: Launch) -> None:
        self._lines, self._open_scene, self._poster = lines, open_scene, poster
        self._headings = [line.heading for line in lines]
        self._index, self._moved_at = 0, 0.0
        self._previewed: int | None = None
        self._ticker = Ticker()
        self.preview: Scene | None = None

    @property
    def chosen(self) -> Exhibit:
        return self._lines[self._index]

    def _select(self, index: int) -> None:
        self._index, self._moved_at = index % len(self._lines), time.monotonic()

    def move(self, direction: str) -> None:
        if direction in ("up", "down"):
            self._select(self._index + (1 if direction == "down" else -1))
        elif direction in ("left", "right"):
            headings = list(dict.fromkeys(self._headings))
            place = headings.index(self.chosen.heading) + (1 if direction == "right" else -1)
            self._select(self._headings.index(headings[place % len(headings)]))

    def advance(self, elapsed_s: float) -> None:
        if self._previewed != self._index and time.monotonic() - self._moved_at > DWELL_S:
            self.preview = self._open_scene(self.chosen.launch or self._poster)
            self._previewed = self._index if self.preview else None
        if self.preview:
            self.preview.run(self._ticker.ticks(elapsed_s))

    def picture_area(self, ui: Ui) -> Area:
        left = MENU_WIDTH + 2 * GAP
        return Area(left, GAP, ui.width - left - GAP, ui.height - CARD_HEIGHT - 3 * GAP)

    def draw(self, ui: Ui, keyboard: Keyboard) -> bool:
        """True if the chosen line is to be played."""
        picture, chosen = self.picture_area(ui), self.chosen
        if not self.preview:
            ui.label(
                f"The {chosen.heading} is being compiled", (picture.left + picture.width / 2, picture.height / 2), DIM
            )
        with ui.fixed_panel("card", Area(picture.left, picture.bottom + GAP, picture.width, CARD_HEIGHT)):
            play = ui.button("Play  Enter", 110)
            imgui.same_line(0, 16 * ui.unit)
            ui.text(chosen.name, TEXT, 24, BOLD)
            ui.text(chosen.summary, TEXT, 17)
            ui.text(chosen.about, DIM, 15)
            imgui.separator()
            own = self.preview.instructions if self.preview and self._previewed == self._index else []
            for keys, action in (own if chosen.launch else TOUR_INSTRUCTIONS)[:5]:
                ui.pair(keyboard.spell(keys), keyboard.spell(action), 190, size=15)
        return self._draw_menu(ui) or play

    def _draw_menu(self, ui: Ui) -> bool:
        """A click chooses a line, and a second click plays it."""
        chosen, again = self.chosen, False
        with ui.fixed_panel("gallery", Area(GAP, GAP, MENU_WIDTH, ui.height - 2 * GAP)):
            ui.text("Phosphene", TEXT, 38, BOLD)
            ui.text("Choose with the arrow keys, the mouse or a gamepad", DIM, 14)
            imgui.separator()
            with ui.scrolling("machines", 165, ui.height - 115):
                for heading in dict.fromkeys(self._headings):
                    if ui.choice(heading, "", heading == chosen.heading):
                        self._select(self._headings.index(heading))
            imgui.same_line()
            with ui.scrolling("programs", MENU_WIDTH - 203, ui.height - 115):
                for index, line in enumerate(self._lines):
                    if line.heading == chosen.heading and ui.choice(line.name, "", line is chosen):
                        again = line is chosen
                        self._select(index)
        return again
