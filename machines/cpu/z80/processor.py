"""A Z80 as the loader and the debugger see it."""

from machines.asm.z80 import Z80
from machines.core.processor import Processor, falling_stack
from machines.cpu.z80 import state


class Z80Processor(Processor):
    instruction_set = Z80
    register_digits = {  # noqa: RUF012 (a ClassVar of Processor)
        **dict.fromkeys(("a", "f", "i", "r", "iff1", "iff2", "im"), 2),
        **dict.fromkeys(("pc", "sp", "bc", "de", "hl", "ix", "iy", "af_", "bc_", "de_", "hl_"), 4),
    }

    def registers(self) -> dict[str, int]:
        return state.registers(self.board.cpu)

    @property
    def stack(self) -> range:
        return falling_stack(int(self.board.cpu.sp))
