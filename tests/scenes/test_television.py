"""What the shaders make of a composite signal."""

import numpy as np
import pytest

from machines.frontend.launch import Launch
from tests.support import picture

SCENE = """
background = "{}"
sprites.a = {{ size = [64, 64], shapes = [{{ rectangle = [0, 0, 64, 64], colour = "#fff" }}] }}
objects = [{{ sprite = "a", x = {{ at = -300, speed = 2000 }}, y = -180 }}]
"""


@pytest.fixture
def showing(renderer, tmp_path):
    def show(colour, **settings):
        (tmp_path / "a.toml").write_text(SCENE.format(colour))
        scene = renderer.open(Launch("omni", str(tmp_path / "a.toml"), settings))
        for _ in range(6):
            scene.run(33)
            scene.watch()
        return scene

    return show


def drive(scene):
    """The phosphors' glow, with the tube's gamma undone."""
    glow = np.frombuffer(scene.television.phosphor.texture.read(), np.float16).reshape(488, 648, 4)[..., :3]
    return glow.astype(float) ** (1 / 2.2)


@pytest.mark.parametrize("rom", ["formula", "table"])
@pytest.mark.parametrize("colour", ["#e02020", "#20c040", "#3040e0", "#808080", "#e0d030"])
def test_a_colour_survives_the_signal(showing, colour, rom):
    wanted = np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255
    assert np.abs(drive(showing(colour, output_rom=rom))[200:300, 100:500] - wanted).max() < 0.09


def test_hue_and_saturation(showing):
    red, turned, grey = (
        drive(showing("#a05050", **dials))[244, 324] for dials in ({}, {"hue": 180}, {"saturation": 0})
    )
    assert (red.argmax(), turned.argmin()) == (0, 0)
    assert np.ptp(grey) < 0.005


def test_the_phosphor_leaves_a_trail(showing):
    short, long = (np.count_nonzero(drive(showing("#000", persistence_ms=ms))[64, :, 1] > 0.3) for ms in (1, 100))
    assert short == pytest.approx(64, abs=4)
    assert long > 3 * short


@pytest.mark.parametrize("size", [(1280, 720), (2560, 1440)])
def test_scan_lines_stripe_the_picture_without_dimming_it(renderer, showing, size):
    middle = (slice(size[1] * 2 // 5, size[1] // 2), size[0] * 9 // 20, 1)
    plain, striped = (picture(renderer, showing("#888", scan_lines=depth), size)[middle] for depth in (0, 0.6))
    assert striped.std() > 10 * plain.std()
    assert striped.mean() == pytest.approx(plain.mean(), rel=0.05)
