"""Computers that are not like ours: an old OpenGL, a slow screen, little memory."""

import os
import subprocess
import sys

import pytest

from tests.support import need
from tests.xvfb import window_manager

READ_REFRESH = "from engine.host.window import Window\nwith Window(False) as window: print(window.refresh_hz)"


def test_with_an_old_opengl_the_window_opens_on_the_software_renderer_and_says_so(desktop):
    desktop.environment["MESA_GL_VERSION_OVERRIDE"] = "3.1"
    desktop.start("play tec1 all-on", "all-on")
    desktop.until(lambda: desktop.pixels[..., 0].max() > 230)
    desktop.do("key Escape")
    assert ("LIBGL_ALWAYS_SOFTWARE=1" in desktop.app.communicate()[1], desktop.app.returncode) == (True, 0)


def test_the_window_knows_a_slow_screen(desktop):
    need("xrandr")
    for arguments in (
        "--newmode slow 37.125 1280 1390 1430 1650 720 725 730 750",
        "--addmode screen slow",
        "--output screen --mode slow",
    ):
        subprocess.run(["xrandr", *arguments.split()], env=desktop.environment, check=True)
    assert subprocess.check_output([sys.executable, "-c", READ_REFRESH], env=desktop.environment) == b"30\n"


@pytest.mark.thorough
def test_under_a_window_manager_a_kiosk_fills_the_screen_and_only_ctrl_q_ends_it(desktop):
    need("openbox", "xprop")
    with window_manager(desktop.display):
        (desktop.folder / "own.toml").write_text('[[stop]]\nmachine = "tec1"\nsteps = [{ wait = 600 }]')
        desktop.start("demo --kiosk --playlist own.toml", "tour - TEC-1")
        desktop.until(lambda: desktop.pixels[[100, 100, 500, 500], [0, -1, 0, -1]].max(axis=1).min() > 4)
        desktop.do("key Escape key F11 key F12 key alt+F4 key l")
        desktop.until(lambda: "Brightness" in desktop.title)
        assert "1280x720+0+0" in desktop.title
        desktop.do("key ctrl+q")
        assert (desktop.app.wait(60), [path.name for path in desktop.folder.iterdir()]) == (0, ["own.toml"])


@pytest.mark.parametrize("machine", ["tec1", "cube"])
@pytest.mark.thorough
def test_a_render_too_large_for_memory_ends_in_a_sentence(renderer, tmp_path, machine):
    resource = pytest.importorskip("resource")
    command = [sys.executable, "-m", "main", "render", machine, "--size", "8192x8192", "--out", "a.png"]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"LP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"},  # each thread takes address space
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
    )
    assert (done.returncode, done.stderr.count("\n"), "not enough memory" in done.stderr) == (2, 1, True), done.stderr
    assert list(tmp_path.iterdir()) == []
