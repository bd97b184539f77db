"""The scenes in a real window, and how long the window takes to show one."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np

from engine.app import loop
from engine.app.app import App
from engine.app.preferences import Preferences
from engine.host.window import Window
from engine.show.pacing import Governor
from engine.show.playlist import read_playlist
from machines.frontend.launch import Launch
from scenes import registry

RUNS, SETTLING_S, WINDOW_S = 5, 4, 8
SCENES = {
    "TEC-1, Magic Square": Launch("tec1", "magic-square"),
    "Micro-KIM, sliding glow": Launch("kim", "sliding-glow"),
    "LED cube, planes": Launch("cube", "planes"),
    "LED cube, planes, camera moving": Launch("cube", "planes"),
    "Theta Quadrant, pyramid": Launch("theta", "pyramid"),
    "Theta Quadrant, pyramid, camera moving": Launch("theta", "pyramid"),
    "Theta Quadrant, bitmap spun into rings": Launch("theta", "bitmap"),
    "Theta Quadrant, degrees at 30 RPM": Launch("theta", "degrees", {"rpm": 30}),
    "OMNI, flight": Launch("omni", "flight"),
}
EMPTY_WINDOW = """
import imgui_bundle.imgui, moderngl, numba, numpy, PIL.Image, pygame, typer
pygame.display.init()
window = pygame.Window("", (1280, 720), opengl=True)
moderngl.create_context().clear()
window.flip()
"""


def frame_rate(app, launch, moving):
    frames = []

    def on_frame(seconds):
        frames.append(seconds)
        if moving:
            app.mode.scene.camera.orbit(0.3 * seconds, 0)

    app.play(launch)
    loop.run(app, 0)
    if rotor := app.mode.scene.machine.rotor:
        rotor.state.rpm = app.mode.scene.machine.settings.number("rpm")
    app.services.governor = Governor()
    loop.run(app, SETTLING_S, on_frame)
    frames.clear()
    loop.run(app, WINDOW_S, on_frame)
    return f"{len(frames) / sum(frames):.0f} | {1 / np.percentile(frames, 95):.0f} | {app.services.governor.quality}"


def own_work(app):
    """Of 60 Hz frames: the emulation and all the Python, with OpenGL's drawing calls left out."""
    import moderngl

    silenced = [
        (moderngl.VertexArray, "render"),
        (moderngl.Framebuffer, "clear"),
        (moderngl.Context, "copy_framebuffer"),
    ]
    originals = [(kind, name, getattr(kind, name)) for kind, name in (*silenced, (Window, "flip"))]
    times = []
    for kind, name, _ in originals:
        setattr(kind, name, lambda *arguments, **options: None)
    for _ in range(600):
        began = time.thread_time()
        loop.frame(app, 1 / 60)
        times.append(time.thread_time() - began)
    for kind, name, original in originals:
        setattr(kind, name, original)
    return f"{np.median(times) * 60:.0%} | {np.percentile(times, 99) * 60:.0%}"


def scene_table():
    with Window(fullscreen=False) as window:
        app = App(window, registry.SCENES, read_playlist(registry.TOUR, registry.SCENES), Preferences())
        yield f"| {window.size[0]}x{window.size[1]}, {window.gpu.context.info['GL_RENDERER']} " + (
            "| Frames a second | In the slowest 5% | Quality | Own work, median | 99th percentile |\n"
            + "|---" * 6
            + "|"
        )
        for name, launch in SCENES.items():
            rate = frame_rate(app, launch, "camera moving" in name)
            yield f"| {name} | {rate} | {' | ' if 'camera moving' in name else own_work(app)} |"
        app.close()


def seconds(*arguments, **environment):
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, env=os.environ | environment, stdout=subprocess.DEVNULL)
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
    with tempfile.TemporaryDirectory() as folder:
        first = seconds("-m", "main", "demo", "--seconds", "0", PHOSPHENE_CACHE=folder, MESA_SHADER_CACHE_DIR=folder)
    yield f"| `demo`, with nothing cached | {first:.0f} | | |"
