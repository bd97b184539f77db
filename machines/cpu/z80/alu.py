"""The Z80's arithmetic and logic, with every flag, documented or not."""

import numpy as np

from machines.cpu.z80.state import PV, XY, Z80, C, H, N, S, Z, set_flags
from machines.jit.kernel import kernel

ADD, ADC, SUB, SBC, AND, XOR, OR, CP = range(8)
RLC, RRC, RL, RR, SLA, SRA, SLL, SRL = range(8)
DAA, CPL, SCF, CCF = range(4, 8)

# The flags that follow from a result byte alone: sign, zero, X and Y, and then parity too.
SIGN_ZERO = np.array([value & (S | XY) | (0 if value else Z) for value in range(256)])
SIGN_ZERO_PARITY = SIGN_ZERO | np.array([0 if value.bit_count() & 1 else PV for value in range(256)])


@kernel
def add(cpu: Z80, value: int, carry: int) -> int:
    total = cpu.a + value + carry
    overflow = (~(cpu.a ^ value) & (cpu.a ^ total) & 0x80) >> 5
    set_flags(cpu, SIGN_ZERO[total & 0xFF] | (cpu.a ^ value ^ total) & H | overflow | total >> 8)
    return total & 0xFF


@kernel
def subtract(cpu: Z80, left: int, value: int, borrow: int) -> int:
    total = left - value - borrow
    overflow = ((left ^ value) & (left ^ total) & 0x80) >> 5
    set_flags(cpu, SIGN_ZERO[total & 0xFF] | (left ^ value ^ total) & H | overflow | N | total >> 8 & C)
    return total & 0xFF


@kernel
def accumulate(cpu: Z80, operation: int, value: int) -> None:
    """Apply ADD, ADC, SUB, SBC, AND, XOR, OR or CP to A and `value`."""
    carry = cpu.f & C if operation in (ADC, SBC) else 0
    if operation <= ADC:
        cpu.a = add(cpu, value, carry)
    elif operation <= SBC:
        cpu.a = subtract(cpu, cpu.a, value, carry)
    elif operation == AND:
        cpu.a &= value
        set_flags(cpu, SIGN_ZERO_PARITY[cpu.a & 0xFF] | H)
    elif operation == CP:
        subtract(cpu, cpu.a, value, 0)
        set_flags(cpu, cpu.f & ~XY | value & XY)
    else:
        cpu.a = cpu.a ^ value if operation == XOR else cpu.a | value
        set_flags(cpu, SIGN_ZERO_PARITY[cpu.a & 0xFF])


@kernel
def increment_or_decrement(cpu: Z80, value: int, down: int) -> int:
    """Return the result of INC or DEC on a byte, and set the flags."""
    result = (value - 1 if down else value + 1) & 0xFF
    overflow = PV if result == (0x7F if down else 0x80) else 0
    set_flags(cpu, cpu.f & C | SIGN_ZERO[result] | (value ^ result) & H | overflow | (N if down else 0))
    return result


@kernel
def shift(cpu: Z80, operation: int, value: int) -> int:
    """Return `value` rotated or shifted. The eight operations differ only in direction and in the bit that enters."""
    right = operation & 1
    outgoing = value & 1 if right else value >> 7
    if operation <= RRC:
        incoming = outgoing
    elif operation <= RR:
        incoming = cpu.f & C
    elif operation == SRA:
        incoming = value >> 7
    else:
        incoming = 1 if operation == SLL else 0
    result = (value >> 1 | incoming << 7 if right else value << 1 | incoming) & 0xFF
    set_flags(cpu, SIGN_ZERO_PARITY[result] | outgoing)
    return result


@kernel
def decimal_adjust(cpu: Z80) -> None:
    carry = C if cpu.f & C or cpu.a > 0x99 else 0
    correction = (0x60 if carry else 0) | (0x06 if cpu.f & H or cpu.a & 0x0F > 9 else 0)
    result = (cpu.a - correction if cpu.f & N else cpu.a + correction) & 0xFF
    set_flags(cpu, SIGN_ZERO_PARITY[result] | (cpu.a ^ result) & H | cpu.f & N | carry)
    cpu.a = result


@kernel
def adjust_accumulator(cpu: Z80, operation: int) -> None:
    """Execute RLCA, RRCA, RLA, RRA, DAA, CPL, SCF or CCF."""
    kept = cpu.f & (S | Z | PV)
    if operation <= RR:
        cpu.a = shift(cpu, operation, cpu.a)
        set_flags(cpu, kept | cpu.f & (XY | C))
    elif operation == DAA:
        decimal_adjust(cpu)
    elif operation == CPL:
        cpu.a ^= 0xFF
        set_flags(cpu, kept | cpu.f & C | cpu.a & XY | H | N)
    else:
        leaked = ((cpu.previous_q ^ cpu.f) | cpu.a) & XY
        set_flags(cpu, kept | leaked | (H if operation == CCF and cpu.f & C else C))


@kernel
def check_bit(cpu: Z80, bit: int, value: int, leaked: int) -> None:
    """Set the flags for BIT. X and Y come from `leaked`, which is the register or the high byte of MEMPTR."""
    set_flags(cpu, cpu.f & C | H | SIGN_ZERO_PARITY[value & 1 << bit & 0xFF] & ~XY | leaked & XY)


@kernel
def add_words(cpu: Z80, left: int, value: int, carry: int, negative: int) -> int:
    """Return the result of ADC HL, or of SBC HL if `negative` is 1. ADD HL is the same, but keeps S, Z and P/V."""
    total = left - value - carry if negative else left + value + carry
    carries = left ^ value ^ total
    # Multiplying a flag by 0 or 1 sets it without a branch.
    overflow = ((carries >> 15 ^ carries >> 16) & 1) * PV
    zero = 0 if total & 0xFFFF else Z
    set_flags(cpu, total >> 8 & (S | XY) | zero | carries >> 8 & H | overflow | negative * N | total >> 16 & C)
    cpu.memptr = (left + 1) & 0xFFFF
    cpu.cycles += 7
    return total & 0xFFFF
