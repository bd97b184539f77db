"""Each of the Drawing Processor's instructions, and each of the article's worked examples."""

import itertools
import random
import re

import numpy as np
import pytest

from machines.asm.cube_table import OPCODES
from machines.core import font
from machines.cube.state import STACK
from machines.errors import GuestFault
from machines.frontend.launch import Launch
from tests.support import probe, running, watch

ALL = set(itertools.product(range(5), repeat=3))
LETTER_L = {(0, up) for up in range(5)} | {(across, 0) for across in range(5)}


@pytest.fixture
def started(tmp_path):
    return lambda source, **settings: running(tmp_path, "cube", source.replace("; ", "\n"), **settings)


def lit(machine):
    return set(map(tuple, np.argwhere(probe(machine, 0.05, 0.01)["duty"]["cube"]).tolist()))


def where(test):
    return {voxel for voxel in ALL if test(*voxel)}


PICTURES = {
    "NOOP": set(),
    "VOX 1,2,3": {(1, 2, 3)},
    "LDXYZ 4,0,1; VOXM": {(4, 0, 1)},
    "SETALL; MCLR; VOX 1,2,3": ALL - {(1, 2, 3)},
    "VOX 0,0,0; MINV; VOX 0,0,0; VOX 1,0,0": {(1, 0, 0)},
    "MCLR; MSET; VOX 0,0,1": {(0, 0, 1)},
    "MCLR; SETALL": ALL,
    "SETALL; CLRALL": set(),
    "VOX 1,2,3; MCLR; INVALL": ALL - {(1, 2, 3)},
    "LDXYZ 0,0,0; LINE 1, 1, 1, 5": {(n, n, n) for n in range(5)},
    "MSET; LDXYZ 0,4,2; LINE 0, -1, 1, 3": {(0, 4, 2), (0, 3, 3), (0, 2, 4)},
    "MSET; LDXYZ 2,2,2; LINE -1, 0, 1, 4": {(2, 2, 2), (1, 2, 3), (0, 2, 4), (4, 2, 0)},
    "MSET; LDXYZ 0,0,0; LINE 0, 0, 1, 5": {(0, 0, n) for n in range(5)},
    "LINE 1,1,1,0": set(),
    "MINV; LINE 1,0,0,7": {(2, 0, 0), (3, 0, 0), (4, 0, 0)},
    "LDXYZ 1,2,3; LDR RX,99; LINEX": where(lambda x, y, z: (y, z) == (2, 3)),
    "LDXYZ 1,2,3; LINEY": where(lambda x, y, z: (x, z) == (1, 3)),
    "LDXYZ 1,2,3; LINEZ": where(lambda x, y, z: (x, y) == (1, 2)),
    "LDXYZ 1,2,3; PLANEX": where(lambda x, y, z: x == 1),
    "LDXYZ 1,2,3; PLANEY": where(lambda x, y, z: y == 2),
    "LDXYZ 1,2,3; PLANEY; MINV; PLANEZ": where(lambda x, y, z: (y == 2) != (z == 3)),
    "LDXYZ 1,2,3; MCLR; CHY 'L'": {(x, y, 3) for x, y in LETTER_L},
    "VOX 4,2,4; CHZ 'L'": {(x, 2, z) for x, z in LETTER_L} | {(4, 2, 4)},
    "LDR R2,'L'; CHYR R2": {(x, y, 0) for x, y in LETTER_L},
    "LDR R3,'L'; CHZR R3": {(x, 0, z) for x, z in LETTER_L},
    "VOX 0,4,2; VOX 1,1,0; ROTATEX": {(0, 2, 0), (1, 0, 3)},
    "VOX 1,2,3; SHXL": {(0, 2, 3)},
    "VOX 1,2,3; SHXR": {(2, 2, 3)},
    "VOX 1,2,3; SHYU": {(1, 3, 3)},
    "SETALL; SHYD": where(lambda x, y, z: y < 4),
    "VOX 1,2,3; SHZF": {(1, 2, 2)},
    "VOX 1,2,3; VOX 0,0,4; SHZB": {(1, 2, 4)},
}
STACKED = "LDXYZ 1,2,3; PUSHXYZ; "


def pair(second, top):
    return f"LDR R0,{second}; PUSHR R0; LDR R0,{top}; PUSHR R0; "


STATES = {
    "LDXYZ 2,2,2; LINE -1,0,1,4": {"rx": 3, "ry": 2, "rz": 1},
    "VOX 1,2,3; LINEX; PLANEZ": {"rx": 1, "ry": 2, "rz": 3},
    "TSTVOX": {"fzero": 1},
    "TSTVOX; VOXM; TSTVOX": {"fzero": 0},
    "DECX": {"rx": 4, "fzero": 0},
    "LDXYZ 1,1,1; DECY": {"ry": 0, "fzero": 1},
    "DECZ; DECZ": {"rz": 3},
    "LDXYZ 4,4,4; INCX": {"rx": 0, "fzero": 1},
    "INCY; INCZ; INCZ": {"ry": 1, "rz": 2, "fzero": 0},
    "DECR RX": {"rx": 255, "fzero": 0},
    "LDR R1,255; INCR R1": {"r1": 0, "fzero": 1},
    "LDR R1,1; DECRSZ R1; LDR R2,9": {"r1": 0, "r2": 0, "fzero": 0},
    "TSTVOX; DECRSZ R1; LDR R2,9": {"r1": 255, "r2": 9, "fzero": 1},
    "LDR R1,255; INCRSZ R1; LINE 1,1,1,2; INCRSZ R1": {"r1": 1, "rx": 0, "fzero": 0},
    "LDR RHOLD,7; CMP RHOLD,7": {"rhold": 7, "fzero": 1},
    "TSTVOX; CMP R0,1": {"fzero": 0},
    "LDR R0,9; LDRAND R0,0": {"r0": 0},
    STACKED + "PUSHR RY": {"stack": [1, 2, 3, 2]},
    STACKED + "PULLR R3": {"stack": [1, 2], "r3": 3},
    STACKED + "LDXYZ 0,0,0; PULLXYZ": {"stack": [], "rx": 1, "ry": 2, "rz": 3},
    STACKED + "DROP": {"stack": [1, 2]},
    STACKED + "SWAP": {"stack": [1, 3, 2]},
    STACKED + "DUP": {"stack": [1, 2, 3, 3]},
    STACKED + "OVER": {"stack": [1, 3, 2, 3]},
    STACKED + "ROT": {"stack": [3, 1, 2]},
    STACKED + "TSTVOX; TSTZ": {"stack": [1, 2, 3], "fzero": 0},
    "PUSHR R0; TSTZ": {"stack": [0], "fzero": 1},
    pair(200, 55) + "ADD": {"stack": [255], "fzero": 0, "fcarry": 0},
    pair(200, 56) + "ADD": {"stack": [0], "fzero": 1, "fcarry": 1},
    pair(5, 5) + "SUB": {"stack": [0], "fzero": 1, "fcarry": 1},
    pair(5, 6) + "SUB": {"stack": [255], "fzero": 0, "fcarry": 0},
    pair(12, 3) + "AND": {"stack": [0], "fzero": 1},
    pair(12, 6) + "OR": {"stack": [14], "fzero": 0},
    pair(12, 6) + "XOR": {"stack": [10], "fzero": 0},
    pair(1, 255) + "NOT": {"stack": [1, 0], "fzero": 1},
    "SKIPZ; INCR R0; SKIPNZ; INCR R1; TSTVOX; SKIPZ; INCR R2; SKIPNZ; INCR R3": {"r0": 1, "r1": 0, "r2": 0, "r3": 1},
    "SKIPC; INCR R0; SKIPNC; INCR R1": {"r0": 1, "r1": 0},
    pair(1, 0) + "SUB; SKIPC; INCR R2; SKIPNC; INCR R3": {"r2": 0, "r3": 1},
    "SKIPTOUT; INCR R0; LDTMR 3; SKIPTOUT; INCR R1": {"r0": 0, "r1": 1, "timer": 3},
    "LDTMR 9; ADDTRND 1; ADDTRND 0": {"timer": 9},
    "JSR a; JSR a; JUMP b; a INCR R0; RET; b INCR R1": {"r0": 2, "r1": 1, "pc": 6},
    "TSTVOX; TSTSW": {"fzero": 0},
}


@pytest.mark.parametrize("source", PICTURES)
def test_picture(started, source):
    assert lit(started(f"{source}; SHOW")) == PICTURES[source]


@pytest.mark.parametrize("source", STATES)
def test_state(started, source):
    machine = started(source)
    machine.run_for(0.01)
    state = machine.chips.registers() | {
        "stack": machine.processor.memory[STACK:][: machine.chips.registers()["sp"]].tolist()
    }
    assert state.items() >= STATES[source].items()


def test_the_instructions_are_the_articles_72(shared):
    text = (shared / "sources/led-cube.txt").read_text()
    table = text[text.index("NOOP No operation") : text.index("All drawing instructions")]
    assert set(re.findall(r"^([A-Z]{2,})\b(?!,)", table, re.MULTILINE)) == set(OPCODES)
    assert len(OPCODES) == 72


def test_forths_order_is_a_setting(started):
    for name, stack in (("OVER", [1, 2, 3, 2]), ("ROT", [2, 3, 1])):
        machine = started(STACKED + name, stack_order="forth")
        machine.run_for(0.01)
        assert machine.processor.memory[STACK:][: len(stack)].tolist() == stack


def test_every_character_has_a_shape_of_its_own():
    assert len({glyph.tobytes() for glyph in font.GLYPHS}) == 64


def draws(started, source, seed):
    machine = started(f"LDR R1,33; a {source}; PUSHR R0; DECRSZ R1; JUMP a", seed=seed)
    machine.run_for(0.01)
    return machine.processor.memory[STACK:][:33].tolist()


def test_random_numbers_are_even_and_follow_the_seed(started):
    runs = [draws(started, "LDRAND R0,5", seed) for seed in range(30)]
    assert np.bincount(np.ravel(runs)) == pytest.approx([198] * 5, abs=40)
    assert runs[3] == draws(started, "LDRAND R0,5", 3) != runs[4]
    assert runs[3] != draws(started, "RANDSEED; LDRAND R0,5", 3)


def test_the_timer_counts_seconds_and_addtrnd_lengthens_it(started):
    ends = set()
    for seed in range(25):
        machine = started("LDTMR 2; ADDTRND 3; a SKIPTOUT; JUMP a; LDR R0,1", seed=seed)
        while not machine.chips.registers()["r0"]:
            machine.run_for(0.25)
        ends.add(machine.seconds)
    assert ends == {2.25, 3.25, 4.25}


@pytest.mark.parametrize(
    ("source", "press_s", "ends_s", "wanted"),
    [
        ("SYNCEXT 0", 300, 300, {"fzero": 1}),
        ("TSTVOX; SYNCEXT 12", 20, 12, {"fzero": 0, "timer": 0}),
        ("SYNCEXT 12", 4.5, 4.5, {"fzero": 1, "timer": 8}),
        ("a TSTSW; SKIPZ; JUMP a", 1, 1, {"fzero": 1}),
    ],
)
def test_waiting_for_s1(started, source, press_s, ends_s, wanted):
    machine = started(f"{source}; LDR R0,1")
    machine.key_queue.press("S1", press_s)
    machine.run_for(ends_s - 0.002)
    assert machine.chips.registers()["r0"] == 0
    machine.run_for(0.004)
    assert machine.chips.registers().items() >= (wanted | {"r0": 1}).items()


def test_syncext_wants_an_edge_and_not_a_level(started):
    machine = started("SYNCEXT 0; INCR R0; JUMP 0")
    machine.key_queue.press("S1", 0.1, 1)
    machine.run_for(2)
    assert machine.chips.registers()["r0"] == 1


@pytest.mark.parametrize(("hold", "scans"), [(0, 1), (1, 1), (2, 2), (25, 25)])
def test_show_holds_each_picture_for_whole_scans(started, hold, scans):
    machine = started(f"LDR RHOLD,{hold}; a INVALL; SHOW; JUMP a")
    machine.run_for(0.01)
    duties = [watch(machine, 0.01).duty("cube") for _ in range(4 * scans)]
    assert [set(duty.round(6).flat) for duty in duties] == ([{0.2}] * scans + [{0}] * scans) * 2


@pytest.mark.parametrize("refresh_hz", [2, 100, 400])
def test_the_layers_are_lit_in_turn(started, refresh_hz):
    machine = started("SETALL; SHOW", refresh_hz=refresh_hz)
    machine.run_for(1 / refresh_hz)
    slices = [watch(machine, 0.2 / refresh_hz).duty("cube").mean(axis=1) for _ in range(5)]
    np.testing.assert_allclose(slices, np.eye(5), atol=0.003)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("LDR RY,5; VOXM", "line 2: fault at 0001: RY is 5, but a coordinate must be 0 to 4"),
        *(
            (f"DECR RZ; {name}", "line 2: .* RZ is 255")
            for name in ("TSTVOX", "LINE 1,1,1,1", "LINEX", "PLANEZ", "CHY 65")
        ),
        ("LDR R0,96; CHZR R0", "line 2: .* no character 96"),
        ("a PUSHR R0; JUMP a", "line 1: .* user stack overflows: it holds 33"),
        ("PUSHR R0; PUSHR R0; ROT", "line 3: .* underflows: this needs 3 on it, and it has 2"),
        *((name, "line 1: .* user stack underflows") for name in ("DROP", "DUP", "PULLR R0", "ADD", "NOT", "TSTZ")),
        ("NOOP; JSR $", "line 2: .* return stack overflows"),
        ("RET", "line 1: .* return stack underflows"),
    ],
)
def test_what_would_crash_the_firmware_stops_at_its_line(started, source, message):
    with pytest.raises(GuestFault, match=message):
        started(source).run_for(0.1)


def test_a_loop_with_no_show_keeps_to_its_budget_and_the_scan_goes_on(started):
    result = probe(started("VOX 1,1,1; SHOW; a ROTATEX; JUMP a"), 0.1, 1)
    assert (result["cycles"], result["duty"]["cube"][1][1][1]) == (2_000_000, 0.2)


@pytest.mark.parametrize("seed", range(40))
def test_random_code_runs_or_faults(seed):
    chance, machine = random.Random(seed), Launch("cube", "spin").build()
    machine.processor.memory[:4000] = [
        chance.randrange(1, 74) if n % 4 == 0 else chance.choice((0, 0, 0, 1, 4, 70)) for n in range(4000)
    ]
    machine.board.cpu.depth = 16
    machine.run(200)
    assert machine.cycles == 400_000
    assert 0 <= machine.chips.registers()["sp"] <= 33
    assert set(np.unique(machine.board.drawing)) <= {0, 1}
