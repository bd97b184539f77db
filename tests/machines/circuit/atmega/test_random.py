import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from machines.circuit.atmega import registers as io
from machines.core.state import fields_of
from tests.machines.circuit.atmega.bench import SEI, Bench, Script
from tests.machines.circuit.atmega.fuzz import busy_sketch, check_ranges, exercise
from tests.support import EFFORT


@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_nothing_depends_on_how_time_is_cut(seed):
    rng = random.Random(seed)
    sketch, hz = busy_sketch(rng), rng.choice((200_000, 16e6))
    whole = exercise(Bench(sketch, hz), random.Random(seed))
    cut = exercise(Bench(sketch, hz), random.Random(seed), lambda *span: sorted(rng.sample(range(*span), 60)))
    assert cut.changes == whole.changes != []
    assert [change.cycle for change in cut.changes] == sorted(change.cycle for change in cut.changes)
    assert cut.printed == whole.printed
    assert cut.state() == whole.state()
    check_ranges(cut)


@pytest.mark.parametrize(
    "writes",
    [
        [],
        [(io.TIMSK0, 0x01)],
        [(io.EICRA, 0x04), (io.EIMSK, 0x02)],
        [(io.PCMSK0 + 2, 0x40), (io.PCICR, 0x04)],
        [(io.OCR1AL, 3), (io.TCCR1B, 0x0E), (io.TIMSK1, 0x02)],
    ],
    ids=["plain", "overflow", "INT1", "pin change", "counted on T1"],
)
def test_pwm_interrupts_a_program_on_time_though_it_touches_no_register(writes):
    script = Script((io.DDRD, 0x68), (io.OCR0A, 40), (io.OCR0B, 90), (io.OCR2B, 150), *writes)
    for control in io.TCCR0A, io.TCCR2A:
        script.write(control, 0xA3)
        script.write(control + 1, 1)
    script.do(SEI)
    script.wait(3000)
    script.write(io.PORTD, 0x80)
    script.write(io.DDRD, 0xE8)
    whole, stepped = script.start().run(4000), script.start()
    for cycle in range(4001):
        stepped.run(cycle)
    assert (whole.edges(23)[-1][0] > script.cycle) == bool(writes)
    assert (whole.changes, whole.state()) == (stepped.changes, stepped.state())


@pytest.mark.parametrize("seed", range(5 * EFFORT))
def test_a_snapshots_fields_are_the_whole_state(seed):
    rng = random.Random(seed)
    original, copy = exercise(Bench(busy_sketch(rng)), rng), Bench(busy_sketch(rng)).run(3000)
    saved = fields_of({"board": original.board})
    for name, field in fields_of({"board": copy.board}).items():
        field.assign(saved[name].used)
    copy.chip.restored()
    original.changes, copy.changes = [], []
    for bench in original, copy:
        exercise(bench, random.Random(seed))
    assert (copy.changes, copy.state()) == (original.changes, original.state())


@pytest.mark.thorough
def test_no_program_or_state_takes_a_kernel_out_of_bounds():
    done = subprocess.run(
        [sys.executable, "-m", "tests.machines.circuit.atmega.fuzz"],
        cwd=Path(__file__).parents[4],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=400 * EFFORT,
    )
    assert done.returncode == 0, (done.stdout.splitlines()[-1:], done.stderr)
