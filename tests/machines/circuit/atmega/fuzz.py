"""Random programs and tampered states. Run as a module, it needs numba's bounds checks to be on."""

import random

import numba
import numpy as np

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.bus import OTHER, OWNERS
from machines.circuit.atmega.sketch import FLASH_BYTES
from machines.core.state import ANY_NUMBER, fields_of
from machines.cpu.avr.state import ILLEGAL, RUNNING
from tests.machines.circuit.atmega.bench import SEI, SLEEP, WDR, Bench, Script, sketch_of
from tests.support import EFFORT

GENTLE = [at for at in range(0x23, 0xC7) if (OWNERS[at] != OTHER or io.KEPT_BITS[at]) and at != io.PRR]


def busy_sketch(rng):
    """Reads and writes registers at random, for ever."""
    script = Script()
    for _ in range(200):
        address = rng.choice(GENTLE) if rng.random() < 0.95 else rng.choice((io.PRR, io.WDTCSR, io.MCUSR, io.EIFR))
        script.write(address, rng.choice((0, 1, 2, 9, rng.randrange(256), rng.randrange(256))))
        script.read(rng.choice(GENTLE))
        script.wait(rng.choice((0, 0, rng.randrange(200))))
        if rng.random() < 0.02:
            script.do(rng.choice((SEI, WDR, SLEEP)))
        if rng.random() < 0.005:
            script.write(io.CLKPR, 0x80)
            script.write(io.CLKPR, rng.randrange(4))
    script.do(0x940C, 0)
    return script.sketch()


def exercise(bench, rng, cuts=lambda first, last: ()):
    """Run with random inputs, and also stop at the cycles that `cuts` chooses."""
    bench.typing = rng.randbytes(300)
    deadline = int(bench.board.cpu.cycles)
    for _ in range(8):
        first, deadline = deadline, deadline + 5000
        for cycle in (*cuts(first, deadline), deadline):
            bench.run(cycle)
        bench.chip.set_input(rng.choice((*range(14), *range(16, 24))), rng.randrange(3))
        bench.chip.set_analog(rng.randrange(8), rng.random())
    assert bench.board.cpu.cycles >= deadline
    bench.advice()
    return bench


def check_ranges(bench):
    for name, field in fields_of({"board": bench.board}).items():
        field.check(name, bench.board.cpu.cycles)


def tamper(bench, rng):
    """Give some fields any values that a snapshot may have."""
    for name, field in fields_of({"board": bench.board}).items():
        if name == "board.memory":
            field.live[:] = list(rng.randbytes(len(field.live)))
        elif field.live.dtype == np.int64 and not field.present and rng.random() < 0.3:
            low, high = field.limits
            usual = rng.randrange(50000) if field.limits == ANY_NUMBER or high > 50000 else low
            field.live[...] = rng.choice((low, high, rng.randint(low, high), usual))
    bench.chip.restored()


def main():
    assert numba.config.BOUNDSCHECK
    for seed in range(30 * EFFORT):
        print(seed, flush=True)
        rng = random.Random(seed)
        bench = Bench(busy_sketch(rng), rng.choice((1, 1000, 32768, 16e6, 1e9)))
        check_ranges(exercise(bench, rng))
        tamper(bench, rng)
        exercise(bench, rng)

        bench = Bench(sketch_of(rng.randbytes(FLASH_BYTES)))
        for _ in range(300):  # random code soon meets an opcode that is no instruction
            cpu = bench.run(bench.board.cpu.cycles + 300).board.cpu
            if cpu.status == ILLEGAL:
                cpu.status, cpu.pc = RUNNING, rng.randrange(0, FLASH_BYTES, 2)
        check_ranges(bench)


if __name__ == "__main__":
    main()
