"""Disassembles the instructions of the ATmega328P. Addresses in the flash count bytes, as avr-objdump's do."""

import re
from collections.abc import Sequence

from machines.asm.avr_table import ENCODING_INDICES, ENCODINGS, FLASH_BYTES, Encoding
from machines.asm.context import Context, InstructionSet
from machines.asm.expressions import LineError

# Each is in the order of SREG's bits.
FLAGS = "cznvshti"
IF_SET = ("cs", "eq", "mi", "vs", "lt", "hs", "ts", "ie")
IF_CLEAR = ("cc", "ne", "pl", "vc", "ge", "hc", "tc", "id")


def _field(encoding: Encoding, opcode: int, letter: str) -> int:
    """Gather the bits of an opcode that its encoding marks with a letter."""
    value = 0
    for mark, bit in zip(encoding.bits.replace(" ", ""), f"{opcode:016b}", strict=True):
        if mark == letter:
            value = value << 1 | int(bit)
    return value


def _operand(name: str, encoding: Encoding, code: bytes, address: int) -> str:
    """Return the text that a name in an encoding's syntax stands for."""
    opcode, second_word = int.from_bytes(code[:2], "little"), int.from_bytes(code[2:4], "little")

    def field(letter: str) -> int:
        return _field(encoding, opcode, letter)

    match name:
        case "d" | "r":
            return f"r{field(name)}"
        case "upper_d" | "upper_r":
            return f"r{16 + field(name[-1])}"
        case "pair_d" | "pair_r":
            return f"r{2 * field(name[-1])}"
        case "upper_pair":
            return f"r{24 + 2 * field('d')}"
        case "K" | "A":  # a constant, or an address in the I/O space
            return f"${field(name):02X}"
        case "data":
            return f"${second_word:04X}"
        case "absolute":
            return f"${2 * (field('k') << 16 | second_word):04X}"
        case "relative":
            sign = 1 << encoding.bits.count("k") - 1
            return f"${(address + 2 + 2 * ((field('k') ^ sign) - sign)) % FLASH_BYTES:04X}"
        case "flag":
            return FLAGS[field("s")]
        case "if_set":
            return IF_SET[field("s")]
        case "if_clear":
            return IF_CLEAR[field("s")]
        case _:  # a bit's number, or a displacement
            return str(field(name))


def decode(code: bytes, address: int) -> tuple[str, int]:
    encoding = ENCODINGS[ENCODING_INDICES[code[0] | code[1] << 8]]
    names = re.findall(r"{(\w+)}", encoding.syntax)
    text = encoding.syntax.format_map({name: _operand(name, encoding, code, address) for name in names})
    return text, 4 if "data" in names or "absolute" in names else 2


def encode(mnemonic: str, operands: Sequence[str], context: Context) -> bytes:
    raise LineError("Phosphene does not assemble for the AVR; build the program with avr-gcc, and open its .hex file")


AVR = InstructionSet("AVR", "little", (), encode, decode, calls={"call", "rcall", "icall"})
