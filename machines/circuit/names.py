"""Turns the names in a wiring file into nets: the source's, the chips' outputs, GND and VCC."""

import difflib
import re
from collections.abc import Mapping

from machines.circuit.changes import HIGH, LOW
from machines.circuit.nets import GND, MOST_SOURCE_NETS, VCC
from machines.circuit.plan import Line
from machines.circuit.source import Source
from machines.errors import InputError, on_one_line
from machines.formats.toml_table import Table

LONGEST_NAME = 200
LONGEST_RUN = 256
SUPPLIES = {"GND": GND, "VCC": VCC}
# The stem may be repeated after the dots, as in D2..D9. A bus's bits may be written as in Verilog, with a colon.
_NUMBERED_RUN = re.compile(r"(?P<stem>.*?)(?P<first>\d{1,4})(?:\.\.(?P=stem)?|:(?=\d+\]))(?P<last>\d{1,4})(?P<end>\]?)")
_LETTERED_RUN = re.compile(r"(?P<stem>.*?)(?P<first>[a-zA-Z])\.\.(?P=stem)?(?P<last>[a-zA-Z])")


def _counting(first: int, last: int) -> range:
    if abs(last - first) >= LONGEST_RUN:
        raise InputError(f"a run can have up to {LONGEST_RUN} nets")
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def spell_out(text: str) -> list[str]:
    """Return each name of a run such as `D2..9`, `sr.7..0` or `m.a..g`. Any other name stands for itself."""
    if run := _NUMBERED_RUN.fullmatch(text):
        digits = min(len(run["first"]), len(run["last"]))  # so that 00..15 keeps its zeros
        return [f"{run['stem']}{n:0{digits}}{run['end']}" for n in _counting(int(run["first"]), int(run["last"]))]
    if (run := _LETTERED_RUN.fullmatch(text)) and run["first"].islower() == run["last"].islower():
        return [run["stem"] + chr(code) for code in _counting(ord(run["first"]), ord(run["last"]))]
    return [text]


def _in_brief(chip: str, outputs: Mapping[str, int]) -> str:
    numbers = [name for name in outputs if name.isdigit()]
    names = [f"0..{numbers[-1]}"] if numbers else []
    names += [name for name in outputs if not name[0].isdigit()]
    return ", ".join(f"{chip}.{name}" for name in names)


class Names:
    """`outputs` has the nets of each chip, by its name and then by the output's."""

    def __init__(self, source: Source, outputs: Mapping[str, Mapping[str, int]]) -> None:
        self._source = source
        self._outputs = outputs
        self.source_nets: dict[str, int] = {}  # those that have been named
        self._words: dict[str, int] = {}  # each single net that has been read, by its name with _ for any space
        self._labels: dict[int, str] = {}

    def lines(self, table: Table, key: str, most: int, usual: str = "") -> list[Line]:
        """Read a name, or a list of names and runs. A `!` before one means that it counts while it is low."""
        given = table.value(key, usual or None)
        items = given if isinstance(given, list) else [given]
        lines: list[Line] = []
        for index, item in enumerate(items):
            try:
                lines += self._lines_of(item)
            except InputError as error:
                cause = on_one_line(str(error))
                raise (table.item_error(key, index, cause) if items is given else table.error(key, cause)) from None
            if len(lines) > most:
                raise table.error(key, f"it takes up to {most} nets" if most > 1 else "it takes only one net")
        if not lines:
            raise table.error(key, "it names no net")
        return lines

    def pin(self, table: Table, key: str) -> Line:
        """Read the name of one of the source's own nets."""
        (line,) = self.lines(table, key, 1)
        if line.net >= MOST_SOURCE_NETS:
            raise table.error(key, "it should be one of the source's own pins")
        return line

    def pair(self, word: str) -> tuple[str, str] | None:
        """Split a word such as `D2/D3` into two names. One that has been read before may have a / of its own."""
        splits = [(word[:at], word[at + 1 :]) for at, mark in enumerate(word[: LONGEST_NAME + 1]) if mark == "/"]
        if len(splits) > 1:
            splits = [names for names in splits if all(name in self._words for name in names)]
        if len(splits) == 1 and all(0 < len(name) <= LONGEST_NAME and name[0] != "!" for name in splits[0]):
            return splits[0]
        return None

    def net(self, name: str) -> int:
        """Return the one net that a word names. An error has only the cause."""
        if name in self._words:
            return self._words[name]
        if len(spell_out(name)) > 1 or len(nets := self._nets(name)) > 1:
            raise InputError(f"'{name}' is several nets, where one is wanted")
        return nets[0]

    def name_of(self, net: int) -> str:
        """Return the first name by which `lines` read a net."""
        return self._labels[net]

    def _lines_of(self, item: object) -> list[Line]:
        if type(item) is int:  # as a sketch would number a pin
            item = str(item)
        if not isinstance(item, str) or not 0 < len(item.strip("! ")) <= LONGEST_NAME:
            raise InputError('it should name nets in quotes, as in "D2", "!D10" or "D2..9"')
        text = item.strip()
        level = LOW if text.startswith("!") else HIGH
        lines = []
        for name in spell_out(text.removeprefix("!").strip()):
            nets = self._nets(name)
            self._remember(name, nets)
            lines += [Line(net, level) for net in nets]
        return lines

    def _remember(self, name: str, nets: list[int]) -> None:
        if len(nets) == 1:
            self._words[name.replace(" ", "_")] = nets[0]
        for bit, net in enumerate(nets):
            self._labels.setdefault(net, f"{name}[{bit}]" if len(nets) > 1 else name)

    def _nets(self, name: str) -> list[int]:
        chip, _, output = name.partition(".")
        if output.removeprefix("0.") in self._outputs.get(chip, {}):
            return [self._outputs[chip][output.removeprefix("0.")]]
        if name in SUPPLIES:
            return [SUPPLIES[name]]
        if nets := self._from_source(name):
            for bit, net in enumerate(nets):
                if net not in self.source_nets.values():
                    self.source_nets[f"{name}[{bit}]" if len(nets) > 1 else self._source.spelling(name)] = net
            return nets
        if chip in self._outputs:
            raise InputError(f"'{name}' is no output of that chip; it has {_in_brief(chip, self._outputs[chip])}")
        if output and (similar := difflib.get_close_matches(chip, self._outputs, 1, 0.5)):
            raise InputError(f"there is no chip '{chip}'; did you mean '{similar[0]}.{output}'?")
        raise InputError(self._withheld(name) if self._source.private else self._source.lacks(name))

    def _from_source(self, name: str) -> list[int]:
        try:
            return self._source.nets_named(name)
        except InputError:
            if self._source.private:
                raise InputError(self._withheld(name)) from None
            raise

    def _withheld(self, name: str) -> str:
        return (
            f"'{name}' is not one net of the source, which lies outside this file's folder and so is not quoted; "
            "to see its nets, name it with --load"
        )
