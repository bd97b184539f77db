"""The serial monitor's panel. It appears once the program has used its serial port."""

from imgui_bundle import imgui

from engine.render.fonts import FIXED
from engine.ui.actions import Action, Adjust
from engine.ui.panels import PHOSPHOR
from engine.ui.toolkit import ACCENT, DIM, Ui
from machines.core.serial_monitor import SerialMonitor

COLUMNS, ROWS, SIZE = 46, 6, 13
MARGIN = 8


def draw(ui: Ui, monitor: SerialMonitor, bottom: float) -> list[Action]:
    """Draw it at the left of the window, with its foot at `bottom`."""
    if not (monitor.printed or monitor.listened_to):
        return []
    actions: list[Action] = []
    with ui.panel("serial monitor", (MARGIN, bottom - MARGIN), (0, 1), (12, 8)):
        if not monitor.folded:
            lines = monitor.page(COLUMNS, ROWS)
            ui.text("\n".join(line.ljust(COLUMNS) for line in lines), PHOSPHOR, SIZE, FIXED)
        if monitor.has_keyboard:
            ui.text(f"Send: {monitor.draft[7 - COLUMNS :]}_", ACCENT, SIZE, FIXED)
            ui.text("Enter sends the line. Esc gives the keys back", DIM, SIZE)
        else:
            if ui.button("Show the serial monitor" if monitor.folded else "Hide the serial monitor", 170, 22, SIZE):
                actions.append(Adjust(lambda: setattr(monitor, "folded", not monitor.folded)))
            if monitor.listened_to and not monitor.folded:
                imgui.same_line()
                if ui.button("Type a line", 100, 22, SIZE):
                    actions.append(Adjust(lambda: setattr(monitor, "has_keyboard", True)))
    return actions
