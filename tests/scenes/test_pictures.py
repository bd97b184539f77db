"""Each scene against a small picture of it. PHOSPHENE_NEW_PICTURES=1 replaces those, after a change that was meant."""

import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from machines.frontend.launch import Launch
from tests.scenes import circuits
from tests.support import picture

SCENES = {
    "tec1": Launch("tec1", "letter-a"),
    "kim": Launch("kim", "bright-digit"),
    "cube": Launch("cube", "helix"),
    "theta": Launch("theta", "pyramid"),
    "theta-still": Launch("theta", "bitmap", {"rpm": 0}),
    "theta-slow": Launch("theta", "bitmap", {"rpm": 12}),
    "omni": Launch("omni", "flight"),
}


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_looks_as_it_should(renderer, name):
    compare(renderer, SCENES[name], name)


@pytest.mark.parametrize("shape", circuits.SHAPES)
def test_a_circuit_looks_as_it_should(renderer, tmp_path, shape):
    compare(renderer, circuits.example(tmp_path, shape), f"circuit-{shape}")


def compare(renderer, launch, name):
    scene, path = renderer.open(launch), Path(__file__).with_name("pictures") / f"{name}.png"
    for _ in range(25):
        scene.run(20)
        scene.watch()
    seen = Image.fromarray((255 * picture(renderer, scene, (640, 360)) ** (1 / 2.2)).astype(np.uint8)).reduce(4)
    if os.environ.get("PHOSPHENE_NEW_PICTURES"):
        seen.save(path, optimize=True)
    difference = np.abs(np.asarray(seen, float) - np.asarray(Image.open(path)))
    assert (difference.mean() < 1.5, difference.max() < 48) == (True, True), (difference.mean(), difference.max())
