"""The Z80's registers, and the bus cycles from which every instruction's T-states add up."""

from typing import Annotated

from machines.core.bus import Board, read_memory, read_port, write_memory, write_port
from machines.jit.kernel import TRANSIENT, Bit, Byte, Now, Record, Within, Word, kernel, signed_byte

# Flags. X and Y are undocumented: most instructions copy bits 3 and 5 of their result there.
C, N, PV, X, H, Y, Z, S = (1 << bit for bit in range(8))
XY = X | Y

# Register pairs, the first four as opcodes number them. A DD or FD prefix puts IX or IY in HL's place.
BC, DE, HL, SP, IX, IY = range(6)

# Opcodes number the byte registers B C D E H L (HL) A.
MEMORY, REGISTER_A = 6, 7

# What the instruction just finished was, where that bears on taking an interrupt.
ORDINARY, AFTER_EI, AFTER_PREFIX, AFTER_LD_A_IR = range(4)


class Z80(Record):
    cycles: Now  # T-states since power-on
    pc: Word
    instruction_pc: Word  # where the latest instruction began
    sp: Word
    a: Byte
    f: Byte
    bc: Word
    de: Word
    hl: Word
    ix: Word
    iy: Word
    af_alt: Word
    bc_alt: Word
    de_alt: Word
    hl_alt: Word
    i: Byte
    r: int  # counts opcode fetches; only its low seven bits belong to R
    r_bit7: Byte
    memptr: Word  # the internal address latch, which shows in the flags of BIT n,(HL)
    q: Byte  # F if this instruction has set the flags, else 0; SCF and CCF leak the last one's
    previous_q: Byte
    iff1: Bit
    iff2: Bit
    mode: Annotated[int, Within(0, 2)]
    halted: Bit
    after: Byte  # ORDINARY, or one of the AFTER_ values
    # Until this cycle the core does not look for interrupts. Whatever could let one in must set it to 0.
    quiet_until: Annotated[int, TRANSIENT]
    nmi_pending: Bit
    int_line: Bit  # 1 while a device holds /INT low
    int_data: Byte  # the byte on the bus when the interrupt is acknowledged


def registers(cpu: Z80) -> dict[str, int]:
    """Return the registers by their usual names."""
    values = {"pc": cpu.pc, "sp": cpu.sp, "a": cpu.a, "f": cpu.f, "af": cpu.a << 8 | cpu.f}
    for pair, value in (("bc", cpu.bc), ("de", cpu.de), ("hl", cpu.hl)):
        values |= {pair[0]: value >> 8, pair[1]: value & 0xFF, pair: value}
    values |= {"ix": cpu.ix, "iy": cpu.iy, "i": cpu.i, "r": refresh_register(cpu)}
    values |= {"af_": cpu.af_alt, "bc_": cpu.bc_alt, "de_": cpu.de_alt, "hl_": cpu.hl_alt}
    values |= {"iff1": cpu.iff1, "iff2": cpu.iff2, "im": cpu.mode}
    return {name: int(value) for name, value in values.items()}


def reset(cpu: Z80) -> None:
    """Pull /RESET. The general registers keep their contents."""
    cpu.pc = cpu.i = cpu.r = cpu.r_bit7 = cpu.iff1 = cpu.iff2 = cpu.mode = 0
    cpu.halted = cpu.nmi_pending = 0
    cpu.after = ORDINARY


@kernel
def refresh_register(cpu: Z80) -> int:
    return cpu.r & 0x7F | cpu.r_bit7


@kernel
def get_pair(cpu: Z80, pair: int) -> int:
    if pair == BC:
        return cpu.bc
    if pair == DE:
        return cpu.de
    if pair == HL:
        return cpu.hl
    if pair == SP:
        return cpu.sp
    return cpu.ix if pair == IX else cpu.iy


@kernel
def set_pair(cpu: Z80, pair: int, value: int) -> None:
    value &= 0xFFFF
    if pair == BC:
        cpu.bc = value
    elif pair == DE:
        cpu.de = value
    elif pair == HL:
        cpu.hl = value
    elif pair == SP:
        cpu.sp = value
    elif pair == IX:
        cpu.ix = value
    else:
        cpu.iy = value


@kernel
def substitute(pair: int, index: int) -> int:
    """Return the pair that an opcode means by `pair` when `index` (HL, IX or IY) stands for HL."""
    return index if pair == HL else pair


@kernel
def get_register(cpu: Z80, register: int, index: int) -> int:
    if register == REGISTER_A:
        return cpu.a
    pair = get_pair(cpu, substitute(register >> 1, index))
    return pair & 0xFF if register & 1 else pair >> 8


@kernel
def set_register(cpu: Z80, register: int, index: int, value: int) -> None:
    if register == REGISTER_A:
        cpu.a = value
    else:
        pair = substitute(register >> 1, index)
        old = get_pair(cpu, pair)
        set_pair(cpu, pair, old & 0xFF00 | value if register & 1 else old & 0xFF | value << 8)


@kernel
def set_flags(cpu: Z80, flags: int) -> None:
    cpu.f = cpu.q = flags


@kernel
def read(board: Board, address: int) -> int:
    board.cpu.cycles += 3
    return read_memory(board, address & 0xFFFF)


@kernel
def write(board: Board, address: int, value: int) -> None:
    board.cpu.cycles += 3
    write_memory(board, address & 0xFFFF, value & 0xFF)


@kernel
def read_word(board: Board, address: int) -> int:
    return read(board, address) | read(board, address + 1) << 8


@kernel
def write_word(board: Board, address: int, value: int) -> None:
    write(board, address, value)
    write(board, address + 1, value >> 8)


@kernel
def port_in(board: Board, port: int) -> int:
    board.cpu.cycles += 4
    return read_port(board, port)


@kernel
def port_out(board: Board, port: int, value: int) -> None:
    board.cpu.cycles += 4
    write_port(board, port, value)


@kernel
def fetch(board: Board) -> int:
    address = board.cpu.pc
    board.cpu.pc = (address + 1) & 0xFFFF
    return read(board, address)


@kernel
def fetch_word(board: Board) -> int:
    return fetch(board) | fetch(board) << 8


@kernel
def fetch_opcode(board: Board) -> int:
    """Fetch a byte in an M1 cycle, which is one T-state longer than a read because it refreshes the DRAM."""
    board.cpu.cycles += 1
    board.cpu.r += 1
    return fetch(board)


@kernel
def push(board: Board, value: int) -> None:
    cpu = board.cpu
    cpu.cycles += 1
    write(board, cpu.sp - 1, value >> 8)
    write(board, cpu.sp - 2, value)
    cpu.sp = (cpu.sp - 2) & 0xFFFF


@kernel
def pop(board: Board) -> int:
    address = board.cpu.sp
    board.cpu.sp = (address + 2) & 0xFFFF
    return read_word(board, address)


@kernel
def jump(cpu: Z80, address: int) -> None:
    cpu.pc = cpu.memptr = address & 0xFFFF


@kernel
def call(board: Board, address: int) -> None:
    push(board, board.cpu.pc)
    jump(board.cpu, address)


@kernel
def memory_operand(board: Board, index: int, adding_cycles: int) -> int:
    """Return the address of (HL), or of (IX+d) with its displacement fetched and added."""
    cpu = board.cpu
    if index == HL:
        return cpu.hl
    cpu.memptr = (get_pair(cpu, index) + signed_byte(fetch(board))) & 0xFFFF
    cpu.cycles += adding_cycles
    return cpu.memptr
