"""The buttons in the top right corner, through which a mouse or a finger reaches everything."""

from collections.abc import Mapping, Sequence

from imgui_bundle import imgui

from engine.ui.actions import MOUSE, Action, HoldKey, Release
from engine.ui.toolkit import Ui

SIZE, HEIGHT, PADDING = 17, 30, 14
KEY_WIDTH, KEY_HEIGHT = 84, 44


def draw(ui: Ui, buttons: Sequence[tuple[str, Action]], share: float) -> list[Action]:
    """`share` is how much of the window's width the picture has."""
    widths = [ui.measure(words, SIZE)[0] + 2 * PADDING for words, _ in buttons]
    right = max(ui.width * share, sum(widths) + 4 * len(widths) + 16)
    actions = []
    with ui.panel("menu bar", (right - 6, 6), (1, 0), (4, 4)):
        for (words, action), width in zip(buttons, widths, strict=True):
            if ui.button(words, width, HEIGHT, size=SIZE):
                actions.append(action)
            imgui.same_line(0, 4 * ui.unit)
    return actions


def draw_keys(ui: Ui, keys: Mapping[str, str], share: float) -> list[Action]:
    """Draw a button for each key of the machine that is not in the picture. `keys` gives their words by legend."""
    actions: list[Action] = []
    with ui.panel("keys", (ui.width * share - 6, 0.42 * ui.height), (1, 0.5), (6, 6)):
        for legend, words in keys.items():
            ui.button(words, max(KEY_WIDTH, ui.measure(words, SIZE)[0] + PADDING), KEY_HEIGHT, size=SIZE)
            if imgui.is_item_activated():
                actions.append(HoldKey(legend))
            elif imgui.is_item_deactivated():
                actions.append(Release(MOUSE))
    return actions
