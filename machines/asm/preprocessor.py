"""Turns lines into statements, obeying includes, `#define`, macros, conditions and loops on the way.

It is a generator, so the assembler has dealt with each statement before the next condition is judged.
"""

import functools
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from machines.asm.expressions import NAME, LineError
from machines.asm.image import Place
from machines.asm.source import Line, Statement, parse_statement, spellings, split_operands, without_comment
from machines.errors import InputError
from machines.files import decode_lines, read_bytes

MAX_DEPTH = 32
MAX_LINES = 200_000  # with every repetition counted
MAX_LENGTH = 10_000  # of a line, once names have been replaced in it

INCLUDE, DEFINE, UNDEFINE = spellings("include"), {"#define", ".define"}, {"#undefine", "#undef"}
MACRO, REPEAT, LOCAL = spellings("macro") | {".mac"}, spellings("rept") | {".repeat"}, spellings("local")
END_MACRO = spellings("endm", "endmacro", "endr") | {".endmac", ".endrepeat", ".endrep"}
EXIT_MACRO = spellings("exitm") | {".exitmacro"}
IF, IF_DEFINED, IF_UNDEFINED, ELSE, END_IF = (spellings(name) for name in ("if", "ifdef", "ifndef", "else", "endif"))
ELSE_IF, WHILE, END_WHILE = spellings("elseif", "elif"), spellings("while"), spellings("endw")
CONDITION = IF | IF_DEFINED | IF_UNDEFINED
DIRECTIVES = CONDITION.union(INCLUDE, DEFINE, UNDEFINE, MACRO, REPEAT, END_MACRO, LOCAL, EXIT_MACRO)
DIRECTIVES |= ELSE | ELSE_IF | END_IF | WHILE | END_WHILE

_WORD = re.compile(rf"""(?<!\w)[A-Za-z]?'[^']*'|"[^"]*"|[$#.]?[0-9]\w*|[$]\w+|({NAME})""")
_DEFINITION = re.compile(rf"\s*[#.]\w+\s+({NAME}[-\w]*)(?:\(([\w\s,]*)\))?(?:\s+(.*))?", re.DOTALL)
_VALUE_AS_TEXT = re.compile(r"#v\(((?:[^()]|\([^()]*\))*)\)", re.IGNORECASE)
_IS_DEFINED = re.compile(rf"\.def(?:ined)?\s*\(\s*({NAME})\s*\)", re.IGNORECASE)
_PROCESSOR_HEADER = re.compile(r"p1\d\w+\.inc", re.IGNORECASE)  # MPASM's own, which names the PIC's registers


class _TooMuch(Exception):
    """A limit has been passed, and there is no going on."""


def numbered(path: Path, texts: Sequence[str]) -> list[Line]:
    return [Line(Place(str(path), number), text) for number, text in enumerate(texts, 1)]


def _substituted(code: str, texts: Mapping[str, str]) -> str:
    """Replace whole names, outside quotes."""
    length = len(code)

    def text_for(word: re.Match[str]) -> str:
        nonlocal length
        text = texts.get(word[1], word[0])
        length += len(text) - len(word[0])
        if length > MAX_LENGTH:
            raise _TooMuch(f"the line grows beyond {MAX_LENGTH:,} characters as its names are replaced")
        return text

    return _WORD.sub(text_for, code) if texts else code


@dataclass(frozen=True)
class Macro:
    parameters: Sequence[str]
    body: Sequence[Line]
    bracketed: bool  # whether its arguments come in brackets, as TASM's do


class _MacroExit(Exception):
    pass


class Preprocessor:
    def __init__(
        self,
        operations: Collection[str],
        value_of: Callable[[Line, str], int],
        has_value: Callable[[str], bool],
        complain: Callable[[Line, str], None],
    ) -> None:
        self._operations = {*operations, *DIRECTIVES}
        self._value_of, self._has_value, self._complain = value_of, has_value, complain
        self._defines: dict[str, str] = {}
        self._macros: dict[str, Macro] = {}
        self._count = 0
        self._read = functools.cache(lambda path: numbered(path, decode_lines(read_bytes(path))))

    def statements(
        self, lines: Sequence[Line], depth: int = 0, arguments: dict[str, str] | None = None
    ) -> Iterator[Statement]:
        """`arguments` are those of the macro that the lines belong to."""
        remaining = iter(lines)
        for line in remaining:
            try:
                statement = self._parse(line, arguments or {})
                if statement.operation in DIRECTIVES or statement.operation in self._macros:
                    if depth == MAX_DEPTH:
                        raise _TooMuch(f"this is nested more than {depth} deep; does a file or macro include itself?")
                    yield Statement(line, "" if statement.operation in MACRO else statement.label)
                    yield from self._obey(statement, remaining, depth + 1, arguments)
                else:
                    yield statement
            except _TooMuch as error:
                raise line.place.error(str(error)) from error
            except LineError as error:
                self._complain(line, str(error))

    def _tally(self) -> None:
        self._count += 1
        if self._count > MAX_LINES:
            raise _TooMuch(f"the source comes to more than {MAX_LINES:,} lines")

    def _parse(self, line: Line, arguments: Mapping[str, str]) -> Statement:
        self._tally()
        if len(line.text) > MAX_LENGTH:
            raise _TooMuch(f"the line is longer than {MAX_LENGTH:,} characters")
        code = _substituted(without_comment(line.text), arguments)
        statement = parse_statement(line, code, self._operations)
        if statement.operation in DEFINE or statement.operation in UNDEFINE:
            if not (match := _DEFINITION.fullmatch(code.rstrip())):
                raise LineError(f"{statement.operation} takes a name")
            return replace(statement, operands=(match[1], match[3] or "", *re.findall(NAME, match[2] or "")))
        if statement.operation in IF_DEFINED | IF_UNDEFINED | INCLUDE:
            return statement
        written, code = code, _IS_DEFINED.sub(lambda match: str(int(self._is_defined(match[1]))), code)
        for _ in range(MAX_DEPTH):
            code, before = _substituted(code, self._defines), code
            if code == before:
                code = _VALUE_AS_TEXT.sub(lambda match: str(self._value_of(line, match[1])), code)
                return statement if code == written else parse_statement(line, code, self._operations)
        raise LineError("a #define here is defined by itself")

    def _obey(
        self, statement: Statement, remaining: Iterator[Line], depth: int, arguments: dict[str, str] | None
    ) -> Iterator[Statement]:
        line, operation, operands = statement.line, statement.operation, statement.operands
        if operation in self._macros:
            yield from self._call(statement, depth)
        elif operation in INCLUDE:
            yield from self.statements(self._included(statement), depth)
        elif operation in DEFINE and (operands[2:] or "\\" in re.sub(r'"[^"]*"', "", operands[1])):  # TASM's macro
            body = [line._replace(text=f" {part}") for part in operands[1].split("\\")]
            self._declare(operands[0], Macro(operands[2:], body, True))
        elif operation in DEFINE:
            self._defines[operands[0]] = operands[1]
        elif operation in UNDEFINE:
            self._defines.pop(operands[0], None)
        elif operation in MACRO:
            body, _ = self._block(remaining, MACRO | REPEAT, END_MACRO)
            name, *parameters = re.findall(NAME, " ".join([statement.label, *operands])) or [""]
            if not name:
                raise LineError("a macro needs a name")
            self._declare(name, Macro(parameters, body, len(parameters) > 1))
        elif operation in REPEAT:
            body, _ = self._block(remaining, MACRO | REPEAT, END_MACRO)
            for count in range(self._value_of(line, "".join(operands[:1]))):
                self._tally()
                yield from self.statements(body, depth, (arguments or {}) | dict.fromkeys(operands[1:], str(count)))
        elif operation in CONDITION:
            chosen, otherwise = self._block(remaining, CONDITION, END_IF)
            yield from self.statements(chosen if self._holds(statement) else otherwise, depth, arguments)
        elif operation in WHILE:
            body, _ = self._block(remaining, WHILE, END_WHILE)
            while self._holds(self._parse(line, arguments or {})):
                yield from self.statements(body, depth, arguments)
        elif operation in LOCAL and arguments is not None:
            for name, equals, value in (operand.partition("=") for operand in operands):
                arguments[name.strip()] = f"{name.strip()}..{self._count}"
                if equals:
                    yield Statement(line, arguments[name.strip()], "=", (value.strip(),))
        elif operation in EXIT_MACRO and arguments is not None:
            raise _MacroExit
        else:
            raise LineError(f"{operation} is outside any block that it could belong to")

    def _declare(self, name: str, macro: Macro) -> None:
        self._macros[name] = macro
        self._operations.add(name)

    def _is_defined(self, name: str) -> bool:
        return name in self._defines or name in self._macros or self._has_value(name)

    def _holds(self, statement: Statement) -> bool:
        if len(statement.operands) != 1:
            raise LineError(f"{statement.operation} takes one condition")
        (condition,) = statement.operands
        if statement.operation in IF or statement.operation in WHILE:
            return self._value_of(statement.line, condition) != 0
        return self._is_defined(condition) == (statement.operation in IF_DEFINED)

    def _block(self, remaining: Iterator[Line], opening: Collection[str], closing: Collection[str]) -> list[list[Line]]:
        """The lines up to the matching end: those before its ELSE, and those after."""
        parts: list[list[Line]] = [[], []]
        part, nesting, chained = parts[0], 0, False
        for line in remaining:
            self._tally()
            operation = parse_statement(line, without_comment(line.text[:200]), self._operations).operation
            nesting += (operation in opening) - (operation in closing)
            if nesting < 0:
                return [parts[0], parts[1] + [line] * chained]
            if nesting == 0 and operation in ELSE | ELSE_IF and closing is END_IF and part is parts[0]:
                part, chained = parts[1], operation in ELSE_IF
                if chained:  # an IF within the ELSE, which ends where this one does
                    part.append(line._replace(text=re.sub("(?i)el(se)?if", "if", line.text, count=1)))
            else:
                part.append(line)
        raise LineError(f"this has no {min(closing, key=lambda name: (len(name), name))}")

    def _call(self, statement: Statement, depth: int) -> Iterator[Statement]:
        macro, line = self._macros[statement.operation], statement.line
        if len(statement.operands) == 1 and macro.bracketed and statement.operands[0].startswith("("):
            statement = replace(statement, operands=split_operands(statement.operands[0][1:-1]))
        if len(statement.operands) > len(macro.parameters):
            raise LineError(f"{statement.operation} takes {len(macro.parameters)} arguments")
        arguments = dict.fromkeys(macro.parameters, "") | dict(zip(macro.parameters, statement.operands, strict=False))
        try:
            yield from self.statements(
                [part._replace(caller=line.caller or line.place) for part in macro.body], depth, arguments
            )
        except _MacroExit:
            return

    def _included(self, statement: Statement) -> Sequence[Line]:
        if len(statement.operands) != 1:
            raise LineError("include takes one file name")
        name = statement.operands[0].strip("\"'<>").replace("\\", "/")
        try:
            return (
                [] if _PROCESSOR_HEADER.fullmatch(name) else self._read(Path(statement.line.place.file).parent / name)
            )
        except InputError as error:
            raise LineError(str(error)) from error
