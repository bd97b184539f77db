"""The panels that lie over the window until they are closed: the help, the menu, the games and the formats."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from imgui_bundle import imgui

from engine.host.keyboard import Keyboard
from engine.render.fonts import BOLD
from engine.show.scene import Scene
from engine.ui.actions import Action, KeyDown, Open, SaveMemoryAs, StopRewinding
from engine.ui.commands import Command, Trait
from engine.ui.toolkit import ACCENT, DIM, TEXT, Ui
from machines.frontend.cards import Card
from machines.frontend.launch import Launch
from machines.frontend.taped_programs import format_names

Rows = Sequence[tuple[str, str]]  # some keys, and what they do
CAMERA_HELP = [("Drag or arrows", "Walk round it"), ("Wheel", "Come closer")]
DROP_HELP = ("Drop a file", "Run a program of your own")
HELP_SIZE, KEYS_GAP, HELP_MARGINS, COMMANDS_WIDTH = 15, 20, 80, 400
MENU_WIDTH, MENU_ROW = 370, 25
GAME_WIDTH, GAME_HEIGHT = 560, 50


def keys_width(ui: Ui, rows: Rows) -> float:
    """Return the width of a column that holds the keys of all these rows."""
    return max((ui.measure(keys, HELP_SIZE)[0] for keys, _ in rows), default=0) + KEYS_GAP


def key_rows(ui: Ui, rows: Rows, width: float) -> None:
    for keys, action in rows:
        ui.pair(keys, action, width, size=HELP_SIZE)


def spelt(rows: Rows, keyboard: Keyboard) -> Rows:
    return [(keyboard.spell(keys), keyboard.spell(action)) for keys, action in rows]


def _close_button(ui: Ui) -> list[Action]:
    imgui.dummy(ui.pixels(0, 2))
    return [Command.LEAVE] if ui.button("Close", 110, 30, size=17) else []


class Sheet(ABC):
    name: ClassVar[str]  # in the window's title
    hides_panels: ClassVar[bool] = True

    @abstractmethod
    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]: ...

    def interpret(self, key: KeyDown) -> Action | None:
        """Return what a key means while this sheet is open. By default it goes to what lies beneath."""
        return key


class HelpSheet(Sheet):
    """`commands` are those that can be given here."""

    name = "help"

    def __init__(self, commands: Sequence[Command]) -> None:
        self._commands = commands

    def sections(self, scene: Scene, keyboard: Keyboard) -> dict[str, Rows]:
        """Return the rows under their headings, with the keys as this keyboard has them."""
        dials = [
            ("  ".join(keyboard.label(key, quoted=True) for key in setting.hotkeys), f"{setting.label}: {setting.help}")
            for setting in scene.machine.dials.values()
        ]
        window = [(command.key_text, command.value.help) for command in self._commands]
        if scene.camera:
            window += CAMERA_HELP
        if Command.PASTE in self._commands:
            window.append(DROP_HELP)
        sections = {scene.machine.title: scene.help_rows, "Dials": dials, "Window": window}
        return {heading: spelt(rows, keyboard) for heading, rows in sections.items()}

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        """The window's section stands beside the others, or in a tall window under them."""
        *own, window = self.sections(scene, keyboard).items()
        room = min(ui.width, 1300) - HELP_MARGINS
        beside = ui.width > ui.height
        with ui.panel("help", (ui.width / 2, ui.height / 2), (0.5, 0.5), (26, 14)):
            imgui.push_style_var(imgui.StyleVar_.item_spacing, ui.pixels(10, 3))
            self._draw_column(ui, own, room - COMMANDS_WIDTH if beside else room)
            if beside:
                imgui.same_line(0, KEYS_GAP * ui.unit)
            self._draw_column(ui, [window], room)
            imgui.pop_style_var()
            return _close_button(ui)

    def _draw_column(self, ui: Ui, sections: Sequence[tuple[str, Rows]], right: float) -> None:
        imgui.begin_group()
        with ui.wrapped(right):
            for heading, rows in sections:
                ui.text(heading, TEXT, 20, face=BOLD)
                key_rows(ui, rows, keys_width(ui, rows))
                imgui.dummy(ui.pixels(0, 4))
        imgui.end_group()


class MenuSheet(Sheet):
    """A line to click for each of the `commands`."""

    name = "menu"
    hides_panels = False

    def __init__(self, commands: Sequence[Command]) -> None:
        self._commands = commands

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        actions: list[Action] = []
        with ui.panel("menu", (ui.width - 6, 50), (1, 0), (14, 10), on_top=True):
            for command in self._commands:
                clicked, _ = imgui.selectable(f"##{command.name}", False, size=ui.pixels(MENU_WIDTH, MENU_ROW - 5))
                if command.has(Trait.HELD):
                    clicked = imgui.is_item_activated()
                    if imgui.is_item_deactivated():
                        actions.append(StopRewinding())
                if clicked:
                    actions.append(command)
                keys = keyboard.spell(command.key_text)
                imgui.same_line(20 * ui.unit)
                ui.text(command.value.help, TEXT, 17)
                imgui.same_line((MENU_WIDTH + 6 - ui.measure(keys, 15)[0]) * ui.unit)
                ui.text(keys, DIM, 15)
        return actions


class GamesSheet(Sheet):
    name = "games"

    def __init__(self, games: Sequence[tuple[Launch, Card]]) -> None:
        self._games = games

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        actions: list[Action] = []
        with ui.panel("games", (ui.width / 2, ui.height / 2), (0.5, 0.5)):
            ui.text("Choose a game", ACCENT, 30, BOLD)
            for number, (launch, card) in enumerate(self._games, 1):
                imgui.dummy(ui.pixels(0, 4))
                if ui.button(f"{number}   {card.title}", GAME_WIDTH, GAME_HEIGHT, size=26):
                    actions.append(Open(launch))
                ui.text(card.goal, TEXT, 18)
            return actions + _close_button(ui)

    def interpret(self, key: KeyDown) -> Action | None:
        """A digit chooses the game with that number, and no other key does anything."""
        for number, (launch, _) in enumerate(self._games, 1):
            if key.name == str(number):
                return Open(launch)
        return None


class SaveSheet(Sheet):
    name = "save"

    def __init__(self, scene: Scene) -> None:
        self._formats = format_names(type(scene.machine))

    def draw(self, ui: Ui, keyboard: Keyboard, scene: Scene) -> list[Action]:
        actions: list[Action] = []
        with ui.panel("save", (ui.width / 2, ui.height / 2), (0.5, 0.5)):
            ui.text("Save the memory in the present folder as", TEXT, 20, BOLD)
            for number, (suffix, name) in enumerate(self._formats.items(), 1):
                if ui.choice(str(number), f"{name} ({suffix})", False, 40):
                    actions.append(SaveMemoryAs(suffix))
            return actions + _close_button(ui)

    def interpret(self, key: KeyDown) -> Action | None:
        """A digit chooses the format with that number, and no other key does anything."""
        for number, suffix in enumerate(self._formats, 1):
            if key.name == str(number):
                return SaveMemoryAs(suffix)
        return None
