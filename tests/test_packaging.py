"""Installed as a user would, from a wheel and from a git URL, and run far from the checkout."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from PIL import Image

from machines.registry import MACHINES
from tests.support import need

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not os.environ.get("CI"), reason="it downloads every dependency again; set CI=1")
@pytest.mark.thorough
def test_both_installations_run_the_demo_and_every_machine(desktop, tmp_path):
    need("git")
    home = tmp_path / "mes programmes à moi"
    venv.create(home / "env", with_pip=True)
    scripts = home / "env" / ("Scripts" if sys.platform == "win32" else "bin")

    def run(program, *arguments):
        environment = {name: value for name, value in desktop.environment.items() if name != "PYTHONPATH"}
        done = subprocess.run(
            [scripts / program, *arguments], cwd=home, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    subprocess.run(["git", "clone", "--quiet", ROOT, home / "clone"], check=True)
    run("pip", "wheel", "--no-deps", "--wheel-dir", "wheels", home / "clone")
    shutil.rmtree(home / "clone")
    for source in (next(home.glob("wheels/*.whl")), f"git+{ROOT.as_uri()}"):
        run("pip", "install", source)
        assert run("python", "-c", "import main; print(main.__file__)").startswith(str(home))
        run("phosphene", "demo", "--windowed", "--seconds", "1")
        for machine in MACHINES:
            run("phosphene", "render", machine, "--size", "160x90", "--seconds", "0.5", "--out", f"{machine} é.png")
            assert max(high for _, high in Image.open(home / f"{machine} é.png").getextrema()) > 200
        run("phosphene", "asm", "theta", "teapot", "--out", "thé.s19")
        run("phosphene", "probe", "theta", "thé.s19")
        run("pip", "uninstall", "--yes", "phosphene")
