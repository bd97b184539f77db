"""What is written over the picture: captions, dials, the help and the gallery."""

import math
from collections.abc import Sequence

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD, FIXED
from engine.render.outlines import Point
from engine.show.scene import FOOTER, Scene
from engine.show.tour import Tour
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Rgba, Ui
from machines.core.machine import Machine
from machines.core.settings import SPEED, VIEWING, Setting, Settings
from machines.core.terminal import Terminal
from machines.formats.programs import FORMAT_NAMES

HINT = "F1 help     F2 gallery     F3 dials     F9 scope     F10 debugger"
TOUR_HINT = "Arrows skip     Any key of the machine takes over     F1 help     Esc leaves"
DIAL_WIDTHS, DIAL_GAP = (124, 160), 16
TROUBLE_LINES, HINT_S = 15, 8
COLUMNS, ROWS = 64, 24
CAPTION_BAND: Rgba = (0.02, 0.02, 0.025, 1.0)  # opaque, so that no legend of a key shows through the words
PHOSPHOR: Rgba = (0.55, 1.0, 0.62, 1.0)


def _faded(colour: Rgba, opacity: float) -> Rgba:
    return *colour[:3], colour[3] * opacity


def caption(ui: Ui, tour: Tour) -> None:
    ui.fill((0, ui.height - 88), (ui.width, ui.height), CAPTION_BAND)
    ui.label(tour.title.upper(), (ui.width / 2, ui.height - 75), _faded(ACCENT, tour.fade), 15, face=BOLD)
    size = min(25, 2.2 * ui.width / (len(tour.caption) + 1))
    ui.label(tour.caption, (ui.width / 2, ui.height - 50), _faded(TEXT, tour.caption_fade), size)
    gauges(ui, tour.scene.machine, tour.fade, ("Turning at",))


def gauges(ui: Ui, machine: Machine, opacity: float = 1.0, only: Sequence[str] = ()) -> None:
    readings = {name: reading for name, reading in machine.gauges().items() if name in only or not only}
    if (speed := machine.settings.number(SPEED.name)) != 1:
        readings["Time runs at"] = SPEED.show(speed)
    for row, (name, reading) in enumerate(readings.items()):
        ui.label(name, (24, 22 + 46 * row), _faded(DIM, opacity), 14, align=0)
        ui.label(reading, (24, 37 + 46 * row), _faded(TEXT, opacity), 22, align=0)


def hint(ui: Ui, words: str, share: float = 1) -> None:
    ui.label(words, (ui.width * share - 14, 7), DIM, 14, align=1)


def notice(ui: Ui, words: str, share: float) -> None:
    with ui.panel("notice", (ui.width * share / 2, 34), (0.5, 0), (18, 9)), ui.wrapped(ui.width * share - 60):
        ui.text(words, TEXT, 19)


def trouble(ui: Ui, message: str, advice: str) -> None:
    lines = message.splitlines()
    with ui.panel("trouble", (ui.width / 2, 100), (0.5, 0), (20, 12)), ui.wrapped(ui.width - 120):
        for line in lines[:TROUBLE_LINES]:
            ui.text(line, TEXT if line.startswith(" ") else ALARM, 16, FIXED)
        ui.text("There is more. " * (len(lines) > TROUBLE_LINES) + advice, DIM)


def save_menu(ui: Ui) -> str | None:
    """Returns the suffix that was clicked."""
    clicked = None
    with ui.panel("save", (ui.width / 2, ui.height / 2), (0.5, 0.5)):
        ui.text("Save the memory in the present folder as", TEXT, 20, BOLD)
        for number, (suffix, name) in enumerate(FORMAT_NAMES.items(), 1):
            clicked = suffix if ui.choice(str(number), f"{name} ({suffix})", False, 40) else clicked
    return clicked


def terminal(ui: Ui, connected: Terminal, share: Point = (1, 1)) -> None:
    """Over the left of the picture, where the machine has neither keys nor LEDs. `share` is what instruments leave."""
    rows, size = (ROWS, 17) if share == (1, 1) else (ROWS // 2, 13)
    lines = connected.page(COLUMNS, rows)
    lines[-1] += "_"
    lines += [""] * (rows - len(lines))
    right = max(ui.width * share[0] / 2 + 20, 50 + size * (COLUMNS + 1) / 2)
    with ui.panel("terminal", (right, ui.height * share[1] * (1 - FOOTER) / 2), (1, 0.5), (20, 16)):
        ui.text("Terminal", DIM, 14)
        ui.text("\n".join(line.ljust(COLUMNS + 1) for line in lines), PHOSPHOR, size, FIXED)


def progress(ui: Ui, share: float, doing: str, aside: str) -> None:
    x, y = ui.width / 2, ui.height / 2
    ui.label("Phosphene", (x, y - 96), TEXT, 54, face=BOLD)
    ui.label(doing, (x, y + 26), TEXT, 19)
    ui.label(aside, (x, y + 54), DIM)
    for lamp in range(32):
        left = x + (lamp - 16) * 14
        ui.fill((left + 2, y - 10), (left + 12, y), _faded(ACCENT, 0.12 + 0.88 * min(max(share * 32 - lamp, 0), 1)))


def hotkey_names(setting: Setting, keyboard: Keyboard) -> str:
    return "  ".join(map(keyboard.label, setting.hotkeys))


def _slider(setting: Setting, settings: Settings) -> None:
    value, name = settings[setting.name], f"##{setting.name}"
    if setting.choices:
        moved, index = imgui.slider_int(
            name, setting.choices.index(value), 0, len(setting.choices) - 1, "", imgui.SliderFlags_.no_input
        )
        value = setting.choices[index]
    else:
        moved, share = imgui.slider_float(name, setting.share(float(value)), 0, 1, "", imgui.SliderFlags_.no_input)
        value = setting.at_share(share)
    if moved:
        settings[setting.name] = value


def dials(ui: Ui, keyboard: Keyboard, settings: Settings, viewing: bool) -> None:
    """The machine's own; or with `viewing`, its first and those of the viewer."""
    own = [setting for setting in settings.declared.values() if setting not in VIEWING]
    shown = [own[0], *VIEWING] if viewing else [*own, SPEED]
    rows = math.ceil(len(shown) / max((ui.width - 44) // (DIAL_WIDTHS[0] + DIAL_GAP), 1))
    across = math.ceil(len(shown) / rows)
    width = min((ui.width - 44) / across - DIAL_GAP, DIAL_WIDTHS[1])
    with ui.panel("dials", (ui.width / 2, ui.height - 10), (0.5, 1), (20, 10)):
        for index, setting in enumerate(shown):
            if index % across:
                imgui.same_line(0, DIAL_GAP * ui.unit)
            imgui.begin_group()
            ui.text(setting.label, DIM, 14)
            imgui.same_line()
            ui.text(hotkey_names(setting, keyboard), ACCENT, 14, face=BOLD)
            ui.text(setting.show(settings[setting.name]), TEXT, 18)
            imgui.set_next_item_width(width * ui.unit)
            with ui.font(12):
                _slider(setting, settings)
            imgui.end_group()


def help_sheet(ui: Ui, keyboard: Keyboard, scene: Scene, window_keys: Sequence[tuple[str, str]]) -> None:
    settings = scene.machine.settings
    own = [(hotkey_names(s, keyboard), f"{s.help} ({s.show(settings[s.name])})") for s in settings.declared.values()]
    sections = {scene.machine.title: scene.instructions, "Dials": own, "Window": window_keys}
    with ui.panel("help", (ui.width / 2, ui.height / 2), (0.5, 0.5), (26, 14)):
        imgui.push_style_var(imgui.StyleVar_.item_spacing, ui.pixels(10, 3))
        for index, (heading, rows) in enumerate(sections.items()):
            if index:
                imgui.dummy(ui.pixels(0, 4))
            ui.text(heading, TEXT, 20, face=BOLD)
            for keys, action in rows:
                ui.pair(keyboard.spell(keys), keyboard.spell(action), 200, size=15)
        imgui.pop_style_var()
