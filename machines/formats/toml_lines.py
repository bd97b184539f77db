"""Finds the line of any key or item in TOML text. `tomllib` has accepted the text, but keeps no positions."""

import functools
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field

Route = tuple[str | int, ...]  # the keys, and the indices from 0, that lead from the top of a file to a value

_TOKEN = re.compile(
    "|".join(
        [
            r"#[^\n]*",
            r'"""(?:[^"\\]++|\\.|"(?!""))*+"{3,5}',  # such a string may itself end in one or two quotes
            r"'''.*?'{3,5}",
            r'"(?:[^"\\]++|\\.)*+"',
            r"'[^']*'",
            r"[\w-]+",
            r"[^ \t\r]",
        ]
    ),
    re.DOTALL,
)
_END = ""  # the token that follows the last


@dataclass(slots=True)
class _Node:
    """A value, with the line on which it begins."""

    line: int
    parts: dict[str | int, "_Node"] = field(default_factory=dict)


class TomlLines:
    """The text is not looked at until a line is asked for."""

    def __init__(self, text: str) -> None:
        self._text = text

    @functools.cached_property
    def _top(self) -> _Node:
        return _Scanner(self._text).scan()

    def line_of(self, route: Route) -> int:
        """Return a value's line, from 1. One that is missing gets its table's, and the top table's is 0."""
        node = self._top
        for step in route:
            if step not in node.parts:
                break
            node = node.parts[step]
        return node.line


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    """Yield each word, string, sign and line feed with its line."""
    line = 1
    for match in _TOKEN.finditer(text):
        if not match[0].startswith("#"):
            yield match[0], line
            line += match[0].count("\n")


class _Scanner:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._token, self._line = "\n", 0

    def _take(self) -> str:
        taken = self._token
        self._token, self._line = next(self._tokens, (_END, self._line))
        return taken

    def _skip(self, *tokens: str) -> None:
        while self._token in tokens:
            self._take()

    def _has_more_before(self, closing: str) -> bool:
        """Go on to the next entry of the file, of an array or of an inline table, or else past its end."""
        self._skip("\n", ",")
        if self._token not in (closing, _END):
            return True
        self._take()
        return False

    def scan(self) -> _Node:
        top = table = _Node(0)
        while self._has_more_before(_END):
            if self._token == "[":
                table = self._heading(top)
            else:
                self._value(self._key(table))
        return top

    def _heading(self, top: _Node) -> _Node:
        self._take()
        in_array = self._token == "["
        self._skip("[")
        table = self._key(top)
        if in_array:
            table = table.parts.setdefault(len(table.parts), _Node(self._line))
        table.line = self._line  # as the heading of a table within it may have come first
        self._skip("]")
        return table

    def _key(self, node: _Node) -> _Node:
        """Follow a key, which may be dotted, from a table. An array of tables on the way stands for its latest."""
        while True:
            name = self._take()
            if name.startswith(("'", '"')):
                name = tomllib.loads(f"name = {name}")["name"]
            node = node.parts.setdefault(name, _Node(self._line))
            if self._token != ".":
                self._skip("=")
                return node
            self._take()
            node = node.parts.get(len(node.parts) - 1, node)

    def _value(self, node: _Node) -> None:
        opening = self._take()
        if opening == "{":
            while self._has_more_before("}"):
                self._value(self._key(node))
        elif opening == "[":
            index = 0
            while self._has_more_before("]"):
                item = _Node(self._line)
                self._value(item)
                if item.parts or item.line != node.line:  # so that a long line of numbers takes no memory
                    node.parts[index] = item
                index += 1
        else:
            while self._token not in ("\n", ",", "]", "}", _END):
                self._take()
