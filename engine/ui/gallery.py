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
from engine.ui.sheets import key_rows, keys_width, spelt
from engine.ui.toolkit import DIM, TEXT, Area, Ui
from machines.core.machine import Machine
from machines.frontend.launch import Launch

MENU_WIDTH, CARD_HEIGHT, GAP = 400, 215, 8
TALL_MENU_HEIGHT = 430
MOST_INSTRUCTIONS = 4
DWELL_S = 0.15  # before a line's preview is started, so that it costs nothing to pass over it
TOUR_INSTRUCTIONS = [
    ("Left,  Right", "Skip to the stop before or after"),
    ("Any other key, or a click", "Take over, and play it yourself"),
    ("Drop a file", "Run a program of your own, here or anywhere"),
]


@dataclass(frozen=True)
class Line:
    """A line of the gallery. The one with no launch is the tour."""

    heading: str
    about: str  # the machine
    name: str
    summary: str
    launch: Launch | None


def lines_for(machines: Iterable[type[Machine]]) -> list[Line]:
    about = "Machines that make pictures by scanning faster than the eye"
    lines = [Line("Tour", about, "tour", "How the trick works, in three minutes", None)]
    for kind in machines:
        lines += [
            Line(kind.title, kind.summary, name, line, Launch(kind.name, name)) for name, line in kind.programs.items()
        ]
        if kind.processor_type and kind.processor_type.monitor:
            lines.append(
                Line(kind.title, kind.summary, "monitor", "Key in a program of your own, in hex", Launch(kind.name))
            )
    return lines


class Gallery:
    """`open_scene` gives None for a machine that is not yet compiled. `poster` is what the tour's line previews."""

    def __init__(self, lines: list[Line], open_scene: Callable[[Launch], Scene | None], poster: Launch) -> None:
        self._lines = lines
        self._open_scene = open_scene
        self._poster = poster
        self._headings = list(dict.fromkeys(line.heading for line in lines))
        self._index = 0
        self._among_programs = False  # or else the arrows move among the machines
        self._moved_at = 0.0
        self._previewed: int | None = None  # the index of the line that `preview` shows
        self._ticker = Ticker()
        self.preview: Scene | None = None

    @property
    def selected(self) -> Line:
        return self._lines[self._index]

    def _select(self, index: int) -> None:
        self._index = index % len(self._lines)
        self._moved_at = time.monotonic()

    def _select_heading(self, heading: str) -> None:
        self._select([line.heading for line in self._lines].index(heading))

    def move(self, direction: str) -> None:
        """Up and down move within a list, and left and right from one list to the other."""
        if direction in ("left", "right"):
            self._among_programs = direction == "right"
        elif direction in ("up", "down"):
            step = 1 if direction == "down" else -1
            if self._among_programs:
                own = [index for index, line in enumerate(self._lines) if line.heading == self.selected.heading]
                self._select(own[(own.index(self._index) + step) % len(own)])
            else:
                place = self._headings.index(self.selected.heading) + step
                self._select_heading(self._headings[place % len(self._headings)])

    def _click(self, index: int) -> None:
        self._among_programs = True
        self._select(index)

    def _click_heading(self, heading: str) -> None:
        self._among_programs = False
        self._select_heading(heading)

    def advance(self, elapsed_s: float) -> None:
        if self._previewed != self._index and time.monotonic() - self._moved_at > DWELL_S:
            self.preview = self._open_scene(self.selected.launch or self._poster)
            self._previewed = self._index if self.preview else None
        if self.preview:
            self.preview.run(self._ticker.ticks(elapsed_s))
            self.preview.watch()

    def _areas(self, ui: Ui) -> tuple[Area, Area, Area]:
        """Return the menu's area, the picture's and the card's. In a tall window the menu is under the others."""
        if ui.width > ui.height:
            menu = Area(GAP, GAP, MENU_WIDTH, ui.height - 2 * GAP)
            left, bottom = menu.right + GAP, ui.height
        else:
            menu = Area(GAP, ui.height - TALL_MENU_HEIGHT - GAP, ui.width - 2 * GAP, TALL_MENU_HEIGHT)
            left, bottom = GAP, menu.top
        picture = Area(left, GAP, ui.width - left - GAP, bottom - CARD_HEIGHT - 3 * GAP)
        return menu, picture, Area(left, picture.bottom + GAP, picture.width, CARD_HEIGHT)

    def picture_area(self, ui: Ui) -> Area:
        return self._areas(ui)[1]

    def draw(self, ui: Ui, keyboard: Keyboard) -> list[Action]:
        menu, picture, card = self._areas(ui)
        if not self.preview:
            middle = picture.left + picture.width / 2, picture.height / 2
            ui.label(f"The {self.selected.heading} is being compiled", middle, DIM)
        return self._draw_card(ui, keyboard, card) + self._draw_menu(ui, menu)

    @property
    def _instructions(self) -> Sequence[tuple[str, str]]:
        if not self.selected.launch:
            return TOUR_INSTRUCTIONS
        return self.preview.help_rows if self.preview and self._previewed == self._index else []

    def _draw_card(self, ui: Ui, keyboard: Keyboard, area: Area) -> list[Action]:
        selected = self.selected
        with ui.fixed_panel("gallery card", area), ui.wrapped(area.width - 14):
            clicked = ui.button("Play", 110, 30, size=19, chosen=True)
            imgui.same_line(0, 16 * ui.unit)
            ui.text(selected.name, TEXT, 24, BOLD)
            ui.text(selected.summary, TEXT, 17)
            ui.text(selected.about, DIM, 15)
            imgui.separator()
            rows = spelt(self._instructions[:MOST_INSTRUCTIONS], keyboard)
            key_rows(ui, rows, keys_width(ui, rows))
        return [Open(selected.launch)] if clicked else []

    def _draw_menu(self, ui: Ui, area: Area) -> list[Action]:
        """A click selects a line, and a second click plays it."""
        selected = self.selected
        actions: list[Action] = []
        with ui.fixed_panel("gallery", area):
            ui.text("Phosphene", TEXT, 38, BOLD)
            ui.text("Choose with the arrow keys, the mouse or a gamepad", DIM, 14)
            imgui.separator()
            with ui.scrolling("machines", 165, area.height - 99):
                for heading in self._headings:
                    if ui.choice(heading, "", heading == selected.heading, focused=not self._among_programs):
                        actions.append(Adjust(functools.partial(self._click_heading, heading)))
            imgui.same_line()
            with ui.scrolling("programs", area.width - 203, area.height - 99):
                for index, line in enumerate(self._lines):
                    if line.heading != selected.heading:
                        continue
                    if not ui.choice(line.name, "", line is selected, focused=self._among_programs):
                        continue
                    if line is selected:
                        actions.append(Open(line.launch))
                    else:
                        actions.append(Adjust(functools.partial(self._click, index)))
        return actions
