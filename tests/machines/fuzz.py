"""Run by test_fuzz.py, with numba's bounds checks on: random memory and tampered snapshots."""

import contextlib
import json
import random
import sys
import tempfile
from pathlib import Path

import numba
import numpy as np

from machines.asm.cube_table import OPCODES
from machines.core.light import LOG_CAPACITY
from machines.errors import GuestFault, InputError
from machines.frontend import snapshot
from machines.frontend.launch import Launch
from machines.instruments.debugger import Debugger
from machines.instruments.inspector import Inspector
from machines.omni.penny import LISTS
from machines.registry import MACHINES
from tests.support import EFFORT

ODD_NUMBERS = (0, 1, -1, 2, 33, 255, 256, 488, 0xFFFF, 0x10000, 2**31, 2**62, -(2**62), 10**7, -(10**7))
# For half the images: stores to the display, so that its log is filled as fast as it can be.
BUSY = {
    "tec1": "D3 01 D3 02 3C D3 03 2F D3 04",
    "kim": "8D 40 17 8E 42 17 E8 69 35 8D 41 17",
    "theta": "5A 00 42 7A 02 40 5A 02",
}


def extreme(kind, rng):
    return {s.name: rng.choice(s.choices or (s.low, s.high, s.default)) for s in kind.declared_settings}


def scramble(machine, rng):
    if machine.name == "circuit":  # whose inputs are its files, which the tests of their readers garble
        return
    if machine.script:
        machine.script._host = None
        machine.script.write(LISTS, np.frombuffer(rng.randbytes(0x8000), np.uint16))
        for _ in range(20):
            machine.script.write(
                rng.choice((0, rng.getrandbits(24))),
                np.array([rng.choice((0, 1, 2, 3, 4, rng.getrandbits(16)))], np.uint16),
            )
        return
    noise = np.frombuffer(rng.randbytes(0x10000), np.uint8).copy()
    if machine.name == "cube":
        noise[::4] %= len(OPCODES) + 2
        noise[np.arange(0x10000) % 4 > 0] %= rng.choice((5, 5, 255))
    elif rng.random() < 0.5:
        noise = np.resize(list(bytes.fromhex(BUSY[machine.name])), 0x10000)
    for region in (*machine.processor.ram, *filter(None, [machine.processor.rom])):
        machine.processor.memory[region.first : region.last + 1] = noise[region.first : region.last + 1]


def exercise(machine, rng, restart):
    """Random programs soon fault, and are started again somewhere else."""
    machine.tracing = bool(machine.displays)
    inspector, debugger = Inspector(machine), Debugger(machine)
    expose = {name: display.expose for name, display in machine.displays.items()}
    for name, display in machine.displays.items():

        def checked(*arguments, name=name, display=display):
            assert all(tile.log.count < LOG_CAPACITY for tile in display.tiles)
            return expose[name](*arguments)

        display.expose = checked

    def observe(output):
        inspector(output)
        for light in output.light.values():
            assert 0 <= light.min() <= light.sum(axis=(0, 1)).max() <= output.seconds * 1.001

    for _ in range(12):
        if machine.keys:
            machine.key_queue.press(rng.choice(machine.keys), machine.seconds + rng.random() / 100, rng.random() / 50)
        if restart and machine.processor:
            machine.start(
                rng.randrange(machine.processor.ram[0].first, machine.processor.ram[0].last)
                // machine.processor.instruction_set.unit
            )
        if restart and machine.processor and rng.random() < 0.2:
            debugger.watchpoints = {rng.getrandbits(16)}
            debugger.step(over=True)
            debugger.listing.around(machine.chips.registers()["pc"], 5, 12)
        debugger.run(rng.choice((1, 30)), observe, rng.choice((1e-9, 1e-3, 1e-3)))
        with contextlib.suppress(GuestFault):
            machine.check()
    return (
        inspector.warnings,
        machine.gauges(),
        machine.chips.dump(machine.processor.stack if machine.processor else range(0xFFFF00, 0x1000000)),
    )


def tamper(content, rng):
    fields = content["fields"]
    for name in rng.sample(sorted(fields), rng.choice((1, 1, 3))):
        if isinstance(fields[name], str):
            data = bytearray(snapshot._unpack(fields[name], 1 << 26, name))
            for _ in range(8 * bool(data)):
                data[rng.randrange(len(data))] = rng.choice((0, 1, 127, 255))
            fields[name] = snapshot._pack(bytes(data))
        else:
            odd = rng.choice(ODD_NUMBERS) + rng.choice((0, 0, int(fields[name] or 0)))
            fields[name] = (
                odd if isinstance(fields[name], int) else rng.choice((float(odd), float(odd), None, float("nan")))
            )
    if rng.random() < 0.1:
        holder = rng.choice((content, content["loose"], content["settings"]))
        holder[rng.choice(sorted(holder))] = rng.choice((None, [], {}, "x", 1.5, [[]], [[1e400, "GO", True]]))


def main(name, folder):
    assert numba.config.BOUNDSCHECK
    loaded = 0
    for seed in range(12 * EFFORT):
        print("memory", seed, flush=True)
        rng = random.Random(seed)
        machine = Launch(name, settings=extreme(MACHINES[name], rng)).build()
        scramble(machine, rng)
        exercise(machine, rng, True)
        if machine.processor:  # whatever state a program gets it into can be saved and loaded
            snapshot.save(machine, folder / "own")
            snapshot.load(folder / "own")
    for seed in range(150 * EFFORT):
        print("snapshot", seed, flush=True)
        rng = random.Random(seed)
        content = json.loads(Path(__file__).with_name("snapshots").joinpath(f"{name}.snapshot").read_text())
        tamper(content, rng)
        (folder / "tampered").write_text(json.dumps(content | {"sha256": snapshot.checksum(content)}))
        try:
            machine = snapshot.load(folder / "tampered")
        except InputError:
            continue
        exercise(machine, rng, False)
        loaded += 1
    print("loaded", loaded)


with tempfile.TemporaryDirectory() as scratch:
    main(sys.argv[1], Path(scratch))
