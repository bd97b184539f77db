"""The marker that spares the progress screen, and the pruning of the cache. Each test has a cache of its own."""

import os
import shutil
import subprocess
import sys
import time

import pytest
from numba.core.registry import cpu_target

from machines.frontend import children, warmup
from machines.jit import cache as kernel_cache
from machines.jit import pruning

pytestmark = pytest.mark.thorough
COMPILE = "compile_kernels(SHARED)"


def run(cache, script, **environment):
    command = [sys.executable, "-c", f"from machines.frontend.warmup import *; {script}"]
    return subprocess.check_output(command, env=os.environ | {"PHOSPHENE_CACHE": str(cache)} | environment, text=True)


def is_compiled(cache, **environment):
    return run(cache, "print(is_compiled(SHARED))", **environment).strip() == "True"


def age(folder, days):
    then = time.time() - days * 24 * 60 * 60
    os.utime(folder, (then, then))


def old_folder(kernels, name, days=pruning.UNUSED_DAYS + 1, files=("run.nbi", "run.1.nbc")):
    (kernels / name).mkdir()
    for file in files:
        (kernels / name / file).touch()
    age(kernels / name, days)
    return kernels / name


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filled")
    run(folder, COMPILE)
    return folder


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_the_host_is_the_one_that_numba_compiles_for():
    assert kernel_cache.host() == cpu_target.target_context.codegen().magic_tuple()


def test_two_kinds_of_cpu_each_compile_once_in_one_cache(cache):
    assert not is_compiled(cache, NUMBA_CPU_FEATURES="")
    assert not is_compiled(cache, NUMBA_CPU_NAME="generic")
    run(cache, COMPILE, NUMBA_CPU_NAME="generic")
    assert (is_compiled(cache, NUMBA_CPU_NAME="generic"), is_compiled(cache)) == (True, True)


@pytest.mark.parametrize(
    "pattern", ["machines.core.sound-*/*.nbc", "machines.instruments.pulses*/*.nbi", "*/*.compiled"]
)
def test_the_marker_is_false_once_a_file_is_damaged_or_gone(cache, pattern):
    [path] = (cache / "kernels").glob(pattern)
    path.write_bytes(path.read_bytes()[:-9])
    assert not is_compiled(cache)
    path.unlink()
    assert not is_compiled(cache)


def test_a_read_only_cache_counts_as_compiled_and_is_not_pruned(cache):
    unused = old_folder(cache / "kernels", f"machines.core.sound-{'0' * 16}")
    script = f"""
import tempfile
def refuse(**_):
    raise PermissionError
tempfile.TemporaryFile, usual = refuse, tempfile.TemporaryFile
from machines.jit import cache as kernel_cache
assert not kernel_cache.cache_is_writable()
tempfile.TemporaryFile = usual
from machines.frontend.warmup import *
assert is_compiled(SHARED)
kernel_cache._prune_once()
assert kernel_folder("machines.core.sound").parents[1] != Path({str(cache)!r})
"""
    subprocess.run([sys.executable, "-c", script], env=os.environ | {"PHOSPHENE_CACHE": str(cache)}, check=True)
    assert unused.exists()


def test_compiling_prunes_what_is_unused_and_keeps_what_is_old_but_in_use(cache):
    kernels = cache / "kernels"
    [pulses] = kernels.glob("machines.instruments.pulses-*")
    unused = shutil.copytree(pulses, kernels / f"machines.instruments.pulses-{'0' * 16}")
    next(kernels.glob("machines.core.sound-*/*.nbc")).unlink()
    for folder in kernels.iterdir():
        age(folder, pruning.UNUSED_DAYS + 1)
    unloaded = old_folder(kernels, f"machines.core.sound-{'1' * 16}", days=pruning.UNUSED_DAYS - 1)
    run(cache, "Speaker().play(np.zeros(0), np.zeros(0), 0.001)")
    assert (unused.exists(), unloaded.exists(), bool(list(pulses.glob("*.nbc")))) == (False, True, True)


def test_pruning_deletes_only_what_phosphene_made(tmp_path):
    kernels = tmp_path / "kernels"
    kernels.mkdir()
    foreign = old_folder(kernels, "someone-elses")
    mixed = old_folder(kernels, f"machines.core.sound-{'0' * 16}", files=("run.nbi", "notes.txt"))
    elsewhere = old_folder(tmp_path, "elsewhere")
    (kernels / f"machines.core.sound-{'1' * 16}").symlink_to(elsewhere)
    markers = old_folder(kernels, f"machines.frontend.warmup-{'2' * 16}", files=("kim.compiled", "run.nbi.tmp.12ab"))
    pruning.prune(kernels)
    assert [len(list(folder.iterdir())) for folder in (foreign, elsewhere)] == [2, 2]
    assert ([path.name for path in mixed.iterdir()], markers.exists()) == (["notes.txt"], False)


def test_on_windows_the_children_are_out_of_the_reach_of_ctrl_c(monkeypatch):
    flags = []
    monkeypatch.setattr(warmup, "is_compiled", lambda name: name not in ("kim", "cube"))
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, creationflags, **__: flags.append(creationflags))
    filling = warmup.Warmup()
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        filling.tend("cube")
    apart = children.CREATE_NEW_PROCESS_GROUP | children.CREATE_NO_WINDOW
    assert flags == [apart, apart | children.BELOW_NORMAL_PRIORITY_CLASS]
