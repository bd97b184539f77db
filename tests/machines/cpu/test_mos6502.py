"""The 6502 against py65; and what py65 lacks against the documented instructions that define it."""

import random
from collections import Counter, defaultdict

import pytest
from py65.devices.mpu6502 import MPU

from machines.asm.mos6502 import MOS6502, TABLE
from machines.cpu.mos6502.bare import Bare6502, run
from machines.cpu.mos6502.state import BREAK, DECIMAL, IRQ_MASK, UNUSED, C, N, V, Z, fault, registers, start
from tests.support import code

DOCUMENTED = [opcode for opcode, (name, _) in enumerate(MPU.disassemble) if name != "???"]
BRANCHES = range(0x10, 0x100, 0x20)
DEC_ABSOLUTE = 0xCE  # py65 gives it 3 cycles; the data sheet has 6, as for INC


def board_with(program, memory=b"", **values):
    board = Bare6502.zeroed()
    board.memory[: len(memory)] = memoryview(memory)
    data = code(" " + program.replace(";", "\n"), MOS6502, 0x200) if isinstance(program, str) else program
    board.memory[0x200 : 0x200 + len(data)] = list(data)
    start(board.cpu, 0x200)
    for name, value in values.items():
        board.cpu[name] = value
    return board


def step(board, count=1):
    before = board.cpu.cycles
    for _ in range(count):
        run(board, board.cpu.cycles + 1)
    return board.cpu.cycles - before


def assert_same_step(board, peer):
    opcode, before = peer.memory[peer.pc], peer.processorCycles
    peer.step()
    cycles = peer.processorCycles - before + (3 if opcode == DEC_ABSOLUTE else 0)
    theirs = {name: getattr(peer, name) for name in ("pc", "sp", "a", "x", "y")} | {"p": peer.p & ~BREAK | UNUSED}
    assert (step(board), registers(board.cpu)) == (cycles, theirs), f"{opcode:02X}"
    return cycles


@pytest.mark.parametrize("seed", range(8))
def test_random_programs_agree_with_py65(seed):
    """A new opcode is put under the program counter at each step, so the program cannot settle into a loop."""
    chance = random.Random(seed)
    times_run, timings = Counter(), defaultdict(set)
    board = board_with(b"", chance.randbytes(0x10000))
    peer = MPU(list(board.memory.tobytes()), 0x200)
    peer.p = board.cpu.p
    for _ in range(20_000):
        if not 0x200 <= peer.pc < 0xFF00:  # py65 does not wrap at FFFF, and pushes before JSR's operand is read
            peer.pc = board.cpu.pc = 0x200
        opcode = peer.memory[peer.pc] = board.memory[peer.pc] = chance.choice(DOCUMENTED)
        if opcode & 0x63 == 0x61:  # ADC and SBC, whose decimal mode has tests of its own
            peer.p = board.cpu.p = peer.p & ~(DECIMAL | BREAK)
        if opcode in BRANCHES:  # random data seldom sets Z, so BEQ would hardly ever branch
            peer.p = board.cpu.p = peer.p & ~(Z | BREAK) | chance.choice((0, Z))
        timings[opcode].add(assert_same_step(board, peer))
        times_run[opcode] += 1
    assert board.memory.tolist() == peer.memory
    assert len(times_run) == 151
    assert min(times_run.values()) >= 50
    for opcode in BRANCHES:
        assert timings[opcode] == {2, 3, 4}, f"{opcode:02X} must fall through, branch, and branch to another page"


@pytest.mark.parametrize("opcode", [0x69, 0xE9])
def test_decimal_arithmetic_gives_decimal_results(opcode):
    board, sign = board_with(bytes([opcode])), 1 if opcode == 0x69 else -1
    for left, right, carry in ((left, right, carry) for left in range(100) for right in range(100) for carry in (0, 1)):
        board.cpu.pc, board.cpu.a, board.cpu.p = 0x200, int(str(left), 16), DECIMAL | carry
        board.memory[0x201] = int(str(right), 16)
        step(board)
        total = left + sign * right + carry - (sign < 0)
        assert (f"{board.cpu.a:02x}", board.cpu.p & C) == (f"{total % 100:02d}", total > 99 if sign > 0 else total >= 0)


@pytest.mark.parametrize(
    ("instruction", "a", "carry", "result", "flags"),
    [
        ("adc #$01", 0x99, 0, 0x00, N | C),
        ("adc #$00", 0x79, 1, 0x80, N | V),
        ("adc #$82", 0x93, 0, 0x75, V | C),
        ("adc #$76", 0x89, 1, 0x66, Z | C),
        ("adc #$F0", 0x80, 0, 0xD0, V | C),
        ("adc #$FA", 0x80, 0, 0xE0, N | C),
        ("adc #$4F", 0x2F, 0, 0x74, 0),
        ("sbc #$01", 0x00, 1, 0x99, N),
        ("sbc #$00", 0x0A, 1, 0x0A, C),
        ("sbc #$00", 0x9B, 0, 0x9A, N | C),
    ],
)
def test_decimal_mode_leaves_nmos_flags(instruction, a, carry, result, flags):
    board = board_with(instruction, a=a, p=DECIMAL | carry)
    step(board)
    assert (board.cpu.a, board.cpu.p) == (result, DECIMAL | flags)


def test_an_indirect_jump_takes_its_high_byte_from_the_same_page():
    board = board_with("jmp ($01FF)", bytes([0] * 0x100 + [0x12] + [0] * 0xFE + [0x34]))
    assert (step(board), board.cpu.pc) == (5, 0x1234)


COMBINED = {"slo": "asl ora", "rla": "rol and", "sre": "lsr eor", "rra": "ror adc", "dcp": "dec cmp", "isc": "inc sbc"}
# Each mode, with X and Y at 1, aimed at 0040; and the cycles that modifying a byte takes in it.
AIMED = {"$40": 5, "$3F,x": 6, "a:$40": 6, "a:$3F,x": 7, "$3F,y": 7, "($0F,x)": 8, "($12),y": 8}


@pytest.mark.parametrize(("operand", "cycles"), AIMED.items())
def test_undocumented_instructions_do_the_work_of_two(operand, cycles):
    chance = random.Random(operand)
    for name, pair in [*COMBINED.items()] * 30:
        memory = bytes(16) + b"\x40\0\x3f\0" + chance.randbytes(64)
        values = {"a": chance.randrange(256), "p": chance.randrange(256), "x": 1, "y": 1}
        one, two = (
            board_with(f"{name} {operand}", memory, **values),
            board_with("{} $40; {} $40".format(*pair.split()), memory, **values),
        )
        assert step(one) == cycles
        step(two, 2)
        assert (one.cpu.a, one.cpu.p, one.memory[0x40]) == (two.cpu.a, two.cpu.p, two.memory[0x40])


@pytest.mark.parametrize(
    ("instruction", "cycles", "wanted"),
    [
        ("lax $10", 3, {"a": 0x9D, "x": 0x9D, "p": N}),
        ("lax $0E,y", 4, {"a": 0x9D, "x": 0x9D}),
        ("lax $FFFF,y", 5, {"a": 0, "p": Z}),
        ("sax $0E,y; ldy $10", 7, {"y": 0xC0}),
        ("anc #$81", 2, {"a": 0x81, "p": N | C}),
        ("alr #$0F", 2, {"a": 0x01, "p": C}),
        ("arr #$FF", 2, {"a": 0x61, "p": C}),
        ("arr #$7F", 2, {"a": 0x21, "p": V}),
        ("axs #$C1", 2, {"x": 0xFF, "a": 0xC3, "p": N}),
        ("las $0E,y", 4, {"a": 0x9D, "x": 0x9D, "sp": 0x9D}),
        ("db $EB,2", 2, {"a": 0xC0}),
    ],
)
def test_the_other_stable_instructions(instruction, cycles, wanted):
    board = board_with(instruction, bytes(16) + b"\x9d", a=0xC3, x=0xF0, y=2, p=0)
    assert step(board, instruction.count(";") + 1) == cycles
    assert registers(board.cpu).items() >= wanted.items()


def test_every_remaining_opcode_is_a_nop_or_a_named_fault():
    nops = {"1A 3A 5A 7A DA FA": (1, 2), "80 82 89 C2 E2": (2, 2), "04 44 64": (2, 3), "14 34 54 74 D4 F4": (2, 4)}
    nops |= {"0C": (3, 4), "1C 3C 5C 7C DC FC": (3, 5)}
    faults = {"02 12 22 32 42 52 62 72 92 B2 D2 F2": "jams the 6502", "8B AB 93 9B 9C 9E 9F": "is undocumented"}
    assert {*bytes.fromhex(" ".join([*nops, *faults, "2B EB"])), *TABLE.values()} == set(range(256))
    for opcodes, (size, cycles) in nops.items():
        for opcode in bytes.fromhex(opcodes):
            board = board_with(bytes([opcode, 0xFF, 0x01]), x=1)
            before = registers(board.cpu)
            assert (step(board), registers(board.cpu)) == (cycles, before | {"pc": 0x200 + size})
    for opcodes, cause in faults.items():
        for opcode in bytes.fromhex(opcodes):
            board = board_with(bytes([0xEA, opcode]))
            run(board, 1000)
            assert fault(board.cpu)[0] == 0x201
            assert fault(board.cpu)[1].startswith(f"opcode {opcode:02X} {cause}")


def interruptible(program, **values):
    board = board_with(program, cycles=1, **values)
    board.memory[0xFFFA:] = [0x00, 0x30, 0, 0, 0x00, 0x40]
    board.memory[[0x3000, 0x4000]] = 0x40  # RTI
    return board


def test_an_nmi_is_taken_once_and_whatever_the_mask():
    board = interruptible("nop", nmi_at=0, irq_from=0)
    assert (step(board), board.cpu.pc, board.memory[0x1FD:0x200].tolist()) == (7, 0x3000, [UNUSED | IRQ_MASK, 0, 2])
    assert (step(board, 2), board.cpu.pc) == (8, 0x201)


@pytest.mark.parametrize(("program", "stacked_flags"), [("cli; nop", UNUSED), ("cli; sei", UNUSED | IRQ_MASK)])
def test_a_change_of_mask_takes_effect_an_instruction_late(program, stacked_flags):
    board = interruptible(program, irq_from=0)
    assert (step(board, 3), board.cpu.pc, board.memory[0x1FD:0x200].tolist()) == (11, 0x4000, [stacked_flags, 2, 2])


def test_an_irq_that_is_still_low_is_taken_again_straight_after_rti():
    board = interruptible("cli; nop; nop", irq_from=0)
    step(board, 5)
    assert (board.cpu.pc, board.memory[0x1FE]) == (0x4000, 2)
