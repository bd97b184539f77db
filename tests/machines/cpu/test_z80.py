"""The Z80 against the SingleStepTests vectors, and its interrupts against the data sheet."""

import numpy as np
import pytest

from machines.cpu.z80.bare import BareZ80, run
from machines.cpu.z80.state import AFTER_EI, AFTER_LD_A_IR, PV, registers
from tests.machines.cpu.z80_states import read_vectors, set_registers


def step(board):
    before = board.cpu.cycles
    run(board, before + 1)
    return board.cpu.cycles - before


def board_with(code, **fields):
    board = BareZ80.zeroed()
    board.memory[0x100 : 0x100 + len(code) // 2] = list(bytes.fromhex(code))
    for name, value in ({"pc": 0x100, "sp": 0x8000} | fields).items():
        board.cpu[name] = value
    return board


def test_every_single_step_vector(shared):
    board = BareZ80.zeroed()
    cpu = board.cpu
    failures, count = [], 0
    for case in read_vectors(shared):
        count += 1
        initial, final = case["initial"], case["final"]
        set_registers(cpu, initial)
        board.memory[:] = 0
        for address, value in initial["ram"]:
            board.memory[address] = value
        port, port_data, _ = (case.get("ports") or [(-1, 0, "")])[0]
        board.port, board.port_input, board.port_data = -1, port_data, 0

        cycles = step(board)

        state = registers(cpu) | {"wz": cpu.memptr, "q": cpu.q}
        state |= {"ei": cpu.after == AFTER_EI, "p": cpu.after == AFTER_LD_A_IR}
        state["ram"] = [[address, board.memory[address]] for address, _ in final["ram"]]
        wrong = [name for name in final if state[name] != final[name]]
        if np.count_nonzero(board.memory) != sum(value != 0 for _, value in final["ram"]):
            wrong.append("stray write")
        if wrong or cycles != case["cycles"] or (board.port, board.port_data) != (port, port_data):
            failures.append((case["name"], wrong, cycles, case["cycles"]))
    assert (count, failures[:10]) == (40_100, [])


def test_nmi_wakes_a_halt_and_retn_restores_iff1():
    board = board_with("76", iff1=1, iff2=1)
    board.memory[0x66:0x68] = [0xED, 0x45]
    assert [step(board) for _ in range(3)] == [4, 4, 4]
    assert (board.cpu.pc, board.cpu.r) == (0x101, 3)
    board.cpu.nmi_pending = 1
    assert step(board) == 11
    assert (board.cpu.pc, board.cpu.iff1, board.cpu.iff2, board.cpu.r) == (0x66, 0, 1, 4)
    step(board)
    assert (board.cpu.pc, board.cpu.iff1, board.cpu.halted) == (0x101, 1, 0)


@pytest.mark.parametrize(
    ("mode", "data", "target", "cycles"), [(0, 0xD7, 0x10, 13), (1, 0, 0x38, 13), (2, 0x21, 0x1234, 19)]
)
def test_interrupt_modes(mode, data, target, cycles):
    board = board_with("00", iff1=1, iff2=1, mode=mode, i=0x40, int_line=1, int_data=data)
    board.memory[0x4021:0x4023] = [0x34, 0x12]
    assert step(board) == cycles
    assert (board.cpu.pc, board.cpu.iff1, board.cpu.iff2) == (target, 0, 0)
    assert list(board.memory[0x7FFE:0x8000]) == [0x00, 0x01]


def test_an_interrupt_waits_one_instruction_after_ei():
    board = board_with("00FB0000", mode=1, int_line=1)
    trail = [(step(board), board.cpu.pc)[1] for _ in range(4)]
    assert trail == [0x101, 0x102, 0x103, 0x38]


def test_no_interrupt_splits_a_run_of_prefixes():
    board = board_with("DDFD213412")
    step(board)
    board.cpu.nmi_pending = 1
    step(board)
    assert (board.cpu.iy, board.cpu.ix, board.cpu.pc) == (0x1234, 0, 0x105)
    step(board)
    assert board.cpu.pc == 0x66


def test_an_interrupt_right_after_ld_a_i_clears_parity():
    board = board_with("ED57", iff1=1, iff2=1, mode=1)
    step(board)
    assert board.cpu.f & PV
    board.cpu.int_line = 1
    step(board)
    assert not board.cpu.f & PV


def test_a_memory_full_of_prefixes_keeps_to_its_budget():
    board = BareZ80.zeroed()
    board.memory[:] = 0xDD
    run(board, 1_000_000)
    assert board.cpu.cycles == 1_000_000
