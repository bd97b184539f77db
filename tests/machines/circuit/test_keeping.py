"""Snapshots, reloading, and traces that are dropped on a circuit."""

import os
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from machines.circuit import player
from machines.errors import InputError
from machines.frontend import snapshot
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import Launch
from tests.machines.circuit.models import duty_of
from tests.machines.circuit.random_circuits import KINDS, PINS, noise, random_chip, random_panel, showing
from tests.machines.circuit.rig import MS, US, duty, matrix, scan, sent, timed, vcd_text, wiring_text, write
from tests.support import probe, same_state, watch

SMALL, OTHER = timed(scan([1, 2, 3], 2) * 5), timed(scan([3, 0, 1], 2) * 5)


def circuit_with(part):
    """Return the instants, the length, the displays and the chips."""
    rng = random.Random(f"{part} 0")
    if part in KINDS:
        chip, outputs = random_chip(rng, "u", part, PINS)
        return *noise(rng, PINS, 400), [showing(outputs) | {"row_storage_ns": 1e6}], [chip]
    if part == "hub75":
        panel, nets = random_panel(rng, 40, 8)
        return *noise(rng, nets, 400), [panel], []
    if part == "max7219":
        steps = [step for word in (0xC01, 0xB04, 0xA09, 0x155, 0x3F0) for step in sent([word], 16, 30 * US)]
        chip = {"name": "u", "kind": part, "data": "data", "clock": "clock", "latch": "latch"}
        return *timed(steps), [{"shape": "digits", "columns": ["!u.dig0..7"], "rows": ["u.a..g"]}], [chip]
    keys = {"index": "c0"} if part == "an index" else {"rpm": 900}
    return *timed(scan([1, 2, 3], 2, 4 * MS) * 4), [matrix(3, 2, spin="volume", **keys)], []


def outputs_of(machine, ticks):
    outputs = []
    machine.run(ticks, outputs.append)
    return [[output.arcs.tolist(), *(light.tolist() for light in output.light.values())] for output in outputs]


@pytest.mark.parametrize("saved_at_s", [0.0023456, 0.061])
@pytest.mark.parametrize("part", [*KINDS, "max7219", "hub75", "an index", "a motor"])
def test_resuming_equals_never_stopping_though_the_files_have_gone(tmp_path, part, saved_at_s):
    machine = write(tmp_path, *circuit_with(part)).build()
    machine.run_for(saved_at_s)
    snapshot.save(machine, tmp_path / "kept.snapshot")
    (tmp_path / "board.toml").unlink()
    (tmp_path / "pins.vcd").unlink()
    resumed = Launch("circuit", resume=tmp_path / "kept.snapshot").build()
    expected = outputs_of(machine, 50)
    assert np.any(expected[0][1]) and outputs_of(resumed, 50) == expected
    assert same_state(machine, resumed)


def test_a_snapshot_goes_into_a_running_circuit_of_another_shape_and_pace(tmp_path):
    machine = write(tmp_path, *circuit_with("hub75"), slower=3).build()
    machine.run(7)
    snapshot.save(machine, tmp_path / "kept.snapshot")
    other = write(tmp_path, *circuit_with("a motor")).build()
    other.run(30)
    snapshot.load_into(other, tmp_path / "kept.snapshot")
    assert outputs_of(other, 20) == outputs_of(machine, 20)


@pytest.fixture
def by_reference(tmp_path, monkeypatch):
    """A machine that has just been saved, with a trace too large to go into the snapshot."""
    monkeypatch.setattr(player, "LARGEST_PACKED", 100)
    machine = write(tmp_path, *SMALL, [matrix(3, 2)]).build()
    machine.run(9)
    snapshot.save(machine, tmp_path / "kept.snapshot")
    return machine


def test_a_large_trace_is_only_named_in_a_snapshot_and_the_user_is_told(tmp_path, by_reference):
    assert "pins.vcd is too large to go into a snapshot, which will only name it" in by_reference.notes
    (tmp_path / "board.toml").unlink()
    resumed = snapshot.load(tmp_path / "kept.snapshot")
    assert f"the snapshot's trace is read from {tmp_path / 'pins.vcd'}" in resumed.notes
    assert outputs_of(resumed, 20) == outputs_of(by_reference, 20)


@pytest.mark.parametrize("text", [None, vcd_text(*OTHER), "a secret"], ids=["gone", "changed", "no trace"])
def test_a_snapshot_is_refused_if_the_trace_that_it_names_is_not_as_it_was(tmp_path, by_reference, text):
    (tmp_path / "pins.vcd").unlink()
    if text:
        (tmp_path / "pins.vcd").write_text(text)
    with pytest.raises(InputError, match=r"pins\.vcd has gone or has changed$"):
        snapshot.load(tmp_path / "kept.snapshot")


def rewrite(path, text):
    """The file is given a later time, as the clock of a file system may be coarse."""
    later_ns = path.stat().st_mtime_ns + 10**9
    path.write_text(text)
    os.utime(path, ns=(later_ns, later_ns))


@pytest.mark.parametrize(("old", "new"), [("74hc595", "hub75"), ("hub75", "an index"), ("a motor", "max7219")])
@pytest.mark.parametrize("slower", [1, 2])
def test_a_reloaded_circuit_runs_as_a_new_one_does(tmp_path, old, new, slower):
    launch = write(tmp_path, *circuit_with(old))
    machine = launch.build()
    machine.run(13)
    write(tmp_path, *circuit_with(new), slower=slower)
    launch.restart(machine)
    result, expected = (probe(each, 0, 0.03) for each in (machine, launch.build()))
    assert list(result["duty"]) == list(expected["duty"])
    for name, duties in expected["duty"].items():
        assert_allclose(result["duty"][name], duties, atol=0.005 if new == "max7219" else 2e-6)
    snapshot.save(machine, tmp_path / "kept.snapshot")
    assert outputs_of(snapshot.load(tmp_path / "kept.snapshot"), 5) == outputs_of(machine, 5)


def test_either_file_can_change_alone(tmp_path):
    launch = write(tmp_path, *SMALL, [matrix(3, 2)])
    machine = launch.build()
    assert {path.name for path in machine.sources} == {"board.toml", "pins.vcd"}
    rewrite(tmp_path / "pins.vcd", vcd_text(*OTHER))
    for display in (matrix(3, 2), matrix(3, 2) | {"rows": ["!r0", "r1"]}, matrix(3, 2) | {"rows": ["r1", "r0"]}):
        rewrite(tmp_path / "board.toml", wiring_text([display]))
        launch.restart(machine)
        assert_allclose(duty(machine, OTHER[1]), duty_of(display, *OTHER), atol=1e-6)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("board.toml", "[[displays]\n"),
        ("board.toml", wiring_text([matrix(4, 2)])),
        ("board.toml", wiring_text([matrix(3, 2, spin="volume", index="c0")], slower=1.1)),
        ("pins.vcd", ""),
        ("pins.vcd", vcd_text(*OTHER) + "#1\n"),
    ],
    ids=["no TOML", "a net too many", "no pulses", "no trace", "time runs back"],
)
def test_the_old_circuit_runs_on_when_a_file_has_become_faulty(tmp_path, name, text):
    launch = write(tmp_path, *SMALL, [matrix(3, 2)])
    machine, untouched = launch.build(), launch.build()
    assert outputs_of(machine, 4) == outputs_of(untouched, 4)
    rewrite(tmp_path / name, text)
    with pytest.raises(InputError):
        launch.restart(machine)
    assert outputs_of(machine, 20) == outputs_of(untouched, 20)
    assert same_state(machine, untouched) and machine.script.files == untouched.script.files


def test_a_dropped_trace_takes_the_place_of_the_source(tmp_path):
    launch = write(tmp_path, *SMALL, [matrix(3, 2)])
    (tmp_path / "other.vcd").write_text(vcd_text(*OTHER))
    dropped, machine = open_dropped(tmp_path / "other.vcd", launch)
    assert (dropped.program, machine.plan.source_name) == (launch.program, "other.vcd")
    assert_allclose(watch(machine, OTHER[1] / 1e9).duties["matrix"], duty_of(matrix(3, 2), *OTHER), atol=1e-6)
    (tmp_path / "other.vcd").write_text(vcd_text([(0, {"clk": 0})], MS))
    with pytest.raises(InputError, match=r"other\.vcd has no net 'c0'; it has clk$"):
        open_dropped(tmp_path / "other.vcd", launch)
