"""What an instruction table and the front end know of each other."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from machines.asm.expressions import evaluate

ByteOrder = Literal["little", "big"]
LONGEST = 8  # the most bytes that a decoder may look at


class Context:
    """Turns the operands of one line into numbers and bytes.

    A value out of range is a complaint, not an exception: the line keeps its size, so that one mistake
    does not move every later label and cause more.
    """

    def __init__(
        self, here: int, byte_order: ByteOrder, look_up: Callable[[str], int | None], radix: int | None
    ) -> None:
        self.here = here
        self.complaint = ""
        self.focus = ""  # the operand that the complaint is about
        self._byte_order: ByteOrder = byte_order
        self._look_up = look_up
        self._radix = radix

    def complain(self, cause: str) -> None:
        """Note what is wrong with the line. Only the first complaint is kept."""
        self.complaint = self.complaint or cause

    def _symbol(self, name: str) -> int:
        value = self._look_up(name)
        if value is None:
            self.complain(f"'{name}' is not defined")
        return self.here if value is None else value

    def value(self, text: str) -> int:
        if not self.complaint:
            self.focus = text
        return evaluate(text, self.here, self._symbol, self._radix)

    def within(self, text: str, low: int, high: int, what: str) -> int:
        """Return the value of `text`. If it is out of range for `what`, complain and return the nearest that is not."""
        value = self.value(text)
        if not low <= value <= high:
            self.complain(f"{value} is out of range for {what} ({low} to {high})")
        return min(max(value, low), high)

    def byte(self, text: str) -> bytes:
        return bytes([self.within(text, -0x80, 0xFF, "a byte") & 0xFF])

    def word(self, text: str) -> bytes:
        return (self.within(text, -0x8000, 0xFFFF, "a word") & 0xFFFF).to_bytes(2, self._byte_order)

    def distance(self, text: str, size: int, bits: int) -> int:
        """Return how far the address `text` lies from the end of an instruction of `size` bytes.

        Addresses wrap round at 64K. Complain if the distance does not fit a signed number of `bits` bits.
        """
        distance = (self.within(text, 0, 0xFFFF, "an address") - self.here - size + 0x8000) % 0x10000 - 0x8000
        reach = 1 << bits - 1
        if not -reach <= distance < reach:
            self.complain(f"the target is {distance} bytes away; this branch reaches {-reach} to {reach - 1}")
        return distance


class Instruction(NamedTuple):
    """One disassembled instruction."""

    address: int
    code: bytes
    text: str
    is_call: bool


@dataclass(frozen=True)
class InstructionSet:
    """All that the assembler, the disassembler and the debugger know about a processor."""

    name: str
    byte_order: ByteOrder
    mnemonics: Collection[str]
    encode: Callable[[str, Sequence[str], Context], bytes]  # takes a mnemonic and its operands
    # Takes LONGEST bytes and their address. Returns the first instruction's text ("" if it has none) and length.
    decode: Callable[[bytes, int], tuple[str, int]]
    calls: Collection[str]  # the mnemonics that call a subroutine
    mpasm: bool = False  # whether its source is in Microchip's dialect, which has a radix and no data directives
    string_escapes: bool = False  # whether a string in double quotes has C's escapes
    unit: int = 1  # bytes at each address

    def disassemble(self, code: bytes, address: int) -> Instruction:
        """Return the instruction that `code` starts with. One that has no mnemonic comes out as data."""
        code = code.ljust(LONGEST, b"\0")
        text, length = self.decode(code, address)
        if not text:
            text = "db " + ",".join(f"${byte:02X}" for byte in code[:length])
        return Instruction(address, code[:length], text, is_call=text.split()[0] in self.calls)
