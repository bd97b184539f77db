"""The scenes and the tour on a full screen, through the real command, measured against the yardstick."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import moderngl
import numpy as np
import pygame

from engine.app import loop
from engine.app.app import App
from engine.app.preferences import Preferences
from engine.host.window import Window
from engine.show.pacing import Governor
from engine.show.playlist import read_playlist
from machines.frontend.launch import Launch
from scenes import registry

SETTLING_S, SCENE_S, TOUR_S = 12, 20, 205
OWN_FRAMES = 900
SCENES = [  # with the target, in quads a frame
    ("tec1", "magic-square", 2),
    ("kim", "sliding-glow", 2),
    ("cube", "planes", 2),
    ("theta", "pyramid", 2.7),
    ("omni", "flight", 2.7),
    ("circuit", "sunset", 2.7),
    ("circuit", "cube-8x8x8", 2.7),
]


def quad_s():
    return float(subprocess.check_output([sys.executable, "-m", "tests.benchmarks.yardstick"]).split()[-1])


def stats(*arguments, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stats.json")
        command = [sys.executable, "-m", "main", *map(str, arguments), "--stats", path]
        subprocess.run(command, check=True, capture_output=True, **options)
        return json.loads(path.read_text())


def measured(*arguments):
    """The command's statistics, and the yardstick as it was just before and after. A first run makes the artwork."""
    stats(*arguments[:-1], SETTLING_S)
    before, report, after = quad_s(), stats(*arguments), quad_s()
    return report, (before + after) / 2


def cells(scene, yardstick_s):
    name = f"`{scene['machine']} {scene['program']}`"
    rates = f"{scene['fps']:.0f} | {scene['slowest_5_percent_fps']:.0f} | {scene['longest_frame_ms']:.0f} ms"
    return f"| {name} | {rates} | {yardstick_s * 1000:.1f} ms | {1 / scene['fps'] / yardstick_s:.2f} |"


HEADING = "| Frames a second | In the slowest 5% | Longest frame | A quad | Quads a frame |"


def scene_table():
    for number, (machine, program, target) in enumerate(SCENES):
        report, yardstick_s = measured("play", machine, program, "--fullscreen", "--quality", 1, "--seconds", SCENE_S)
        if not number:
            yield f"{'x'.join(map(str, report['size']))}, {report['renderer']}\n"
            yield f"| Scene {HEADING} Target |\n{'|---' * 7}|"
        yield f"{cells(report['scenes'][0], yardstick_s)} {target} |"


def tour_table():
    report, yardstick_s = measured("demo", "--quality", "auto", "--seconds", TOUR_S)
    yield f"| Stop {HEADING} Lowest quality |\n{'|---' * 7}|"
    for scene in report["scenes"]:
        yield f"{cells(scene, yardstick_s)} {scene['light_scale']} |"


def own_work_s(app):
    """Of 60 Hz frames: the emulation and all the Python, with OpenGL's drawing calls left out."""
    times = []
    with contextlib.ExitStack() as stack:
        for kind, name in ((moderngl.VertexArray, "render"), (moderngl.Framebuffer, "clear")):
            stack.enter_context(mock.patch.object(kind, name, lambda *arguments, **options: None))
        for _ in range(OWN_FRAMES):
            began = time.thread_time()
            loop.frame(app, 1 / 60)
            times.append(time.thread_time() - began)
    return times


def own_work_table():
    yield "| Scene | Own work, median | 99th percentile |\n|---|---|---|"
    with Window(fullscreen=True) as window:
        app = App(window, registry.SCENES, read_playlist(registry.TOUR, registry.SCENES), Preferences(on_disk=False))
        app.services.governor = Governor(fixed=1)
        for machine, program, _ in SCENES:
            app.play(Launch(machine, program))
            loop.run(app, 4)  # by when a motor is up to speed
            while app.services.renderer.busy:
                pygame.event.get()
                loop.frame(app, 1 / 60)
            median, slow = np.percentile(own_work_s(app), (50, 99)) * 60
            yield f"| `{machine} {program}` | {median:.0%} | {slow:.0%} |"
        app.close()
