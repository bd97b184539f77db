import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from machines.errors import InputError
from machines.frontend import snapshot
from machines.frontend.launch import Launch, parse_keys
from machines.instruments.history import History
from machines.registry import MACHINES
from tests.support import at_rest, probe, same_state

KEPT = Path(__file__).with_name("snapshots")
LAUNCHES = {
    "tec1": Launch("tec1", "life", {"seed": 5}, presses=parse_keys("0.2:4:0.3 0.29:5:0.3 0.7:RESET")),
    "kim": Launch("kim", None, {"tty": "on"}, typing="200 A9.01.200 " + "\r" * 40),
    "kim-timer": Launch("kim", "irq-refresh", presses=parse_keys("0.25:1:0.2 0.6:ST")),
    "cube": Launch("cube", "fireworks", {"refresh_hz": 77}, presses=parse_keys("0.1:S1:0.4")),
    "theta": Launch("theta", "pyramid", {"rpm": 1234, "column_storage_ns": 3000}),
    "omni": Launch("omni", "flight", {"standard": "pal", "output_rom": "table"}, presses=parse_keys("0.1:LEFT:0.4")),
    "circuit": Launch("circuit", "ticker-7219"),
    "circuit-spinning": Launch("circuit", "globe"),
    "circuit-sketch": Launch("circuit", "clock", presses=parse_keys("0.2:UP:0.3")),
    "z80": Launch("z80", str(MACHINES["tec1"].firmware / "life.asm")),
}


@pytest.mark.parametrize("launch", LAUNCHES.values(), ids=LAUNCHES)
def test_running_on_from_a_snapshot_equals_never_having_stopped(tmp_path, launch):
    stopped, unbroken = launch.build(), launch.build()
    for machine in (stopped, unbroken):
        at_rest(machine)
    stopped.run_for(0.317)
    snapshot.save(stopped, tmp_path / "half")
    resumed = Launch(launch.machine, resume=tmp_path / "half").build()
    results = probe(resumed, 0, 0.5), probe(unbroken, 0.317, 0.5)
    assert results[0] | {"wall_seconds": 0} == results[1] | {"wall_seconds": 0}
    for name, machine in (("a", resumed), ("b", unbroken)):
        snapshot.save(machine, tmp_path / name)
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


@pytest.mark.parametrize("name", [*MACHINES, "circuit-sketch", "circuit-propeller"])
def test_a_snapshot_of_version_1_runs_on_as_it_did(name):
    """These files are never made again: they stand for what users have saved."""
    expected = json.loads((KEPT / "expected.json").read_text())[name]
    result = probe(snapshot.load(KEPT / f"{name}.snapshot"), 0, 0.3)
    assert {key: result[key] for key in expected} == expected


def resealed(tmp_path, name, change):
    content = json.loads((KEPT / f"{name}.snapshot").read_text())
    change(content)
    (tmp_path / "changed").write_text(json.dumps(content | {"sha256": snapshot.checksum(content)}))
    return tmp_path / "changed"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c: c.update(version=2), "version 2, from a newer Phosphene"),
        (lambda c: c["fields"].update({"board.cpu.pc": 0x10000}), "board.cpu.pc is out of range"),
        (lambda c: c["fields"].update({"board.cpu.cycles": -(10**12)}), "board.cpu.cycles is out of range"),
        (lambda c: c["fields"].update({"board.digits.count": 9}), "has the wrong length"),
        (lambda c: c["fields"].update({"light.digits.columns.driven": 64}), "a line is driven that"),
        (lambda c: c["fields"].pop("board.cpu.a"), "'board.cpu.a' is missing"),
        (lambda c: c["fields"].update({"board.memory": "AAAA"}), "board.memory cannot be unpacked"),
        (lambda c: c["loose"].update(held=["Q"]), "a key press that the TEC-1 cannot have"),
        (lambda c: c["settings"].update(clock_hz=0), "clock_hz must be"),
    ],
)
def test_an_unsound_snapshot_is_refused_and_changes_nothing(tmp_path, change, cause):
    machine = Launch("tec1").build()
    with pytest.raises(InputError, match=f"changed: .*{cause}"):
        snapshot.load_into(machine, resealed(tmp_path, "tec1", change))
    assert same_state(machine, Launch("tec1").build())


def test_a_snapshot_is_for_one_machine_and_brings_its_own_program():
    with pytest.raises(InputError, match="a snapshot of kim, not of tec1"):
        Launch("tec1", resume=KEPT / "kim.snapshot").build()
    with pytest.raises(InputError, match="takes no PROGRAM"):
        Launch("kim", "fade", resume=KEPT / "kim.snapshot").build()


@settings(max_examples=60)
@given(st.data())
def test_any_damage_is_noticed(tmp_path_factory, data):
    whole = (KEPT / "cube.snapshot").read_bytes()
    at = data.draw(st.integers(0, len(whole) - 3))
    damaged = whole[:at] + data.draw(st.sampled_from([b"", b"7" + whole[at + 1 :], b"\xff" + whole[at:]]))
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(damaged)
    if damaged != whole:
        with pytest.raises(InputError, match="damaged"):
            snapshot.load(path)


@pytest.mark.parametrize("launch", LAUNCHES.values(), ids=LAUNCHES)
def test_rewinding_goes_back_through_the_very_states(launch):
    machine, twin = launch.build(), launch.build()
    history = History(machine)
    for _ in range(16):
        history.note(0.0501)
        machine.run(50)
    for _ in range(3):
        history.go_back()
    twin.run(200)
    assert same_state(machine, twin)
    machine.run(600), twin.run(600)
    assert same_state(machine, twin)


def test_the_history_reaches_back_thirty_seconds():
    machine = Launch("cube").build()
    history = History(machine)
    for _ in range(400):
        history.note(0.1)
        machine.run(100)
    for _ in range(400):
        history.go_back()
    assert 30 <= 40 - machine.seconds < 30.5
