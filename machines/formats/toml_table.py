"""Reads the tables of a TOML file, so that each mistake is reported with its line and its key."""

import difflib
import math
import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple, Self

from machines.asm.image import Place
from machines.errors import InputError, on_one_line
from machines.files import decode_lines, read_bytes
from machines.formats.toml_lines import Route, TomlLines

LARGEST = 100_000  # of any number, unless the caller gives other limits
MOST_QUOTED = 40  # characters of a key that a message repeats
Rgb = tuple[int, ...]


class _Origin(NamedTuple):
    """Where in a file a value was written."""

    lines: TomlLines
    route: Route = ()

    def at(self, *steps: str | int) -> "_Origin":
        return _Origin(self.lines, (*self.route, *steps))

    @property
    def line(self) -> int:
        return self.lines.line_of(self.route)


_NOWHERE = _Origin(TomlLines(""))  # for a table that the code has made up


class Table:
    def __init__(
        self, path: Path, name: str, content: Any, keys: Collection[str] | None, origin: _Origin = _NOWHERE
    ) -> None:
        """Wrap the table `content`. If `keys` are given, any other key in it is an error."""
        self.path, self._name, self._origin = path, name, origin
        if not isinstance(content, dict):
            raise self.error("", "it should be a table")
        self.content: dict[str, Any] = content
        if keys:
            self.allow(keys)

    def allow(self, keys: Collection[str]) -> None:
        """Raise InputError if it has any other key."""
        for key in self.content:
            if key not in keys:
                similar = difflib.get_close_matches(key[:MOST_QUOTED], keys, 1)
                hint = f"did you mean '{similar[0]}'?" if similar else f"there are {', '.join(keys)}"
                raise self.error(key, f"there is no such key; {hint}")

    @classmethod
    def read(cls, path: Path, keys: Collection[str] | None) -> Self:
        text = "\n".join(decode_lines(read_bytes(path)))
        try:
            content = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise _not_toml(path, text, str(error)) from error
        return cls(path, "", content, keys, _Origin(TomlLines(text)))

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def _named(self, key: str) -> str:
        return f"{self._name}.{on_one_line(key[:MOST_QUOTED])}".strip(".")

    def _item_named(self, key: str, index: int) -> str:
        return f"{self._named(key)}[{index + 1}]"

    def _place(self, *steps: str | int) -> Place:
        return Place(on_one_line(self.path), self._origin.at(*steps).line)

    def place_of(self, key: str) -> str:
        """Return the file, the line and the key. A missing key has the line of its table's heading, if there is one."""
        return f"{self._place(key)}: {self._named(key) or 'the file'}"

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.place_of(key)}: {cause}")

    def item_error(self, key: str, index: int, cause: str) -> InputError:
        """Return an error at the line of one item of a list. `index` counts from 0, and the message from 1."""
        return InputError(f"{self._place(key, index)}: {self._item_named(key, index)}: {cause}")

    def value(self, key: str, default: Any = None) -> Any:
        """Return a key's value, whatever its type. If there is no `default`, the key must be present."""
        if default is None and key not in self.content:
            raise self.error(key, "it is missing")
        return self.content.get(key, default)

    def table(self, key: str, keys: Collection[str] | None) -> "Table":
        return Table(self.path, self._named(key), self.value(key, {}), keys, self._origin.at(key))

    def tables(self, key: str, keys: Collection[str] | None) -> list["Table"]:
        """Return an array of tables. Messages number them from 1."""
        items = self.value(key, [])
        if not isinstance(items, list):
            raise self.error(key, f"it should be a list of tables, each under [[{key}]]")
        return [
            Table(self.path, self._item_named(key, index), item, keys, self._origin.at(key, index))
            for index, item in enumerate(items)
        ]

    def number(self, key: str, default: float | None = None, low: float = -LARGEST, high: float = LARGEST) -> float:
        value = self.value(key, default)
        if not _is_number(value) or not low <= value <= high:
            raise self.error(key, f"it should be a number from {low:g} to {high:g}")
        return float(value)

    def whole(self, key: str, default: int | None = None, low: int = -LARGEST, high: int = LARGEST) -> int:
        value = self.value(key, default)
        if not _is_number(value) or not low <= value <= high or value != int(value):
            raise self.error(key, f"it should be a whole number from {low} to {high}")
        return int(value)

    def flag(self, key: str, default: bool | None = None) -> bool:
        value = self.value(key, default)
        if not isinstance(value, bool):
            raise self.error(key, "it should be true or false")
        return value

    def numbers(self, key: str, count: int | None, default: list[float] | None = None) -> list[float]:
        """Return a list of `count` numbers. If `count` is None, it must be the x and y of three or more points."""
        values = self.value(key, default)
        given = len(values) if isinstance(values, list) else 0
        enough = given == count if count else given >= 6 and given % 2 == 0
        if enough and all(_is_number(value) and abs(value) <= LARGEST for value in values):
            return [float(value) for value in values]
        raise self.error(key, f"it should be a list of {count or 'three or more pairs of'} numbers")

    def text(self, key: str, choices: Collection[str] | None = None) -> str:
        value = self.value(key)
        if not isinstance(value, str) or (choices is not None and value not in choices):
            raise self.error(key, f"it should be {'text' if choices is None else 'one of: ' + ', '.join(choices)}")
        return value

    def colour(self, key: str, default: str | None = None) -> Rgb:
        value = self.value(key, default)
        if not isinstance(value, str) or not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", value):
            raise self.error(key, 'it should be a colour, as in "#ff8000" or "#f80"')
        digits = value.removeprefix("#")
        if len(digits) == 3:
            digits = "".join(digit * 2 for digit in digits)
        return tuple(bytes.fromhex(digits))


def _not_toml(path: Path, text: str, complaint: str) -> InputError:
    """Bring the line to the front of what `tomllib` says."""
    line = 0
    if found := re.fullmatch(r"(.*) \(at line (\d+), (column \d+)\)", complaint, re.DOTALL):
        line, complaint = int(found[2]), f"{found[1]} (at {found[3]})"
    elif complaint.endswith("(at end of document)"):
        line = text.rstrip().count("\n") + 1
    return InputError(f"{Place(on_one_line(path), line)}: this is not TOML: {complaint}")


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))
