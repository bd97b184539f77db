"""The gallery: the machines and their programs, with the chosen one running beside them."""

import functools
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.show.pacing import Ticker
from engine.show.scene import Scene
from engine.ui.actions import Action, Adjust, Open
from engine.ui.sheets import key_rows, keys_width
from engine.ui.toolkit import DIM, TEXT, Area, Ui
from machines.core.machine import Machine
from machines.frontend.launch import Launch

MENU_WIDTH, CARD_HEIGHT, GAP = 400, 215, 8
MOST_INSTRUCTIONS = 5
DWELL_S = 0.15  # before a line's preview is started, so that it costs nothing to pass over it
TOUR_INSTRUCTIONS = [
    ("Left,  Right", "Skip to the stop before or after"),
    ("A key of the machine", "Take over, and play it yourself"),
    ("Drop a file", "Run a program of your own, here or anywhere"),
]


@dataclass(frozen=True)
class Exhibit:
    """A line of the gallery. The one with no launch is the tour."""

    heading: str
    about: str  # the machine
    name: str
    summary: str
    launch: Launch | None


def exhibits(machines: Iterable[type[Machine]]) -> list[Exhibit]:
    about = "Machines that make pictures by scanning faster than the eye"
    lines = [Exhibit("Tour", about, "tour", "How the trick works, in three minutes", None)]
    for kind in machines:
        lines += [
            Exhibit(kind.title, kind.summary, name, line, Launch(kind.name, name))
            for name, line in kind.programs.items()
        ]
        if kind.processor_type and kind.processor_type.monitor:
            lines.append(
                Exhibit(kind.title, kind.summary, "monitor", "Key in a program of your own, in hex", Launch(kind.name))
            )
    return lines


class Gallery:
    """`open_scene` gives None for a machine that is not yet compiled. `poster` is what the tour's line previews."""

    def __init__(self, lines: list[Exhibit], open_scene: Callable[[Launch], Scene | None], poster: Launch) -> None:
        self._lines = lines
        self._open_scene = open_scene
        self._poster = poster
        self._headings = list(dict.fromkeys(line.heading for line in lines))
        self._index = 0
        self._moved_at = 0.0
        self._previewed: int | None = None  # the index of the line that `preview` shows
        self._ticker = Ticker()
        self.preview: Scene | None = None

    @property
    def selected(self) -> Exhibit:
        return self._lines[self._index]

    def _select(self, index: int) -> None:
        self._index = index % len(self._lines)
        self._moved_at = time.monotonic()

    def _select_heading(self, heading: str) -> None:
        self._select([line.heading for line in self._lines].index(heading))

    def move(self, direction: str) -> None:
        if direction in ("up", "down"):
            self._select(self._index + (1 if direction == "down" else -1))
        elif direction in ("left", "right"):
            place = self._headings.index(self.selected.heading) + (1 if direction == "right" else -1)
            self._select_heading(self._headings[place % len(self._headings)])

    def advance(self, elapsed_s: float) -> None:
        if self._previewed != self._index and time.monotonic() - self._moved_at > DWELL_S:
            self.preview = self._open_scene(self.selected.launch or self._poster)
            self._previewed = self._index if self.preview else None
        if self.preview:
            self.preview.run(self._ticker.ticks(elapsed_s))
            self.preview.watch()

    def picture_area(self, ui: Ui) -> Area:
        left = MENU_WIDTH + 2 * GAP
        return Area(left, GAP, ui.width - left - GAP, ui.height - CARD_HEIGHT - 3 * GAP)

    def draw(self, ui: Ui, keyboard: Keyboard) -> list[Action]:
        picture = self.picture_area(ui)
        if not self.preview:
            middle = picture.left + picture.width / 2, picture.height / 2
            ui.label(f"The {self.selected.heading} is being compiled", middle, DIM)
        card = Area(picture.left, picture.bottom + GAP, picture.width, CARD_HEIGHT)
        return self._draw_card(ui, keyboard, card) + self._draw_menu(ui)

    @property
    def _instructions(self) -> Sequence[tuple[str, str]]:
        if not self.selected.launch:
            return TOUR_INSTRUCTIONS
        return self.preview.instructions if self.preview and self._previewed == self._index else []

    def _draw_card(self, ui: Ui, keyboard: Keyboard, area: Area) -> list[Action]:
        selected = self.selected
        with ui.fixed_panel("card", area):
            clicked = ui.button("Play  Enter", 110)
            imgui.same_line(0, 16 * ui.unit)
            ui.text(selected.name, TEXT, 24, BOLD)
            ui.text(selected.summary, TEXT, 17)
            ui.text(selected.about, DIM, 15)
            imgui.separator()
            rows = [(keyboard.spell(keys), keyboard.spell(action)) for keys, action in self._instructions]
            key_rows(ui, rows[:MOST_INSTRUCTIONS], keys_width(ui, rows))
        return [Open(selected.launch)] if clicked else []

    def _draw_menu(self, ui: Ui) -> list[Action]:
        """A click selects a line, and a second click plays it."""
        selected = self.selected
        actions: list[Action] = []
        with ui.fixed_panel("gallery", Area(GAP, GAP, MENU_WIDTH, ui.height - 2 * GAP)):
            ui.text("Phosphene", TEXT, 38, BOLD)
            ui.text("Choose with the arrow keys, the mouse or a gamepad", DIM, 14)
            imgui.separator()
            with ui.scrolling("machines", 165, ui.height - 115):
                for heading in self._headings:
                    if ui.choice(heading, "", heading == selected.heading):
                        actions.append(Adjust(functools.partial(self._select_heading, heading)))
            imgui.same_line()
            with ui.scrolling("programs", MENU_WIDTH - 203, ui.height - 115):
                for index, line in enumerate(self._lines):
                    if line.heading != selected.heading or not ui.choice(line.name, "", line is selected):
                        continue
                    if line is selected:
                        actions.append(Open(line.launch))
                    else:
                        actions.append(Adjust(functools.partial(self._select, index)))
        return actions
