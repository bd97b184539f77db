"""Reads the tables of a TOML file, so that each mistake is reported with its key."""

import difflib
import math
import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any, Self

from machines.errors import InputError
from machines.files import decode_lines, read_bytes

LARGEST = 100_000
Rgb = tuple[int, ...]


class Table:
    def __init__(self, path: Path, name: str, content: Any, keys: Collection[str] | None) -> None:
        """With `keys`, no others are allowed."""
        self.path, self._name = path, name
        if not isinstance(content, dict):
            raise self.error("", "it should be a table")
        self.content: dict[str, Any] = content
        for key in content if keys else ():
            if keys and key not in keys:
                similar = difflib.get_close_matches(key[:40], keys, 1)
                hint = f"did you mean '{similar[0]}'?" if similar else f"there are {', '.join(keys)}"
                raise self.error(key, f"there is no such key; {hint}")

    @classmethod
    def read(cls, path: Path, keys: Collection[str]) -> Self:
        try:
            return cls(path, "", tomllib.loads("\n".join(decode_lines(read_bytes(path)))), keys)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is not TOML: {error}") from error

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def _named(self, key: str) -> str:
        return f"{self._name}.{key[:40]}".strip(".")

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.path}: {self._named(key) or 'the file'}: {cause}")

    def value(self, key: str, default: Any = None) -> Any:
        if default is None and key not in self.content:
            raise self.error(key, "it is missing")
        return self.content.get(key, default)

    def table(self, key: str, keys: Collection[str] | None) -> "Table":
        return Table(self.path, self._named(key), self.value(key, {}), keys)

    def tables(self, key: str, keys: Collection[str]) -> list["Table"]:
        """They are numbered from 1."""
        items = self.value(key, [])
        if not isinstance(items, list):
            raise self.error(key, f"it should be a list of tables, each under [[{key}]]")
        return [Table(self.path, f"{self._named(key)}[{number}]", item, keys) for number, item in enumerate(items, 1)]

    def number(self, key: str, default: float | None = None, low: float = -LARGEST, high: float = LARGEST) -> float:
        value = self.value(key, default)
        if not _is_number(value) or not low <= value <= high:
            raise self.error(key, f"it should be a number from {low:g} to {high:g}")
        return float(value)

    def numbers(self, key: str, count: int | None, default: list[float] | None = None) -> list[float]:
        """With no `count`, the x and y of three or more points."""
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
        return tuple(bytes.fromhex(value[1:] if len(value) == 7 else "".join(digit * 2 for digit in value[1:])))


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))
