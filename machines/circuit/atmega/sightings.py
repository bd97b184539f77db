"""Notices where a program goes wrong, or relies on what is absent. `advice.py` puts it into words."""

from machines.circuit.atmega.state import (
    CALL_TO_ZERO,
    JUMP_TO_ZERO,
    NO_HANDLER,
    STACK_OVERFLOW,
    AtmegaState,
    peek,
    running_pc,
)
from machines.cpu.avr.state import PC_MASK, RAM_END, SREG, word_at
from machines.jit.kernel import kernel, rarely, shared_kernel

JMP, ICALL, RJMP, RJMP_MASK = 0x940C, 0x9509, 0xC000, 0xF000


@kernel
def notice_at(board: AtmegaState, kind: int, pc: int, detail: int) -> None:
    sightings = board.sightings
    if not sightings.seen[kind]:
        sightings.seen[kind] = 1
        sightings.pc[kind] = pc & PC_MASK
        sightings.detail[kind] = detail & 0xFFFF


@kernel
def notice(board: AtmegaState, kind: int, detail: int) -> None:
    notice_at(board, kind, running_pc(board), detail)


@kernel
def destination(board: AtmegaState, target: int) -> int:
    """Return the word address to which the code at another jumps. If it is no jump, return that other."""
    opcode = word_at(board, 2 * target)
    if opcode == JMP:
        return word_at(board, 2 * target + 2)
    if opcode & RJMP_MASK == RJMP:
        return target + 1 + ((opcode & 0xFFF) ^ 0x800) - 0x800
    return target


@kernel
def check_handler(board: AtmegaState, number: int, vector: int) -> None:
    """A C program's unused vectors jump to `__bad_interrupt`, which jumps to 0."""
    if destination(board, destination(board, vector)) == 0:
        notice(board, NO_HANDLER, number)
        board.has_started = 0


@shared_kernel
def notice_start(board: AtmegaState) -> None:
    """If a null pointer was called, its return address is still on top of the stack."""
    if board.has_started:
        top = min(board.cpu.sp + 1, RAM_END - 1)
        caller = 2 * (peek(board, top) << 8 | peek(board, top + 1)) - 2
        notice_at(board, CALL_TO_ZERO if word_at(board, caller) == ICALL else JUMP_TO_ZERO, caller, 0)
    board.has_started = 1


@shared_kernel
def notice_stack(board: AtmegaState) -> None:
    notice(board, STACK_OVERFLOW, board.stack_floor)
    board.stack_floor = 0


@kernel
def check_store(board: AtmegaState, address: int) -> None:
    if rarely(address == SREG) and board.cpu.instruction_pc == board.startup_pc:
        notice_start(board)
    if rarely(board.cpu.lowest_sp < board.stack_floor):
        notice_stack(board)
