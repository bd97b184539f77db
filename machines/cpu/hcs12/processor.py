"""An HCS12 as the loader and the debugger see it."""

from machines.asm.hcs12 import HCS12
from machines.core.processor import Processor, falling_stack
from machines.cpu.hcs12 import faults, state


class Hcs12Processor(Processor):
    instruction_set = HCS12
    register_digits = {"pc": 4, "sp": 4, "a": 2, "b": 2, "x": 4, "y": 4, "ccr": 2, "d": 4}  # noqa: RUF012 (a ClassVar)

    def registers(self) -> dict[str, int]:
        return state.registers(self.board.cpu)

    @property
    def stack(self) -> range:
        return falling_stack(int(self.board.cpu.sp))

    def fault(self) -> tuple[int, str] | None:
        return faults.fault(self.board.cpu)
