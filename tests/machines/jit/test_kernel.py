import subprocess
import sys

from machines.jit.cache import source_digest


def test_the_cache_key_follows_every_file_that_a_kernel_imports_and_no_other(tmp_path):
    folder = tmp_path / "machines"
    folder.mkdir()
    sources = {
        "board": "from machines import core",
        "core": "from machines.alu import (\n add,\n)",
        "alu": "",
        "other": "",
    }
    for name, text in sources.items():
        (folder / f"{name}.py").write_text(text)
    digests = [source_digest("machines.board", tmp_path)]
    for name in ("alu", "core", "other"):
        (folder / f"{name}.py").write_text(sources[name] + "\n# edited")
        digests.append(source_digest("machines.board", tmp_path))
    assert digests[0] != digests[1] != digests[2] == digests[3]


def test_a_second_start_compiles_nothing():
    script = "from machines.tec1 import board, machine; machine.Tec1.load_kernels()"
    script += "; print(len(board.run.stats.cache_misses))"
    misses = [subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(2)]
    assert misses[1].strip() == "0"
