"""The scene of each machine, and the tours."""

from pathlib import Path

from engine.show.scene import Scene
from scenes.circuit.scene import CircuitScene
from scenes.cube.scene import CubeScene
from scenes.kim.scene import KimScene
from scenes.omni.scene import OmniScene
from scenes.tec1.scene import Tec1Scene
from scenes.theta.scene import ThetaScene

SCENES: dict[str, type[Scene]] = {
    "tec1": Tec1Scene,
    "kim": KimScene,
    "cube": CubeScene,
    "theta": ThetaScene,
    "omni": OmniScene,
    "circuit": CircuitScene,
}
TOUR, SHORT_TOUR = (Path(__file__).with_name(f"{name}.toml") for name in ("tour", "short-tour"))
