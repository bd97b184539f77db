"""The row of sliders under the picture."""

import math

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.ui.actions import Action, SetDial
from engine.ui.toolkit import ACCENT, DIM, TEXT, Ui
from machines.core.settings import SPEED, VIEWING, Setting, Settings, Value

NARROWEST, WIDEST, GAP, MARGINS = 124, 160, 16, 44


def hotkey_labels(setting: Setting, keyboard: Keyboard) -> str:
    return "  ".join(map(keyboard.label, setting.hotkeys))


def _slider(setting: Setting, value: Value) -> Value | None:
    """Draw a slider, and return the value that it has been moved to, if it has."""
    name, flags = f"##{setting.name}", imgui.SliderFlags_.no_input
    if setting.choices:
        moved, index = imgui.slider_int(name, setting.choices.index(value), 0, len(setting.choices) - 1, "", flags)
        return setting.choices[index] if moved else None
    moved, share = imgui.slider_float(name, setting.share(float(value)), 0, 1, "", flags)
    return setting.at_share(share) if moved else None


def draw(ui: Ui, keyboard: Keyboard, settings: Settings, viewing: bool) -> list[Action]:
    """Show the machine's own dials; or with `viewing`, only the first of them and then the viewer's."""
    own = [setting for setting in settings.declared.values() if setting not in VIEWING]
    shown = [*own[:1], *VIEWING] if viewing else [*own, SPEED]
    room = ui.width - MARGINS
    rows = math.ceil(len(shown) / max(room // (NARROWEST + GAP), 1))
    across = math.ceil(len(shown) / rows)
    width = min(room / across - GAP, WIDEST)
    actions: list[Action] = []
    with ui.panel("dials", (ui.width / 2, ui.height - 10), (0.5, 1), (20, 10)):
        for index, setting in enumerate(shown):
            if index % across:
                imgui.same_line(0, GAP * ui.unit)
            imgui.begin_group()
            ui.text(setting.label, DIM, 14)
            imgui.same_line()
            ui.text(hotkey_labels(setting, keyboard), ACCENT, 14, face=BOLD)
            ui.text(setting.show(settings[setting.name]), TEXT, 18)
            imgui.set_next_item_width(width * ui.unit)
            with ui.font(12):
                value = _slider(setting, settings[setting.name])
            if value is not None:
                actions.append(SetDial(setting.name, value))
            imgui.end_group()
    return actions
