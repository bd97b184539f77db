"""Reads a display's `layout`, which says where each LED is when they are not placed as they are wired."""

from collections.abc import Sequence

from machines.circuit.names import Names
from machines.circuit.plan import MOST_IN_A_LAYER, Crossing, Line, Place, Placing
from machines.errors import InputError, on_one_line
from machines.formats.toml_table import MOST_QUOTED, Table

KEY, GAP = "layout", "."
LONGEST_SIDE = 64
EXAMPLE = '"D2/D3 . D3/D2"'


def _is_list(value: object) -> bool:
    return isinstance(value, list) and 0 < len(value) <= LONGEST_SIDE


class _Reader:
    """Takes a layout line by line. Its errors have only the cause."""

    def __init__(self, names: Names, columns: Sequence[Line], rows: Sequence[Line]) -> None:
        self._names = names
        self._nets = {"columns": [net for net, _ in columns], "rows": [net for net, _ in rows]}
        self._places: dict[Crossing, Place] = {}
        self._across = 0

    def read_line(self, text: object, y: int, layer: int = 0) -> None:
        if not isinstance(text, str) or not (words := text.split()):
            raise InputError(f"it should be a line of LEDs in quotes, as in {EXAMPLE}")
        if len(words) > LONGEST_SIDE:
            raise InputError(f"a line can have up to {LONGEST_SIDE} places, not {len(words)}")
        self._across = self._across or len(words)
        if len(words) != self._across:
            raise InputError(f"the first line has {self._across} places, and this has {len(words)}; a gap is a '{GAP}'")
        for x, word in enumerate(words):
            if word != GAP:
                self._add(word, Place(x, y, layer))

    def _add(self, word: str, place: Place) -> None:
        try:
            crossing = self._crossing(word)
            if earlier := self._places.get(crossing):
                layer = f" of layer {earlier.layer + 1}" if earlier.layer != place.layer else ""
                raise InputError(f"this LED is already at place {earlier.x + 1} of line {earlier.y + 1}{layer}")
        except InputError as error:
            raise InputError(f"at '{word[:MOST_QUOTED]}', {error}") from None
        self._places[crossing] = place

    def _crossing(self, word: str) -> Crossing:
        pins = self._names.pair(word)
        if not pins:
            raise InputError("an LED should be its column's net, a / and its row's net, with no spaces and no !")
        column, row = map(self._names.net, pins)
        if column == row:
            raise InputError("an LED cannot join a pin to itself")
        return self._line("columns", column, pins[0]), self._line("rows", row, pins[1])

    def _line(self, side: str, net: int, name: str) -> int:
        nets = self._nets[side]
        if net not in nets:
            raise InputError(f"'{name}' is not among the {side}; the column comes first, and then the row")
        if nets.count(net) > 1:
            raise InputError(f"'{name}' is among the {side} more than once, so it could mean either")
        return nets.index(net)

    def placing(self, table: Table, lines: int, layers: int = 1) -> Placing:
        if not self._places:
            raise table.error(KEY, "it has only gaps")
        columns, rows = ([self._names.name_of(net) for net in nets] for nets in self._nets.values())
        return Placing((self._across, lines, layers), self._places, columns, rows)


def read_matrix_layout(table: Table, names: Names, columns: Sequence[Line], rows: Sequence[Line]) -> Placing:
    if "spin" in table:
        raise table.error(KEY, "it is for a display that stands still; list a spinning one's nets in its LEDs' order")
    lines, reader = table.value(KEY), _Reader(names, columns, rows)
    if not _is_list(lines):
        raise table.error(KEY, f"it should be a list of 1 to {LONGEST_SIDE} lines of LEDs, each as in {EXAMPLE}")
    for y, text in enumerate(lines):
        try:
            reader.read_line(text, y)
        except InputError as error:
            raise table.item_error(KEY, y, on_one_line(str(error))) from None
    return reader.placing(table, len(lines))


def read_cube_layout(table: Table, names: Names, columns: Sequence[Line], rows: Sequence[Line]) -> Placing:
    if "size" in table:
        raise table.error("size", "the layout gives the size, so leave this out")
    layers, reader = table.value(KEY), _Reader(names, columns, rows)
    if not _is_list(layers):
        raise table.error(KEY, f"it should be a list of 1 to {LONGEST_SIDE} layers, each a list of lines of LEDs")
    for layer, lines in enumerate(layers):
        if not _is_list(lines):
            cause = f"a cube's layer should be a list of 1 to {LONGEST_SIDE} lines of LEDs, as in [{EXAMPLE}]"
            raise table.item_error(KEY, layer, cause)
        if len(lines) != len(layers[0]):
            raise table.item_error(KEY, layer, f"the first layer has {len(layers[0])} lines, and this has {len(lines)}")
        for y, text in enumerate(lines):
            try:
                reader.read_line(text, y, layer)
            except InputError as error:
                raise table.item_error(KEY, layer, f"in its line {y + 1}, {on_one_line(str(error))}") from None
    placing = reader.placing(table, len(layers[0]), len(layers))
    if (places := placing.size[0] * placing.size[1]) > MOST_IN_A_LAYER:
        raise table.error(KEY, f"a cube's layer can have up to {MOST_IN_A_LAYER} places, not {places}")
    return placing
