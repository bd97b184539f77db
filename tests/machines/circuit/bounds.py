"""Run by test_bounds.py, with numba's bounds checks on: random wiring, worked by noise."""

import random
import tempfile
from pathlib import Path

import numba

from machines.frontend import snapshot
from tests.machines.circuit.random_circuits import PINS, either_way, noise, random_network, random_panel
from tests.machines.circuit.rig import build
from tests.support import EFFORT, probe


def random_circuit(rng, folder):
    chips, outputs = random_network(rng, rng.choice((1, 8, 62)))
    for kind, last in (("max7219", "31.dp"), (rng.choice(("74hc595", "stp16cp05")), "255")):
        inputs = dict(zip(("data", "clock", "latch"), rng.sample(PINS, 3), strict=True))
        chips.append({"name": f"long {kind}", "kind": kind, "count": 32} | inputs)
        outputs += [f"long {kind}.{last}", f"long {kind}.out"]
    panel, panel_nets = random_panel(rng, rng.choice((1, 33, 128)), rng.choice((4, 64)))
    display = {"shape": "matrix", "column_storage_ns": rng.choice((0, 1e6)), "row_storage_ns": rng.choice((0, 500))}
    for side in ("columns", "rows"):
        display[side] = either_way(rng, rng.choices(PINS + outputs, k=rng.choice((1, 31, 32, 33, 64))))
    return build(folder, *noise(rng, PINS + panel_nets, 500), [display, panel], chips, slower=rng.choice((1, 1, 1000)))


def main(folder):
    assert numba.config.BOUNDSCHECK
    for seed in range(12 * EFFORT):
        print("wiring", seed, flush=True)
        machine = random_circuit(random.Random(seed), folder)
        probe(machine, 0.004, 0.01, vcd=folder / "out.vcd")
        snapshot.save(machine, folder / "own")
        snapshot.load(folder / "own").run(3)


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
