"""The 6502's registers, its bus cycles and its addressing modes.

The processor uses the bus in every cycle, so counting the accesses gives each instruction's time, and a
port is read or written in its true cycle. Accesses whose result is thrown away are only counted.
"""

from typing import Annotated

from machines.core.bus import Board, read_memory, write_memory
from machines.jit.kernel import TRANSIENT, Byte, Now, Record, Within, Word, kernel

C, Z, IRQ_MASK, DECIMAL, BREAK, UNUSED, V, N = (1 << bit for bit in range(8))
NMI_VECTOR, RESET_VECTOR, IRQ_VECTOR = 0xFFFA, 0xFFFC, 0xFFFE
STACK_PAGE = 0x100
NEVER = 1 << 62  # a cycle that will not be reached
RUNNING, JAMMED, UNSTABLE = range(3)

# Addressing modes, as bits 2-4 of an opcode number them.
INDIRECT_X, ZERO_PAGE, IMMEDIATE, ABSOLUTE, INDIRECT_Y, ZERO_PAGE_INDEXED, ABSOLUTE_Y, ABSOLUTE_INDEXED = range(8)


class Mos6502(Record):
    cycles: Now  # since power-on
    pc: Word
    instruction_pc: Word  # where the latest instruction began
    sp: Byte
    a: Byte
    x: Byte
    y: Byte
    p: Byte
    irq_from: int  # the cycle from which /IRQ is low
    nmi_at: int  # the cycle at which /NMI next falls
    polled_mask: Byte  # the I flag as the latest instruction polled it, which is before CLI, SEI and PLP act
    # Until this cycle the core does not look for interrupts. Whatever could let one in must set it to 0.
    quiet_until: Annotated[int, TRANSIENT]
    status: Annotated[int, Within(RUNNING, UNSTABLE)]
    opcode: Byte  # the one that caused a fault


def registers(cpu: Mos6502) -> dict[str, int]:
    return {name: int(getattr(cpu, name)) for name in ("pc", "sp", "a", "x", "y", "p")}


def start(cpu: Mos6502, pc: int) -> None:
    cpu.pc = pc
    cpu.sp = 0xFF
    cpu.p = UNUSED | IRQ_MASK
    cpu.polled_mask = IRQ_MASK
    cpu.irq_from = cpu.nmi_at = NEVER
    cpu.status = RUNNING


def fault(cpu: Mos6502) -> tuple[int, str] | None:
    """Return the address and cause of the processor's fault, if it has one."""
    if cpu.status == RUNNING:
        return None
    cause = "jams the 6502" if cpu.status == JAMMED else "is undocumented, and differs from one 6502 to the next"
    return int(cpu.pc), f"opcode {cpu.opcode:02X} {cause}"


@kernel
def read(board: Board, address: int) -> int:
    board.cpu.cycles += 1
    return read_memory(board, address)


@kernel
def write(board: Board, address: int, value: int) -> None:
    board.cpu.cycles += 1
    write_memory(board, address, value)


@kernel
def fetch(board: Board) -> int:
    address = board.cpu.pc
    board.cpu.pc = (address + 1) & 0xFFFF
    return read(board, address)


@kernel
def fetch_word(board: Board) -> int:
    return fetch(board) | fetch(board) << 8


@kernel
def read_pointer(board: Board, address: int) -> int:
    """Read a 16-bit address. Its second byte always comes from the same page, which is the JMP ($xxFF) fault."""
    return read(board, address) | read(board, address & 0xFF00 | (address + 1) & 0xFF) << 8


@kernel
def push(board: Board, value: int) -> None:
    write(board, STACK_PAGE | board.cpu.sp, value)
    board.cpu.sp = (board.cpu.sp - 1) & 0xFF


@kernel
def pull(board: Board) -> int:
    board.cpu.sp = (board.cpu.sp + 1) & 0xFF
    return read(board, STACK_PAGE | board.cpu.sp)


@kernel
def offset_by(cpu: Mos6502, base: int, offset: int, writing: bool) -> int:
    """Return `base + offset`, and count the cycle that a carry into the high byte takes.

    A write cannot be taken back, so it always waits for that cycle.
    """
    address = (base + offset) & 0xFFFF
    cpu.cycles += writing or (address ^ base) > 0xFF  # adds 0 or 1 without a branch
    return address


@kernel
def locate(board: Board, mode: int, index: int, writing: bool) -> int:
    """Return the address of the operand. `index` is the value of the register that the two INDEXED modes add."""
    cpu = board.cpu
    if mode == IMMEDIATE:
        cpu.pc = (cpu.pc + 1) & 0xFFFF
        return (cpu.pc - 1) & 0xFFFF
    if mode == ZERO_PAGE:
        return fetch(board)
    if mode == ZERO_PAGE_INDEXED:
        cpu.cycles += 1
        return (fetch(board) + index) & 0xFF
    if mode == INDIRECT_X:
        cpu.cycles += 1
        return read_pointer(board, (fetch(board) + cpu.x) & 0xFF)
    if mode == INDIRECT_Y:
        return offset_by(cpu, read_pointer(board, fetch(board)), cpu.y, writing)
    if mode == ABSOLUTE:
        return fetch_word(board)
    return offset_by(cpu, fetch_word(board), cpu.y if mode == ABSOLUTE_Y else index, writing)
