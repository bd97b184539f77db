"""A table of lines, a row each: x, y and z of one end, then of the other, unless a heading says otherwise."""

import csv
import itertools
import re
from collections.abc import Callable, Iterator

import numpy as np

from machines.asm.image import Place
from machines.formats import hexdump
from machines.theta.models.mesh import Mesh, coordinates, number

COLUMNS = 6
SAMPLE_ROWS, MOST_HEADING_ROWS = 200, 12
SAMPLE_WIDTH = 600  # characters of a row that are looked at to see whether it is hex
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|//|^\s*;|\s;\s*[^\W\d]")  # #REF! is a spreadsheet's error
_MARKS = re.compile(r"[#/;(]")  # most rows have none, and are read the quicker for it
_AXIS = re.compile(r"(?<![a-z])[xyz](?![a-z]{2})")  # as in x1, xa or Start X
_ACCOUNTANTS_NEGATIVE = re.compile(r"\(([\d.]+)\)")
_WRAPPING = re.compile(r"""["'()\[\]{}|]""")


def _fields(text: str) -> list[str]:
    """Split a row at its commas, unless something else parts six fields: then the commas are decimal commas."""
    text = _WRAPPING.sub(" ", text)
    if "," not in text:
        return text.replace(";", " ").split()
    fields = [field.strip(",") for field in text.replace(";", " ").split()]
    if (len(fields) != COLUMNS or "" in fields) and ";" not in text.rstrip("; "):
        return text.replace(",", " ").replace(";", " ").split()
    return fields


def _cells(text: str, delimiter: str) -> list[str]:
    return next(csv.reader([text.strip(" ")[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True), [])


def _by_heading(heading: str) -> Callable[[str], list[str]] | None:
    """Return a function that picks a row's six coordinates by the columns that `heading` names.

    Return None if the heading does not name each axis twice, or if the row is just those six in the usual order.
    """
    delimiter = next((mark for mark in ";\t," if mark in heading), " ")
    names = _cells(heading.lower(), delimiter)
    axes = []
    for at, name in enumerate(names):
        if axis := _AXIS.search(name):
            axes.append((axis[0], name, at))
    axes.sort()  # into x1, x2, y1, y2, z1, z2
    columns = [at for _, _, at in axes[::2] + axes[1::2]]
    if "".join(axis for axis, _, _ in axes) != "xxyyzz" or columns == list(range(len(names))):
        return None

    def pick(text: str) -> list[str]:
        cells = _cells(text, delimiter)
        return [cells[at] for at in columns if at < len(cells) and cells[at].strip()]

    return pick


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    headings = (_by_heading(text.lstrip("#; ")) for text in lines[:MOST_HEADING_ROWS])
    split = next(filter(None, headings), _fields)
    for line, text in enumerate(lines, 1):
        if _MARKS.search(text):
            text = _ACCOUNTANTS_NEGATIVE.sub(r"-\1", _COMMENT.split(text, maxsplit=1)[0])
        if text and (fields := split(text)):
            yield line, fields


def _is_words(fields: list[str]) -> bool:
    """Return whether no more than half of a row's first fields are numbers."""
    sample = fields[: 2 * COLUMNS]
    return 2 * sum(number(field) is not None for field in sample) <= len(sample)


def _body(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Return the rows below any title and heading, each with its line number."""
    rows = _rows(lines)
    top = list(itertools.islice(rows, MOST_HEADING_ROWS))
    return itertools.chain(itertools.dropwhile(lambda row: _is_words(row[1]), top), rows)


def recognises(lines: list[str], named_so: bool) -> bool:
    """Return whether the lines are a table. `named_so` says that the file's name suggests one.

    Rows such as `10 20 30 40 50 60` could be a hex dump too, and are left to be one unless the name tells. A few
    rows may be damaged, so that they can be reported; a listing has more rows that are not numbers.
    """
    sample = list(itertools.islice(_body(lines), SAMPLE_ROWS))
    numeric = {line for line, row in sample if len(row) == COLUMNS and None not in map(number, row)}
    in_hex = {line for line, _ in sample if hexdump.recognises(lines[line - 1].replace(";", " ")[:SAMPLE_WIDTH])}
    if named_so:
        return 2 * len(in_hex - numeric) <= len(sample)
    damaged = len(sample) - len(numeric)
    return damaged <= min(len(numeric), 1 + len(sample) / 5) and len(numeric - in_hex) > len(in_hex - numeric)


def read(name: str, lines: list[str]) -> Mesh:
    values: list[float] = []
    for line, fields in _body(lines):
        values += coordinates(fields, COLUMNS, name, line)
    if not values:
        raise Place(name).error(f"there are no rows of {COLUMNS} numbers in it")
    return Mesh(np.reshape(values, (-1, 3)), lines=np.arange(len(values) // 3).reshape(-1, 2))
