"""The cube's Drawing Processor, whose instructions its owners write as MPASM macros."""

import re
from collections.abc import Sequence

from machines.asm.context import Context, InstructionSet
from machines.asm.cube_table import OPCODES, REGISTERS, SIZE
from machines.asm.expressions import NAME, LineError

RANGES = {
    "a coordinate": (0, 4),
    "a step": (-4, 4),
    "a character": (32, 95),
    "a byte": (-128, 255),
    "a count": (0, 255),
}
_OPERANDS_BY_GROUP = {
    "VOX LDXYZ": ("a coordinate",) * 3,
    "LINE": ("a step",) * 3 + ("a count",),
    "CHY CHZ": ("a character",),
    "CHYR CHZR DECR INCR DECRSZ INCRSZ PUSHR PULLR": ("a register",),
    "CMP LDR": ("a register", "a byte"),
    "LDRAND": ("a register", "a count"),
    "LDTMR ADDTRND SYNCEXT": ("a count",),
    "JUMP JSR": ("a label",),
}
OPERANDS = {name: kinds for names, kinds in _OPERANDS_BY_GROUP.items() for name in names.split()}
_MNEMONICS = {opcode: name for name, opcode in OPCODES.items()}


def _operand(kind: str, text: str, context: Context) -> bytes:
    if kind == "a register":
        if text not in REGISTERS:
            raise LineError(f"'{text[:40]}' is not a register; they are {', '.join(REGISTERS)}")
        return bytes([REGISTERS.index(text)])
    if kind == "a label":
        if not re.fullmatch(rf"{NAME}|\$|0", text):
            raise LineError("jump to a plain label: the sizes of the real instructions are not known")
        return context.word(text)
    value = context.within(text, *RANGES[kind], kind)
    return bytes([value % 5 if kind == "a step" else value & 0xFF])


def encode(mnemonic: str, operands: Sequence[str], context: Context) -> bytes:
    kinds = OPERANDS.get(mnemonic, ())
    if len(operands) != len(kinds):
        raise LineError(f"{mnemonic} takes {', '.join(kinds) or 'no operand'}")
    fields = b"".join(_operand(kind, text, context) for kind, text in zip(kinds, operands, strict=True))
    if mnemonic == "LINE":  # its steps are the digits of one byte, in base 5
        fields = bytes([25 * fields[0] + 5 * fields[1] + fields[2], fields[3]])
    return (bytes([OPCODES[mnemonic]]) + fields).ljust(SIZE, b"\0")


def decode(code: bytes, address: int) -> tuple[str, int]:
    mnemonic = _MNEMONICS.get(code[0], "")
    values = list(code[1:])
    if mnemonic == "LINE":  # its steps are the digits of one byte, in base 5
        values = [code[1] // 25, code[1] // 5 % 5, code[1] % 5, code[2]]
    operands = []
    for kind, value in zip(OPERANDS.get(mnemonic, ()), values, strict=False):
        if kind == "a register":
            operands.append(REGISTERS[value % len(REGISTERS)])
        elif kind == "a label":
            operands.append(f"0x{code[1] | code[2] << 8:04X}")
        else:
            operands.append(str(value))
    return f"{mnemonic} {','.join(operands)}".strip(), SIZE


DRAWING_PROCESSOR = InstructionSet(
    "Drawing Processor", "little", OPCODES, encode, decode, calls={"JSR"}, mpasm=True, unit=SIZE
)
