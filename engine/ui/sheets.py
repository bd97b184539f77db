"""The panels that lie over the middle of the window until they are closed: the help, and the choice of a format."""

from abc import ABC, abstractmethod
from typing import ClassVar

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.show.scene import Scene
from engine.ui import commands
from engine.ui.actions import Action, KeyDown, SaveMemoryAs
from engine.ui.dials import hotkey_labels
from engine.ui.toolkit import TEXT, Ui
from machines.formats.programs import FORMAT_NAMES

CAMERA_HELP = ("Drag or arrows,  wheel", "Walk round it; come closer")
DROP_HELP = ("Drop a file", "Run a program of your own")
HELP_SIZE, KEYS_GAP = 15, 24


def keys_width(ui: Ui, rows: list[tuple[str, str]]) -> float:
    """Return the width of a column that holds the keys of all these rows."""
    with ui.font(HELP_SIZE):
        return max((imgui.calc_text_size(keys).x for keys, _ in rows), default=0) / ui.unit + KEYS_GAP


def key_rows(ui: Ui, rows: list[tuple[str, str]], width: float) -> None:
    for keys, action in rows:
        ui.pair(keys, action, width, size=HELP_SIZE)


class Sheet(ABC):
    name: ClassVar[str]  # in the window's title

    @abstractmethod
    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]: ...

    def interpret(self, key: KeyDown) -> Action | None:
        """Return what a key means while this sheet is open. By default it goes to what lies beneath."""
        return key


class HelpSheet(Sheet):
    name = "help"

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        sections = help_sections(scene, keyboard)
        width = max(keys_width(ui, rows) for rows in sections.values())
        with ui.panel("help", (ui.width / 2, ui.height / 2), (0.5, 0.5), (26, 14)):
            imgui.push_style_var(imgui.StyleVar_.item_spacing, ui.pixels(10, 3))
            for index, (heading, rows) in enumerate(sections.items()):
                if index:
                    imgui.dummy(ui.pixels(0, 4))
                ui.text(heading, TEXT, 20, face=BOLD)
                key_rows(ui, rows, width)
            imgui.pop_style_var()
        return []


def help_sections(scene: Scene, keyboard: Keyboard) -> dict[str, list[tuple[str, str]]]:
    """Return the help's rows under their headings, with the keys as this keyboard has them."""
    settings = scene.machine.settings
    dials = [
        (hotkey_labels(setting, keyboard), f"{setting.help} ({setting.show(settings[setting.name])})")
        for setting in settings.declared.values()
    ]
    window = [DROP_HELP, *commands.help_rows()]
    if scene.camera:
        window.insert(0, CAMERA_HELP)
    sections = {scene.machine.title: scene.instructions, "Dials": dials, "Window": window}
    return {
        heading: [(keyboard.spell(keys), keyboard.spell(action)) for keys, action in rows]
        for heading, rows in sections.items()
    }


class SaveSheet(Sheet):
    name = "save"

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        actions: list[Action] = []
        with ui.panel("save", (ui.width / 2, ui.height / 2), (0.5, 0.5)):
            ui.text("Save the memory in the present folder as", TEXT, 20, BOLD)
            for number, (suffix, name) in enumerate(FORMAT_NAMES.items(), 1):
                if ui.choice(str(number), f"{name} ({suffix})", False, 40):
                    actions.append(SaveMemoryAs(suffix))
        return actions

    def interpret(self, key: KeyDown) -> Action | None:
        """A digit chooses the format with that number, and no other key does anything."""
        for number, suffix in enumerate(FORMAT_NAMES, 1):
            if key.name == str(number):
                return SaveMemoryAs(suffix)
        return None
