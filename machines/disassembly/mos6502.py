import re

from machines.asm.mos6502 import TABLE
from machines.jit.kernel import signed_byte

_BY_OPCODE = {opcode: text for text, opcode in TABLE.items()}
_LENGTH_BY_MODE = (2, 2, 1, 3, 2, 2, 1, 3)  # for the undocumented NOPs


def decode(code: bytes, address: int) -> tuple[str, int]:
    if code[0] not in _BY_OPCODE:
        return "", _LENGTH_BY_MODE[code[0] >> 2 & 7]
    text, word = _BY_OPCODE[code[0]], code[1] | code[2] << 8
    for name, length, written in (
        ("nn", 3, f"{'a:' * (word < 0x100 and text[0] != 'j')}${word:04X}"),
        ("n|zp", 2, f"${code[1]:02X}"),
        ("rel", 2, f"${address + 2 + signed_byte(code[1]) & 0xFFFF:04X}"),
    ):
        if re.search(rf"\b({name})\b", text):
            return re.sub(rf"\b({name})\b", written, text), length
    return text, 1
