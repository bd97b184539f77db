"""The processors on their own, each with 64K of RAM at 1 MHz."""

from collections.abc import Mapping

from machines.core.machine import Machine
from machines.core.processor import Processor, Region
from machines.core.settings import Value
from machines.cpu.hcs12 import bare as bare_hcs12
from machines.cpu.hcs12 import interrupts
from machines.cpu.hcs12 import state as hcs12
from machines.cpu.hcs12.processor import Hcs12Processor
from machines.cpu.mos6502 import bare as bare_6502
from machines.cpu.mos6502 import state as mos6502
from machines.cpu.mos6502.processor import Mos6502Processor
from machines.cpu.z80 import bare as bare_z80
from machines.cpu.z80 import state as z80
from machines.cpu.z80.processor import Z80Processor

ALL_RAM = (Region("RAM", 0x0000, 0xFFFF),)
FLOATING = 0xFF  # what an input reads with nothing connected
HCS12_STACK = 0xFF00  # clear of the vectors


class _Z80InRam(Z80Processor):
    ram = ALL_RAM


class _Mos6502InRam(Mos6502Processor):
    ram = ALL_RAM


class _Hcs12InRam(Hcs12Processor):
    ram = ALL_RAM


class BareMachine(Machine):
    summary = "The processor alone, with 64K of RAM"
    clock_hz = 1e6
    cycles_per_write = 1_000_000  # there is no display to write to
    processor: Processor


class BareZ80(BareMachine):
    name = "z80"
    title = "Z80"
    state = bare_z80.BareZ80
    processor_type = _Z80InRam

    def __init__(self, settings: Mapping[str, Value]) -> None:
        super().__init__(settings)
        self.board.port_input = FLOATING

    def start(self, address: int | None) -> None:
        z80.reset(self.board.cpu)
        self.board.cpu.pc = address or 0

    def execute(self, deadline: int) -> None:
        bare_z80.run(self.board, deadline)


class Bare6502(BareMachine):
    name = title = "6502"
    state = bare_6502.Bare6502
    processor_type = _Mos6502InRam

    def start(self, address: int | None) -> None:
        if address is None:
            address = self.processor.word_at(mos6502.RESET_VECTOR)
        mos6502.start(self.board.cpu, address)

    def execute(self, deadline: int) -> None:
        bare_6502.run(self.board, deadline)


class BareHcs12(BareMachine):
    name = "hcs12"
    title = "HCS12"
    state = bare_hcs12.BareHcs12
    processor_type = _Hcs12InRam

    def start(self, address: int | None) -> None:
        if address is None:
            address = self.processor.word_at(interrupts.RESET_VECTOR)
        hcs12.start(self.board.cpu, address, sp=HCS12_STACK, ccr=hcs12.RESET_CCR)

    def execute(self, deadline: int) -> None:
        bare_hcs12.run(self.board, deadline)
