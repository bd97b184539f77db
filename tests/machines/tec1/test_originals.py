"""The magazine's programs, worked through our monitor."""

import numpy as np

from machines.frontend.launch import Launch
from tests.support import tap, watch


def test_no_key_at_any_moment_upsets_the_original_magic_square(shared):
    """It keeps its row in A while it scans, so a key handler that changed A would darken it or lose presses."""
    program = str(shared / "cases/tec1/magic-square-preset.txt")
    machine = Launch("tec1", program, {"clock_hz": 1789773}, start="0C1A").build()
    machine.run_for(0.1)
    board = watch(machine, 0.1).duty("matrix") > 0.03
    for moment in range(400):
        tap(machine, ["0137BF2+-"[moment % 9]], 0.1 + moment * 3.1e-5)
        assert ((watch(machine, 0.05).duty("matrix") > 0.03) == board).all()
    for moment in range(2000):
        tap(machine, "9", 0.2 + moment * 1.7e-6)
        assert ((watch(machine, 0.05).duty("matrix") > 0.03) == board).all() == (moment % 2 == 1)


def test_a_program_from_the_magazine_can_be_keyed_in(shared):
    loaded = Launch("tec1", str(shared / "cases/tec1/letter-a.txt")).build()
    keyed = Launch("tec1").build()
    keyed.run_for(0.1)
    for address in sorted(address for address in loaded.processor.places if address >= 0x800):
        tap(keyed, ["AD", *f"{address:X}", "AD", *f"{loaded.processor.memory[address]:02X}"])
    tap(keyed, "AD 8 0 0 GO")
    loaded.run_for(0.1)
    picture = watch(loaded, 10).duty("matrix")
    assert picture.max() > 0.1
    np.testing.assert_allclose(watch(keyed, 10).duty("matrix"), picture, atol=0.003)
