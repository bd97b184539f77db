import os
import subprocess
import sys
from pathlib import Path

import pytest

from machines.registry import MACHINES
from tests.support import EFFORT


@pytest.mark.parametrize("name", MACHINES)
@pytest.mark.thorough
def test_no_memory_and_no_snapshot_can_crash_or_hang_a_machine(name):
    done = subprocess.run(
        [sys.executable, "-m", "tests.machines.fuzz", name],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=400 * EFFORT,
    )
    last = done.stdout.splitlines()[-1:]
    assert done.returncode == 0, (last, done.stderr)
    assert 20 * EFFORT < int(last[0].split()[1]) < 140 * EFFORT
