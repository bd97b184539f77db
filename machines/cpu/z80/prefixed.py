"""The Z80's CB page (shifts and bits) and ED page (blocks, ports, 16-bit arithmetic).

An opcode's bits are `xx yyy zzz`, and `yyy` is also `pp q`.
"""

from machines.core.bus import Board
from machines.cpu.z80.alu import SIGN_ZERO, SIGN_ZERO_PARITY, add_words, check_bit, shift, subtract
from machines.cpu.z80.state import (
    AFTER_LD_A_IR,
    HL,
    MEMORY,
    PV,
    XY,
    Z80,
    C,
    H,
    N,
    S,
    X,
    Y,
    Z,
    fetch,
    fetch_opcode,
    fetch_word,
    get_pair,
    get_register,
    jump,
    memory_operand,
    pop,
    port_in,
    port_out,
    read,
    read_word,
    refresh_register,
    set_flags,
    set_pair,
    set_register,
    write,
    write_word,
)
from machines.jit.kernel import kernel, opcode_switch

SHIFT, BIT, RES, SET = range(4)
BLOCK_LOAD, BLOCK_COMPARE, BLOCK_IN, BLOCK_OUT = range(4)


@kernel
def decode_bits(board: Board, opcode: int, index: int, address: int) -> None:
    """Execute CB op, or DD CB d op. The indexed form always works on memory, and copies the result to register z."""
    cpu = board.cpu
    x, y, z = opcode >> 6, opcode >> 3 & 7, opcode & 7
    in_memory = z == MEMORY or index != HL
    if in_memory:
        value = read(board, address)
        cpu.cycles += 1
    else:
        value = get_register(cpu, z, HL)
    if x == BIT:
        check_bit(cpu, y, value, cpu.memptr >> 8 if in_memory else value)
        return
    if x == SHIFT:
        value = shift(cpu, y, value)
    else:
        value = value | 1 << y if x == SET else value & ~(1 << y)
    if in_memory:
        write(board, address, value)
    if z != MEMORY:
        set_register(cpu, z, HL, value)


@kernel
def decode_plain_bits(board: Board, opcode: int) -> None:
    decode_bits(board, opcode, HL, board.cpu.hl)


execute_bits = opcode_switch(decode_plain_bits)


@kernel
def execute_indexed_bits(board: Board, index: int) -> None:
    address = memory_operand(board, index, 2)
    decode_bits(board, fetch(board), index, address)


@kernel
def transfer_word(board: Board, pair: int, load: int) -> None:
    """Execute LD rr,(nn) if `load` is set, and otherwise LD (nn),rr."""
    address = fetch_word(board)
    if load:
        set_pair(board.cpu, pair, read_word(board, address))
    else:
        write_word(board, address, get_pair(board.cpu, pair))
    board.cpu.memptr = (address + 1) & 0xFFFF


@kernel
def block_memory(board: Board, operation: int, step: int) -> bool:
    """Do one round of LDI, LDD, CPI or CPD. Return whether the repeating form would go on."""
    cpu = board.cpu
    value = read(board, cpu.hl)
    cpu.bc = (cpu.bc - 1) & 0xFFFF
    if operation == BLOCK_LOAD:
        write(board, cpu.de, value)
        cpu.de = (cpu.de + step) & 0xFFFF
        cpu.cycles += 2
        flags = cpu.f & (S | Z | C)
        leaked = cpu.a + value
    else:
        carry = cpu.f & C
        leaked = subtract(cpu, cpu.a, value, 0) - (cpu.f >> 4 & 1)
        flags = cpu.f & (S | Z | H | N) | carry
        cpu.memptr = (cpu.memptr + step) & 0xFFFF
        cpu.cycles += 5
    set_flags(cpu, flags | (PV if cpu.bc else 0) | leaked & X | leaked << 4 & Y)
    return cpu.bc != 0 and (operation == BLOCK_LOAD or flags & Z == 0)


@kernel
def block_port(board: Board, operation: int, step: int) -> bool:
    """Do one round of INI, IND, OUTI or OUTD. Return whether the repeating form would go on."""
    cpu = board.cpu
    cpu.cycles += 1
    port = cpu.bc
    cpu.bc = (cpu.bc - 0x100) & 0xFFFF
    if operation == BLOCK_IN:
        value = port_in(board, port)
        write(board, cpu.hl, value)
        total = value + ((port + step) & 0xFF)
    else:
        port = cpu.bc
        value = read(board, cpu.hl)
        port_out(board, port, value)
        total = value + ((cpu.hl + step) & 0xFF)
    cpu.memptr = (port + step) & 0xFFFF
    b = cpu.bc >> 8 & 0xFF
    parity = SIGN_ZERO_PARITY[total & 7 ^ b] & PV
    set_flags(cpu, SIGN_ZERO[b] | value >> 6 & N | (H | C if total > 0xFF else 0) | parity)
    return b != 0


@kernel
def repeat_block(cpu: Z80, operation: int) -> None:
    """Step back to run the instruction again. The extra cycles leave their own mark on the flags."""
    cpu.cycles += 5
    cpu.pc = (cpu.pc - 2) & 0xFFFF
    cpu.memptr = (cpu.pc + 1) & 0xFFFF
    flags = cpu.f & ~XY | cpu.pc >> 8 & XY
    if operation >= BLOCK_IN:
        b = adjusted = cpu.bc >> 8
        if flags & C:
            adjusted = b - 1 if flags & N else b + 1
            flags = flags & ~H | (b ^ adjusted) & H
        flags ^= ~SIGN_ZERO_PARITY[adjusted & 7] & PV
    set_flags(cpu, flags)


@kernel
def execute_block(board: Board, y: int, operation: int) -> None:
    cpu = board.cpu
    step = -1 if y & 1 else 1
    more = block_port(board, operation, step) if operation >= BLOCK_IN else block_memory(board, operation, step)
    cpu.hl = (cpu.hl + step) & 0xFFFF
    if more and y & 2:
        repeat_block(cpu, operation)


@kernel
def execute_special(board: Board, y: int) -> None:
    """Execute LD I,A (y = 0), LD R,A (1), LD A,I (2), LD A,R (3), RRD (4) or RLD (5)."""
    cpu = board.cpu
    if y < 4:
        cpu.cycles += 1
        if y == 0:
            cpu.i = cpu.a
        elif y == 1:
            cpu.r, cpu.r_bit7 = cpu.a, cpu.a & 0x80
        else:
            cpu.a = cpu.i if y == 2 else refresh_register(cpu)
            set_flags(cpu, cpu.f & C | SIGN_ZERO[cpu.a & 0xFF] | cpu.iff2 * PV)
            cpu.after = AFTER_LD_A_IR
            cpu.quiet_until = 0
    elif y < 6:
        value, digit = read(board, cpu.hl), cpu.a & 0x0F
        cpu.cycles += 4
        write(board, cpu.hl, digit << 4 | value >> 4 if y == 4 else value << 4 | digit)
        cpu.a = cpu.a & 0xF0 | (value & 0x0F if y == 4 else value >> 4)
        set_flags(cpu, cpu.f & C | SIGN_ZERO_PARITY[cpu.a & 0xFF])
        cpu.memptr = (cpu.hl + 1) & 0xFFFF


@kernel
def execute_extended(board: Board) -> None:
    """Execute what follows an ED prefix. The page's many gaps are NOPs of eight T-states."""
    cpu = board.cpu
    opcode = fetch_opcode(board)
    x, y, z = opcode >> 6, opcode >> 3 & 7, opcode & 7
    p, q = y >> 1, y & 1
    if x == 2 and y >= 4 and z < 4:
        execute_block(board, y, z)
    elif x != 1:
        return
    elif z == 0:  # IN r,(C)
        cpu.memptr = (cpu.bc + 1) & 0xFFFF
        value = port_in(board, cpu.bc)
        set_flags(cpu, cpu.f & C | SIGN_ZERO_PARITY[value & 0xFF])
        if y != MEMORY:
            set_register(cpu, y, HL, value)
    elif z == 1:  # OUT (C),r
        cpu.memptr = (cpu.bc + 1) & 0xFFFF
        port_out(board, cpu.bc, 0 if y == MEMORY else get_register(cpu, y, HL))
    elif z == 2:  # SBC HL,rr / ADC HL,rr
        cpu.hl = add_words(cpu, cpu.hl, get_pair(cpu, p), cpu.f & C, 1 - q)
    elif z == 3:
        transfer_word(board, p, q)
    elif z == 4:  # NEG
        cpu.a = subtract(cpu, 0, cpu.a, 0)
    elif z == 5:  # RETN / RETI
        cpu.iff1 = cpu.iff2
        jump(cpu, pop(board))
    elif z == 6:  # IM 0, 0, 1, 2
        cpu.mode = max((y & 3) - 1, 0)
    else:
        execute_special(board, y)
