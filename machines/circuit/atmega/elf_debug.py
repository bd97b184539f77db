"""The source lines and the inlined functions of an ELF file, from DWARF or from the older stabs."""

import posixpath
import re
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from machines.circuit.atmega.elf_names import readable

# pyelftools gives its units, entries and line programs no useful types.
Dwarf: TypeAlias = Any
Unit: TypeAlias = Any
Entry: TypeAlias = Any

_LIBRARY = re.compile(r"/(cores|variants|libraries|avr/include|gcc/avr)/")
_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:")
MOST_REFERENCES = 4  # from an inlined copy to the declaration that has its name
ASSEMBLY = 0x8001  # as a language
STAB = struct.Struct("<IBBHI")  # where its string is, its type, a spare byte, a line number and an address
STAB_FUNCTION, STAB_LINE, STAB_SOURCE, STAB_INCLUDED = 0x24, 0x44, 0x64, 0x84


class Line(NamedTuple):
    first: int
    end: int
    file: str
    number: int


class Span(NamedTuple):
    first: int
    end: int
    name: str


def dwarf_lines(dwarf: Dwarf) -> Iterator[Line]:
    for unit in dwarf.iter_CUs():
        program = _line_program(dwarf, unit)
        if program is None:
            continue
        files = _files(dwarf, unit)
        is_discarded, rows = False, [entry.state for entry in program.get_entries() if entry.state]
        for before, row, after in zip([None, *rows], rows, rows[1:], strict=False):
            if before is None or before.end_sequence:
                is_discarded = _is_discarded(row.address, unit)
            if row.line > 0 and not row.end_sequence and not is_discarded:
                yield Line(row.address, after.address, files[row.file], row.line)


def inlined_functions(dwarf: Dwarf) -> Iterator[Span]:
    """Yield the code of the user's functions that is within others, the outermost first.

    The IDE's optimiser puts setup() and loop() inside main(). A library's inlined code counts as its caller's.
    """
    files = {unit.cu_offset: _files(dwarf, unit) for unit in dwarf.iter_CUs()}
    for unit in dwarf.iter_CUs():
        is_discarded = False
        for entry in _entries(unit):
            if entry.tag == "DW_TAG_subprogram" and "DW_AT_low_pc" in entry.attributes:
                is_discarded = _is_discarded(entry.attributes["DW_AT_low_pc"].value, unit)
            if entry.tag == "DW_TAG_inlined_subroutine" and not is_discarded:
                name, file = _declaration(entry, files)
                if name in ("setup", "loop") or (name and not _LIBRARY.search(file.replace("\\", "/"))):
                    yield from (Span(first, end, name) for first, end in _ranges(dwarf, entry))


def stab_lines(stabs: bytes, strings: bytes) -> Iterator[Line]:
    """Yield the lines of a program from Debian's compiler, for which a plain -g means stabs."""
    folder = file = ""
    function: int | None = None
    rows: list[Line] = []
    for offset, kind, _, number, value in STAB.iter_unpack(stabs):
        if kind == STAB_LINE and function:
            rows.append(Line(function + value, 0, file, number))
        elif kind in (STAB_SOURCE, STAB_INCLUDED, STAB_FUNCTION):
            text = _text(strings[offset : strings.index(0, offset)])
            if kind != STAB_FUNCTION:
                folder, file = (text, file) if text.endswith("/") else (folder, _joined(folder, text))
            elif text:
                function, rows = value, []
            elif function:  # a function's last record has no name, and gives its size
                ends = [*(row.first for row in rows[1:]), function + value]
                yield from (row._replace(end=end) for row, end in zip(rows, ends, strict=False))
                function = None


def _is_discarded(address: int, unit: Unit) -> bool:
    """The linker leaves the records of a function that it dropped, at address 0. Only assembly is really there."""
    language = unit.get_top_DIE().attributes.get("DW_AT_language")
    return address == 0 and not (language and language.value == ASSEMBLY)


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def _joined(folder: str, name: str) -> str:
    return name if _ABSOLUTE.match(name) else posixpath.join(folder, name)


def _line_program(dwarf: Dwarf, unit: Unit) -> Any:
    """The IDE writes DWARF 2. Version 5 is refused, as a damaged count in its header can keep pyelftools for ever."""
    offset = unit.get_top_DIE().attributes.get("DW_AT_stmt_list")
    if offset is None:
        return None
    dwarf.debug_line_sec.stream.seek(offset.value)
    length, version = struct.unpack("<IH", dwarf.debug_line_sec.stream.read(6))
    if version > 4 or length > dwarf.debug_line_sec.size:
        raise ValueError("a table of lines is damaged or too new")
    return dwarf.line_program_for_CU(unit)


def _files(dwarf: Dwarf, unit: Unit) -> dict[int, str]:
    """Return the paths of a unit's source files by their numbers."""
    program = _line_program(dwarf, unit)
    if program is None:
        return {}
    compiled_in = unit.get_top_DIE().attributes.get("DW_AT_comp_dir")
    base = _text(compiled_in.value) if compiled_in else ""
    folders = [base, *(_joined(base, _text(folder)) for folder in program["include_directory"])]
    files = enumerate(program["file_entry"], 1)
    return {number: _joined(folders[file.dir_index], _text(file.name)) for number, file in files}


def _entries(unit: Unit) -> Iterator[Entry]:
    """Yield entries in the order of the file. To follow the links between them could go round for ever."""
    offset = unit.cu_die_offset
    while offset < unit.cu_offset + unit.size:
        entry = unit.get_DIE_from_refaddr(offset)
        yield entry
        offset += max(entry.size, 1)


def _declaration(entry: Entry, files: dict[int, dict[int, str]]) -> tuple[str, str]:
    """Return the name and the file of the function that an entry is a copy of."""
    name = file = ""
    for _ in range(MOST_REFERENCES):
        link = next((key for key in ("DW_AT_abstract_origin", "DW_AT_specification") if key in entry.attributes), None)
        if link is None:
            break
        entry = entry.get_DIE_from_attribute(link)
        if not name and "DW_AT_name" in entry.attributes:
            name = readable(_text(entry.attributes["DW_AT_name"].value))
        if not file and "DW_AT_decl_file" in entry.attributes:
            file = files[entry.cu.cu_offset].get(entry.attributes["DW_AT_decl_file"].value, "")
    return ("" if name.startswith("_") else name), file  # such names are the compiler's own


def _ranges(dwarf: Dwarf, entry: Entry) -> Iterator[tuple[int, int]]:
    attributes = entry.attributes
    if "DW_AT_ranges" in attributes:
        unit_start = entry.cu.get_top_DIE().attributes.get("DW_AT_low_pc")
        base = unit_start.value if unit_start else 0
        for item in dwarf.range_lists().get_range_list_at_offset(attributes["DW_AT_ranges"].value, entry.cu):
            if hasattr(item, "base_address"):
                base = item.base_address
            else:
                offset = 0 if item.is_absolute else base
                yield offset + item.begin_offset, offset + item.end_offset
    elif "DW_AT_high_pc" in attributes:
        first, end = attributes["DW_AT_low_pc"].value, attributes["DW_AT_high_pc"]
        yield first, end.value if end.form == "DW_FORM_addr" else first + end.value
