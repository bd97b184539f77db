"""Programs from the TEC-1's magazine and the Micro-KIM's tutorials, against the results of other emulators."""

import json

import numpy as np
import pytest

from machines.frontend.launch import Launch, Press
from tests.conftest import SHARED
from tests.support import probe

FILES = [SHARED / f"cases/{machine}/expected.json" for machine in ("tec1", "kim")]
CASES = [case for file in FILES if file.exists() for case in json.loads(file.read_text())]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    program = str(SHARED / "cases" / case["machine"] / case["file"])
    presses = [Press(key["at"], key["key"], key["hold"]) for key in case["keys"]]
    launch = Launch(case["machine"], program, case["settings"], start=case["start"], presses=presses)
    result = probe(launch.build(), case["skip"], case["seconds"])
    for display, duty in case["duty"].items():
        np.testing.assert_allclose(result["duty"][display], duty, atol=0.002)
    assert result["speaker_edges"] == case["speaker_edges"]
