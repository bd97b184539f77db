import functools
import re

from machines.asm.z80 import TABLE
from machines.jit.kernel import signed_byte

_SIZES = {"n": 1, "nn": 2, "d": 1, "rel": 1}


@functools.cache
def _forms(first_byte: str) -> list[tuple[re.Pattern[str], str]]:
    """A pattern of hex digits for each instruction that starts so."""

    def field(name: str) -> str:
        return f"(?P<{name}>.{{{2 * _SIZES[name]}}})" if name in _SIZES else name

    return [
        (re.compile("".join(map(field, code.split()))), text) for text, code in TABLE.items() if code[:2] == first_byte
    ]


def decode(code: bytes, address: int) -> tuple[str, int]:
    digits = code.hex().upper()
    for pattern, text in _forms(digits[:2]):
        if match := pattern.match(digits):
            for name, field in match.groupdict().items():
                value = int.from_bytes(bytes.fromhex(field), "little")
                if name == "d":
                    text = text.replace("+d", f"{signed_byte(value):+d}")
                else:
                    value = address + 2 + signed_byte(value) & 0xFFFF if name == "rel" else value
                    text = re.sub(rf"\b{name}\b", f"${value:0{2 if name == 'n' else 4}X}", text)
            return text, match.end() // 2
    if code[0] == 0xED:
        return "", 4 if code[1] in (0x63, 0x6B) else 2
    return "", 4 if code[1] == 0xCB else 1
