"""The functions and variables in an ELF file's table of symbols."""

import bisect
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection

from machines.circuit.atmega.elf_debug import Span
from machines.circuit.atmega.elf_names import HANDLERS, readable
from machines.circuit.atmega.memories import DATA_SPACE
from machines.circuit.atmega.recognising import RAM_END
from machines.circuit.atmega.sketch import FLASH_BYTES, Function
from machines.errors import on_one_line

# The linker's other labels that begin with an underscore only mark the ends of things.
START_UP_LABELS = ("__vectors", "__init", "__bad_interrupt", "_exit", "__stop_program")


class Symbol(NamedTuple):
    address: int
    size: int
    name: str
    is_data: bool
    is_weak: bool


def read_symbols(elf: ELFFile) -> list[Symbol]:
    """Return the symbols that stand for places in memory, and not those for constants or files."""
    table = elf.get_section_by_name(".symtab")
    if not isinstance(table, SymbolTableSection):
        return []
    return [
        Symbol(
            symbol["st_value"],
            symbol["st_size"],
            symbol.name,
            is_data=symbol["st_info"]["type"] == "STT_OBJECT",
            is_weak=symbol["st_info"]["bind"] == "STB_WEAK",
        )
        for symbol in table.iter_symbols()
        if symbol.name and isinstance(symbol["st_shndx"], int)
    ]


def variables_of(symbols: Sequence[Symbol]) -> dict[str, int]:
    return {
        on_one_line(readable(symbol.name)): symbol.address - DATA_SPACE
        for symbol in sorted(symbols)
        if DATA_SPACE <= symbol.address <= DATA_SPACE + RAM_END and (symbol.size or _is_label(symbol))
    }


def spans_of(symbols: Sequence[Symbol], end_of_code: int) -> Iterator[Span]:
    """Yield the labels, which last until the next symbol, and then the functions, which have a size."""
    starts = sorted({symbol.address for symbol in symbols if symbol.size or _is_label(symbol)})
    code = [symbol for symbol in symbols if symbol.address < end_of_code and not symbol.is_data]
    for symbol in sorted(code, key=lambda symbol: (symbol.size > 0, -symbol.size, symbol.name not in START_UP_LABELS)):
        if symbol.size:
            yield Span(symbol.address, symbol.address + symbol.size, readable(symbol.name))
        elif _is_label(symbol):
            later = starts[bisect.bisect_right(starts, symbol.address) :][:1]
            yield Span(symbol.address, min([*later, end_of_code]), readable(symbol.name))


def functions_of(spans: Iterable[Span]) -> list[Function]:
    """Return stretches that do not overlap. Where spans do, the later one counts."""
    owners: list[Span | None] = [None] * FLASH_BYTES
    for span in spans:
        owners[span.first : span.end] = [span] * len(range(FLASH_BYTES)[span.first : span.end])
    functions, first = [], 0
    for owner, run in itertools.groupby(owners):
        size = len(list(run))
        if owner:
            functions.append(Function(first, size, on_one_line(owner.name)))
        first += size
    return functions


def _is_label(symbol: Symbol) -> bool:
    is_handler = symbol.name in HANDLERS and not symbol.is_weak
    return is_handler or symbol.name in START_UP_LABELS or not symbol.name.startswith(("_", "."))
