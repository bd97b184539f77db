"""The HCS12's arithmetic and its condition codes. `size` is 1 for bytes and 2 for words."""

from machines.cpu.hcs12.state import C, D, H, Hcs12, N, V, X, Y, Z, get_register, set_register
from machines.jit.kernel import kernel, signed_word

NEG, COM, INC, DEC, LSR, ROL, ROR, ASR, ASL, CLR = range(10)


@kernel
def set_flags(cpu: Hcs12, affected: int, flags: int) -> None:
    cpu.ccr = cpu.ccr & ~affected | flags & affected


@kernel
def sign_zero(value: int, size: int) -> int:
    """Return the N and Z flags for `value`."""
    return value >> (8 * size - 4) & N | (0 if value & ((1 << 8 * size) - 1) else Z)


@kernel
def set_move_flags(cpu: Hcs12, value: int, size: int) -> int:
    """Set the flags as a load, a store or a logical operation does, and return `value`."""
    set_flags(cpu, N | Z | V, sign_zero(value, size))
    return value


@kernel
def arithmetic_flags(left: int, right: int, total: int, size: int) -> int:
    """Return the flags of a sum or difference, worked out without a branch from the carry into each bit."""
    carries = left ^ right ^ total
    carry = carries >> 8 * size & 1
    overflow = carry ^ carries >> (8 * size - 1) & 1
    return sign_zero(total, size) | carries << 1 & H | overflow * V | carry


@kernel
def add(cpu: Hcs12, left: int, right: int, carry: int, size: int) -> int:
    total = left + right + carry
    set_flags(cpu, N | Z | V | C | (H if size == 1 else 0), arithmetic_flags(left, right, total, size))
    return total


@kernel
def subtract(cpu: Hcs12, left: int, right: int, borrow: int, size: int) -> int:
    total = left - right - borrow
    set_flags(cpu, N | Z | V | C, arithmetic_flags(left, right, total, size))
    return total


@kernel
def shift(cpu: Hcs12, operation: int, value: int, size: int) -> int:
    top = 8 * size - 1
    if operation == ROL or operation == ASL:
        result, carry = value << 1 | (cpu.ccr & C if operation == ROL else 0), value >> top
    else:
        incoming = cpu.ccr & C if operation == ROR else value >> top if operation == ASR else 0
        result, carry = value >> 1 | incoming << top, value & 1
    set_flags(cpu, N | Z | V | C, sign_zero(result, size) | (result >> top & 1 ^ carry) * V | carry)
    return result


@kernel
def modify(cpu: Hcs12, operation: int, value: int) -> int:
    """Return `value` after one of the one-operand byte operations, NEG to CLR, and set the flags."""
    if operation == NEG:
        return subtract(cpu, 0, value, 0, 1)
    if operation == COM:
        cpu.ccr |= C
        return set_move_flags(cpu, value ^ 0xFF, 1)
    if operation <= DEC:
        result = value + 1 if operation == INC else value - 1
        set_flags(cpu, N | Z | V, arithmetic_flags(value, 1, result, 1))
        return result
    if operation == CLR:
        return subtract(cpu, 0, 0, 0, 1)
    return shift(cpu, operation, value, 1)


@kernel
def condition(cpu: Hcs12, code: int) -> bool:
    """Return whether a branch is taken.

    The even codes are BRA, BHI, BCC, BNE, BVC, BPL, BGE and BGT. Each odd code is the opposite of the one before.
    """
    ccr, pair = cpu.ccr, code >> 1
    less = (ccr >> 3 ^ ccr >> 1) & 1  # N xor V
    if pair < 4:
        against = ccr & (0 if pair == 0 else C | Z if pair == 1 else C if pair == 2 else Z)
    elif pair < 6:
        against = ccr & (V if pair == 4 else N)
    else:
        against = less if pair == 6 else less | ccr & Z
    return (against != 0) == (code & 1 != 0)


@kernel
def decimal_adjust(cpu: Hcs12) -> None:
    carry = C if cpu.ccr & C or cpu.a > 0x99 else 0
    cpu.a = (cpu.a + (0x60 if carry else 0) + (6 if cpu.ccr & H or cpu.a & 0x0F > 9 else 0)) & 0xFF
    set_flags(cpu, N | Z | C, sign_zero(cpu.a, 1) | carry)


@kernel
def multiply_words(cpu: Hcs12, product: int) -> None:
    """Leave the product of EMUL or EMULS in Y:D, and set the flags."""
    set_register(cpu, Y, product >> 16)
    set_register(cpu, D, product)
    set_flags(cpu, N | Z | C, sign_zero(product, 4) | product >> 15 & C)


@kernel
def divide(cpu: Hcs12, dividend: int, divisor: int, lowest: int, target: int) -> None:
    """Divide for EDIV, EDIVS or IDIVS. A quotient fits if it is among the 65536 values from `lowest` up.

    After an overflow or a division by zero the manual leaves the registers undefined; here they are kept.
    """
    if divisor == 0:
        cpu.ccr |= C
        return
    quotient = abs(dividend) // abs(divisor)
    if (dividend < 0) != (divisor < 0):
        quotient = -quotient
    fits = lowest <= quotient <= lowest + 0xFFFF
    set_flags(cpu, N | Z | V | C, sign_zero(quotient, 2) | (0 if fits else V))
    if fits:
        set_register(cpu, target, quotient)
        set_register(cpu, D, dividend - quotient * divisor)


@kernel
def divide_saturating(cpu: Hcs12, dividend: int) -> None:
    """Divide for IDIV or FDIV, whose quotient in X is FFFF when it does not fit."""
    if cpu.x == 0 or dividend // cpu.x > 0xFFFF:
        set_flags(cpu, Z | V | C, V | (0 if cpu.x else C))
        cpu.x = 0xFFFF
    else:
        set_register(cpu, D, dividend % cpu.x)
        set_register(cpu, X, dividend // cpu.x)
        set_flags(cpu, Z | V | C, sign_zero(cpu.x, 2))


@kernel
def signed_d(cpu: Hcs12) -> int:
    return signed_word(get_register(cpu, D))
