"""The motor, the ports, and our own firmware."""

import numpy as np
import pytest

from machines.core.light import DIRECT
from machines.errors import GuestFault
from machines.frontend.launch import Launch
from tests.support import probe, running, watch

NO_STORAGE = {"column_storage_ns": 0, "row_storage_ns": 0}


def voxels(machine, seconds):
    """Where direct light was given off, as rows of x, y and z in LED pitches."""
    light = np.zeros((360, 32, 32))
    machine.run_for(seconds, lambda output: np.add.at(light, output.arcs, output.light["panel"][:, DIRECT]))
    arc, column, row = np.nonzero(light)
    angle = -np.radians(arc + 0.5)
    return np.column_stack([(32 - column) * np.cos(angle), (32 - column) * np.sin(angle), row])


def test_the_motor_has_inertia_and_reaches_its_speed():
    machine = Launch("theta", "degrees", {"rpm": 0}).build()
    speeds = []
    for rpm in (900, 0):
        machine.settings["rpm"] = rpm
        for seconds in (0.5, 4):
            machine.run_for(seconds)
            speeds.append(machine.rotor.rpm)
    assert speeds == [pytest.approx(390, abs=20), 900, pytest.approx(510, abs=20), 0]


@pytest.mark.parametrize("rpm", [0, 1, 450, 3000])
def test_the_sensor_interrupts_every_two_degrees(rpm):
    stats = probe(Launch("theta", "degrees", {"rpm": rpm}).build(), 0.1, 1)["stats"]
    assert (stats["interrupts"], stats["missed_interrupts"]) == (pytest.approx(3 * rpm, abs=1), 0)


@pytest.mark.parametrize(("port", "row"), [(0x240, 1), (0x258, 9), (0x250, 17), (0x260, 25)])
def test_a_pin_lights_its_row_only_as_an_output(tmp_path, port, row):
    source = f" movb #$FF,2\n movb #$E5,0\n movb #$0A,{port}\n movb #$03,{port + 2}\n bra *"
    machine = running(tmp_path, "theta", source, **NO_STORAGE)
    assert np.argwhere(watch(machine, 0.01).duty("panel")).tolist() == [[5, row]]


def test_abort_runs_the_handler_in_dbug12s_table(tmp_path):
    machine = running(tmp_path, "theta", " movw #abort,$3E74\n bra *\nabort ldaa #$77\n bra *")
    machine.key_queue.press("ABORT", 0.02)
    machine.run_for(0.01)
    assert machine.chips.registers()["a"] == 0
    machine.run_for(0.02)
    assert machine.chips.registers()["a"] == 0x77


def test_an_interrupt_with_no_handler_is_a_fault_at_its_line(tmp_path):
    with pytest.raises(GuestFault, match=r"test.asm, line 2: fault at 1002: an IRQ arrived"):
        running(tmp_path, "theta", " cli\n bra *").run_for(0.01)


def test_bitmap_shows_its_picture_upright():
    machine = Launch("theta", "bitmap", {"rpm": 0} | NO_STORAGE).build()
    picture = np.unpackbits(machine.processor.memory[machine.processor.symbols["picture"] :][:128]).reshape(32, 32)
    machine.run_for(0.01)
    assert picture.sum() > 100
    assert ((watch(machine, 0.01).duty("panel") > 0).T[::-1, ::-1] == picture).all()


def test_degrees_shows_a_different_number_for_each_edge_and_the_same_each_turn():
    machine = Launch("theta", "degrees", {"rpm": 1 / 3 / 0.01} | NO_STORAGE).build()  # an edge every 10 ms
    machine.run_for(0.008)
    pictures = []
    for _ in range(360):
        pictures.append((watch(machine, 0.002).duty("panel") > 0).tobytes())
        machine.run_for(0.008)
    assert len(set(pictures)) == 180
    assert pictures[:180] == pictures[180:]


def test_the_pyramids_light_lies_along_the_lines_of_its_model_and_covers_them():
    machine = Launch("theta", "pyramid", {"rpm": 300}).build()
    machine.run_for(0.2)
    lit = voxels(machine, 0.2)
    memory, symbols = machine.processor.memory, machine.processor.symbols
    ends = memory[symbols["lines"] : symbols["lines_end"]].view(">u2").reshape(-1, 2)
    lines = np.array([[memory[corner:][:6].view(">i2") for corner in pair] for pair in ends]) / (4, 4, 256)
    along = np.linspace(0, 1, 200)[:, None, None]
    model = (lines[:, 0] * along + lines[:, 1] * (1 - along)).reshape(-1, 3)
    distances = np.linalg.norm(lit[:, None] - model, axis=2)
    assert distances.min(axis=1).max() < 2
    assert np.percentile(distances.min(axis=0), 98) < 2


def test_the_prism_bobs_a_row_a_turn_and_the_pyramid_stays():
    machine = Launch("theta", "pyramid").build()
    machine.run_for(1 / 30)  # so that each turn is seen from the side opposite the prism
    turns = [voxels(machine, 1 / 15) for _ in range(60)]
    prism_tops = [lit[lit[:, 0] > 28, 2].max() for lit in turns]
    assert np.ptp(prism_tops) == 19  # of its 20 rows: it steps at home, so a turn shows the higher of two places
    assert set(np.diff(prism_tops)) <= {-1, 0, 1}
    assert len({lit[lit[:, 0] < 15, 2].max() for lit in turns}) == 1


def test_our_pyramid_keeps_up_at_its_usual_speed_but_not_at_the_highest():
    usual, highest = (probe(Launch("theta", "pyramid", {"rpm": rpm}).build(), 0.1, 1)["stats"] for rpm in (900, 3000))
    assert usual["missed_interrupts"] == 0 < highest["missed_interrupts"]
    assert highest["refresh_share"] < 0.2 < 0.6 < usual["refresh_share"]
    assert usual["ghost_ratio"] > 0.02


def test_one_switch_turns_the_ghost_off_and_on():
    ratios = [probe(Launch("theta", settings={"ghost": ghost}).build(), 0.1, 0.1)["stats"] for ghost in ("off", "on")]
    assert (ratios[0]["ghost_ratio"], ratios[1]["ghost_ratio"] > 0.1) == (0, True)
