"""The debugger's panel. It takes keys only after a click on a byte or a field, and until Enter or Esc."""

import string
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from imgui_bundle import imgui

from engine.app.timeline import Timeline
from engine.render.fonts import BOLD, FIXED
from engine.ui.actions import Action, Adjust
from engine.ui.commands import Command
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Rgba, Ui
from machines.core.chips import Chips
from machines.core.processor import Processor
from machines.errors import InputError
from machines.instruments.listing import Listing

SIZE, LINE = 14, 17
MEMORY_ROWS, OTHER_ROWS = 8, 5  # below the listing
ROW_BYTES, STACK_BYTES, CODE_BYTES, SOURCE_LETTERS = 16, 20, 4, 80  # the most that are shown of each
CODE_DIGITS = 4  # of an instruction's address
MOST_ADDRESSES = 9  # beside a field
ROWS_A_NOTCH = 2  # of the wheel
REGISTER_WIDTH = 100
ENTER_KEYS = ("return", "enter")
Argument = TypeVar("Argument")


@dataclass
class _Entry:
    """A number that is being typed."""

    name: str
    length: int
    accept: Callable[[int], None]
    takes_names: bool = False
    digits: str = ""


def _hex_digit(key: str) -> str:
    """Return the digit of a key of the main block or of the numeric keypad, or "" for any other."""
    digit = key.strip("[]")
    return digit.upper() if len(digit) == 1 and digit in string.hexdigits else ""


def _letter(key: str, entry: _Entry) -> str:
    """Return what a key adds to an entry. A name's underscore is on the key of the minus."""
    if entry.takes_names and len(key) == 1 and (key.isalpha() or key == "-"):
        return key.upper().replace("-", "_")
    return _hex_digit(key)


class DebuggerPanel:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._debugger = timeline.debugger
        self._machine = timeline.debugger.machine
        self._entry: _Entry | None = None
        self._memory_at: int | None = None  # until the panel is first shown
        self._listing_at: int | None = None  # the address round which the program is listed
        self._listed_when: tuple[int, int] | None = None  # the cycle and the jumps, if it was paused at that choice
        self._requests: list[Action] = []  # of the frame that is being drawn

    @property
    def _chips(self) -> Chips:
        return self._machine.chips

    def follow(self, shown: bool) -> None:
        """List the program round the counter when the panel opens, and at each stop. A running one would be a blur."""
        processor = self._machine.processor
        if shown and self._memory_at is None:
            self._memory_at = self._chips.first_of_interest
        if not shown or not processor:
            self._listing_at = None
            return
        paused_at = (self._machine.cycles, self._timeline.jumps) if self._timeline.paused else None
        if self._listing_at is None or paused_at not in (None, self._listed_when):
            self._listing_at = processor.pc
        self._listed_when = paused_at

    def wants_key(self, key: str) -> bool:
        edits = key in (*ENTER_KEYS, "backspace", "escape") or key.endswith(("shift", "caps lock"))
        return self._entry is not None and (edits or bool(_letter(key, self._entry)))

    def edit(self, key: str | None) -> None:
        """Give a key that it wants to the number that is being typed, or with None give that up."""
        entry = self._entry
        if not entry or key in (None, "escape"):
            self._entry = None
            return
        if key == "backspace":
            entry.digits = entry.digits[:-1]
        else:
            entry.digits += _letter(str(key), entry)
        is_number = set(entry.digits) <= set(string.hexdigits)
        if key in ENTER_KEYS or (is_number and len(entry.digits) == entry.length):
            self._entry = None
            if entry.digits:
                entry.accept(int(entry.digits, 16) if is_number else self._address_of(entry.digits))

    def _address_of(self, typed: str) -> int:
        """Return the address of a function or a variable, whatever its capitals, its class and its arguments."""
        symbols = self._machine.processor.symbols if self._machine.processor else {}
        for name, address in symbols.items():
            if name.partition("(")[0].rpartition(":")[2].upper() == typed:
                return address
        raise InputError(f"the program has no function or variable '{typed.lower()}'")

    def _begin_entry(self, entry: _Entry) -> None:
        self._entry = entry

    def _show_memory(self, address: int) -> None:
        self._memory_at = address

    def _show_listing(self, address: int) -> None:
        self._listing_at = address

    def _cell_entry(self, address: int) -> _Entry:
        """Return an entry that types over one cell of the memory, and then goes on to the next."""

        def accept(value: int) -> None:
            self._chips.poke(address, value)
            if address < self._chips.last_address:
                self._entry = self._cell_entry(address + 1)

        return _Entry(str(address), 2 * self._chips.cell_bytes, accept)

    def _request(self, change: Callable[[Argument], None], argument: Argument) -> None:
        self._requests.append(Adjust(lambda: change(argument)))

    def draw(self, ui: Ui, area: Area) -> list[Action]:
        processor, listing = self._machine.processor, self._debugger.listing
        self._requests = []
        with ui.fixed_panel("debugger", area):
            self._draw_buttons(ui)
            imgui.push_style_var(imgui.StyleVar_.item_spacing, ui.pixels(7, LINE - SIZE))
            with ui.font(SIZE, FIXED):
                self._draw_registers(ui, area.width)
                imgui.separator()
                if processor and listing:
                    self._draw_listing(ui, processor, listing)
                    imgui.separator()
                    stack = processor.dump(processor.stack)[:STACK_BYTES]
                    ui.text(f"Stack {stack.hex(' ').upper()}", TEXT, SIZE, FIXED)
                    imgui.separator()
                self._draw_memory(ui, MEMORY_ROWS if processor else 3 * MEMORY_ROWS)
                imgui.separator()
                self._draw_fields(ui)
            imgui.pop_style_var()
        return self._requests

    def _draw_buttons(self, ui: Ui) -> None:
        paused = self._timeline.paused
        if ui.button(f"{'Run' if paused else 'Stop'}  {Command.PAUSE.key_text}", 110):
            self._requests.append(Command.PAUSE)
        steps = [Command.STEP, Command.STEP_OVER] if self._machine.processor else [Command.STEP]
        for command in steps:
            imgui.same_line()
            if ui.button(f"{command.value.label}  {command.key_text}", 140):
                self._requests.append(command)
        state = self._debugger.stop or ("Paused" if paused else "Running")
        ui.text(f"{state}, at cycle {self._machine.cycles:,}", ACCENT if paused else DIM, 14, BOLD)

    def _draw_registers(self, ui: Ui, width: float) -> None:
        for label, value in self._chips.registers_in_words().items():
            if imgui.get_cursor_pos_x() > (width - REGISTER_WIDTH) * ui.unit:
                imgui.new_line()
            ui.text(label, DIM, SIZE, FIXED)
            imgui.same_line(0, 3 * ui.unit)
            ui.text(value, TEXT, SIZE, FIXED)
            imgui.same_line(0, 14 * ui.unit)
        imgui.new_line()

    def _draw_listing(self, ui: Ui, processor: Processor, listing: Listing) -> None:
        count = int(imgui.get_content_region_avail().y / ui.unit / LINE) - MEMORY_ROWS - OTHER_ROWS
        middle = processor.pc if self._listing_at is None else self._listing_at
        lines = listing.around(middle, count // 3, count)
        imgui.begin_group()
        for line in lines:
            armed = line.address in self._debugger.breakpoints
            mark, code = "*" if armed else " ", line.code[:CODE_BYTES].hex().upper()
            words = f"{mark}{line.address:04X} {code:8} {line.text:18} "
            if _selectable(words, f"line {line.address}", ALARM if armed else TEXT, line.address == processor.pc):
                self._request(self._debugger.toggle_breakpoint, line.address)
            imgui.same_line(0, 0)
            ui.text(listing.remark(line)[:SOURCE_LETTERS], DIM, SIZE, FIXED)
        imgui.end_group()
        if notches := _wheel_over_group():
            row = [line.address for line in lines].index(middle) - ROWS_A_NOTCH * notches
            self._request(self._show_listing, lines[min(max(row, 0), len(lines) - 1)].address)

    @property
    def _address_digits(self) -> int:
        return len(f"{self._chips.last_address:X}")

    def _draw_memory(self, ui: Ui, rows: int) -> None:
        chips = self._chips
        across = ROW_BYTES // chips.cell_bytes
        first = max(min(self._memory_at or 0, chips.last_address + 1 - rows * across), 0)
        cells = chips.dump(range(first, first + rows * across)).hex(" ", chips.cell_bytes).upper().split()
        imgui.begin_group()
        for address, value in enumerate(cells, first):
            if (address - first) % across == 0:
                ui.text(f"{address:0{self._address_digits}X} ", DIM, SIZE, FIXED)
            imgui.same_line()
            colour = ALARM if address in self._debugger.watchpoints else TEXT
            self._draw_entry(self._cell_entry(address), value, colour)
        imgui.end_group()
        if notches := _wheel_over_group():
            self._request(self._show_memory, first - ROWS_A_NOTCH * across * notches)

    def _draw_fields(self, ui: Ui) -> None:
        debugger = self._debugger
        self._draw_field(ui, "Show memory at", self._show_memory, set())
        if self._machine.processor:
            self._draw_field(ui, "Break at", debugger.toggle_breakpoint, debugger.breakpoints)
            self._draw_field(ui, "Watch writes to", debugger.toggle_watchpoint, debugger.watchpoints)

    def _draw_field(self, ui: Ui, name: str, toggle: Callable[[int], None], armed: set[int]) -> None:
        """Draw a place to type an address, and after it the `armed` addresses, which a click disarms."""
        processor = self._machine.processor
        takes_names = bool(processor and processor.compiled and processor.symbols)
        digits = max(self._address_digits, CODE_DIGITS)
        ui.text(f"{name:15}", DIM, SIZE, FIXED)
        imgui.same_line()
        self._draw_entry(_Entry(name, digits, toggle, takes_names), "." * digits, ACCENT)
        for address in sorted(armed)[:MOST_ADDRESSES]:
            imgui.same_line()
            if _selectable(f"{address:04X}", f"{name}{address}", ALARM, False, tight=True):
                self._request(toggle, address)

    def _draw_entry(self, entry: _Entry, words: str, colour: Rgba) -> None:
        """Draw words that can be typed over, or while they are, the digits so far."""
        typing = self._entry is not None and self._entry.name == entry.name
        if self._entry and typing:
            words, colour = self._entry.digits.ljust(entry.length, "_"), ACCENT
        if _selectable(words, entry.name, colour, typing, tight=True):
            self._request(self._begin_entry, entry)


def _selectable(words: str, name: str, colour: Rgba, chosen: bool, tight: bool = False) -> bool:
    """Draw words that can be clicked, and return whether they were. Unless `tight`, so can the rest of their line."""
    imgui.push_style_color(imgui.Col_.text, imgui.ImVec4(*colour))
    clicked, _ = imgui.selectable(f"{words}###{name}", chosen, size=imgui.calc_text_size(words) if tight else None)
    imgui.pop_style_color()
    return clicked


def _wheel_over_group() -> int:
    """Return the notches by which the wheel has turned over the group that has just been drawn."""
    if imgui.is_mouse_hovering_rect(imgui.get_item_rect_min(), imgui.get_item_rect_max()):
        return round(imgui.get_io().mouse_wheel)
    return 0
