"""The 6502's arithmetic, with the flags that an NMOS chip leaves in decimal mode."""

from machines.cpu.mos6502.state import DECIMAL, C, Mos6502, N, V, Z
from machines.jit.kernel import kernel

# Operations, as bits 5-7 of an opcode number them.
ORA, AND, EOR, ADC, STORE, LOAD, CMP, SBC = range(8)
ASL, ROL, LSR, ROR, DEC, INC = 0, 1, 2, 3, 6, 7


@kernel
def set_flags(cpu: Mos6502, changed: int, flags: int) -> None:
    cpu.p = cpu.p & ~changed | flags


@kernel
def set_nz(cpu: Mos6502, value: int) -> int:
    """Set N and Z by the low byte of `value`, and return that byte."""
    value &= 0xFF
    set_flags(cpu, N | Z, value & N | (0 if value else Z))
    return value


@kernel
def compare(cpu: Mos6502, left: int, right: int) -> int:
    set_flags(cpu, C, C if left >= right else 0)
    return set_nz(cpu, left - right)


@kernel
def add_binary(cpu: Mos6502, value: int) -> int:
    total = cpu.a + value + (cpu.p & C)
    set_flags(cpu, V | C, ((cpu.a ^ total) & (value ^ total)) >> 1 & V | total >> 8)
    return set_nz(cpu, total)


@kernel
def add(cpu: Mos6502, value: int) -> int:
    """Return the sum for ADC.

    In decimal mode Z follows the binary sum, and N and V follow the sum with only its low digit corrected.
    """
    low = (cpu.a & 0x0F) + (value & 0x0F) + (cpu.p & C)
    total = add_binary(cpu, value)
    if cpu.p & DECIMAL:
        total = (cpu.a & 0xF0) + (value & 0xF0) + (low if low < 10 else (low + 6) & 0x0F | 0x10)
        set_flags(cpu, N | V | C, total & N | ((cpu.a ^ total) & (value ^ total)) >> 1 & V | (total >= 0xA0))
        total += 0x60 if total >= 0xA0 else 0
    return total & 0xFF


@kernel
def subtract(cpu: Mos6502, value: int) -> int:
    """Return the difference for SBC. In decimal mode every flag follows the binary difference."""
    low = (cpu.a & 0x0F) - (value & 0x0F) + (cpu.p & C) - 1
    total = add_binary(cpu, value ^ 0xFF)
    if cpu.p & DECIMAL:
        total = (cpu.a & 0xF0) - (value & 0xF0) + (low if low >= 0 else ((low - 6) & 0x0F) - 0x10)
        total -= 0x60 if total < 0 else 0
    return total & 0xFF


@kernel
def accumulate(cpu: Mos6502, operation: int, value: int) -> None:
    if operation == CMP:
        compare(cpu, cpu.a, value)
    elif operation == ADC:
        cpu.a = add(cpu, value)
    elif operation == SBC:
        cpu.a = subtract(cpu, value)
    elif operation == LOAD:
        cpu.a = set_nz(cpu, value)
    elif operation == ORA:
        cpu.a = set_nz(cpu, cpu.a | value)
    elif operation == AND:
        cpu.a = set_nz(cpu, cpu.a & value)
    else:
        cpu.a = set_nz(cpu, cpu.a ^ value)


@kernel
def modify(cpu: Mos6502, operation: int, value: int) -> int:
    """Return `value` after ASL, ROL, LSR, ROR, DEC or INC, and set the flags."""
    if operation >= DEC:
        return set_nz(cpu, value + (1 if operation == INC else -1))
    carry_in = cpu.p & C if operation == ROL or operation == ROR else 0
    if operation <= ROL:
        set_flags(cpu, C, value >> 7)
        return set_nz(cpu, value << 1 | carry_in)
    set_flags(cpu, C, value & 1)
    return set_nz(cpu, value >> 1 | carry_in << 7)


@kernel
def and_rotate(cpu: Mos6502, value: int) -> int:
    """Return the result of ARR, in which the adder's flags and decimal correction act on a value that it did not
    make.
    """
    both = cpu.a & value
    result = set_nz(cpu, both >> 1 | (cpu.p & C) << 7)
    carry = both >> 7
    set_flags(cpu, V, (both ^ result) & V)
    if cpu.p & DECIMAL:
        if (both & 0x0F) + (both & 0x01) > 5:
            result = result & 0xF0 | (result + 6) & 0x0F
        carry = 1 if (both & 0xF0) + (both & 0x10) > 0x50 else 0
        result += 0x60 * carry
    set_flags(cpu, C, carry)
    return result & 0xFF
