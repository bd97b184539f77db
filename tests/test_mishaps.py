"""What can befall the command, and the window, while nobody is watching."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from machines.files import cache_folder

SYNTHESIZE = """
import numpy as np
from machines.core import sound
print(sound.Speaker().play(np.zeros(1), np.ones(1), 0.01).max() > 0.5, len(sound.synthesize.stats.cache_misses))
"""


def synthesizing(cache):
    command, environment = [sys.executable, "-c", SYNTHESIZE], os.environ | {"PHOSPHENE_CACHE": str(cache)}
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)


def compilations(child):
    worked, misses = child.communicate()[0].split()
    assert (worked, child.returncode) == ("True", 0)
    return int(misses)


def test_a_cache_that_is_shared_damaged_or_unwritable_costs_only_time(tmp_path):
    assert max(map(compilations, [synthesizing(tmp_path) for _ in range(3)])) == 1
    assert compilations(synthesizing(tmp_path)) == 0
    for pattern in ("*.nbc", "*.nbi"):
        for path in tmp_path.rglob(pattern):
            data = path.read_bytes()
            path.write_bytes(data[: len(data) // 2] + b"\xff" * 9 + data[len(data) // 2 + 9 :])
        assert [compilations(synthesizing(tmp_path)) for _ in range(2)] == [1, 0]
    (tmp_path / "file").touch()
    assert compilations(synthesizing(tmp_path / "file" / "cache")) == 1


def test_damaged_artwork_in_the_cache_is_drawn_again(renderer, tmp_path):
    shutil.copytree(cache_folder() / "kernels", tmp_path / "kernels", ignore=shutil.ignore_patterns("*.tmp*"))
    for out in ("a.png", "b.png"):
        command = [sys.executable, "-m", "main", "render", "cube", "--size", "160x90", "--out", tmp_path / out]
        subprocess.run(command, env=os.environ | {"PHOSPHENE_CACHE": str(tmp_path)}, check=True)
        damaged = [
            path.write_bytes(path.read_bytes().replace(b"\0\0\x80", b"\0\1\x80")[:-1])
            for path in tmp_path.glob("artwork/*")
        ]
        assert damaged
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


@pytest.mark.parametrize(
    "arguments",
    [
        "probe tec1 life --save a.txt",
        "probe tec1 life --vcd a.txt",
        "probe theta --save-memory a.txt",
        "asm theta pyramid --out a.txt",
        "render kim --size 200x200 --out a.png",
        "render kim --size 200x200 --seconds 0.2 --out a.gif",
        "render kim --size 200x200 --seconds 0.2 --out a.mp4",
        "render kim --out a.wav",
    ],
)
def test_a_full_disk_leaves_the_old_file(renderer, tmp_path, arguments):
    resource = pytest.importorskip("resource")
    old = tmp_path / arguments.split()[-1]
    old.write_text("old")
    command = [sys.executable, "-m", "main", *arguments.split()]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"MESA_SHADER_CACHE_DISABLE": "true"},
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    assert (done.returncode, f"{old.name}: cannot write it" in done.stderr) == (2, True), done.stderr
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(old, "old")]


def test_ctrl_c_during_a_film_leaves_nothing_behind(renderer, tmp_path):
    command = [sys.executable, "-m", "main", "render", "kim", "--size", "64x64", "--seconds", "9999", "--out", "a.mp4"]
    child = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    while not list(tmp_path.rglob("film.mp4")):
        assert child.poll() is None
        time.sleep(0.05)
    child.send_signal(signal.SIGTERM)
    assert ("Traceback" in child.communicate()[1], child.returncode, list(tmp_path.iterdir())) == (False, 130, [])


def test_the_window_survives_rough_handling_and_ctrl_c_loses_nothing(desktop, data_folder):
    desktop.start("play tec1", "monitor")
    window = desktop.window
    desktop.do("key 3 key e key equal key 0 key 1 key l key F9 key F10")
    desktop.until(lambda: "scope - debugger" in desktop.title)
    for command in (
        f"windowsize {window} 1 1",
        "key F2",
        f"windowsize {window} 900 3",
        "key F2",
        f"windowsize {window} 2 700",
        f"windowunmap {window}",
        f"windowmap {window} windowsize {window} 1280 720",
        f"windowfocus {window} key F11",
        "key F11",
    ):
        desktop.do(command)
        time.sleep(0.6)
    desktop.app.send_signal(signal.SIGSTOP)
    time.sleep(1)
    desktop.app.send_signal(signal.SIGCONT)
    desktop.until(lambda: desktop.window)
    desktop.do(f"windowfocus --sync {desktop.window} key Escape")
    desktop.until(lambda: "scope" not in desktop.title and desktop.pixels[..., 0].max() > 230)
    desktop.app.send_signal(signal.SIGINT)
    assert ("Traceback" in desktop.app.communicate(timeout=60)[1], desktop.app.returncode) == (False, 130)
    assert [path.read_text() for path in data_folder.glob("keyed/*")] == ["0800: 3E 01\n"]
    assert "brightness" in (data_folder / "preferences.json").read_text()
