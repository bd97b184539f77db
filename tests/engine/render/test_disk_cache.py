"""Cached artwork must never outlive the sources that drew it. The edits are made to a copy of the real ones."""

import functools
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from engine.render import disk_cache
from machines import IMPORT_ROOT

GPU = SimpleNamespace(driver="any", caches_artwork=True)


@pytest.fixture
def copy(tmp_path, monkeypatch):
    root = tmp_path / "sources"
    for package in ("engine", "scenes", "shaders", "machines"):
        shutil.copytree(IMPORT_ROOT / package, root / package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setenv("PHOSPHENE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(disk_cache, "IMPORT_ROOT", root)
    monkeypatch.setattr(disk_cache, "_sources_digest", functools.cache(disk_cache._sources_digest.__wrapped__))
    return root


def found_at_next_start():
    disk_cache._sources_digest.cache_clear()
    return disk_cache.fetch(GPU, "picture") is not None


def unnoticed_edits(paths):
    disk_cache.put(GPU, "picture", np.arange(3))
    unnoticed = []
    for path in paths:
        original = path.read_bytes()
        path.write_bytes(original + b"\n")
        if found_at_next_start():
            unnoticed.append(path)
        path.write_bytes(original)
    assert found_at_next_start()
    return unnoticed


def run_in(root, script):
    return subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).splitlines()


@pytest.mark.parametrize("package", ["engine", "scenes", "shaders"])
def test_an_edit_to_any_drawing_source_is_noticed(copy, package):
    sources = [path for path in (copy / package).rglob("*") if path.suffix in (".py", ".glsl")]
    assert any(path.parent.name != package for path in sources)
    assert unnoticed_edits(sources) == []


def test_an_edit_to_any_part_of_a_machine_that_the_scenes_load_is_noticed(copy):
    script = """
import sys, scenes.registry
for name, module in sys.modules.items():
    if name.partition(".")[0] == "machines":
        print(module.__file__)
"""
    loaded = [Path(line) for line in run_in(copy, script)]
    assert copy / "machines/cube/state.py" in loaded  # the size of the lattice
    assert all(path.is_relative_to(copy) for path in loaded)
    assert unnoticed_edits(loaded) == []


def test_a_program_looks_at_the_sources_that_it_runs_from(copy):
    script = "from engine.render import disk_cache; print(disk_cache._sources_digest())"
    with (copy / "shaders/theta/disc.glsl").open("a") as shader:
        shader.write("// edited\n")
    assert run_in(copy, script) == [disk_cache._sources_digest()] != run_in(IMPORT_ROOT, script)


def test_missing_sources_are_an_error(copy):
    shutil.rmtree(copy / "scenes")
    with pytest.raises(ImportError, match="source of scenes"):
        disk_cache.fetch(GPU, "picture")
