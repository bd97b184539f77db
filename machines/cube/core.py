"""Runs the Drawing Processor, and beside it the interrupt that lights one layer after another.

This processor is a virtual one inside the cube's firmware. It exists on no other board, so the two are one:

    State       The Record is `state.CubeState`. The machine puts the program into `memory`, and sets `cpu.pc`,
                `cpu.mode`, `cpu.random`, `seed`, `forth_order`, `layer_cycles` and `layer_due`.
    Hooks       It uses none from `machines.core.bus`. It reads `memory` directly, and logs its light in `cube`.
    Interrupts  The only one lights a layer. The core raises it itself, every `layer_cycles`.
    Switch      The machine keeps `switch_down` up to date. If a press comes while `cpu.status` is SYNCING,
                it calls `end_sync`.
    Running     Call `run(board, deadline)`. The deadline is in the PIC's cycles since power-on, and is met
                exactly. After a fault the layers go on being lit, and `state.fault` says what happened.

Opcodes are tested by range, so their order in `machines.asm.cube_table` matters.
"""

from machines.asm import cube_table as op
from machines.asm.cube_table import RHOLD, RX, RY, RZ
from machines.core.light import NO_PC, drive
from machines.core.signals import IN_IRQ, signal
from machines.core.traps import check_traps, next_stop, note_write
from machines.cube.drawing import draw, transform
from machines.cube.state import (
    BAD_OPCODE,
    CYCLES_A_SECOND,
    HALTED,
    NEVER,
    RETURN_DEPTH,
    RETURNS_EMPTY,
    RETURNS_FULL,
    RUNNING,
    SHOWING,
    SIDE,
    STACK,
    STACK_DEPTH,
    STACK_EMPTY,
    STACK_FULL,
    SYNCING,
    CubeState,
    Processor,
    stop,
    timer,
)
from machines.jit.kernel import entry, kernel

DECODE_CYCLES, INTERRUPT_CYCLES = 40, 300  # guesses at the firmware's time for an instruction, and for a layer
HOLD_CYCLES = CYCLES_A_SECOND // 100
ADDRESSES = STACK // op.SIZE
RANDOM_MULTIPLIER, RANDOM_INCREMENT = 1664525, 1013904223  # of a linear congruential generator


@kernel
def random_below(cpu: Processor, limit: int) -> int:
    cpu.random = (cpu.random * RANDOM_MULTIPLIER + RANDOM_INCREMENT) & 0xFFFFFFFF
    return (cpu.random ^ cpu.random << 13 & 0xFFFFFFFF) * limit >> 32


@kernel
def execute_on_registers(cpu: Processor, opcode: int, register: int, value: int) -> None:
    registers = cpu.registers
    if opcode <= op.INCZ:
        register = RX + (opcode - op.DECX) // 2
        registers[register] = (registers[register] + (1 if (opcode - op.DECX) % 2 else SIDE - 1)) % SIDE
        cpu.zero = registers[register] == 0
    elif opcode <= op.INCRSZ:
        registers[register] = (registers[register] + (1 if opcode == op.INCR or opcode == op.INCRSZ else -1)) & 0xFF
        if opcode <= op.INCR:
            cpu.zero = registers[register] == 0
        else:
            cpu.pc += registers[register] == 0  # skips an instruction by adding 1
    elif opcode == op.CMP:
        cpu.zero = registers[register] == value
    elif opcode == op.LDR:
        registers[register] = value
    else:
        registers[register] = random_below(cpu, value)


@kernel
def push(board: CubeState, value: int) -> None:
    if board.cpu.depth == STACK_DEPTH:
        stop(board.cpu, STACK_FULL, 0)
    else:
        board.memory[STACK + board.cpu.depth] = value & 0xFF
        note_write(board, STACK + board.cpu.depth)
        board.cpu.depth += 1


@kernel
def pull(board: CubeState) -> int:
    board.cpu.depth -= 1
    return board.memory[STACK + board.cpu.depth] & 0xFF


@kernel
def entries_needed(opcode: int) -> int:
    if opcode == op.PUSHR or opcode == op.PUSHXYZ:
        return 0
    if opcode == op.PULLXYZ or opcode == op.ROT:
        return 3
    return 2 if opcode >= op.SWAP else 1


@kernel
def combine(cpu: Processor, opcode: int, second: int, top: int) -> int:
    if opcode == op.ADD:
        cpu.carry = second + top > 0xFF
        return second + top
    if opcode == op.SUB:
        cpu.carry = second >= top
        return second - top
    if opcode == op.AND:
        return second & top
    return second | top if opcode == op.OR else second ^ top


@kernel
def rearrange(board: CubeState, opcode: int) -> None:
    """Execute SWAP, OVER or ROT."""
    top, second = pull(board), pull(board)
    if opcode == op.SWAP:
        push(board, top)
        push(board, second)
        return
    if opcode == op.OVER:
        order = (second, top, second) if board.forth_order else (top, second, top)
    else:
        third = pull(board)
        order = (second, top, third) if board.forth_order else (top, third, second)
    for value in order:
        push(board, value)


@kernel
def execute_on_stack(board: CubeState, opcode: int, register: int) -> None:
    cpu, registers = board.cpu, board.cpu.registers
    if cpu.depth < entries_needed(opcode):
        stop(cpu, STACK_EMPTY, entries_needed(opcode))
    elif opcode == op.PUSHR:
        push(board, registers[register])
    elif opcode == op.PULLR:
        registers[register] = pull(board)
    elif opcode == op.PUSHXYZ:
        for each in (RX, RY, RZ):
            push(board, registers[each])
    elif opcode == op.PULLXYZ:
        for each in (RZ, RY, RX):
            registers[each] = pull(board)
    elif opcode == op.DROP:
        pull(board)
    elif opcode == op.DUP:
        push(board, board.memory[STACK + cpu.depth - 1])
    elif op.SWAP <= opcode <= op.ROT:
        rearrange(board, opcode)
    else:
        top = pull(board)
        if opcode == op.TSTZ:
            result = top
        elif opcode == op.NOT:
            result = ~top
        else:
            result = combine(cpu, opcode, pull(board), top)
        cpu.zero = result & 0xFF == 0
        push(board, result)


@kernel
def execute_control(board: CubeState, opcode: int, operand: int) -> None:
    cpu, count = board.cpu, operand & 0xFF
    if opcode <= op.SKIPNC:
        flag = cpu.zero if opcode <= op.SKIPNZ else cpu.carry
        cpu.pc += flag if opcode == op.SKIPZ or opcode == op.SKIPC else 1 - flag
    elif opcode == op.SKIPTOUT:
        cpu.pc += timer(cpu) == 0  # skips an instruction by adding 1
    elif opcode == op.JUMP:
        cpu.pc = operand
    elif opcode == op.JSR:
        if cpu.return_depth == RETURN_DEPTH:
            stop(cpu, RETURNS_FULL, 0)
        else:
            cpu.returns[cpu.return_depth] = cpu.pc
            cpu.return_depth += 1
            cpu.pc = operand
    elif opcode == op.RET:
        if cpu.return_depth == 0:
            stop(cpu, RETURNS_EMPTY, 0)
        else:
            cpu.return_depth -= 1
            cpu.pc = cpu.returns[cpu.return_depth]
    elif opcode == op.LDTMR:
        cpu.timer_ends = cpu.cycles + count * CYCLES_A_SECOND
    elif opcode == op.ADDTRND:
        added = (timer(cpu) + random_below(cpu, count)) % 256 - timer(cpu)
        cpu.timer_ends = max(cpu.timer_ends, cpu.cycles) + added * CYCLES_A_SECOND
    elif opcode == op.SYNCEXT:
        cpu.status, cpu.ready_at = SYNCING, NEVER
        if count:
            cpu.timer_ends = cpu.ready_at = cpu.cycles + count * CYCLES_A_SECOND
    elif opcode == op.TSTSW:
        cpu.zero = board.switch_down
    else:  # RANDSEED, from TMR0, which counts every cycle
        cpu.random = board.seed << 8 & 0xFFFFFFFF | max(cpu.cycles & 0xFF, 1)


@kernel
def execute(board: CubeState) -> None:
    cpu, memory = board.cpu, board.memory
    at = cpu.pc % ADDRESSES * op.SIZE
    opcode, first, second = memory[at] & 0xFF, memory[at + 1] & 0xFF, memory[at + 2] & 0xFF
    cpu.instruction_pc = cpu.pc
    cpu.ready_at = cpu.cycles + DECODE_CYCLES
    if opcode == op.HALT or cpu.pc >= ADDRESSES:
        cpu.status = HALTED
        return
    cpu.pc += 1
    if opcode == op.VOX or opcode == op.LDXYZ:
        cpu.registers[RX], cpu.registers[RY], cpu.registers[RZ] = first, second, memory[at + 3]
    if opcode == op.SHOW:
        cpu.status = SHOWING
    elif op.MSET <= opcode <= op.MINV:
        cpu.mode = opcode
    elif op.VOX <= opcode <= op.CHZR:
        draw(board, opcode, first, second)
    elif op.SETALL <= opcode <= op.SHZB:
        transform(board, opcode)
    elif op.DECX <= opcode <= op.LDRAND:
        execute_on_registers(cpu, opcode, first & 7, second)
    elif op.PUSHR <= opcode <= op.XOR:
        execute_on_stack(board, opcode, first & 7)
    elif op.SKIPZ <= opcode <= op.RANDSEED:
        execute_control(board, opcode, first | second << 8)
    elif opcode > op.RANDSEED:
        stop(cpu, BAD_OPCODE, opcode)


@kernel
def light_next_layer(board: CubeState) -> None:
    """Do the work of the timer interrupt.

    A waiting SHOW takes effect only between two scans, so that no picture is ever seen in part.
    """
    cpu = board.cpu
    if board.layer == 0 and cpu.status == SHOWING and cpu.cycles >= cpu.hold_ends:
        for y in range(SIDE):
            board.shown[y] = 0
            for led in range(SIDE * SIDE):
                board.shown[y] |= board.drawing[led // SIDE, y, led % SIDE] << led
        cpu.status = RUNNING
        cpu.ready_at = cpu.cycles
        cpu.hold_ends = cpu.cycles + cpu.registers[RHOLD] * HOLD_CYCLES
    drive(board.cube, cpu.cycles, 1 << board.layer, board.shown[board.layer], NO_PC)
    signal(board.signals, cpu.cycles, IN_IRQ, IN_IRQ)
    signal(board.signals, cpu.cycles + INTERRUPT_CYCLES, IN_IRQ, 0)
    board.layer = (board.layer + 1) % SIDE
    board.layer_due += board.layer_cycles
    if cpu.status == RUNNING:
        cpu.ready_at += INTERRUPT_CYCLES


@kernel
def end_sync(cpu: Processor, by_switch: bool) -> None:
    """End the wait of a SYNCEXT. The zero flag tells the program whether the switch ended it, or the timer."""
    cpu.status = RUNNING
    cpu.ready_at = cpu.cycles
    cpu.zero = by_switch


@kernel
def run_until(board: CubeState, deadline: int) -> None:
    cpu = board.cpu
    while True:
        ready_at = cpu.ready_at if cpu.status == RUNNING or cpu.status == SYNCING else NEVER
        cpu.cycles = max(min(int(board.layer_due), ready_at, deadline), cpu.cycles)
        if cpu.cycles == deadline:
            return
        if cpu.cycles >= int(board.layer_due):
            light_next_layer(board)
        elif cpu.status == SYNCING:
            end_sync(cpu, False)
        else:
            execute(board)


@entry
def run(board: CubeState, deadline: int) -> None:
    while board.cpu.cycles < deadline:
        run_until(board, next_stop(board, deadline))
        check_traps(board)
