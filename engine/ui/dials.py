"""The dials under the picture: the few that matter most to a scene, or all of them."""

import math
from collections.abc import Sequence

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.show.scene import Scene
from engine.ui.actions import Action, Approach, SetDial, ToggleAllDials
from engine.ui.commands import Command
from engine.ui.toolkit import ACCENT, DIM, TEXT, Area, Ui
from machines.core.settings import Setting, Value

NARROWEST, WIDEST, GAP, MARGIN, PADDING = 250, 380, 22, 8, 8
BUTTONS_WIDTH, BUTTON_HEIGHT = 96, 26
LABEL_SIZE, SENTENCE_SIZE, CONTROL_HEIGHT = 17, 13, 20
ABOVE_SENTENCE = LABEL_SIZE + CONTROL_HEIGHT + 7  # the label's line and the control's
ZOOM_NOTCHES = 2


def _slider(ui: Ui, setting: Setting, value: Value, width: float) -> Value | None:
    imgui.set_next_item_width(width * ui.unit)
    with ui.font(CONTROL_HEIGHT):
        share = setting.share(float(value))
        moved, share = imgui.slider_float(f"##{setting.name}", share, 0, 1, "", imgui.SliderFlags_.no_input)
    return setting.at_share(share) if moved else None


def _choices(ui: Ui, setting: Setting, value: Value, width: float) -> Value | None:
    clicked = None
    each = (width + 4) / len(setting.choices) - 4
    for choice in setting.choices:
        if ui.button(f"{setting.show(choice)}##{setting.name}", each, CONTROL_HEIGHT, chosen=choice == value):
            clicked = choice
        imgui.same_line(0, 4 * ui.unit)
    return clicked


def _dial(ui: Ui, keyboard: Keyboard, setting: Setting, value: Value, area: Area) -> list[Action]:
    """Draw a dial's name, value and keys; under them its slider or its choices; and under those what it does."""
    ui.write(setting.label, (area.left, area.top), TEXT, LABEL_SIZE, face=BOLD)
    if not setting.choices:
        after_label = area.left + ui.measure(setting.label, LABEL_SIZE, BOLD)[0] + 10
        ui.write(setting.show(value), (after_label, area.top), ACCENT, LABEL_SIZE, face=BOLD)
    right = area.right
    for key in reversed(setting.hotkeys):
        right -= ui.keycap(keyboard.label(key), (right, area.top)) + 3
    ui.move_to((area.left, area.top + LABEL_SIZE + 4))
    control = _choices if setting.choices else _slider
    turned_to = control(ui, setting, value, area.width)
    ui.write(setting.help, (area.left, area.top + ABOVE_SENTENCE), DIM, SENTENCE_SIZE, wrap=area.width)
    return [] if turned_to is None else [SetDial(setting.name, turned_to)]


def _buttons(ui: Ui, scene: Scene, all_shown: bool, left: float, bottom: float) -> list[Action]:
    """Draw them from the bottom up, so that the first two stay under the pointer as the panel opens and closes."""
    buttons: list[tuple[str, Action]] = [
        ("Reset", Command.RESET_DIALS),
        ("Fewer dials" if all_shown else "All dials", ToggleAllDials()),
    ]
    if all_shown and scene.camera:
        buttons += [("Step back", Approach(-ZOOM_NOTCHES)), ("Come closer", Approach(ZOOM_NOTCHES))]
    actions = []
    for row, (words, action) in enumerate(buttons, 1):
        ui.move_to((left, bottom - row * (BUTTON_HEIGHT + 5) + 5))
        if ui.button(words, BUTTONS_WIDTH, BUTTON_HEIGHT):
            actions.append(action)
    return actions


def _shown(scene: Scene, all_shown: bool) -> Sequence[Setting]:
    declared = scene.machine.dials
    leading = [declared[name] for name in scene.leading_dials]
    if not all_shown:
        return leading
    return leading + [setting for setting in declared.values() if setting not in leading]


def draw(ui: Ui, keyboard: Keyboard, scene: Scene, all_shown: bool) -> tuple[list[Action], float]:
    """Draw the panel along the bottom of the window. Beside what was asked for, return where its top is."""
    shown = _shown(scene, all_shown)
    room = ui.width - 2 * (MARGIN + GAP) - BUTTONS_WIDTH
    across = min(max(int(room // (NARROWEST + GAP)), 1), len(shown))
    if not all_shown:  # which must fit under the instruments
        across = len(shown)
    width = min(room / across - GAP, WIDEST)
    rows = [shown[first : first + across] for first in range(0, len(shown), across)]
    heights = [
        ABOVE_SENTENCE + max(ui.measure(setting.help, SENTENCE_SIZE, wrap=width)[1] for setting in row) + PADDING
        for row in rows
    ]
    panel_width = ui.width - 2 * MARGIN
    height = math.fsum(heights) + PADDING
    area = Area(MARGIN, ui.height - MARGIN - height, panel_width, height)
    actions: list[Action] = []
    with ui.fixed_panel("dials", area, on_top=all_shown):
        top = area.top + PADDING
        for row, row_height in zip(rows, heights, strict=True):
            for column, setting in enumerate(row):
                place = Area(area.left + GAP + column * (width + GAP), top, width, row_height)
                actions += _dial(ui, keyboard, setting, scene.machine.settings[setting.name], place)
            top += row_height
        actions += _buttons(ui, scene, all_shown, area.right - BUTTONS_WIDTH - 2 * PADDING, area.bottom - PADDING)
    return actions, area.top
