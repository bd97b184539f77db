"""Splits a line of source into a statement: label, operation and operands."""

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from machines.asm.expressions import NAME
from machines.asm.image import Place


def spellings(*names: str) -> frozenset[str]:
    """Return each directive as it may be written: bare, or after `.` or `#`."""
    return frozenset(prefix + name for name in names for prefix in ("", ".", "#"))


EQUATE = spellings("equ") | {"=", ":="}
VARIABLE = spellings("defl") | {".set"}
UPDATE = frozenset(f"{sign}=" for sign in (*"-+*/%&|^", "<<", ">>")) | {"++", "--"}
UNNAMED = ":"

# A quote that follows a letter opens nothing, so that the Z80's AF' is safe; but MPASM's a';' is a character.
_PIECE = re.compile(r"""(?<!\w)'[^']*'|(?<=\b[aA])'.'|"(?:[^"\\]|\\.)*"|"[^"]*"|[^'";,()\[\]]+|.""")
_ASSIGNMENT = r"(?:[-+*/%&|^:]|<<|>>)?=|\+\+|--"
_LABEL = re.compile(rf"(\s*)({NAME}|(?=:(?:\s|$)))(\s*:(?![-+=])|(?=\s|$|{_ASSIGNMENT}))")
_SET_ORIGIN = re.compile(r"^\s*\*\s*=(?=\s*[\w$*])")  # as MOS Technology spelt ORG
_OPERATION = re.compile(rf"\s*({_ASSIGNMENT}|[^\s(\"<]*)\s*(.*)", re.DOTALL)


class Line(NamedTuple):
    place: Place
    text: str
    caller: Place | None = None  # for a line of a macro, where that was used


@dataclass(frozen=True)
class Statement:
    line: Line
    label: str = ""
    operation: str = ""  # in lower case, unless it is known only as it was written
    operands: tuple[str, ...] = ()


def without_comment(text: str) -> str:
    text = _SET_ORIGIN.sub(" org ", text)
    if text.startswith("*"):
        return ""
    for piece in _PIECE.finditer(text):
        if piece[0] == ";":
            return text[: piece.start()]
    return text


def split_operands(text: str) -> tuple[str, ...]:
    """Split at the commas that are outside quotes and brackets."""
    if not text:
        return ()
    operands = []
    start = depth = 0
    for piece in _PIECE.finditer(text):
        if piece[0] in "([":
            depth += 1
        elif piece[0] in ")]":
            depth -= 1
        elif piece[0] == "," and depth == 0:
            operands.append(text[start : piece.start()].strip())
            start = piece.end()
    return (*operands, text[start:].strip())


def _split_operation(code: str, operations: Container[str]) -> tuple[str, str]:
    match = _OPERATION.match(code)
    assert match  # the pattern fits any text
    return match[1] if match[1] in operations else match[1].lower(), match[2].strip()


def parse_statement(line: Line, code: str, operations: Container[str]) -> Statement:
    """Parse `code`, which is the line without its comment.

    A name is a label if it has a colon or is being given a value, or if it stands in column 1 and either is no
    operation or has a whole statement after it.
    """
    label = ""
    if match := _LABEL.match(code):
        indent, name, colon = match.groups()
        rest = code[match.end() :]
        following, operands = _split_operation(rest, operations)
        is_operation = name in operations or name.lower() in operations
        leads = not indent and (not is_operation or (following in operations and operands))
        assigned = following in EQUATE | VARIABLE or (not is_operation and following in (*UPDATE, "set"))
        if colon or leads or assigned:
            label, code = name or UNNAMED, rest
    operation, operands = _split_operation(code, operations)
    return Statement(line, label, operation, split_operands(operands))
