"""Decodes and runs the instructions of an ATmega328P.

To put it on a board (`bare.py` is the smallest example):

    State       The board's Record has `cpu: Avr`, and the byte arrays `flash` and `memory`, of FLASH_BYTES and
                DATA_BYTES. Call `state.start` before the first run. The core keeps nothing that it has decoded, so
                the flash may be loaded, restored or changed at any time.
    Hooks       Wire all of `machines.cpu.avr.hooks`.
    Interrupts  The board keeps `cpu.interrupt_waiting` up to date, from its hooks and between runs.
    Running     Call `run(board, deadline)` from the board's own `@entry`. It sets `cpu.stop_at` to the deadline,
                which a hook may lower, and the last instruction may overrun.
    Stopping    `run` returns early when `cpu.status` is ASLEEP or ILLEGAL, and it is then for the board to move
                `cpu.cycles` on. A later `run` wakes a sleeping core if I is set and an interrupt is waiting.

A table gives each opcode's operation, and each operation has its own case of a jump table. Every instruction has
been charged one cycle by the time that its kernel runs, which adds any others.
"""

from machines.asm.avr_table import OPERATIONS, Op
from machines.core.bus import Board
from machines.cpu.avr.alu import add_to_word, combine, modify, multiply, set_flags
from machines.cpu.avr.hooks import enter_sleep, note_write, reset_watchdog, store_program, take_interrupt
from machines.cpu.avr.state import (
    ASLEEP,
    ILLEGAL,
    INTERRUPTS_ON,
    IO_START,
    PC_MASK,
    RUNNING,
    X_POINTER,
    Y_POINTER,
    Z_POINTER,
    Avr,
    C,
    T,
    byte_at,
    call,
    enable_interrupts,
    fetch,
    heed_board,
    interrupt_is_due,
    jump,
    pair,
    pop,
    program_byte,
    push,
    read,
    read_peripheral,
    read_register,
    set_pair,
    word_at,
    write,
    write_peripheral,
    write_register,
)
from machines.jit.kernel import kernel, rarely, shared_kernel
from machines.jit.threaded import STOP, threaded_loop

ENTRY_CYCLES, WAKING_CYCLES = 4, 4  # of an interrupt

# What the fast loop keeps in the host's registers for the next instruction: its first word, its address, its first
# cycle, C and the rest of SREG. C is apart so that an ADC need not wait for the other flags of the sum before it.
Upcoming = tuple[int, int, int, int, int]


@kernel
def register_d(opcode: int) -> int:
    return opcode >> 4 & 0x1F


@kernel
def register_r(opcode: int) -> int:
    return opcode >> 5 & 0x10 | opcode & 0x0F


@kernel
def bit_of(opcode: int) -> int:
    return 1 << (opcode & 7)


@kernel
def bit_address(opcode: int) -> int:
    """Return the data address that SBI, CBI, SBIC or SBIS works on."""
    return IO_START + (opcode >> 3 & 0x1F)


@kernel
def execute_on_bytes(board: Board, operation: int, opcode: int) -> None:
    cpu, register = board.cpu, register_d(opcode)
    if operation <= Op.MOV:
        result = combine(cpu, operation, byte_at(board, register), byte_at(board, register_r(opcode)))
    elif operation <= Op.LDI:
        register |= 0x10
        result = combine(cpu, operation, byte_at(board, register), opcode >> 4 & 0xF0 | opcode & 0x0F)
    else:
        result = modify(cpu, operation, byte_at(board, register))
    board.memory[register] = result


@kernel
def execute_on_words(board: Board, operation: int, opcode: int) -> None:
    cpu = board.cpu
    if operation == Op.MOVW:
        for half in range(2):  # the host would stall on loading a word that it has just stored as two bytes
            board.memory[(opcode >> 3 & 0x1E) + half] = byte_at(board, (opcode << 1 & 0x1E) + half)
        return
    cpu.cycles += 1
    if operation <= Op.SBIW:
        register, amount = 24 + (opcode >> 3 & 6), opcode >> 2 & 0x30 | opcode & 0x0F
        set_pair(board, register, add_to_word(cpu, pair(board, register), amount if operation == Op.ADIW else -amount))
        return
    left, right = register_d(opcode), register_r(opcode)
    if operation != Op.MUL:
        reach = 0x0F if operation == Op.MULS else 0x07
        left, right = 16 + (left & reach), 16 + (right & reach)
    set_pair(board, 0, multiply(cpu, operation, byte_at(board, left), byte_at(board, right)))


@kernel
def locate(board: Board, operation: int, opcode: int) -> int:
    """Return the data address of a load or a store, and step its pointer if it has one that moves."""
    if operation <= Op.STS:
        return fetch(board)
    if operation <= Op.ST_X:
        return pair(board, X_POINTER)
    pointer = Y_POINTER if opcode & 8 else Z_POINTER
    if operation <= Op.STD:
        return (pair(board, pointer) + (opcode >> 8 & 0x20 | opcode >> 7 & 0x18 | opcode & 7)) & 0xFFFF
    if opcode & 4:
        pointer = X_POINTER
    before = pair(board, pointer)
    after = (before + (1 if operation <= Op.ST_UP else -1)) & 0xFFFF
    set_pair(board, pointer, after)
    return before if operation <= Op.ST_UP else after


@kernel
def execute_transfer(board: Board, operation: int, opcode: int) -> None:
    cpu, register = board.cpu, register_d(opcode)
    value = byte_at(board, register)
    port = IO_START + (opcode >> 5 & 0x30 | opcode & 0x0F)
    if operation <= Op.ST_DOWN:
        address = locate(board, operation, opcode)
        if (operation - Op.LDS) & 1:  # each load is followed by its store
            cpu.cycles += 1
            write(board, address, value)
        else:
            board.memory[register] = read(board, address)
            cpu.cycles += 1
    elif operation == Op.PUSH:
        cpu.cycles += 1
        push(board, value)
    elif operation == Op.POP:
        board.memory[register] = pop(board)
        cpu.cycles += 1
    elif operation == Op.IN:
        cpu.cycles -= 1  # it reads in the cycle that has been charged
        board.memory[register] = read_register(board, port)
        cpu.cycles += 1
    elif operation == Op.OUT:
        note_write(board, port)
        write_register(board, port, value)
    else:
        cpu.cycles += 2
        address = pair(board, Z_POINTER)
        if operation == Op.LPM_UP:
            set_pair(board, Z_POINTER, address + 1)
        board.memory[0 if operation == Op.LPM_R0 else register] = program_byte(board, address)


@kernel
def execute_jump(board: Board, operation: int, opcode: int) -> None:
    cpu = board.cpu
    if operation == Op.RJMP or operation == Op.RCALL:
        cpu.cycles += 1
        target = (cpu.pc >> 1) + ((opcode & 0xFFF) ^ 0x800) - 0x800
    elif operation == Op.JMP or operation == Op.CALL:
        cpu.cycles += 2
        target = fetch(board)
    else:
        cpu.cycles += 1
        target = pair(board, Z_POINTER)
    if operation >= Op.RCALL:
        cpu.cycles += 1
        call(board, target)
    else:
        jump(cpu, target)


@kernel
def execute_return(board: Board, operation: int) -> None:
    cpu = board.cpu
    jump(cpu, pop(board) << 8 | pop(board))
    cpu.cycles += 3
    if operation == Op.RETI:
        enable_interrupts(cpu)


@kernel
def execute_branch(cpu: Avr, operation: int, opcode: int) -> None:
    if (cpu.sreg & bit_of(opcode) != 0) == (operation == Op.BRBS):
        cpu.cycles += 1
        jump(cpu, (cpu.pc >> 1) + ((opcode >> 3 & 0x7F) ^ 0x40) - 0x40)


@kernel
def has_two_words(opcode: int) -> bool:
    return opcode & 0xFC0F == 0x9000 or opcode & 0xFE0C == 0x940C  # LDS and STS; JMP and CALL


@kernel
def execute_skip(board: Board, operation: int, opcode: int) -> None:
    cpu, value = board.cpu, byte_at(board, register_d(opcode))
    if operation == Op.CPSE:
        skips = value == byte_at(board, register_r(opcode))
    elif operation <= Op.SBRS:
        skips = (value & bit_of(opcode) != 0) == (operation == Op.SBRS)
    else:
        cpu.cycles -= 1  # it reads in the cycle that has been charged
        skips = (read_peripheral(board, bit_address(opcode)) & bit_of(opcode) != 0) == (operation == Op.SBIS)
        cpu.cycles += 1
    if skips:
        words = 2 if has_two_words(word_at(board, cpu.pc)) else 1
        cpu.cycles += words
        jump(cpu, (cpu.pc >> 1) + words)


@kernel
def execute_on_bit(board: Board, operation: int, opcode: int) -> None:
    cpu, register, bit = board.cpu, register_d(opcode), bit_of(opcode)
    flag = bit_of(opcode >> 4)
    if operation <= Op.CBI:
        cpu.cycles += 1
        note_write(board, bit_address(opcode))
        write_peripheral(board, bit_address(opcode), bit if operation == Op.SBI else 0, bit)
    elif operation == Op.BST:
        set_flags(cpu, T, T if byte_at(board, register) & bit else 0)
    elif operation == Op.BLD:
        board.memory[register] = byte_at(board, register) & ~bit | (bit if cpu.sreg & T else 0)
    elif operation == Op.BCLR:
        cpu.sreg &= ~flag
    elif flag == INTERRUPTS_ON:
        enable_interrupts(cpu)
    else:
        cpu.sreg |= flag


@kernel
def execute_control(board: Board, operation: int, opcode: int) -> None:
    cpu = board.cpu
    if operation == Op.SLEEP:
        enter_sleep(board)
    elif operation == Op.WDR:
        reset_watchdog(board)
    elif operation == Op.SPM:
        store_program(board)
    else:
        cpu.status = ILLEGAL
        cpu.opcode = opcode
        cpu.pc = cpu.instruction_pc
    heed_board(cpu)


@kernel
def execute(board: Board, operation: int, opcode: int) -> None:
    if operation <= Op.ROR:
        execute_on_bytes(board, operation, opcode)
    elif operation <= Op.FMULSU:
        execute_on_words(board, operation, opcode)
    elif operation <= Op.LPM_UP:
        execute_transfer(board, operation, opcode)
    elif operation <= Op.ICALL:
        execute_jump(board, operation, opcode)
    elif operation <= Op.RETI:
        execute_return(board, operation)
    elif operation <= Op.BRBC:
        execute_branch(board.cpu, operation, opcode)
    elif operation <= Op.SBIS:
        execute_skip(board, operation, opcode)
    elif operation <= Op.BCLR:
        execute_on_bit(board, operation, opcode)
    elif operation > Op.BREAK:  # with no debugger attached, BREAK is a NOP
        execute_control(board, operation, opcode)


@kernel
def look_ahead(board: Board) -> tuple[int, Upcoming]:
    """Return the next instruction's operation, and all else that it needs to begin."""
    cpu = board.cpu
    opcode = word_at(board, cpu.pc)
    return OPERATIONS[opcode] & 0xFF, (opcode, cpu.pc, cpu.cycles, cpu.sreg & C, cpu.sreg & ~C)


@kernel
def step(board: Board, operation: int, upcoming: Upcoming) -> tuple[int, Upcoming]:
    """Run one instruction, and look ahead to the next unless it is time to stop."""
    cpu = board.cpu
    opcode, pc, cycles, carry, other_flags = upcoming
    # Storing these back keeps them in the host's registers, and the masks show the compiler where C comes from.
    cpu.sreg = carry & C | other_flags & ~C
    cpu.instruction_pc, cpu.pc, cpu.cycles = pc, (pc + 2) & PC_MASK, cycles + 1
    execute(board, operation, opcode)
    if rarely(cpu.cycles >= cpu.quiet_until):
        return STOP, upcoming
    return look_ahead(board)


keep_stepping = threaded_loop(step, cases=len(Op))


@shared_kernel
def run_quietly(board: Board) -> None:
    """Run one instruction, and more until `cpu.quiet_until`. This is the fast loop, which looks for no interrupts."""
    operation, upcoming = look_ahead(board)
    keep_stepping(board, operation, upcoming)


@kernel
def enter_interrupt(board: Board) -> None:
    cpu = board.cpu
    vector = take_interrupt(board)
    cpu.cycles += ENTRY_CYCLES + (WAKING_CYCLES if cpu.status == ASLEEP else 0)
    cpu.status = RUNNING
    cpu.sreg &= ~INTERRUPTS_ON
    call(board, vector)


@kernel
def run(board: Board, deadline: int) -> None:
    """Run whole instructions until the cycle count reaches `cpu.stop_at`, or the core sleeps or faults."""
    cpu = board.cpu
    cpu.stop_at = deadline
    while cpu.cycles < cpu.stop_at and cpu.status != ILLEGAL:
        if interrupt_is_due(cpu) and cpu.cycles != cpu.unmasked_at:
            enter_interrupt(board)
        elif cpu.status == ASLEEP:
            break
        else:
            heed_board(cpu)
            cpu.pc &= PC_MASK
            run_quietly(board)
