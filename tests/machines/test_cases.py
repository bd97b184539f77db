"""Programs from the TEC-1's magazine and the Micro-KIM's tutorials, against the results of other emulators.

The cases are named here, and not read from the reference material, so that each one that is missing is reported.
"""

import json

import numpy as np
import pytest

from machines.frontend.launch import Launch, Press
from tests.support import probe, unavailable

TEC1_CASES = """
    matrix-all-on matrix-all-off matrix-one-led six-as segment-a-run seven-run-right segment-g-run flashing-segment
    around-display sequencer flashing-led running-led perimeter perimeter-two-laps counting-sweep take-off fan-out-1
    mystery jumping-leds jumping-leds-fast letter-a aliens-attack key-move key-move-long-hold auto-repeat
    auto-return-stop four-direction magic-square-idle magic-square-keys magic-square-key-held magic-square-win
    magic-square-won magic-square-restart
"""
KIM_CASES = "aart-b aart-b-asm bright-a bright-a-asm"
CASES = {"tec1": TEC1_CASES.split(), "kim": KIM_CASES.split()}
CIRCUIT_SOURCES = "digits-clean.vcd digits-ghost.vcd matrix-595.vcd matrix-595.sr charlieplex.vcd hub75.sr"
CIRCUIT_SOURCES += " digits-clean.hex digits-ghost.hex matrix-595.hex charlieplex.hex cube-spi.hex"
DISPLAYS = {"tec1": {"digits", "matrix"}, "kim": {"digits"}}


def reference_file(shared, machine, name):
    path = shared / "cases" / machine / name
    if not path.is_file():
        unavailable(f"the reference material has no cases/{machine}/{name}")
    return path


def read_cases(shared, machine):
    return json.loads(reference_file(shared, machine, "expected.json").read_text())


def find_case(shared, machine, name):
    for case in read_cases(shared, machine):
        if case["name"] == name:
            return case
    return unavailable(f"cases/{machine}/expected.json has no case named {name}")


@pytest.mark.parametrize(("machine", "name"), [(machine, name) for machine in CASES for name in CASES[machine]])
def test_case(shared, machine, name):
    case = find_case(shared, machine, name)
    program = str(reference_file(shared, machine, case["file"]))
    presses = [Press(key["at"], key["key"], key["hold"]) for key in case["keys"]]
    launch = Launch(machine, program, case["settings"], start=case["start"], presses=presses)
    result = probe(launch.build(), case["skip"], case["seconds"])
    assert set(case["duty"]) == DISPLAYS[machine]
    for display, duty in case["duty"].items():
        np.testing.assert_allclose(result["duty"][display], duty, atol=0.002)
    assert result["speaker_edges"] == case["speaker_edges"]


@pytest.mark.parametrize("machine", CASES)
def test_every_case_in_the_reference_material_is_named_here_once(shared, machine):
    names = [case["name"] for case in read_cases(shared, machine)]
    assert sorted(names) == sorted(set(names) & set(CASES[machine]))


@pytest.mark.parametrize("source", CIRCUIT_SOURCES.split())
def test_circuit_case(shared, source):
    case = next((case for case in read_cases(shared, "circuit") if case["source"] == source), None)
    case = case or unavailable(f"cases/circuit/expected.json has no case for {source}")
    wiring, trace = (str(reference_file(shared, "circuit", name)) for name in (case["circuit"], source))
    result = probe(Launch("circuit", wiring, loads=[trace]).build(), case["skip"], case["seconds"])
    assert set(result["duty"]) == set(case["duty"])
    for display, duty in case["duty"].items():
        np.testing.assert_allclose(result["duty"][display], duty, atol=case["within"])
    if "ghosting" in case:
        assert any(warning.startswith("Ghosting") for warning in result["warnings"]) == case["ghosting"]


def test_every_circuit_case_is_named_here_once(shared):
    sources = [case["source"] for case in read_cases(shared, "circuit")]
    assert sorted(sources) == sorted(set(sources) & set(CIRCUIT_SOURCES.split()))


def test_the_real_capture_of_a_panel_loops_in_step_though_it_ends_in_noise(shared):
    wiring, trace = (str(reference_file(shared, "circuit", name)) for name in ("hub75.toml", "hub75.sr"))
    assert Launch("circuit", wiring, loads=[trace]).build().script.source.scan_s == pytest.approx(4.417e-3, rel=1e-3)
