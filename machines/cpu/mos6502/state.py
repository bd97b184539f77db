"""The 6502's registers, its bus cycles and its addressing modes.

The processor uses the bus in every cycle, so counting the accesses gives each instruction's time, and a
port is read or written in its true cycle. Accesses whose result is thrown away are only counted.
"""

from typing import Annotated

from machines.core.bus import Board, read_memory, write_memory
from machines.jit.kernel import TRANSIENT, Byte, Now, Record, Within, Word, kernel

C, Z, IRQ_MASK, DECIMAL, BREAK, UNUSED, V, N = (1 << bit for bit in range(8))
NMI_VECTOR, RESET_VECTOR, IRQ_VECTOR = 0xFFFA, 0xFFFC, 0xFFFE
NEVER = 1 << 62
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
    quiet_until: Annotated[int, TRANSIENT]  # no interrupt needs looking for; what could change that zeroes it
    status: Annotated[int, Within(RUNNING, UNSTABLE)]
    opcode: Byte  # behind a fault


def registers(cpu: Mos6502) -> dict[str, int]:
    return {name: int(getattr(cpu, name)) for name in ("pc", "sp", "a", "x", "y", "p")}


def start(cpu: Mos6502, pc: int) -> None:
    cpu.pc, cpu.sp, cpu.p, cpu.polled_mask = pc, 0xFF, UNUSED | IRQ_MASK, IRQ_MASK
    cpu.irq_from = cpu.nmi_at = NEVER
    cpu.status = RUNNING


def fault(cpu: Mos6502) -> tuple[int, str] | None:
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
    """The second byte comes from the same page, even where the first is its last: the JMP ($xxFF) fault."""
    return read(board, address) | read(board, address & 0xFF00 | (address + 1) & 0xFF) << 8


@kernel
def push(board: Board, value: int) -> None:
    write(board, 0x100 | board.cpu.sp, value)
    board.cpu.sp = (board.cpu.sp - 1) & 0xFF


@kernel
def pull(board: Board) -> int:
    board.cpu.sp = (board.cpu.sp + 1) & 0xFF
    return read(board, 0x100 | board.cpu.sp)


@kernel
def offset_by(cpu: Mos6502, base: int, offset: int, writing: bool) -> int:
    """Carrying into the high byte takes a cycle. A write cannot be taken back, so it always waits."""
    address = (base + offset) & 0xFFFF
    cpu.cycles += writing or (address ^ base) > 0xFF
    return address


@kernel
def locate(board: Board, mode: int, index: int, writing: bool) -> int:
    """The address of the operand. `index` is the register that the two INDEXED modes add."""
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
