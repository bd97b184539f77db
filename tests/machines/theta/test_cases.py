"""The report's three programs, unmodified, against the results of another interpreter."""

import json

import numpy as np
import pytest

from machines.frontend.launch import Launch
from machines.theta import board
from tests.support import probe, watch


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "cases/theta/expected.json").read_text())


@pytest.fixture
def original(shared):
    return lambda name, **settings: Launch("theta", str(shared / f"cases/theta/{name}.s19"), settings).build()


def interrupts(machine):
    """Turn the disc by hand from home. Yields the cycles of each interrupt, once it has returned."""

    def run(arc, cycles):
        deadline = machine.cycles + cycles
        machine.board.panel.count = 0
        board.run(machine.board, deadline, np.array([float(deadline)]), np.array([arc]), 0)

    run(359, 20_000)
    for degree in range(0, 360, 2):
        before = machine.board.cpu.handler_cycles
        run(degree, 8_000)
        yield machine.board.cpu.handler_cycles - before
        run(degree + 1, 100)


def image(machine, case):
    return machine.processor.memory[case["image_address"] :][:128].tobytes().hex()


def test_bitmap(original, expected):
    case = expected["bitmap"]
    rows = np.array([case["lit"][port] for port in "TPMH"], np.uint8).T
    lit = np.unpackbits(rows, axis=1, bitorder="little")
    machine = original("bitmap", rpm=0, column_storage_ns=0, row_storage_ns=0)
    duty = np.array(probe(machine, 0.01, 1)["duty"]["panel"])
    assert lit.sum() == case["lit_count"]
    np.testing.assert_allclose(duty, lit * np.repeat((12, 15), 16) / case["cycles_per_scan"], atol=2e-6)


def test_degrees(original, expected):
    case, machine = expected["degrees"], original("degrees")
    seen = {str(2 * edge): (image(machine, case), cycles) for edge, cycles in enumerate(interrupts(machine))}
    assert len(case["image"]) == 9
    assert {angle: seen[angle] for angle in case["image"]} == {
        angle: (picture, case["irq_cycles"][angle]) for angle, picture in case["image"].items()
    }


def test_pyramid(original, expected):
    case, machine = expected["pyramid"], original("pyramid")
    seen = [
        (int.from_bytes(machine.processor.memory[case["degree_address"] :][:2].tobytes()), image(machine, case), cycles)
        for cycles in interrupts(machine)
    ]
    assert seen == list(zip(case["angle"], case["image"], case["irq_cycles"], strict=True))


def test_too_fast_a_spin_starves_the_refresh_and_then_loses_interrupts(original):
    stats = {rpm: probe(original("pyramid", rpm=rpm), 0.2, 1)["stats"] for rpm in (300, 900, 2200, 2500)}
    assert stats[900]["interrupts"] == pytest.approx(2700, abs=1)
    assert stats[900]["refresh_share"] == pytest.approx(1 - 1932.9 * 2700 / 24e6, abs=0.005)
    assert stats[300]["refresh_share"] > stats[900]["refresh_share"] > stats[2200]["refresh_share"]
    assert [figures["missed_interrupts"] > 0 for figures in stats.values()] == [False, False, False, True]


def test_the_reports_ghost_shows_by_default_and_goes_with_the_storage_time(original):
    """The next column's first rows go on 250 ns after the switch, so a shorter tail leaves no ghost."""

    def ghost(**settings):
        return probe(original("bitmap", **settings), 0.01, 0.1)["stats"]["ghost_ratio"]

    assert ghost() > 0.05
    assert ghost(column_storage_ns=0, row_storage_ns=0) == ghost(column_storage_ns=249, row_storage_ns=416) == 0
    assert ghost(column_storage_ns=300) > 0
    assert ghost(column_storage_ns=0, row_storage_ns=450) > 0


def test_a_ghost_lies_in_the_column_before(original):
    light = watch(original("bitmap", rpm=0), 0.1).light["panel"]
    direct, ghost = light > 1e-5
    assert ghost.any()
    assert not (ghost & ~np.roll(direct, -1, axis=0)).any()
