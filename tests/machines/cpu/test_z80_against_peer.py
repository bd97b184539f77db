"""The whole Z80 instruction set against the `z80` package. Only the last test needs the reference material."""

import random
from collections import defaultdict

import numpy as np
import pytest

from machines.cpu.z80.bare import BareZ80
from machines.cpu.z80.state import PV, XY, H
from tests.machines.cpu.z80_states import NO_PORT_ACCESS, Peer, execute, read_vectors, set_registers
from tests.support import EFFORT

# Instructions are named as in the vectors: by their bytes, with __ for the displacement in DD CB and FD CB.
# Each page has its number of instructions, which leaves out the opcodes that open another page.
PAGES = {"": 252, "CB": 256, "ED": 256, "DD": 255, "FD": 255, "DD CB __": 256, "FD CB __": 256}

# A prefix that follows DD or FD cancels it. These complete such instructions with one that uses HL, IX or IY.
AFTER_SECOND_PREFIX = {"DD": "29", "FD": "29", "ED": "6A"}

# The bits that the peer gets wrong, by the vectors. Everything else about these instructions is compared.
PEER_ERRORS = {
    # SCF and CCF: it does not know that flags X and Y depend on whether the last instruction set the flags.
    **{f"{prefix}{opcode}": {"f": XY} for prefix in ("", "DD ", "FD ") for opcode in ("37", "3F")},
    # INI and IND: it takes MEMPTR from BC after B is decremented, not before.
    **{name: {"wz": 0xFF00} for name in ("ED A2", "ED AA")},
}
PEER_ERRORS_WHEN_REPEATING = {
    # LDIR, CPIR, LDDR and CPDR: it does not copy flags X and Y from the program counter.
    **{name: {"f": XY} for name in ("ED B0", "ED B1", "ED B8", "ED B9")},
    # INIR, OTIR, INDR and OTDR: the same, and it neither adjusts H and P/V nor points MEMPTR at the instruction.
    **{name: {"f": XY | H | PV, "wz": 0xFFFF} for name in ("ED B2", "ED B3", "ED BA", "ED BB")},
}
# The last round of INIR or INDR is an INI or IND, with the same error.
LAST_ROUND = {"ED B2": "ED A2", "ED BA": "ED AA"}
REPEATING_CYCLES = 21

# DJNZ, JR cc, RET cc and CALL cc take longer when they branch, and the block instructions when they repeat.
BRANCHES = [0x10, *range(0x20, 0x40, 8), *range(0xC0, 0x100, 8), *range(0xC4, 0x100, 8)]
TWO_TIMINGS = {f"{page}{opcode:02X}" for page in ("", "DD ", "FD ") for opcode in BRANCHES}
TWO_TIMINGS |= set(PEER_ERRORS_WHEN_REPEATING)

EDGE_BYTES = (0x00, 0x00, 0x01, 0x01, 0x0F, 0x10, 0x7F, 0x80, 0xFF)


def instructions_of(page):
    names = [f"{page} {opcode:02X}".strip() for opcode in range(256)]
    return [name for name in names if name not in PAGES and f"{name} __" not in PAGES]


def encode(name, chance):
    words = name.split()
    if words[0] in ("DD", "FD") and words[1] in AFTER_SECOND_PREFIX:
        words.append(AFTER_SECOND_PREFIX[words[1]])
    return [random_byte(chance) if word == "__" else int(word, 16) for word in words]


def random_byte(chance):
    """Half are values at which carries and counters turn over, which even chances would seldom reach."""
    return chance.choice(EDGE_BYTES) if chance.getrandbits(1) else chance.getrandbits(8)


def random_registers(chance):
    state = {name: random_byte(chance) for name in "abcdehlir"}
    for name in ("pc", "sp", "ix", "iy", "wz", "af_", "bc_", "de_", "hl_"):
        state[name] = random_byte(chance) << 8 | random_byte(chance)
    state |= {"f": chance.getrandbits(8), "iff1": chance.getrandbits(1), "iff2": chance.getrandbits(1)}
    return state | {"im": chance.randrange(3), "q": chance.choice((0, state["f"]))}


def peer_errors(name, cycles):
    if name in PEER_ERRORS_WHEN_REPEATING and cycles == REPEATING_CYCLES:
        return PEER_ERRORS_WHEN_REPEATING[name]
    return PEER_ERRORS.get(LAST_ROUND.get(name, name), {})


class Pair:
    """Our core and the peer, with the same random memory."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.board, self.peer = BareZ80.zeroed(), Peer()
        self.memory = self.board.memory
        self.peer.memory[:] = bytes(random_byte(self.chance) for _ in range(0x10000))
        self.memory[:] = np.frombuffer(self.peer.memory, np.uint8)

    def compare(self, name, initial):
        """Put the instruction at the program counter and run it on both. Our registers must be `initial` already."""
        for offset, value in enumerate(encode(name, self.chance)):
            address = (initial["pc"] + offset) & 0xFFFF
            self.memory[address] = self.peer.memory[address] = value
        port_input = random_byte(self.chance)
        ours, theirs = execute(self.board, port_input), self.peer.execute(initial, port_input)
        for key, bits in peer_errors(name, theirs["cycles"]).items():
            theirs[key] = theirs[key] & ~bits | ours[key] & bits
        assert {key: ours[key] for key in theirs} == theirs, f"{name} from {initial}"
        same_memory = self.memory.tobytes() == bytes(self.peer.memory)
        assert same_memory, f"{name} from {initial}"
        return theirs


@pytest.mark.parametrize("page", PAGES)
def test_every_opcode_agrees_with_the_z80_package(page):
    pair, timings = Pair(page), defaultdict(set)
    for name in instructions_of(page):
        for _ in range((300 if name in TWO_TIMINGS else 16) * EFFORT):
            initial = random_registers(pair.chance)
            set_registers(pair.board.cpu, initial)
            timings[name].add(pair.compare(name, initial)["cycles"])
    assert len(timings) == PAGES[page]
    assert {name for name in timings if len(timings[name]) == 2} == TWO_TIMINGS & set(timings)


@pytest.mark.parametrize("seed", range(2))
def test_random_programs_agree_with_the_z80_package(seed):
    """Every instruction in a shuffled order, each starting from the state that the one before left."""
    pair = Pair(seed)
    program = [name for page in PAGES for name in instructions_of(page)]
    pair.chance.shuffle(program)
    state, addresses = random_registers(pair.chance), set()
    set_registers(pair.board.cpu, state)
    for name in program:
        addresses.add(state["pc"])
        state = pair.compare(name, state)
        pair.board.cpu.halted = 0
    assert len(program) == 1786
    assert len(addresses) > 1000


def test_the_bits_left_out_are_just_those_that_the_peer_gets_wrong(shared):
    peer, wrong = Peer(), defaultdict(lambda: defaultdict(int))
    for case in read_vectors(shared):
        name = case["name"].rpartition(" ")[0]
        for address, value in case["initial"]["ram"]:
            peer.memory[address] = value
        port, port_data = case["ports"][0][:2] if case.get("ports") else NO_PORT_ACCESS
        expected = case["final"] | {"cycles": case["cycles"], "port": port, "port_data": port_data}
        theirs = peer.execute(case["initial"], port_data)
        for key in theirs.keys() & expected.keys():
            if bits := theirs[key] ^ expected[key]:
                assert bits & ~peer_errors(name, case["cycles"]).get(key, 0) == 0, (case["name"], key)
                wrong[name][key] |= bits
    left_out = PEER_ERRORS | PEER_ERRORS_WHEN_REPEATING
    assert {name: set(wrong[name]) for name in wrong} == {name: set(left_out[name]) for name in left_out}
    assert {name: wrong[name]["f"] for name in wrong} == {name: left_out[name].get("f", 0) for name in left_out}
