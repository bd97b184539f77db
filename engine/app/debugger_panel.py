"""The debugger's panel. It takes keys only after a click on a byte or a field, and until Enter or Esc."""

import string
from collections.abc import Callable
from dataclasses import dataclass

from imgui_bundle import imgui

from engine.app.timeline import Timeline
from engine.render.fonts import BOLD, FIXED
from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Rgba, Ui

SIZE, LINE = 14, 17
MEMORY_ROWS, OTHER_ROWS = 8, 5
PAIRED = {"b", "c", "d", "e", "h", "l", "af"}  # which the Z80 also has as halves of others
WIDE = {"pc", "sp", "ix", "iy", "bc", "de", "hl", "af_", "bc_", "de_", "hl_"}


@dataclass
class _Entry:
    """A number that is being typed."""

    name: str
    length: int
    accept: Callable[[int], None]
    digits: str = ""


class DebuggerPanel:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._debugger, self._machine = timeline, timeline.debugger, timeline.debugger.machine
        self._entry: _Entry | None = None
        self._memory_at = self._machine.first_of_interest
        self._listing_at: int | None = None  # while it has been scrolled away from the program counter
        self._stopped_at: int | None = None

    def take_key(self, name: str) -> bool:
        """True if the key was for the panel. Any other ends an entry."""
        entry, self._entry, name = self._entry, None, name.strip("[]")
        if not entry or name.endswith(("shift", "caps lock")):
            self._entry = entry
            return bool(entry)
        if len(name) == 1 and name in string.hexdigits:
            entry.digits += name.upper()
        elif name == "backspace":
            entry.digits = entry.digits[:-1]
        elif name not in ("return", "enter"):
            return name == "escape"
        if name not in ("return", "enter") and len(entry.digits) < entry.length:
            self._entry = entry
        elif entry.digits:
            entry.accept(int(entry.digits, 16))
        return True

    def end_entry(self) -> None:
        self._entry = None

    def draw(self, ui: Ui, area: Area) -> None:
        with ui.fixed_panel("debugger", area):
            self._draw_buttons(ui)
            imgui.push_style_var(imgui.StyleVar_.item_spacing, ui.pixels(7, LINE - SIZE))
            with ui.font(SIZE, FIXED):
                self._draw_registers(ui, area.width)
                imgui.separator()
                if self._debugger.has_processor:
                    self._draw_listing(
                        ui, int(imgui.get_content_region_avail().y / ui.unit / LINE) - MEMORY_ROWS - OTHER_ROWS
                    )
                    imgui.separator()
                    ui.text("Stack " + self._machine.dump(self._machine.stack)[:20].hex(" ").upper(), TEXT, SIZE, FIXED)
                    imgui.separator()
                self._draw_memory(ui, MEMORY_ROWS if self._debugger.has_processor else 3 * MEMORY_ROWS)
            imgui.pop_style_var()

    def _draw_buttons(self, ui: Ui) -> None:
        timeline = self._timeline
        if ui.button("Run  Space" if timeline.paused else "Stop  Space", 110):
            timeline.pause(not timeline.paused)
        for over, words in ((False, "Step  Page Down"), (True, "Step over  End"))[: 1 + self._debugger.has_processor]:
            imgui.same_line()
            if ui.button(words, 140):
                timeline.step(over)
        state = self._debugger.stop or ("Paused" if timeline.paused else "Running")
        ui.text(f"{state}, at cycle {self._machine.cycles:,}", ACCENT if timeline.paused else DIM, 14, BOLD)

    def _draw_registers(self, ui: Ui, width: float) -> None:
        registers = self._machine.registers()
        for name, value in registers.items():
            if "bc" in registers and name in PAIRED:
                continue
            digits = 4 if name in WIDE or ("ccr" in registers and name in "dxy") else 2
            label = name.upper().replace("_", "'")
            if imgui.get_cursor_pos_x() > (width - 100) * ui.unit:
                imgui.new_line()
            ui.text(label, DIM, SIZE, FIXED)
            imgui.same_line(0, 3 * ui.unit)
            ui.text(f"{value:0{digits}X}" if self._debugger.has_processor else str(value), TEXT, SIZE, FIXED)
            imgui.same_line(0, 14 * ui.unit)
        imgui.new_line()

    def _draw_listing(self, ui: Ui, count: int) -> None:
        debugger, pc = self._debugger, self._machine.registers()["pc"]
        before, self._stopped_at = self._stopped_at, self._machine.cycles if self._timeline.paused else None
        if self._timeline.paused and before != self._stopped_at:
            self._listing_at = None
        middle = pc if self._listing_at is None else self._listing_at
        lines = debugger.listing(middle, count // 3, count)
        if self._listing_at is None and not self._timeline.paused:
            self._listing_at = pc  # a running program would be a blur, with nothing to click
        imgui.begin_group()
        for line in lines:
            armed = line.address in debugger.breakpoints
            words = f"{'*' if armed else ' '}{line.address:04X} {line.code[:4].hex().upper():8} {line.text:18} "
            if _selectable(f"{words}###line {line.address}", ALARM if armed else TEXT, line.address == pc):
                debugger.breakpoints ^= {line.address}
            imgui.same_line(0, 0)
            ui.text(debugger.source(line.address)[:80], DIM, SIZE, FIXED)
        imgui.end_group()
        if wheel := _wheel():
            at = [line.address for line in lines].index(middle)
            self._listing_at = lines[min(max(at - 2 * wheel, 0), len(lines) - 1)].address

    def _field(self, name: str, words: str, length: int, accept: Callable[[int], None], colour: Rgba = TEXT) -> None:
        typing = self._entry if self._entry and self._entry.name == name else None
        shown = typing.digits.ljust(length, "_") if typing else words
        if _selectable(f"{shown}###{name}", ACCENT if typing else colour, bool(typing), imgui.calc_text_size(shown)):
            self._entry = _Entry(name, length, accept)

    def _cell(self, address: int) -> _Entry:
        def accept(value: int) -> None:
            self._machine.poke(address, value)
            self._entry = self._cell(address + 1) if address < self._machine.last_address else None

        return _Entry(str(address), 2 * self._machine.cell_bytes, accept)

    def _draw_memory(self, ui: Ui, rows: int) -> None:
        machine, debugger = self._machine, self._debugger
        across, digits = 16 // machine.cell_bytes, len(f"{machine.last_address:X}")
        self._memory_at = first = min(max(self._memory_at, 0), machine.last_address + 1 - rows * across)
        data = machine.dump(range(first, first + rows * across)).hex(" ", machine.cell_bytes).upper().split()
        imgui.begin_group()
        for address, value in enumerate(data, first):
            if (address - first) % across == 0:
                ui.text(f"{address:0{digits}X} ", DIM, SIZE, FIXED)
            imgui.same_line()
            cell = self._cell(address)
            self._field(cell.name, value, cell.length, cell.accept, ALARM if address in debugger.watchpoints else TEXT)
        imgui.end_group()
        self._memory_at -= 2 * across * _wheel()
        imgui.separator()
        fields: list[tuple[str, Callable[[int], None], set[int]]] = [("Show memory at", self._show_memory, set())]
        if debugger.has_processor:
            fields.append(
                ("Break at", lambda at: debugger.breakpoints.symmetric_difference_update({at}), debugger.breakpoints)
            )
            fields.append(("Watch writes to", debugger.toggle_watchpoint, debugger.watchpoints))
        for name, accept, armed in fields:
            ui.text(f"{name:15}", DIM, SIZE, FIXED)
            imgui.same_line()
            self._field(name, "." * digits, digits, accept, ACCENT)
            for address in sorted(armed)[:9]:
                imgui.same_line()
                if _selectable(f"{address:04X}###{name}{address}", ALARM, False, imgui.calc_text_size("0000")):
                    armed.discard(address)

    def _show_memory(self, address: int) -> None:
        self._memory_at = address


def _selectable(label: str, colour: Rgba, chosen: bool, size: imgui.ImVec2 | None = None) -> bool:
    imgui.push_style_color(imgui.Col_.text, imgui.ImVec4(*colour))
    clicked = imgui.selectable(label, chosen, size=size)[0]
    imgui.pop_style_color()
    return clicked


def _wheel() -> int:
    """Over the latest group."""
    return round(imgui.get_io().mouse_wheel) * imgui.is_mouse_hovering_rect(
        imgui.get_item_rect_min(), imgui.get_item_rect_max()
    )
