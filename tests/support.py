"""Helpers that tests in several folders use."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from engine.export.sinks import find_ffmpeg
from engine.render.gpu import photograph
from engine.render.targets import Target
from machines.asm.assembler import assemble
from machines.formats.programs import parse_program
from machines.frontend.launch import Launch
from machines.frontend.probe import examine
from machines.instruments.meter import Meter

EFFORT = int(os.environ.get("PHOSPHENE_FUZZ", "1"))  # how many times longer than usual the random tests go on


def assembled(source, processor, origin=0):
    return assemble(Path("test.asm"), source.split("\n"), processor, origin).image


def code(source, processor, origin=0):
    return b"".join(data for _, data in assembled(source, processor, origin).runs(0x10000))


def running(tmp_path, machine, source, **settings):
    """A machine that has just started on `source`."""
    (tmp_path / "test.asm").write_text(source)
    return Launch(machine, str(tmp_path / "test.asm"), settings).build()


def watch(machine, seconds):
    meter = Meter(machine)
    machine.run_for(seconds, meter)
    return meter


def tap(machine, keys, pace_s=0.15):
    for key in keys.split() if isinstance(keys, str) else keys:
        machine.key_queue.press(key, machine.seconds, pace_s / 2)
        machine.run_for(pace_s)


def picture(renderer, scene, size=(320, 180), quality=1):
    """The scene's pixels as [row, column, channel], with sRGB's curve undone."""
    screen = renderer.gpu.kept(f"test screen {size}", lambda: Target(renderer.gpu, size)).canvas
    scene.watch()
    renderer.draw(scene, screen, quality)
    encoded = np.asarray(photograph(screen)) / 255
    return np.where(encoded < 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def unavailable(reason):
    """Skip for want of a tool, except in CI, which installs them all."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def need(*tools):
    for tool in tools:
        if not shutil.which(tool):
            unavailable(f"{tool} is not installed")


def at_rest(machine):
    if machine.rotor:
        machine.rotor.come_to_rest()


def read_program(path, processor, origin=0):
    return parse_program(path, path.read_bytes(), processor, origin)


def probe(*arguments, **options):
    return examine(*arguments, **options)[0]


def same_state(one, other, prefix=""):
    ours, theirs = one.capture(), other.capture()
    names = [name for name in ours.fields if name.startswith(prefix)]
    differing = [name for name in names if not np.array_equal(ours.fields[name], theirs.fields[name])]
    assert (differing, ours.loose) == ([], theirs.loose)
    return True


def read_film(path, size):
    """Its frames and its samples, as ffmpeg decodes them."""
    video, audio = (
        subprocess.check_output([find_ffmpeg(), "-v", "error", "-i", path, *options.split(), "-"])
        for options in ("-f rawvideo -pix_fmt rgb24", "-f s16le")
    )
    return np.frombuffer(video, np.uint8).reshape(-1, size[1], size[0], 3), np.frombuffer(audio, np.int16)
