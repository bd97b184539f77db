"""The AVR's arithmetic. Each kernel returns its result and sets the flags."""

import numpy as np

from machines.asm.avr_table import Op
from machines.cpu.avr.state import Avr, C, H, N, S, V, Z
from machines.jit.kernel import kernel, signed_byte

# N, Z and S for each result, if V is clear. S is N xor V, so an overflow flips both V and S.
RESULT_FLAGS = np.array([Z] + [0] * 0x7F + [N | S] * 0x80, np.uint8)
OVERFLOW = V | S


def _carry_flags(carries: int) -> int:
    """Return H and V, given the carries into bits 4-8 of a sum. For a difference they are the borrows."""
    into_4, into_7, into_8 = carries & 1, carries >> 3 & 1, carries >> 4
    return into_4 * H | (into_7 ^ into_8) * OVERFLOW


CARRY_FLAGS = np.array([_carry_flags(carries) for carries in range(32)], np.uint8)


@kernel
def set_flags(cpu: Avr, affected: int, flags: int) -> None:
    cpu.sreg = cpu.sreg & ~affected | flags


@kernel
def flags_of_sum(left: int, right: int, total: int) -> int:
    """C comes from no table, here or in a shift, as the next instruction is often waiting for it."""
    carries = (left ^ right ^ total) >> 4 & 0x1F
    return (RESULT_FLAGS[total & 0xFF] ^ CARRY_FLAGS[carries]) & ~C | carries >> 4


@kernel
def add(cpu: Avr, left: int, right: int, carry: int) -> int:
    total = left + right + carry
    set_flags(cpu, H | S | V | N | Z | C, flags_of_sum(left, right, total))
    return total & 0xFF


@kernel
def subtract(cpu: Avr, left: int, right: int) -> int:
    total = left - right
    set_flags(cpu, H | S | V | N | Z | C, flags_of_sum(left, right, total))
    return total & 0xFF


@kernel
def subtract_with_carry(cpu: Avr, left: int, right: int) -> int:
    """Z is never set, only kept, so that it speaks for all the bytes of a longer number."""
    total = left - right - (cpu.sreg & C)
    set_flags(cpu, H | S | V | N | Z | C, flags_of_sum(left, right, total) & (cpu.sreg | ~Z))
    return total & 0xFF


@kernel
def logical(cpu: Avr, result: int) -> int:
    set_flags(cpu, S | V | N | Z, RESULT_FLAGS[result])
    return result


@kernel
def count(cpu: Avr, value: int, step: int) -> int:
    total = value + step
    set_flags(cpu, S | V | N | Z, flags_of_sum(value, 1, total) & ~(H | C))
    return total & 0xFF


@kernel
def shift_right(cpu: Avr, value: int, top_bit: int) -> int:
    result, carry = top_bit << 7 | value >> 1, value & 1
    set_flags(cpu, S | V | N | Z | C, RESULT_FLAGS[result] & ~C ^ (top_bit ^ carry) * OVERFLOW | carry)
    return result


@kernel
def combine(cpu: Avr, operation: int, left: int, right: int) -> int:
    """Return what an operation on two bytes leaves in the place of the first."""
    if operation == Op.ADD:
        return add(cpu, left, right, 0)
    if operation == Op.ADC:
        return add(cpu, left, right, cpu.sreg & C)
    if operation == Op.SUB or operation == Op.SUBI:
        return subtract(cpu, left, right)
    if operation == Op.SBC or operation == Op.SBCI:
        return subtract_with_carry(cpu, left, right)
    if operation == Op.AND or operation == Op.ANDI:
        return logical(cpu, left & right)
    if operation == Op.OR or operation == Op.ORI:
        return logical(cpu, left | right)
    if operation == Op.EOR:
        return logical(cpu, left ^ right)
    if operation == Op.MOV or operation == Op.LDI:
        return right
    if operation == Op.CPC:
        subtract_with_carry(cpu, left, right)
    else:
        subtract(cpu, left, right)
    return left


@kernel
def modify(cpu: Avr, operation: int, value: int) -> int:
    """Return the result of an operation on one byte."""
    if operation == Op.COM:
        cpu.sreg |= C
        return logical(cpu, value ^ 0xFF)
    if operation == Op.NEG:
        return subtract(cpu, 0, value)
    if operation == Op.SWAP:
        return (value << 4 | value >> 4) & 0xFF
    if operation == Op.INC:
        return count(cpu, value, 1)
    if operation == Op.DEC:
        return count(cpu, value, -1)
    if operation == Op.ASR:
        return shift_right(cpu, value, value >> 7)
    return shift_right(cpu, value, cpu.sreg & C if operation == Op.ROR else 0)


@kernel
def add_to_word(cpu: Avr, value: int, amount: int) -> int:
    """Add an amount within -63 to 63. The flags are those of the upper byte, but Z is for both."""
    total = value + amount
    flags = flags_of_sum(value >> 8, 0, total >> 8) & ~(H | Z)
    set_flags(cpu, S | V | N | Z | C, flags | (total & 0xFFFF == 0) * Z)
    return total & 0xFFFF


@kernel
def multiply(cpu: Avr, operation: int, left: int, right: int) -> int:
    if operation != Op.MUL and operation != Op.FMUL:
        left = signed_byte(left)
    if operation == Op.MULS or operation == Op.FMULS:
        right = signed_byte(right)
    product = left * right & 0xFFFF
    result = product << 1 & 0xFFFF if operation >= Op.FMUL else product
    set_flags(cpu, Z | C, (result == 0) * Z | product >> 15)
    return result
