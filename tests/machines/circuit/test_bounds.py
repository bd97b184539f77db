import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import EFFORT


@pytest.mark.thorough
def test_no_wiring_makes_a_kernel_index_out_of_bounds():
    done = subprocess.run(
        [sys.executable, "-m", "tests.machines.circuit.bounds"],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=400 * EFFORT,
    )
    assert done.returncode == 0, (done.stdout.splitlines()[-1:], done.stderr)
