"""Tells assembly source from other text, so that prose or C gets one message instead of one for each line."""

import itertools
import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from machines.asm.context import InstructionSet
from machines.asm.hcs12 import HCS12
from machines.asm.mos6502 import MOS6502
from machines.asm.z80 import Z80
from machines.formats import kinds
from machines.formats.kinds import NotAProgram

SAMPLE_LINES, SAMPLE_WIDTH = 2000, 200
SURELY_SOURCE, HARDLY_SOURCE = 0.3, 0.1  # shares of the lines that are statements
TELLING_LINES = 4  # fewer odd lines than this are better shown one by one
NEARLY_ALL = 0.9
MUCH_PROSE = 20  # lines
PROCESSORS = (Z80, MOS6502, HCS12)

_DIRECTIVE = re.compile(
    r"[.!][a-z]\w*|org|equ|d[bsw]|def[bmsw]|d[cs]\.[bwl]|dcb|f[cd][bc]|rmb|define|macro|endm|include"
)
_MACRO = re.compile(r"\s*(?:(\w+):?\s+\.?macro\b|[.!]?macro\s+(\w+))", re.IGNORECASE)
# Comments, labels, assignments and conditions, which most languages have.
_NEUTRAL = re.compile(r"\s*(?:$|[;*#]|//|[\w.@]+:?\s*(?:;|$)|[\w.]+\s*[-+:]?=|(?:if|else|endif)\b)", re.IGNORECASE)
_BLOCK_COMMENT = re.compile(r"^\s*(?:/\*.*?(?:\*/|\Z)|\.comment\b.*?(?:\.endc|\Z))", re.DOTALL | re.MULTILINE)
_OPERANDS = re.compile(r"""(?:"[^"]*"|'[^']*'|\s*[-+*/,&|<>]\s*|[^\s;{}])*+\s*(?:;|$)""")
_ENGLISH = re.compile(r"and|or|in|out|set|call|add|bit|push|pop|sub|tab|tax|stop|halt|show|jump|include|macro|min|max")
_PROSE = re.compile(r"(?:\b[^\W\d]+[,.:']? +){3}[^\W\d]")


class Language(NamedTuple):
    name: str
    suffixes: str
    mark: str  # a pattern for the start of a line that assembly source would not have
    advice: str = ""


BASIC = Language(
    "a BASIC program",
    ".bas",
    r"(?i)\s*\d+\s*(?:REM|PRINT|LET|FOR|NEXT|IF|GO ?TO|GOSUB|RETURN|INPUT|DIM|DATA|READ|POKE"
    r"|END$|OUT \w+ ?,|[A-Z]\w?\$?\s*=)",
    "it needs an interpreter on the machine",
)
MAP = Language(
    "a linker's map",
    ".map",
    r"(?:Modules list:|Segment list:|Memory Configuration|Linker script and memory map|Archive member included)",
    "load the file that the linker made with it",
)
MARKDOWN = Language(
    "a Markdown document",
    ".md .markdown",
    r"```|#{1,6} \w|.*\]\(\S+\)|<pre>",
    "save any program in it as a file of its own",
)
LANGUAGES = (
    BASIC,
    MAP,
    Language("Python source", ".py", r"#!.*python|\s*(?:def \w+\(|class \w+.*:$|import \w|from [\w.]+ import|print\()"),
    Language("JavaScript source", ".js .mjs .ts", r"\s*(?:function\b.*\(|(?:var|let|const) \w+ *=|console\.log\()"),
    Language(
        "C or C++ source",
        ".c .h .cc .cpp .hpp .ino",
        r"#include *(?:<|\".*\.h\")|\s*(?:(?:static|const) )*(?:int|void|char|unsigned|uint\w+|struct) .*[;{)]$",
        "compile it first; for an Arduino, Sketch > Export Compiled Binary, and see 'phosphene new circuit arduino'",
    ),
    Language("a shell script", ".sh .bat .cmd", r"#!/|(?i:@echo off)"),
    Language("a makefile", ".mk", r"\.PHONY:|(?:all|clean):(?: +[\w.$()]+\.\w+)* *$|\t.*\$[@<(]"),
    Language("a style sheet", ".css", r"\s*[a-z-]+: [^;]+;$"),
    Language("a table of symbols", ".sym .lbl", r"al [0-9A-F]{4,6} \."),
    MARKDOWN,
)


def _operation(line: str, operations: Collection[str]) -> str:
    """Return the line's first or second word if that is an operation, unless the line is a sentence with that word."""
    words = list(itertools.islice(re.finditer(r"[^\s:;]+", line.partition(";")[0]), 2))
    for word in words:
        operation = word[0].lower()
        if operation in operations or _DIRECTIVE.fullmatch(operation):
            operands = line[word.end() :].strip()
            if not _ENGLISH.fullmatch(operation) or _OPERANDS.match(operands):
                return operation
    return ""


class Survey:
    """What a sample of a text's lines look like."""

    def __init__(self, lines: list[str], processor: InstructionSet) -> None:
        sample = itertools.islice((line[:SAMPLE_WIDTH].rstrip() for line in lines if line.strip()), SAMPLE_LINES)
        self.lines = _BLOCK_COMMENT.sub("", "\n".join(sample)).split("\n")
        operations = {name.lower() for known in (processor, *PROCESSORS) for name in known.mnemonics}
        operations |= {(macro[1] or macro[2]).lower() for macro in map(_MACRO.match, self.lines) if macro}
        self.operations: list[str] = []  # one for each line that is a statement
        self.others: list[str] = []
        for line in self.lines:
            if not line.lstrip().startswith(("*", "#", "//")) and (operation := _operation(line, operations)):
                self.operations.append(operation)
            elif not _NEUTRAL.match(line):
                self.others.append(line)

    @property
    def statements(self) -> int:
        return len(self.operations)

    def instructions_of(self, *processors: InstructionSet) -> int:
        names = {name.lower() for processor in processors for name in processor.mnemonics}
        return sum(operation in names for operation in self.operations)

    @property
    def share(self) -> float:
        """The share of statements among the lines that tell anything."""
        return self.statements / max(self.statements + len(self.others), 1)

    def marks(self, language: Language) -> int:
        return sum(re.match(language.mark, line) is not None for line in self.lines)


def _refusal(path: Path, name: str, advice: str = "") -> NotAProgram:
    words = f"{path}: this is {name}, not assembly source or machine code"
    return NotAProgram(f"{words}; {advice}" if advice else words)


def refuse_lookalike(path: Path, lines: list[str]) -> None:
    """Raise NotAProgram for the text whose columns of numbers could pass for a listing."""
    sample = [line[:SAMPLE_WIDTH] for line in lines[:SAMPLE_LINES] if line.strip()]
    if 2 * sum(re.match(BASIC.mark, line) is not None for line in sample) > len(sample) and not any(
        re.match(r"\s*\d+\s+[0-9A-F]{2}\s[0-9A-F]{2}\s", line) for line in sample
    ):
        raise _refusal(path, BASIC.name, BASIC.advice)
    if path.suffix.lower() in MARKDOWN.suffixes.split() and any(re.match(MARKDOWN.mark, line) for line in sample):
        raise _refusal(path, MARKDOWN.name, MARKDOWN.advice)
    if any(re.match(MAP.mark, line) for line in sample):
        raise _refusal(path, MAP.name, MAP.advice)


def _refuse_other_processor(path: Path, survey: Survey, processor: InstructionSet) -> None:
    """Raise NotAProgram if another processor has nearly all of a source's instructions, and this one under half."""
    other = max(PROCESSORS, key=survey.instructions_of)
    theirs, ours = survey.instructions_of(other), survey.instructions_of(processor)
    has_nearly_all = theirs >= NEARLY_ALL * survey.instructions_of(processor, *PROCESSORS)
    if has_nearly_all and theirs - ours >= TELLING_LINES and 2 * ours < theirs:
        raise NotAProgram(f"{path}: this seems to be source for the {other.name}, not for the {processor.name}")


def refuse_other_text(path: Path, lines: list[str], processor: InstructionSet) -> None:
    """Raise NotAProgram if a text that gave no program is not source. Return if its mistakes are worth listing."""
    survey = Survey(lines, processor)
    if any(line.startswith("```") for line in survey.lines):
        raise _refusal(path, MARKDOWN.name, MARKDOWN.advice)
    prose = sum(_PROSE.search(line) is not None for line in survey.others)
    is_article = prose >= MUCH_PROSE and (prose > survey.statements or path.suffix.lower() in ("", ".txt"))
    if survey.share >= SURELY_SOURCE and not is_article:
        _refuse_other_processor(path, survey, processor)
        return
    for language in LANGUAGES:
        if path.suffix.lower() in language.suffixes.split():
            raise _refusal(path, language.name, language.advice)
    if kind := kinds.by_name(path):
        raise NotAProgram(f"{path}: this is named as {kind.name}, and is no program")
    likeliest = max(LANGUAGES, key=survey.marks)
    if survey.others and survey.marks(likeliest) > max(survey.statements, prose // 4):
        raise _refusal(path, likeliest.name, likeliest.advice)
    if is_article or (2 * prose > len(survey.others) and (prose >= TELLING_LINES or not survey.statements)):
        raise _refusal(path, "prose")
    if survey.share < HARDLY_SOURCE and len(survey.others) >= TELLING_LINES:
        raise NotAProgram(f"{path}: this text is not assembly source, nor a listing or dump of a form that is read")
