"""The processors and the machines, without drawing, each beside its peer."""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path, PurePosixPath

from machines.frontend.launch import Launch
from tests.support import probe

RUNS = 5
HERE = Path(__file__).parent


def row(work, ours, peer, unit, target):
    """`ours` and `peer` each make one measurement. They take turns, so that both meet the same load on the host."""
    if isinstance(peer, str):
        return f"| {work} | {statistics.median(ours() for _ in range(RUNS)):.0f}{unit} | {peer} | | {target} |"
    ours_all, peer_all = zip(*((ours(), peer()) for _ in range(RUNS)), strict=True)
    a, b = statistics.median(ours_all), statistics.median(peer_all)
    return f"| {work} | {a:.{0 if a > 50 else 1}f}{unit} | {b:.{0 if b > 50 else 1}f}{unit} | {a / b:.1f} | {target} |"


def times_real_time(launch, seconds):
    machine = launch.build()
    return lambda: seconds / probe(machine, 0.2, seconds)["wall_seconds"]


def timed(work):
    began = time.perf_counter()
    return work() / (time.perf_counter() - began) / 1e6


def z80_peer(launch):
    try:
        import z80
    except ImportError:
        return "`z80` is not installed"
    peer = z80.Z80Machine()
    peer.set_memory_block(0, launch.build().processor.memory.tobytes())

    def run():
        peer.ticks_to_stop = 200_000_000
        while peer.ticks_to_stop:  # it also returns at the end of each of its frames
            peer.run()
        return 200_000_000

    return lambda: timed(run)


def py65_peer(launch):
    try:
        from py65.devices.mpu6502 import MPU
    except ImportError:
        return "`py65` is not installed"
    peer = MPU(launch.build().processor.memory.tolist(), 0x200)

    def run():
        before = peer.processorCycles
        for _ in range(300_000):
            peer.step()
        return peer.processorCycles - before

    return lambda: timed(run)


def mame_peer(driver):
    mame, roms = shutil.which("mame") or shutil.which("mame", path="/usr/games"), os.environ["PHOSPHENE_ROMS"]
    if not mame:
        return "MAME is not installed"

    def run():
        with tempfile.TemporaryDirectory() as folder:
            command = [mame, driver, "-rompath", str(Path(roms).resolve()), "-bench", "120"]
            said = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
        speed = re.search(r"Average speed: ([\d.]+)%", said)
        return speed and float(speed[1]) / 100

    return run if run() else f"MAME does not start `{driver}` with these ROMs"


def read_rom(driver, name):
    """One ROM from where MAME looks for it: the driver's folder, or else its zip. None if it is in neither."""
    rompath = os.environ.get("PHOSPHENE_ROMS")
    if not rompath:
        return None
    loose, zipped = Path(rompath, driver, name), Path(rompath, f"{driver}.zip")
    if loose.is_file():
        return loose.read_bytes()
    if zipfile.is_zipfile(zipped):
        with zipfile.ZipFile(zipped) as archive:
            for member in archive.namelist():
                if PurePosixPath(member).name.lower() == name:
                    return archive.read(member)
    return None


def monitor_row(title, machine, driver, addresses):
    """A monitor waiting for a key, here and in MAME. `addresses` says where each of the original ROMs belongs."""
    roms = {name: read_rom(driver, name) for name in addresses}
    missing = [name for name, data in roms.items() if data is None]
    if missing:
        work = f"{title} with our own monitor, as {' and '.join(missing)} could not be read"
        ours = times_real_time(Launch(machine), 120)
        return row(work, ours, "not compared; set PHOSPHENE_ROMS to a MAME rompath of folders or zips", "x", 5)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in roms.items():
            Path(folder, name).write_bytes(data)
        specs = [f"{Path(folder, name)}@{address:X}" for name, address in addresses.items()]
        ours = times_real_time(Launch(machine, roms=specs), 120)
    return row(f"{title} monitor, against MAME", ours, mame_peer(driver), "x", 5)


def table():
    yield "| Work | Phosphene | Peer | Ratio | Target |\n|---|---|---|---|---|"
    z80, mos = Launch("z80", str(HERE / "mixed-z80.asm")), Launch("6502", str(HERE / "mixed-6502.asm"))
    yield row("Z80, against the `z80` package", times_real_time(z80, 200), z80_peer(z80), " MHz", 1.5)
    yield row("6502, against `py65`", times_real_time(mos, 200), py65_peer(mos), " MHz", 150)
    yield monitor_row("TEC-1", "tec1", "tec1", {"mon1.rom": 0x0000})
    yield monitor_row("KIM", "kim", "kim1", {"6530-003.bin": 0x1800, "6530-002.bin": 0x1C00})
    for work, launch, target in (
        ("Theta Quadrant, pyramid, with ghosts", Launch("theta", "pyramid"), 10),
        ("OMNI, flight", Launch("omni", "flight"), 6),
        ("LED cube, show", Launch("cube"), ""),
    ):
        yield row(f"{work}, against real time", times_real_time(launch, 3), lambda: 1, "x", target)
