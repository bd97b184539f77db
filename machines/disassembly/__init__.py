"""Disassembles for a processor that is known only by name. The work is done by `InstructionSet.disassemble`."""

from machines.asm.context import LONGEST, Instruction
from machines.asm.cube import DRAWING_PROCESSOR
from machines.asm.hcs12 import HCS12
from machines.asm.mos6502 import MOS6502
from machines.asm.z80 import Z80

__all__ = ["LONGEST", "Instruction", "disassemble"]

_BY_NAME = {processor.name: processor for processor in (Z80, MOS6502, HCS12, DRAWING_PROCESSOR)}


def disassemble(processor: str, code: bytes, address: int) -> Instruction:
    return _BY_NAME[processor].disassemble(code, address)
