"""An AVR as the loader and the debugger see it."""

from typing import Any

from machines.asm.avr import AVR
from machines.core.flow import Flow
from machines.core.processor import Processor, Region
from machines.core.settings import Settings
from machines.cpu.avr.state import FLASH_BYTES, ILLEGAL, RAM_END, SPH, SPL, SRAM_START, SREG, set_own_register
from machines.errors import InputError

REGISTER_NAMES = tuple(f"r{number}" for number in range(32))
STACK_BYTES_SHOWN = 32
ERASED = 0xFFFF
# The instructions that only other AVRs have, each with a mask and what that leaves of its opcodes.
FOREIGN_INSTRUCTIONS = (
    ("EIJMP", 0xFFFF, 0x9419),
    ("EICALL", 0xFFFF, 0x9519),
    ("ELPM", 0xFFFF, 0x95D8),
    ("ELPM", 0xFE0E, 0x9006),
    ("SPM Z+", 0xFFFF, 0x95F8),
    ("DES", 0xFF0F, 0x940B),
    ("XCH", 0xFE0F, 0x9204),
    ("LAS", 0xFE0F, 0x9205),
    ("LAC", 0xFE0F, 0x9206),
    ("LAT", 0xFE0F, 0x9207),
)


def explain_opcode(opcode: int) -> str:
    """Return why the chip cannot run an opcode."""
    if opcode == ERASED:
        return "the program has run into erased flash (opcode FFFF)"
    for name, mask, value in FOREIGN_INSTRUCTIONS:
        if opcode & mask == value:
            return f"the ATmega328P has no {name} (opcode {opcode:04X}); was the program built for another chip?"
    return f"opcode {opcode:04X} is no instruction; has the program run into its data?"


class AvrProcessor(Processor):
    """Code and data have a space each. Programs go into `memory`, the flash; `dump` and `poke` work on the data."""

    instruction_set = AVR
    ram = (Region("flash", 0, FLASH_BYTES - 1),)
    last_address = RAM_END
    last_code_address = FLASH_BYTES - 1
    compiled = True
    flow = Flow(jumps="r?jmp|r?call|br(?!eak)", dead_ends="[ri]?jmp|reti?", returns="reti?", nonsense="db ")
    register_digits = {"pc": 4, "sp": 4, "sreg": 2} | dict.fromkeys(REGISTER_NAMES, 2)

    def __init__(self, title: str, board: Any, settings: Settings) -> None:
        super().__init__(title, board, settings)
        self.memory = board.flash

    def registers(self) -> dict[str, int]:
        cpu = self.board.cpu
        general = dict(zip(REGISTER_NAMES, self.board.memory[: len(REGISTER_NAMES)].tolist(), strict=True))
        return {"pc": self.pc, "sp": int(cpu.sp), "sreg": int(cpu.sreg), **general}

    @property
    def stack(self) -> range:
        top = int(self.board.cpu.sp) + 1  # the pointer is on the next free byte
        return range(top, RAM_END + 1)[:STACK_BYTES_SHOWN]

    @property
    def first_of_interest(self) -> int:
        return SRAM_START

    def fault(self) -> tuple[int, str] | None:
        cpu = self.board.cpu
        if cpu.status != ILLEGAL:
            return None
        return self.pc, explain_opcode(int(cpu.opcode))

    def dump(self, addresses: range) -> bytes:
        """Return the data space without reading any peripheral. SP and SREG are put in their places."""
        cpu, data = self.board.cpu, bytearray(self.board.memory)
        data[SPH], data[SPL] = divmod(int(cpu.sp), 0x100)
        data[SREG] = int(cpu.sreg)
        return bytes(data[addresses.start : addresses.stop])

    def poke(self, address: int, value: int) -> None:
        """Change a byte of the data space. A board whose peripherals should notice has to see to that."""
        if not 0 <= address <= RAM_END:
            raise InputError(f"the ATmega328P has no RAM at {address:04X}; its data space ends at {RAM_END:04X}")
        if SPL <= address <= SREG:
            set_own_register(self.board.cpu, address, value)
        else:
            self.board.memory[address] = value
