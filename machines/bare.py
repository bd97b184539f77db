"""The processors on their own, with 64K of RAM at 1 MHz."""

from collections.abc import Mapping

from machines.asm.hcs12 import HCS12
from machines.asm.mos6502 import MOS6502
from machines.asm.z80 import Z80
from machines.core.machine import Machine, Region
from machines.core.settings import Value
from machines.cpu.hcs12 import bare as bare_hcs12
from machines.cpu.hcs12 import faults
from machines.cpu.hcs12 import state as hcs12
from machines.cpu.hcs12.interrupts import RESET_VECTOR
from machines.cpu.mos6502 import bare as bare_6502
from machines.cpu.mos6502 import state as mos6502
from machines.cpu.z80 import bare as bare_z80
from machines.cpu.z80 import state as z80


class BareProcessor(Machine):
    summary = "The processor alone, with 64K of RAM"
    ram = (Region("RAM", 0x0000, 0xFFFF),)
    clock_hz, cycles_per_write = 1e6, 1_000_000  # there is no display to write to


class BareZ80(BareProcessor):
    name, title, instruction_set = "z80", "Z80", Z80
    state = bare_z80.BareZ80

    def __init__(self, settings: Mapping[str, Value]) -> None:
        super().__init__(settings)
        self.board.port_input = 0xFF

    def start(self, address: int | None) -> None:
        z80.reset(self.board.cpu)
        self.board.cpu.pc = address or 0

    def execute(self, deadline: int) -> None:
        bare_z80.run(self.board, deadline)

    def registers(self) -> dict[str, int]:
        return z80.registers(self.board.cpu)


class Bare6502(BareProcessor):
    name, title, instruction_set = "6502", "6502", MOS6502
    state = bare_6502.Bare6502

    def start(self, address: int | None) -> None:
        mos6502.start(self.board.cpu, self.word_at(mos6502.RESET_VECTOR) if address is None else address)

    def execute(self, deadline: int) -> None:
        bare_6502.run(self.board, deadline)

    def registers(self) -> dict[str, int]:
        return mos6502.registers(self.board.cpu)

    def fault(self) -> tuple[int, str] | None:
        return mos6502.fault(self.board.cpu)


class BareHcs12(BareProcessor):
    name, title, instruction_set = "hcs12", "HCS12", HCS12
    state = bare_hcs12.BareHcs12

    def start(self, address: int | None) -> None:
        pc = self.word_at(RESET_VECTOR) if address is None else address
        hcs12.start(self.board.cpu, pc, sp=0xFF00, ccr=hcs12.RESET_CCR)  # the stack stays clear of the vectors

    def execute(self, deadline: int) -> None:
        bare_hcs12.run(self.board, deadline)

    def registers(self) -> dict[str, int]:
        return hcs12.registers(self.board.cpu)

    def fault(self) -> tuple[int, str] | None:
        return faults.fault(self.board.cpu)
