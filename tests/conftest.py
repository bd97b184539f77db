import os
from pathlib import Path

import pytest
from hypothesis import settings

from engine.render.driver import NoOpenGL, context_without_window
from engine.render.gpu import Gpu
from engine.show.renderer import Renderer
from scenes.registry import SCENES
from tests.desktop import Desktop
from tests.support import EFFORT, need, unavailable
from tests.xvfb import virtual_screen

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150 * EFFORT)
settings.load_profile("seeded")
os.environ.setdefault("SDL_AUDIODRIVER", "dummy")
os.environ["SDL_VIDEODRIVER"] = "dummy"  # for `Headless`; tests with a real window ask for x11
os.environ["SDL_NO_SIGNAL_HANDLERS"] = "1"  # or SDL would keep SIGTERM from ending the tests


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's programs, vectors and expected results."""
    if not SHARED.is_dir():
        pytest.skip("the reference material is not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def renderer():
    try:
        return Renderer(Gpu(context_without_window()), SCENES)
    except NoOpenGL as error:
        return unavailable(str(error))


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    """Where a test's preferences and keyed-in programs go, in place of the user's."""
    folder = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("PHOSPHENE_DATA", str(folder))
    return folder


@pytest.fixture
def desktop(tmp_path, data_folder):
    need("Xvfb", "xdotool", "xwininfo")
    with virtual_screen() as display:
        desktop = Desktop(display, tmp_path)
        yield desktop
        if desktop.app:
            desktop.app.kill()
