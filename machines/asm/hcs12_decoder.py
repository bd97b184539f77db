"""Turns HCS12 instructions back into source, by the assembler's own table."""

from collections.abc import Mapping

from machines.asm import hcs12_table as table


def _inverse(opcodes: Mapping[str, int]) -> dict[int, str]:
    """Return a table from each opcode to the first of its names."""
    return {opcode: name for name, opcode in reversed(list(opcodes.items()))}


_INHERENT = _inverse(table.INHERENT)
_LOOPS = _inverse(table.LOOPS)
_REGISTERS = _inverse(table.REGISTERS)
_BRANCHES = _inverse(table.BRANCHES | table.LONG_BRANCHES)
_INDEXES = _inverse(table.INDEX_REGISTERS)
_MODES = {opcode: (name, mode) for name, modes in table.MODES.items() for mode, opcode in modes.items()}
_MOVES = {base + form: (name, modes) for name, base in table.MOVES.items() for modes, form in table.MOVE_FORMS.items()}


class _Reader:
    """Takes an instruction's bytes in order, and counts them in `length`."""

    def __init__(self, code: bytes, address: int) -> None:
        self._code = code
        self._address = address
        self.length = 0

    def take(self, size: int, signed: bool = False) -> int:
        self.length += size
        return int.from_bytes(self._code[self.length - size : self.length], signed=signed)

    def number(self, size: int) -> str:
        return f"${self.take(size):0{2 * size}X}"

    def target(self, distance: int) -> str:
        return f"${self._address + self.length + distance & 0xFFFF:04X}"

    def indexed(self) -> str:
        postbyte = self.take(1)
        if not postbyte & 0x20:  # a 5-bit offset
            return f"{(postbyte & 0x0F) - (postbyte & 0x10)},{_INDEXES[postbyte >> 6]}"
        if postbyte < 0xE0:  # a step before or after
            step, sign = (8 - (postbyte & 7), "-") if postbyte & 8 else ((postbyte & 7) + 1, "+")
            index = _INDEXES[postbyte >> 6]
            return f"{step},{index + sign if postbyte & 0x10 else sign + index}"
        form = postbyte & 7
        if form < 2:  # a 9-bit offset, whose sign is the form
            offset = str(self.take(1) - (form << 8))
        elif form < 4:
            offset = self.number(2)
        else:
            offset = ("a", "b", "d", "d")[form - 4]
        text = f"{offset},{_INDEXES[postbyte >> 3 & 3]}"
        return f"[{text}]" if form in (3, 7) else text

    def operand(self, mode: str) -> str:
        if mode == table.INDEXED:
            return self.indexed()
        number = self.number(1 if mode in (table.IMMEDIATE_BYTE, table.DIRECT) else 2)
        return f"#{number}" if mode in (table.IMMEDIATE_BYTE, table.IMMEDIATE_WORD) else number


def _move(reader: _Reader, name: str, modes: str) -> str:
    immediate = table.IMMEDIATE_BYTE if name == "movb" else table.IMMEDIATE_WORD
    full_modes = {"#": immediate, "idx": table.INDEXED, "ext": table.EXTENDED}
    source, target = (full_modes[mode] for mode in modes.split(","))
    if modes in table.TARGET_FIRST_FORMS:
        written = reader.operand(target)
        return f"{name} {reader.operand(source)},{written}"
    return f"{name} {reader.operand(source)},{reader.operand(target)}"


def _with_memory(reader: _Reader, name: str, mode: str) -> str:
    operands = [reader.operand(mode)]
    if name in table.BIT_OPERATIONS or (name == "call" and not operands[0].startswith("[")):
        operands.append(reader.operand(table.IMMEDIATE_BYTE))
    if name in ("brset", "brclr"):
        operands.append(reader.target(reader.take(1, signed=True)))
    return f"{name} {','.join(operands)}"


def _text(reader: _Reader, opcode: int) -> str:
    if opcode in _INHERENT:
        return _INHERENT[opcode]
    if opcode in _MODES:
        return _with_memory(reader, *_MODES[opcode])
    if opcode in _MOVES:
        return _move(reader, *_MOVES[opcode])
    if opcode in _BRANCHES:
        return f"{_BRANCHES[opcode]} {reader.target(reader.take(2 if opcode > 0xFF else 1, signed=True))}"
    if opcode not in (table.LOOP_OPCODE, table.TRANSFER_OPCODE):
        return ""
    postbyte = reader.take(1)
    register = _REGISTERS.get(postbyte & 7, "temp")
    if opcode == table.TRANSFER_OPCODE:
        return f"{'exg' if postbyte & 0x80 else 'tfr'} {_REGISTERS.get(postbyte >> 4 & 7, 'temp')},{register}"
    target = reader.target(reader.take(1) - (postbyte << 4 & 0x100))
    return f"{_LOOPS[postbyte >> 5]} {register},{target}" if postbyte >> 5 in _LOOPS else ""


def decode(code: bytes, address: int) -> tuple[str, int]:
    reader = _Reader(code, address)
    on_page_2 = code[0] == table.PAGE_2 >> 8
    # Some of the 68HC11's names, such as CLC, stand for an opcode together with its operand.
    is_alias = code[0] != 0 and (code[0] << 8 | code[1]) in _INHERENT
    text = _text(reader, reader.take(2 if on_page_2 or is_alias else 1))
    return text, reader.length
