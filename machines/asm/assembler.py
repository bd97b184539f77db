"""The assembler's front end: labels, directives, and passes until every address has settled."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from machines.asm.context import Context, InstructionSet
from machines.asm.expressions import NAME, LineError
from machines.asm.image import Image, Place
from machines.asm.mistakes import MOST_SHOWN, Mistake, report
from machines.asm.preprocessor import DIRECTIVES as PREPROCESSOR_DIRECTIVES
from machines.asm.preprocessor import Preprocessor, numbered
from machines.asm.source import (
    EQUATE,
    UNNAMED,
    UPDATE,
    VARIABLE,
    Line,
    Statement,
    spellings,
    split_operands,
    without_comment,
)
from machines.errors import InputError
from machines.files import read_bytes

MAX_PASSES = 32
MAX_BYTES = 1 << 20  # put out in all, however they overlap
_PLAIN_NUMBER = re.compile(r"(\$[A-Fa-f]|\$?[0-9])\w*")

ORIGIN, END = spellings("org"), spellings("end")
BYTES = spellings("db", "defb", "defm", "byte", "fcb", "fcc", "dc.b") | {".byt", ".text", ".ascii"}
WORDS = spellings("dw", "defw", "word", "fdb", "dc.w") | {".addr"}
SPACE = spellings("ds", "defs", "rmb", "ds.b", "res") | {".block", ".fill"}
STRINGS, BINARY, ALIGN = {".asciiz", ".cstr"}, spellings("incbin"), {".align"}
# What other assemblers' listings, linkers and emulators need, and this one does not.
HINTS = {".binfrom", ".binto", ".engine", ".cpu", ".setcpu", ".feature", ".title", ".list", ".nolist", ".code"}
HINTS |= {".export", ".exportzp", ".global", ".globalzp", ".segment", ".endproc", "aseg", "public"}
DIRECTIVES = ORIGIN | END | EQUATE | VARIABLE | BYTES | WORDS | SPACE | STRINGS | BINARY | ALIGN | HINTS
DIRECTIVES |= {".proc", ".error"}

# MPASM's own. The ignored ones shape its listing, or the PIC's set-up.
RADIXES = {"dec": 10, "hex": 16, "oct": 8}
IGNORED = {"nolist", "title", "subtitle", "page", "space", "expand", "noexpand", "errorlevel", "messg"}
IGNORED |= {"processor", "__config", "__idlocs"}
MPASM_DIRECTIVES = ORIGIN | END | EQUATE | UPDATE | IGNORED
MPASM_DIRECTIVES |= {"set", "variable", "constant", "radix", "list", "cblock", "endc", "error"}


@dataclass(frozen=True)
class Assembly:
    image: Image
    lines: list[tuple[Statement, int, bytes]]  # each statement with its address and its bytes

    def listing(self) -> str:
        rows = []
        for statement, address, code in self.lines:
            for offset in range(0, len(code) or 1, 4):
                where = f"{address + offset:04X}" if code or statement.label else ""
                text = "" if offset else statement.line.text.expandtabs()
                rows.append(f"{where:4}  {code[offset : offset + 4].hex(' ').upper():11}  {text}".rstrip())
        return "\n".join(rows).rstrip() + "\n"


class _Pass:
    """One walk through the source. A name not yet met has the value that the pass before gave it."""

    def __init__(self, name: str, processor: InstructionSet, origin: int, earlier: dict[str, int]) -> None:
        self.processor, self.earlier = processor, earlier
        self.directives = MPASM_DIRECTIVES if processor.mpasm else DIRECTIVES
        self.address = origin
        self.radix = 10 if processor.mpasm else None
        self.in_cblock: Line | None = None
        self.next_constant = 0
        self.image = Image(name)
        self.defined_at: dict[str, Place] = {}
        self.variables: set[str] = set()
        self.lines: list[tuple[Statement, int, bytes]] = []
        self.errors: list[Mistake] = []
        self.scope = self.procedure = ""  # the label that @names belong to, and the .proc that all do
        self.unnamed = self.size = 0
        self.by_folded_name: dict[str, list[int]] = {}
        for symbol, value in earlier.items():
            self.by_folded_name.setdefault(symbol.lower(), []).append(value)

    def run(self, lines: Sequence[Line]) -> None:
        operations = self.directives | set(self.processor.mnemonics)
        preprocessor = Preprocessor(operations, self.value_of, self.image.symbols.__contains__, self.complain)
        for statement in preprocessor.statements(lines):
            self.assemble(statement)
            if statement.operation in END:
                break
        if self.in_cblock:
            self.complain(self.in_cblock, "this has no endc")

    def complain(self, line: Line, cause: str, focus: str = "") -> None:
        self.errors.append(Mistake(line, cause, focus))

    def full_name(self, name: str) -> str:
        if name.startswith(UNNAMED):
            return f".{self.unnamed + name.count('+') - name.count('-') + name.endswith('-')}"
        return f"{self.scope}.{name[1:]}" if name.startswith("@") else f"{self.procedure}{name}"

    def look_up(self, name: str) -> int | None:
        """Letter case matters only between names that differ in nothing else."""
        full_name = self.full_name(name)
        name = full_name if full_name in self.image.symbols or full_name in self.earlier or name[0] in "@:" else name
        value = self.image.symbols.get(name, self.earlier.get(name))
        alike = self.by_folded_name.get(name.lower(), [])
        return alike[0] if value is None and len(alike) == 1 else value

    def context(self) -> Context:
        return Context(self.address, self.processor.byte_order, self.look_up, self.radix)

    def value_of(self, line: Line, text: str) -> int:
        """For the preprocessor. A condition that cannot be judged is false."""
        context = self.context()
        value = context.value(text)
        if context.complaint:
            self.complain(line, context.complaint, text)
        return 0 if context.complaint else value

    def define(self, name: str, value: int, place: Place, variable: bool = False) -> None:
        if not re.fullmatch(NAME, name) and name != UNNAMED:
            raise LineError(f"'{name[:40]}' is not a name")
        self.unnamed += name == UNNAMED
        name = self.full_name(name)
        if name in self.defined_at and not (variable and name in self.variables):
            raise LineError(f"'{name}' is already defined at {self.defined_at[name]}")
        self.defined_at[name], self.image.symbols[name] = place, value
        if variable:
            self.variables.add(name)

    def assemble(self, statement: Statement) -> None:
        context, place = self.context(), statement.line.place
        try:
            if self.in_cblock and statement.operation != "endc":
                self.number_constants(statement.line, context)
            else:
                address = self.locate(statement, context)
                code = self.translate(statement, context)
                self.lines.append((statement, address, code))
                self.size += len(code)
                self.address += len(code) // self.processor.unit
                self.image.put(address * self.processor.unit, code, place)
        except LineError as error:
            context.complain(str(error))
        except InputError as error:
            context.complain(str(error).removeprefix(f"{place}: "))
        if context.complaint:
            self.complain(statement.line, context.complaint, context.focus or "".join(statement.operands[:1]))
        if self.size > MAX_BYTES:
            raise report(self.errors)

    def locate(self, statement: Statement, context: Context) -> int:
        """Obey ORG or an assignment, give the label its value, and return that."""
        operation, label = statement.operation, statement.label
        if operation in ORIGIN:
            self.address = context.within(_only_operand(statement), 0, 0xFFFF, "an address")
        variable = operation in VARIABLE or (self.processor.mpasm and operation in (*UPDATE, "set", "="))
        if label[:1] not in ("", "@", UNNAMED) and not variable and operation not in EQUATE:
            self.scope = self.full_name(label)
        value = self.address
        if variable or operation in EQUATE:
            if not label:
                raise LineError(f"{operation} needs a name before it")
            text = "1" if operation in ("++", "--") else _only_operand(statement)
            value = context.value(f"{label} {operation[:-1]} ({text})" if operation in UPDATE else text)
        if label and not context.complaint:
            self.define(label, value, statement.line.place, variable)
        return value & 0xFFFF if variable or operation in EQUATE else value

    def translate(self, statement: Statement, context: Context) -> bytes:
        operation, operands = statement.operation, statement.operands
        if operation in self.processor.mnemonics:
            return self.processor.encode(operation, operands, context)
        if operation and operation not in self.directives:
            raise LineError(self.unknown(statement))
        if operation in BYTES or operation in WORDS:
            item = self.data_bytes if operation in BYTES else Context.word
            return b"".join(item(context, operand) for operand in _data_items(operands))
        if operation in STRINGS:
            return b"".join(self.data_bytes(context, operand) for operand in operands) + b"\0"
        if operation in BINARY:
            return read_bytes(Path(statement.line.place.file).parent / _only_operand(statement).strip("\"'"))
        if operation in ALIGN:
            self.address += -self.address % context.within(_only_operand(statement), 1, 0x8000, "an alignment")
        elif operation == ".proc":
            self.define(_only_operand(statement), self.address, statement.line.place)
            self.procedure = self.scope = f"{operands[0]}."
        elif operation == ".endproc":
            self.procedure = ""
        elif operation == ".segment" and _only_operand(statement).strip('"') not in (
            "CODE",
            "STARTUP",
            "RODATA",
            "DATA",
        ):
            raise LineError("there is no linker to place this segment; use .org")
        elif operation in SPACE:
            if len(operands) not in (1, 2):
                raise LineError(f"{operation} takes a count, and optionally a byte to fill with")
            count = context.within(operands[0], 0, 0x10000, "a count")
            if len(operands) == 2 or operation == ".fill":
                return context.byte((*operands, "255")[1]) * count
            self.address += count
        elif operation in END and operands:
            self.image.entry = context.within(_only_operand(statement), 0, 0xFFFF, "an address")
        else:
            self.obey_mpasm(statement, context)
        return b""

    def data_bytes(self, context: Context, operand: str) -> bytes:
        """In Zilog source, a string in double quotes has C's escapes."""
        escaping = self.processor.string_escapes and operand.startswith('"')
        match = re.fullmatch(r'"((?:[^"\\]|\\.)*)"' if escaping else "\"([^\"]*)\"|'([^']*)'", operand)
        if not match:
            return context.byte(operand)
        text = match[match.lastindex or 1]
        if not text.isascii():
            raise LineError("a string may hold only ASCII characters")
        return (re.sub(r"\\(x[0-9A-Fa-f]{2}|.)", _unescaped, text) if escaping else text).encode("latin-1")

    def obey_mpasm(self, statement: Statement, context: Context) -> None:
        operation, operands = statement.operation, statement.operands
        if operation in ("variable", "constant"):
            for name, _, text in (operand.partition("=") for operand in operands):
                self.define(name.strip(), context.value(text or "0"), statement.line.place, operation == "variable")
        elif operation in ("radix", "list"):
            options = re.findall(r"\br\s*=\s*(\w*)", ",".join(operands), re.IGNORECASE)
            for name in [_only_operand(statement)] if operation == "radix" else options:
                if name.lower() not in RADIXES:
                    raise LineError(f"the radix must be {', '.join(RADIXES)}, not '{name[:40]}'")
                self.radix = RADIXES[name.lower()]
        elif operation == "cblock":
            self.in_cblock = statement.line
            self.next_constant = context.value(_only_operand(statement)) if operands else self.next_constant
        elif operation == "endc":
            self.in_cblock = None
        elif operation in ("error", ".error"):
            raise LineError(", ".join(operands).strip('"')[:200] or "error")

    def number_constants(self, line: Line, context: Context) -> None:
        """A line of a cblock: names, each perhaps with a colon and how many numbers it takes up."""
        for name, _, size in (item.partition(":") for item in split_operands(without_comment(line.text).strip())):
            if name:
                self.define(name.strip(), self.next_constant, line.place)
                self.next_constant += context.value(size.strip() or "1")

    def unknown(self, statement: Statement) -> str:
        found = re.search(re.escape(statement.operation[:40]), statement.line.text, re.IGNORECASE)
        written = found[0] if found else statement.operation[:40]
        cause = f"'{written}' is not an instruction of the {self.processor.name}"
        if statement.label and not statement.line.text.lstrip().startswith(f"{statement.label}:"):
            return f"{cause} ('{statement.label}' was taken for a label, as it starts the line)"
        if len(self.errors) > MOST_SHOWN:
            return cause
        names = {name.lower(): name for name in self.processor.mnemonics}
        similar = difflib.get_close_matches(statement.operation[:40], names, 1, 0.75)
        return f"{cause}; did you mean '{names[similar[0]]}'?" if similar else cause


def _only_operand(statement: Statement) -> str:
    if len(statement.operands) != 1:
        raise LineError(f"{statement.operation} takes one value")
    return statement.operands[0]


def _data_items(operands: Sequence[str]) -> Iterator[str]:
    """Plain numbers need only spaces between them."""
    for operand in operands or [""]:
        words = operand.split()
        yield from words if words and all(_PLAIN_NUMBER.fullmatch(word) for word in words) else [operand]


def _unescaped(match: re.Match[str]) -> str:
    code = match[1]
    return (
        chr(int(code[1:], 16)) if len(code) == 3 else dict(zip("0abtnr", "\0\a\b\t\n\r", strict=True)).get(code, code)
    )


def _is_title(text: str, processor: InstructionSet) -> bool:
    """Plain words, of which none could be an instruction."""
    words = text[:200].lower().split()
    known = {*DIRECTIVES, *MPASM_DIRECTIVES, *PREPROCESSOR_DIRECTIVES, *map(str.lower, processor.mnemonics)}
    plain = sum(word.isalpha() and len(word) > 2 for word in words) >= 2 and not re.search(
        r"^[\s;*]|[=;#$]|\w,\w", text
    )
    return plain and not known.intersection(words[:2]) and not words[0].endswith(":")


def assemble(path: Path, texts: list[str], processor: InstructionSet, origin: int = 0) -> Assembly:
    """Assemble `texts`, the lines of `path`. Code ahead of the first ORG goes at `origin`."""
    lines = numbered(path, texts)
    title = next((line for line in lines if line.text.strip()), None)
    notes = []
    if title and _is_title(title.text, processor):
        lines.remove(title)
        notes.append(f"{title.place}: this is taken for a title, and ignored")
    symbols: dict[str, int] = {}
    for _ in range(MAX_PASSES):
        current = _Pass(str(path), processor, origin, symbols)
        current.run(lines)
        moving = [name for name, value in current.image.symbols.items() if symbols.get(name) != value]
        if not moving and len(symbols) == len(current.image.symbols):
            if current.errors:
                raise report(current.errors)
            current.image.notes += notes
            return Assembly(current.image, current.lines)
        symbols = current.image.symbols
    if not moving:
        raise report(current.errors)
    raise current.defined_at[moving[0]].error(f"the value of '{moving[0]}' never settles: it depends on itself")
