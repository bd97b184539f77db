"""The small things that are written over the picture: captions, gauges, hints, notices and the terminal."""

from engine.render.fonts import BOLD, FIXED
from engine.render.outlines import Point
from engine.show.scene import FOOTER
from engine.show.tour import Tour
from engine.ui import commands
from engine.ui.commands import Command
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Rgba, Ui
from machines.core.machine import Gauge, Machine
from machines.core.settings import SPEED
from machines.core.terminal import Terminal

HINT_GAP = "     "
PLAY_HINT = HINT_GAP.join(commands.hint(command) for command in Command if command.value.hinted)
TOUR_HINT = HINT_GAP.join(
    ["Arrows skip", "Any key of the machine takes over", commands.hint(Command.HELP), commands.hint(Command.LEAVE)]
)
PAUSED = f"Paused. {Command.PAUSE.first_key} goes on"
CAPTION_HEIGHT, LARGEST_CAPTION = 88, 25
LETTERS_PER_EM = 2.2  # of the regular face, in a usual sentence
GAUGE_HEIGHT = 46
TROUBLE_LINES = 15
TERMINAL_COLUMNS, TERMINAL_ROWS = 64, 24
PROGRESS_LAMPS, LAMP_PITCH = 32, 14
CAPTION_BAND: Rgba = (0.02, 0.02, 0.025, 1.0)  # opaque, so that no legend of a key shows through the words
PHOSPHOR: Rgba = (0.55, 1.0, 0.62, 1.0)


def _faded(colour: Rgba, opacity: float) -> Rgba:
    return *colour[:3], colour[3] * opacity


def caption(ui: Ui, tour: Tour) -> None:
    top, middle = ui.height - CAPTION_HEIGHT, ui.width / 2
    ui.fill((0, top), (ui.width, ui.height), CAPTION_BAND)
    ui.label(tour.title.upper(), (middle, top + 13), _faded(ACCENT, tour.fade), 15, face=BOLD)
    size = min(LARGEST_CAPTION, LETTERS_PER_EM * ui.width / (len(tour.caption) + 1))
    ui.label(tour.caption, (middle, top + 38), _faded(TEXT, tour.caption_fade), size)
    gauges(ui, tour.scene.machine, tour.fade, in_tour=True)


def gauges(ui: Ui, machine: Machine, opacity: float = 1.0, in_tour: bool = False) -> None:
    shown = [gauge for gauge in machine.gauges() if gauge.in_tour or not in_tour]
    speed = machine.settings.number(SPEED.name)
    if speed != 1:
        shown.append(Gauge("Time runs at", SPEED.show(speed)))
    for row, gauge in enumerate(shown):
        top = 22 + GAUGE_HEIGHT * row
        ui.label(gauge.label, (24, top), _faded(DIM, opacity), 14, align=0)
        ui.label(gauge.reading, (24, top + 15), _faded(TEXT, opacity), 22, align=0)


def hint(ui: Ui, words: str, share: float = 1) -> None:
    """Write in the top right corner of the picture, which has this share of the window's width."""
    ui.label(words, (ui.width * share - 14, 7), DIM, 14, align=1)


def recording(ui: Ui, seconds: float, share: float) -> None:
    ui.label(f"Recording  {seconds:.0f} s", (ui.width * share - 14, 28), ALARM, 16, align=1)


def notice(ui: Ui, words: str, share: float) -> None:
    with ui.panel("notice", (ui.width * share / 2, 34), (0.5, 0), (18, 9)), ui.wrapped(ui.width * share - 60):
        ui.text(words, TEXT, 19)


def trouble(ui: Ui, message: str, advice: str) -> None:
    """Show an error. Its indented lines are quoted from a source."""
    lines = message.splitlines()
    if len(lines) > TROUBLE_LINES:
        advice = f"There is more. {advice}"
    with ui.panel("trouble", (ui.width / 2, 100), (0.5, 0), (20, 12)), ui.wrapped(ui.width - 120):
        for line in lines[:TROUBLE_LINES]:
            ui.text(line, TEXT if line.startswith(" ") else ALARM, 16, FIXED)
        ui.text(advice, DIM)


def terminal(ui: Ui, connected: Terminal, share: Point = (1, 1)) -> None:
    """Show a terminal over the left of the picture. `share` is how much of the window the instruments leave to that."""
    if share == (1, 1):
        rows, size = TERMINAL_ROWS, 17
    else:
        rows, size = TERMINAL_ROWS // 2, 13
    lines = connected.page(TERMINAL_COLUMNS, rows)
    lines[-1] += "_"
    lines += [""] * (rows - len(lines))
    columns = TERMINAL_COLUMNS + 1  # with the cursor
    right = max(ui.width * share[0] / 2 + 20, 50 + size * columns / 2)
    with ui.panel("terminal", (right, ui.height * share[1] * (1 - FOOTER) / 2), (1, 0.5), (20, 16)):
        ui.text("Terminal", DIM, 14)
        ui.text("\n".join(line.ljust(columns) for line in lines), PHOSPHOR, size, FIXED)


def progress(ui: Ui, share: float, doing: str, aside: str) -> None:
    x, y = ui.width / 2, ui.height / 2
    ui.label("Phosphene", (x, y - 96), TEXT, 54, face=BOLD)
    ui.label(doing, (x, y + 26), TEXT, 19)
    ui.label(aside, (x, y + 54), DIM)
    for lamp in range(PROGRESS_LAMPS):
        left = x + (lamp - PROGRESS_LAMPS / 2) * LAMP_PITCH
        lit = min(max(share * PROGRESS_LAMPS - lamp, 0), 1)
        ui.fill((left + 2, y - 10), (left + LAMP_PITCH - 2, y), _faded(ACCENT, 0.12 + 0.88 * lit))
