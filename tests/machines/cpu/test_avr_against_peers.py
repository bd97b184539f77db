"""The AVR core against simavr and the host's arithmetic, and its disassembler against avr-objdump.

Where simavr 1.6 and the datasheet differ, `test_avr.py` holds the core to the datasheet:

- simavr takes an ADIW or SBIW whose constant ends in C-F for two words, and so skips too far over it.
- It writes X back after `st X`, which undoes a store to r26 or r27 by their addresses.
- Its SP has 16 bits, and its PC and the address of an LPM do not wrap round the flash. The harness evens these out.
- It stops at an access beyond the RAM, and runs some opcodes that the chip lacks.

Nor is anything compared that the datasheet leaves undefined, such as `lpm r30,Z+`.
"""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from machines.asm.avr import AVR
from machines.asm.avr_table import OPERATIONS, Op
from machines.cpu.avr import state
from machines.cpu.avr.bare import BareAvr, run
from machines.cpu.avr.state import ASLEEP, DATA_BYTES, FLASH_BYTES, SPH, SPL, SREG
from tests.support import need

HERE = Path(__file__).parent
STATE = np.dtype([("steps", "u4"), ("cycles", "u4"), ("pc", "u4"), ("data", "u1", DATA_BYTES)])
COMPARED = sorted(set(Op) - {Op.SLEEP, Op.SPM, Op.WDR, Op.UNDEFINED})  # those three act on the peripherals
SKIPS = (Op.CPSE, Op.SBRC, Op.SBRS, Op.SBIC, Op.SBIS)
THROUGH_POINTERS = (Op.ST_X, Op.LD_UP, Op.ST_UP, Op.LD_DOWN, Op.ST_DOWN, Op.LPM_UP)
EDGES = [0, 1, 0x0F, 0x10, 0x7F, 0x80, 0x81, 0xFE, 0xFF]


def output_of(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, **options).stdout


@pytest.fixture(scope="module")
def simavr(tmp_path_factory):
    need("gcc", "simavr")
    program = tmp_path_factory.mktemp("simavr") / "steps"
    output_of("gcc", "-o", program, HERE / "simavr_steps.c", "-lsimavr", "-lelf")

    def run_states(flash, states):
        output = output_of(program, input=flash.tobytes() + states.tobytes())
        return np.frombuffer(output[-states.nbytes :], STATE)

    return run_states


def random_flash(random):
    """Return a flash in which each operation is as likely as any other."""
    operations = random.choice(COMPARED, FLASH_BYTES // 2)
    words = np.zeros(len(operations), "<u2")
    for operation in COMPARED:
        places = operations == operation
        words[places] = random.choice(np.flatnonzero(operation == OPERATIONS), places.sum())
    for index in np.flatnonzero(np.isin(operations[:-1], [Op.LDS, Op.STS])):
        words[index + 1] = random.integers(random.choice([0x100, DATA_BYTES]))
    skipped_too_far = np.isin(OPERATIONS[np.roll(words, 1)], SKIPS) & (words & 0xFE0C == 0x960C)
    words[skipped_too_far] &= 0xFFF7
    return words


def random_data(random):
    data = random.integers(0x100, size=DATA_BYTES, dtype=np.uint8)
    data[:32] = np.where(random.random(32) < 0.5, random.choice(EDGES, 32), data[:32])
    if random.random() < 0.8:
        data[[27, 29, 31]] = random.integers(9, size=3)  # so that X, Y and Z point into the data space
    data[SPH] = random.integers(1, 9)
    return data


def touches_own_pointer(board, opcode):
    """Return whether a load or a store through X or a moving pointer has that pointer at either end."""
    if int(OPERATIONS[opcode]) not in THROUGH_POINTERS:
        return False
    pointer = (30, 30, 28, 26)[opcode >> 2 & 3]
    address = int.from_bytes(board.memory[pointer : pointer + 2], "little")
    return opcode >> 4 & 0x1E == pointer or pointer <= address <= pointer + 2


def state_after(board, pc, data, most_steps):
    """Run the core for so many steps, or up to one that simavr cannot follow. Return the state and the operations."""
    cpu = board.cpu
    state.start(cpu, pc)
    board.memory[:] = data
    cpu.cycles, cpu.sreg, cpu.sp = 0, data[SREG], int(data[SPH]) << 8 | int(data[SPL])
    operations = []
    while len(operations) < most_steps:
        opcode = int(board.flash.view("<u2")[cpu.pc // 2])
        operation = int(OPERATIONS[opcode])
        if touches_own_pointer(board, opcode):
            break
        run(board, cpu.cycles + 1)
        if cpu.stray or operation not in COMPARED or not 0x100 <= cpu.sp < DATA_BYTES:
            return state_after(board, pc, data, len(operations))
        operations.append(operation)
    board.memory[[SREG, SPL, SPH]] = cpu.sreg, cpu.sp & 0xFF, cpu.sp >> 8
    return (len(operations), cpu.cycles, cpu.pc, board.memory.copy()), operations


@pytest.mark.parametrize(
    ("seed", "count", "most_steps"),
    [
        (1, 3000, 1),
        (2, 400, 20),
        pytest.param(3, 60_000, 1, marks=pytest.mark.thorough),
        pytest.param(4, 20_000, 40, marks=pytest.mark.thorough),
    ],
)
def test_random_programs_end_as_on_simavr(simavr, seed, count, most_steps):
    random = np.random.default_rng(seed)
    board = BareAvr.zeroed()
    board.flash[:] = random_flash(random).view(np.uint8)
    starts, ours, covered = np.zeros(count, STATE), np.zeros(count, STATE), set()
    for index in range(count):
        pc, data = 2 * int(random.integers(FLASH_BYTES // 2)), random_data(random)
        ours[index], operations = state_after(board, pc, data, most_steps)
        starts[index] = len(operations), 0, pc, data
        covered.update(operations)
    theirs = simavr(board.flash, starts)
    differences = []
    for index in np.flatnonzero(ours != theirs)[:20]:
        pc, our, their = int(starts[index]["pc"]), ours[index], theirs[index]
        text = AVR.disassemble(board.flash[pc : pc + 4].tobytes(), pc).text
        addresses = np.flatnonzero(our["data"] != their["data"])
        differences.append(f"from {text}: {our.item()[:3]} against {their.item()[:3]}; data differs at {addresses}")
    assert not differences, "\n".join(differences)
    assert covered == set(COMPARED)


def in_our_style(address, mnemonic, operands):
    """Rewrite a line of avr-objdump, with every number in decimal."""
    if mnemonic in {".word", "eijmp", "eicall", "elpm", "des", "xch", "las", "lac", "lat"}:
        return "db"
    if mnemonic == "spm" and operands:
        return "db"
    operands = re.sub(r"\.([-+]\d+)", lambda match: str((address + 2 + int(match[1])) % FLASH_BYTES), operands)
    operands = re.sub(r"0x\w+", lambda match: str(int(match[0], 16)), operands)
    return f"{mnemonic} {operands.replace(' ', '')}".strip()


@pytest.mark.parametrize("stride", [7, pytest.param(1, marks=pytest.mark.thorough)])
def test_opcodes_are_disassembled_as_by_objdump(tmp_path, stride):
    need("avr-objdump")
    words = np.full((0x10000, 2), 0x2C34, "<u2")  # each opcode is followed by a MOV, which can be its second word
    words[:, 0] = range(0x10000)
    words.tofile(tmp_path / "all.bin")
    listing = output_of("avr-objdump", "-Dz", "-b", "binary", "-m", "avr5", tmp_path / "all.bin", text=True)
    theirs = {}
    for address, code, mnemonic, operands in re.findall(r"(?m)^ *(\w+):\t([\w ]+)\t(\S+)\t?([^;\n]*)", listing):
        theirs[int(address, 16)] = in_our_style(int(address, 16), mnemonic, operands), len(code.split())
    for opcode in range(0, 0x10000, stride):
        _, code, text, is_call = AVR.disassemble(words[opcode].tobytes(), 4 * opcode % FLASH_BYTES)
        text = "db" if text.startswith("db ") else re.sub(r"\$(\w+)", lambda match: str(int(match[1], 16)), text)
        assert (text, len(code)) == theirs[4 * opcode], f"{opcode:04X}"
        assert is_call == ("call" in text)


@pytest.mark.parametrize("optimisation", ["-O0", "-Os -mcall-prologues"])
def test_a_c_program_gives_the_same_answers_as_on_the_host(tmp_path, optimisation):
    need("gcc", "avr-gcc", "avr-objcopy")
    source, elf, binary, host = HERE / "avr_sums.c", tmp_path / "sums.elf", tmp_path / "sums.bin", tmp_path / "host"
    output_of("gcc", "-ffp-contract=off", "-o", host, source, "-lm")
    output_of("avr-gcc", "-mmcu=atmega328p", *optimisation.split(), "-o", elf, source, "-lm")
    output_of("avr-objcopy", "-O", "binary", elf, binary)
    board = BareAvr.zeroed()
    board.flash[:] = list(binary.read_bytes().ljust(FLASH_BYTES, b"\xff"))
    state.start(board.cpu)
    run(board, 100_000_000)
    assert (board.cpu.status, board.cpu.stray) == (ASLEEP, state.NO_STRAY)
    answers = output_of(host)
    address = int(re.search(r"(\w{4}) B answers", output_of("avr-nm", elf, text=True))[1], 16)
    assert len(answers) == 32
    assert board.memory[address : address + len(answers)].tobytes() == answers
