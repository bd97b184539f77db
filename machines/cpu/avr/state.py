"""The AVR's own state, and its ways into the flash, the data space and the stack.

The registers r0-r31 are the first bytes of the board's `memory`. SREG and SP are kept here instead.
"""

from typing import Annotated

import numpy as np

from machines.asm import avr_table
from machines.core.bus import Board
from machines.core.traps import NOT_BEGUN
from machines.cpu.avr.hooks import note_write, read_io, write_io
from machines.jit.kernel import TRANSIENT, Byte, Now, Record, Within, Word, kernel, rarely, shared_kernel

C, Z, N, V, S, H, T, INTERRUPTS_ON = (1 << bit for bit in range(8))
FLASH_BYTES, DATA_BYTES = avr_table.FLASH_BYTES, 0x900
IO_START, SRAM_START, RAM_END = 0x20, 0x100, DATA_BYTES - 1
SPL, SPH, SREG = 0x5D, 0x5E, 0x5F
X_POINTER, Y_POINTER, Z_POINTER = 26, 28, 30  # the lower register of each pair
PC_MASK = FLASH_BYTES - 2
SP_MASK = 0xFFF  # SPH has only the four bits that this much RAM needs
RUNNING, ASLEEP, ILLEGAL = range(3)
NO_STRAY, STRAY_READ, STRAY_WRITE = range(3)

FlashAddress = Annotated[int, Within(0, PC_MASK)]  # in bytes, as listings give it
StackAddress = Annotated[int, Within(0, SP_MASK)]


class Avr(Record):
    cycles: Now  # since power-on
    pc: FlashAddress
    instruction_pc: FlashAddress  # where the latest instruction began
    sp: StackAddress
    sreg: Byte
    status: Annotated[int, Within(RUNNING, ILLEGAL)]
    opcode: Word  # the one that caused a fault, at `pc`
    interrupt_waiting: int  # the board keeps this other than 0 while an enabled interrupt has its flag set
    unmasked_at: int  # the cycle at which I was last set. One more instruction runs before any interrupt
    stop_at: Annotated[int, TRANSIENT]  # the cycle at which `run` returns
    quiet_until: Annotated[int, TRANSIENT]  # until this cycle the core looks at nothing but its instructions
    lowest_sp: StackAddress  # after any push, call or interrupt
    stray: Annotated[int, Within(NO_STRAY, STRAY_WRITE)]  # the kind of the first access beyond the RAM
    stray_address: Word
    stray_pc: FlashAddress


def start(cpu: Avr, pc: int = 0) -> None:
    """Power the core on. `reset` does the part of this that a kernel needs."""
    reset(cpu, pc)
    cpu.lowest_sp = RAM_END
    cpu.stray = NO_STRAY


@kernel
def reset(cpu: Avr, pc: int) -> None:
    """Reset the core, to begin at a byte address. The registers keep their values, as on the chip."""
    cpu.pc = cpu.instruction_pc = pc & PC_MASK
    cpu.sp = RAM_END
    cpu.sreg = 0
    cpu.status = RUNNING
    cpu.interrupt_waiting = 0


@kernel
def byte_at(board: Board, address: int) -> int:
    """Return a register or a byte of SRAM. The mask makes it a signed number, like all the others."""
    return board.memory[address] & 0xFF


@kernel
def program_byte(board: Board, address: int) -> int:
    return board.flash[address & (FLASH_BYTES - 1)] & 0xFF


@kernel
def word_at(board: Board, pc: int) -> int:

    return board.flash.view(np.uint16)[(pc & PC_MASK) >> 1] & 0xFFFF


@kernel
def fetch(board: Board) -> int:
    cpu = board.cpu
    word = word_at(board, cpu.pc)
    cpu.pc = (cpu.pc + 2) & PC_MASK
    return word


@kernel
def pair(board: Board, register: int) -> int:
    return byte_at(board, register) | byte_at(board, register + 1) << 8


@kernel
def set_pair(board: Board, register: int, value: int) -> None:
    board.memory[register] = value & 0xFF
    board.memory[register + 1] = value >> 8 & 0xFF


@kernel
def interrupt_is_due(cpu: Avr) -> bool:
    return cpu.interrupt_waiting != 0 and cpu.sreg & INTERRUPTS_ON != 0


@kernel
def heed_board(cpu: Avr) -> None:
    """Make the fast loop end in time for whatever a hook has changed."""
    cpu.quiet_until = 0 if interrupt_is_due(cpu) or cpu.status != RUNNING else cpu.stop_at


@kernel
def enable_interrupts(cpu: Avr) -> None:
    """Set I, as the last act of an instruction."""
    cpu.sreg |= INTERRUPTS_ON
    cpu.unmasked_at = cpu.cycles
    if cpu.interrupt_waiting:
        cpu.quiet_until = 0


@kernel
def note_stray(cpu: Avr, kind: int, address: int) -> None:
    if cpu.stray == NO_STRAY:
        cpu.stray = kind
        cpu.stray_address = address
        cpu.stray_pc = cpu.pc if cpu.instruction_pc == NOT_BEGUN else cpu.instruction_pc


@shared_kernel
def read_outside_sram(board: Board, address: int) -> int:
    cpu = board.cpu
    if address < IO_START:
        return byte_at(board, address)
    if address > RAM_END:
        note_stray(cpu, STRAY_READ, address)
        return 0
    return read_register(board, address)


@kernel
def read_register(board: Board, address: int) -> int:
    """Read an I/O register, by its data address."""
    cpu = board.cpu
    if address == SREG:
        return cpu.sreg
    if address == SPL:
        return cpu.sp & 0xFF
    if address == SPH:
        return cpu.sp >> 8
    return read_peripheral(board, address)


@shared_kernel
def read_peripheral(board: Board, address: int) -> int:
    value = read_io(board, address)
    heed_board(board.cpu)
    return value & 0xFF


@shared_kernel
def write_outside_sram(board: Board, address: int, value: int) -> None:
    if address < IO_START:
        board.memory[address] = value
    elif address > RAM_END:
        note_stray(board.cpu, STRAY_WRITE, address)
    else:
        write_register(board, address, value)


@kernel
def set_own_register(cpu: Avr, address: int, value: int) -> None:
    """Change SPL, SPH or SREG."""
    if address == SREG:
        cpu.sreg = value
    elif address == SPL:
        cpu.sp = cpu.sp & 0xFF00 | value
    else:
        cpu.sp = (value << 8 | cpu.sp & 0xFF) & SP_MASK


@kernel
def write_register(board: Board, address: int, value: int) -> None:
    """Write an I/O register, by its data address."""
    cpu = board.cpu
    if address == SREG and value & ~cpu.sreg & INTERRUPTS_ON:
        enable_interrupts(cpu)  # compilers count on its delay: they restore SREG between the two halves of SP
    if SPL <= address <= SREG:
        set_own_register(cpu, address, value)
    else:
        write_peripheral(board, address, value, 0xFF)


@shared_kernel
def write_peripheral(board: Board, address: int, value: int, mask: int) -> None:
    write_io(board, address, value, mask)
    heed_board(board.cpu)


@kernel
def read(board: Board, address: int) -> int:
    """Return the byte at a data address within 0000-FFFF. Beyond the RAM it is 0."""
    if rarely(address < SRAM_START or address > RAM_END):
        return read_outside_sram(board, address)
    return byte_at(board, address)


@kernel
def write(board: Board, address: int, value: int) -> None:
    """Store a byte at a data address within 0000-FFFF. Beyond the RAM it is lost."""
    note_write(board, address)
    if rarely(address < SRAM_START or address > RAM_END):
        write_outside_sram(board, address, value & 0xFF)
    else:
        board.memory[address] = value


@kernel
def push(board: Board, value: int) -> None:
    cpu = board.cpu
    address = cpu.sp
    cpu.sp = (address - 1) & SP_MASK
    if rarely(cpu.sp < cpu.lowest_sp):
        cpu.lowest_sp = cpu.sp
    write(board, address, value)


@kernel
def pop(board: Board) -> int:
    cpu = board.cpu
    cpu.sp = (cpu.sp + 1) & SP_MASK
    return read(board, cpu.sp)


@kernel
def call(board: Board, target: int) -> None:
    """Push the word address of the next instruction, low byte first, and go to the word address `target`."""
    back = board.cpu.pc >> 1
    push(board, back & 0xFF)
    push(board, back >> 8)
    jump(board.cpu, target)


@kernel
def jump(cpu: Avr, target: int) -> None:
    """Go to a word address. The program counter has 14 bits, so the flash repeats."""
    cpu.pc = target << 1 & PC_MASK
