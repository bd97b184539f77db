import numpy as np
import pytest

from machines.asm.cube_table import OPCODES
from machines.cube.machine import Cube
from machines.frontend.launch import Launch
from tests.support import watch


def pictures(machine, count, pace_s=0.01):
    for _ in range(count):
        machine.run_for(pace_s - 0.01)
        yield watch(machine, 0.01).duty("cube").reshape(5, 5, 5) > 0


@pytest.mark.parametrize("order", ["article", "forth"])
@pytest.mark.parametrize("name", Cube.programs)
def test_each_moves_and_runs_for_minutes_without_a_fault(name, order):
    machine = Launch("cube", name, {"stack_order": order, "seed": len(name)}).build()
    assert len({picture.tobytes() for picture in pictures(machine, 120, 0.05)}) >= 6
    machine.run_for(200)
    assert machine.chips.registers()["sp"] < 8


def test_the_show_calls_every_animation_and_holds_every_instruction():
    machine = Launch("cube").build()
    code = machine.processor.memory[: max(machine.processor.places) + 1].reshape(-1, 4)
    assert set(code[:, 0]) == set(OPCODES.values())
    called = {int(low) + 256 * int(high) for opcode, low, high, _ in code[:20] if opcode == OPCODES["JSR"]}
    assert called == {machine.processor.symbols[name] for name in Cube.programs if name != "show"}
    visits = []
    while machine.seconds < 130:
        machine.run_for(1)
        visits.append(int(machine.board.cpu.returns[0]))
    assert len(set(visits)) == len(called)


def test_the_snake_stays_one_unbroken_line():
    for picture in pictures(Launch("cube", "snake").build(), 300, 0.09):
        body = np.argwhere(picture)
        neighbours = (np.abs(body[:, None] - body).sum(axis=2) == 1).sum(axis=1)
        assert sorted(neighbours) == [1, 1] + [2] * 7


def test_s1_launches_a_rocket_at_once_and_keeps_the_sparks_coming():
    counts = []
    for hold_s in (None, 0.05, 2):
        machine = Launch("cube", "fireworks").build()
        if hold_s:
            machine.key_queue.press("S1", 0.05, hold_s)
        film = [picture.sum() for picture in pictures(machine, 17, 0.1)]
        counts.append((film[4] > 1, film[16] > 1))
    assert counts == [(False, True), (True, False), (True, True)]
