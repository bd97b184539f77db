"""The ATmega328P in a circuit, with exposure: beside simavr on the same firmware, and beside real time."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from machines.frontend.launch import Launch
from tests.arduino import build_sketch
from tests.benchmarks.cores import HERE, row, times_real_time

CLOCK_MHZ, SECONDS = 16, 5
BUNDLED = ("clock", "scroller-8x8", "cube-8x8x8", "propeller-text")
SHARED_CASES = {
    "digits-clean": "digits",
    "digits-ghost": "digits",
    "matrix-595": "matrix-595",
    "charlieplex": "charlieplex",
    "cube-spi": "cube-spi",
}


def simavr_peer(elf, folder):
    program = folder / "simavr-speed"
    if subprocess.run(["gcc", "-O2", HERE / "simavr-speed.c", "-o", program, "-lsimavr"]).returncode:
        return "libsimavr is not installed"
    command = [program, elf, str(SECONDS * CLOCK_MHZ * 10**6)]
    return lambda: float(subprocess.run(command, capture_output=True, check=True).stdout.split()[-1])


def busy_row():
    work = "A busy sketch, against simavr"
    if not (shutil.which("avr-gcc") and shutil.which("gcc")):
        return f"| {work} | gcc-avr or gcc is not installed | | | 3 |"
    with tempfile.TemporaryDirectory() as folder:
        elf = build_sketch(HERE / "busy.ino", folder)
        speed = times_real_time(Launch("circuit", "cured-digits", loads=[str(elf)]), SECONDS)
        return row(work, lambda: CLOCK_MHZ * speed(), simavr_peer(elf, Path(folder)), " MHz", 3)


def table():
    yield "| Work | Phosphene | Peer | Ratio | Target |\n|---|---|---|---|---|"
    yield busy_row()
    cases = HERE.parents[2] / "shared/cases/circuit"
    for sketch, wiring in SHARED_CASES.items() if cases.is_dir() else ():
        launch = Launch("circuit", str(cases / f"{wiring}.toml"), loads=[str(cases / f"{sketch}.hex")])
        yield row(f"The case `{sketch}`, against real time", times_real_time(launch, SECONDS), lambda: 1, "x", 10)
    for name in BUNDLED:
        yield row(f"`{name}`, against real time", times_real_time(Launch("circuit", name), SECONDS), lambda: 1, "x", "")
