"""Reads a wiring file into a plan, and refuses one that makes no sense. docs/circuit.md has the format."""

import graphlib
import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from machines.circuit.changes import HIGH
from machines.circuit.chips import hub75
from machines.circuit.chips.catalogue import BY_NAME
from machines.circuit.chips.chip import LONGEST_CHAIN, ChipKind
from machines.circuit.controls import read_buttons, read_potentiometers, read_speaker
from machines.circuit.dials import ARDUINO_CLOCK, RPM
from machines.circuit.names import Names
from machines.circuit.nets import FIRST_OUTPUT, GND, MOST_NETS, MOST_SOURCE_NETS, MOST_TILES
from machines.circuit.placing import read_cube_layout, read_matrix_layout
from machines.circuit.plan import (
    COLOURS,
    CUBE,
    DIGITS,
    HUB75,
    MATRIX,
    MOST_IN_A_LAYER,
    SHAPES,
    SPINS,
    ChipPlan,
    DisplayPlan,
    Line,
    Plan,
    Spin,
)
from machines.circuit.source import Source
from machines.core.display import tile_ranges
from machines.core.output import SIGNALS
from machines.formats.toml_table import Rgb, Table

VERSION = 1
MOST_DISPLAYS, MOST_NAMED_CHIPS = 8, 64
MOST_LINES = 64
WIDEST_PANEL, TALLEST_PANEL = 128, 64
MOST_LEDS, MOST_SPINNING_LEDS = 32_768, 1024
LONGEST_STORAGE_NS = 1e6
LONGEST_TITLE = 80

KEYS = ("version", "title", "source", "slower", "clock_hz", "speaker", "chips", "displays", "buttons", "potentiometers")
CHIP_KINDS = [name for name in BY_NAME if name != HUB75]
_DISPLAY_KEYS = ("name", "shape", "column_storage_ns", "row_storage_ns", "shades")
_LINE_KEYS = (*_DISPLAY_KEYS, "columns", "rows", "colour")
_SPIN_KEYS = ("spin", "rpm", "index", "direction", "axis")
KEYS_BY_SHAPE = {
    DIGITS: _LINE_KEYS,
    MATRIX: (*_LINE_KEYS, "layout", *_SPIN_KEYS),
    CUBE: (*_LINE_KEYS, "layout", "size"),
    HUB75: (*_DISPLAY_KEYS, "size", *(pin.key for pin in hub75.KIND.inputs)),
}
_NAME = re.compile(r"[^\W\d][\w -]{0,31}")


def read_file(path: Path) -> Table:
    table = Table.read(path, None)
    version = table.value("version", VERSION)
    if type(version) is int and version > VERSION:
        raise table.error("version", f"the file is for a newer Phosphene; this one reads version {VERSION}")
    table.number("version", VERSION, VERSION, VERSION)
    table.allow(KEYS)
    if not table.tables("displays", None):
        raise table.error("displays", "there is none; each is a table under [[displays]]")
    return table


class _Part(NamedTuple):
    """A chip whose inputs have yet to be read. They may be the outputs of a later one."""

    table: Table
    name: str
    kind: ChipKind
    chain: int
    outputs: dict[str, int]


def _unique_name(table: Table, taken: Collection[str], usual: str = "") -> str:
    name = table.text("name") if "name" in table or not usual else usual
    if not _NAME.fullmatch(name):
        raise table.error("name", "it should be a word of up to 32 letters and digits, which begins with a letter")
    if name in taken:
        raise table.error("name", f"'{name}' is taken; each needs a name of its own")
    return name


def _limited(table: Table, key: str, most: int) -> list[Table]:
    tables = table.tables(key, None)
    if len(tables) > most:
        raise tables[most].error("", f"there can be up to {most} {key}")
    return tables


def _pair(table: Table, key: str, example: str) -> tuple[int, int]:
    match table.value(key):
        case [int(across), int(down)] if min(across, down) > 0 and bool not in (type(across), type(down)):
            return across, down
    raise table.error(key, f"it should be two whole numbers, as in {example}")


def _panel_size(table: Table) -> tuple[int, int]:
    width, height = _pair(table, "size", "[64, 32]")
    if width > WIDEST_PANEL or height not in (4, 8, 16, 32, TALLEST_PANEL):
        raise table.error("size", f"a panel is up to {WIDEST_PANEL} wide, and 4, 8, 16, 32 or {TALLEST_PANEL} high")
    return width, height


def _kind(table: Table) -> str:
    """Other families of logic have the same pins, so 74LS595 and SN74HCT595N name the 74hc595 too."""
    name = re.sub(r"^(?:sn|cd|mc)?74[a-z]*(\d+)[a-z]*$", r"74hc\1", table.text("kind").lower())
    return name if name in CHIP_KINDS else table.text("kind", CHIP_KINDS)


def _parts(chip_tables: Sequence[Table], panel_tables: Sequence[Table]) -> Iterator[_Part]:
    """Yield the chips, and then the panels' electronics, with a net for each output."""
    names: list[str] = []
    next_net = FIRST_OUTPUT
    for table in (*chip_tables, *panel_tables):
        if table in panel_tables:
            name, kind, chain = "", hub75.KIND, _panel_size(table)[0]
        else:
            kind = BY_NAME[_kind(table)]
            table.allow(["name", "kind", *(pin.key for pin in kind.inputs), *(["count"] if kind.chains else [])])
            name, chain = _unique_name(table, names), table.whole("count", 1, 1, LONGEST_CHAIN)
        names.append(name)
        outputs = {output: net for net, output in enumerate(kind.outputs(chain), next_net)}
        next_net += len(outputs)
        if next_net > MOST_NETS:
            raise table.error("", f"the chips can have up to {MOST_NETS - FIRST_OUTPUT} outputs in all")
        yield _Part(table, name, kind, chain, outputs)


def _chip(part: _Part, names: Names) -> ChipPlan:
    inputs: list[Line] = []
    for key, usual, width in part.kind.inputs:
        lines = names.lines(part.table, key, width, usual)
        if part.kind is hub75.KIND and width > 1:
            _check_panel_lines(part.table, key, len(lines))
        inputs += lines + [Line(GND, HIGH)] * (width - len(lines))
    return ChipPlan(part.name, part.kind.name, part.chain, part.kind.pins, inputs, part.outputs)


def _check_panel_lines(table: Table, key: str, count: int) -> None:
    height = _panel_size(table)[1]
    needed = (height // 2).bit_length() - 1
    if key == "address" and count != needed:
        raise table.error(key, f"a panel that is {height} high has {needed} address lines, not {count}")
    if key == "data" and count != hub75.DATA_LINES:
        raise table.error(
            key, "it should be six nets: R1, G1, B1, R2, G2 and B2; GND stands in for any that is missing"
        )


def _in_order(chips: Sequence[ChipPlan], parts: Sequence[_Part]) -> list[ChipPlan]:
    """Put each chip after those that feed it."""
    drivers = {net: number for number, chip in enumerate(chips) for net in chip.outputs.values()}
    feeders = {
        number: sorted({drivers[net] for net, _ in chip.inputs if net in drivers}) for number, chip in enumerate(chips)
    }
    try:
        return [chips[number] for number in graphlib.TopologicalSorter(feeders).static_order()]
    except graphlib.CycleError as error:
        ring = error.args[1]
        path = " feeds ".join(chips[number].name for number in ring)
        raise parts[ring[0]].table.error("", f"chips cannot feed one another in a ring: {path}") from None


def _colour(table: Table) -> str | Rgb:
    given = table.value("colour", COLOURS[0])
    if isinstance(given, str) and given.lower() in COLOURS:
        return given.lower()
    if isinstance(given, str) and given.startswith("#"):
        return table.colour("colour")
    raise table.error("colour", f'it should be one of {", ".join(COLOURS)}, or as in "#ff8000"')


def _layer_size(table: Table, leds: int) -> tuple[int, int]:
    side = math.isqrt(leds)
    if "size" not in table and side * side != leds:
        raise table.error(
            "rows", f"{leds} LEDs do not make a square layer; for an oblong one, add size = [across, deep]"
        )
    size = _pair(table, "size", "[4, 2]") if "size" in table else (side, side)
    if math.prod(size) != leds:
        raise table.error("size", f"a layer of this size has {math.prod(size)} LEDs, and rows has {leds}")
    return size


def _spin(table: Table, names: Names) -> Spin | None:
    if "spin" not in table:
        if stray := next((key for key in _SPIN_KEYS if key in table), None):
            raise table.error(stray, 'it is for a display that spins; add spin = "propeller" or spin = "volume"')
        return None
    pulse = names.lines(table, "index", 1)[0] if "index" in table else None
    if pulse and pulse.net >= MOST_SOURCE_NETS:
        raise table.error("index", "it should be a net of the source, and not a chip's output or a supply")
    return Spin(
        table.text("spin", SPINS),
        clockwise="direction" not in table or table.text("direction", ("clockwise", "anticlockwise")) == "clockwise",
        axis_at_left="axis" in table and table.text("axis", ("middle", "left")) == "left",
        rpm=table.number("rpm", None, RPM.low, RPM.high) if "rpm" in table else None,
        pulse=pulse,
    )


def _display(table: Table, name: str, names: Names, panel: _Part | None) -> DisplayPlan:
    shape, placing = table.text("shape"), None
    if panel:
        size = _panel_size(table)
        lines = [Line(net, HIGH) for net in panel.outputs.values()]
        columns, rows = lines[: size[1] // 2], lines[hub75.ADDRESSES :]
    else:
        columns = names.lines(table, "columns", MOST_LINES)
        rows = names.lines(table, "rows", MOST_IN_A_LAYER if shape == CUBE else MOST_LINES)
        if "layout" in table:
            placing = (read_cube_layout if shape == CUBE else read_matrix_layout)(table, names, columns, rows)
            size = placing.size[:2]
        else:
            size = _layer_size(table, len(rows)) if shape == CUBE else (len(columns), len(rows))
    if shape == DIGITS and len(rows) not in (7, 8):
        raise table.error(
            "rows", f"a digit's rows are its segments a to g, and perhaps its point; this has {len(rows)}"
        )
    column_storage_s, row_storage_s = (
        table.number(f"{side}_storage_ns", 0, 0, LONGEST_STORAGE_NS) / 1e9 for side in ("column", "row")
    )
    shades, colour, spin = table.flag("shades", shape == HUB75), _colour(table), _spin(table, names)
    return DisplayPlan(name, shape, columns, rows, colour, size, column_storage_s, row_storage_s, shades, spin, placing)


def _check_sizes(displays: Sequence[DisplayPlan], tables: Sequence[Table]) -> None:
    leds = tiles = 0
    for display, table in zip(displays, tables, strict=True):
        leds += len(display.columns) * len(display.rows)
        tiles += len(tile_ranges(len(display.columns), len(display.rows)))
        if display.spin and len(displays) > 1:
            raise table.error("spin", "a display that spins must be the only one")
        if display.spin and leds > MOST_SPINNING_LEDS:
            raise table.error("spin", f"a display that spins can have up to {MOST_SPINNING_LEDS} LEDs, not {leds}")
        if leds > MOST_LEDS or tiles > MOST_TILES:
            raise table.error("", "together, the displays are too large")


def read_plan(table: Table, source: Source, has_processor: bool) -> Plan:
    """Return what the file that `read_file` gave describes, with this source working its pins."""
    display_tables = _limited(table, "displays", MOST_DISPLAYS)
    for each in display_tables:
        each.allow(KEYS_BY_SHAPE[each.text("shape", SHAPES)])
    panel_tables = [each for each in display_tables if each.text("shape") == HUB75]
    parts = list(_parts(_limited(table, "chips", MOST_NAMED_CHIPS), panel_tables))
    names = Names(source, {part.name: part.outputs for part in parts if part.name})
    chips = _in_order([_chip(part, names) for part in parts], parts)
    displays: list[DisplayPlan] = []
    for each in display_tables:
        name = _unique_name(each, [SIGNALS, *(display.name for display in displays)], usual=each.text("shape"))
        displays.append(_display(each, name, names, next((part for part in parts if part.table is each), None)))
    _check_sizes(displays, display_tables)
    title = table.text("title")[:LONGEST_TITLE] if "title" in table else table.path.stem
    plan = Plan(title, source.path.name, displays, chips, names.source_nets)
    plan = replace(plan, speaker=read_speaker(table, names, may_lack=not has_processor))
    if not has_processor:
        return plan
    clock_hz = table.number("clock_hz", None, ARDUINO_CLOCK.low, ARDUINO_CLOCK.high) if "clock_hz" in table else None
    buttons, potentiometers = read_buttons(table, names), read_potentiometers(table)
    return replace(plan, has_processor=True, buttons=buttons, potentiometers=potentiometers, clock_hz=clock_hz)
