import os
import subprocess
import sys
from pathlib import Path

from tests.support import need
from tests.xvfb import virtual_screen


def test_a_gamepad_chooses_and_wins_both_games():
    need("Xvfb")
    with virtual_screen("640x360") as display:
        environment = os.environ | {
            "DISPLAY": display,
            "SDL_VIDEODRIVER": "x11",
            "SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS": "1",
        }
        command = [sys.executable, "-m", "tests.engine.host.gamepad_games"]
        said = subprocess.check_output(command, env=environment, cwd=Path(__file__).parents[3], text=True)
    assert said.split("\n")[-3:] == ["magic-square dbc3db", "hunt-the-fox True", ""]
