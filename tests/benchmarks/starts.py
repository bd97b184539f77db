"""How long the window takes to show a running machine."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scenes import registry
from tests.benchmarks.frames import stats

RUNS = 5
EMPTY_WINDOW = """
import imgui_bundle.imgui, moderngl, numba, numpy, PIL.Image, pygame, typer
pygame.display.init()
window = pygame.Window("", (1280, 720), opengl=True)
moderngl.create_context().clear()
window.flip()
"""


def seconds(*arguments):
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def start_table():
    """Each from the start of the process to its end, after one frame."""
    for part in ("main.py", "engine", "machines", "scenes", "shaders"):  # as an installation has them
        seconds("-m", "compileall", part)
    yield "| Start | Seconds | An empty window | Ratio |\n|---|---|---|---|"
    for machine in registry.SCENES:
        play = ("-m", "main", "play", machine, "--seconds", "0")
        ours, empty = map(
            statistics.median, zip(*((seconds(*play), seconds("-c", EMPTY_WINDOW)) for _ in range(RUNS)), strict=True)
        )
        yield f"| `play {machine}` | {ours:.2f} | {empty:.2f} | {ours / empty:.1f} |"


def first_start_table():
    """The tour on a full screen with nothing cached: its first picture, and when the last machine is compiled."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.time()
        environment = os.environ | {"PHOSPHENE_CACHE": folder, "MESA_SHADER_CACHE_DIR": folder}
        report = stats("demo", "--seconds", 100, env=environment)
        markers = {path.stem: path.stat().st_mtime - began for path in Path(folder).rglob("*.compiled")}
    yield "| With nothing cached | Seconds | Target |\n|---|---|---|"
    yield f"| The tour's first machine runs | {report['first_frame_s']:.0f} | 12 |"
    ready_s = {name: markers.get(name, float("inf")) for name in (*registry.SCENES, "circuit+")}
    yield f"| The first five machines can run | {max(ready_s[name] for name in [*registry.SCENES][:5]):.0f} | 45 |"
    yield f"| The last stop's Arduino can run | {ready_s['circuit+']:.0f} | |"
