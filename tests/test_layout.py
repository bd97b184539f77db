"""The folders say what they hold, imports run one way between them, and shared code knows no machine."""

import ast
import re
from pathlib import Path

import pytest

from machines.registry import MACHINES

ROOT = Path(__file__).parents[1]
BOARDS = [f"machines.{name}" for name in MACHINES]
# Each may import itself and what is on an earlier line. Those on one line may not import each other.
ORDER = [
    ["machines.errors", "shaders"],
    ["machines.files"],
    ["machines.outside"],
    ["machines.jit", "machines.asm"],
    ["machines.core", "machines.formats"],
    ["machines.cpu", "machines.instruments", "machines.tape"],
    [*BOARDS, "machines.bare"],
    ["machines.registry"],
    ["machines.frontend"],
    ["machines.api", "engine.render"],
    ["engine.host", "engine.show"],
    ["engine.ui"],
    ["engine.export"],
    ["engine.app"],
    ["scenes"],
    ["main"],
]
RANKS = {layer: rank for rank, layers in enumerate(ORDER) for layer in layers}
SHARED = ["engine", "machines/core", "machines/frontend", "machines/instruments", "machines/jit", "machines/tape"]
SOURCES = [ROOT / "main.py"]
SOURCES += [path for package in ("engine", "machines", "scenes", "shaders") for path in (ROOT / package).rglob("*.py")]


def layer_of(module):
    return next((layer for layer in RANKS if f"{module}.".startswith(f"{layer}.")), None)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def shared_sources():
    return [path for folder in SHARED for path in (ROOT / folder).rglob("*.py")]


def test_every_module_has_its_place():
    assert {module_of(path) for path in SOURCES if not layer_of(module_of(path))} == {
        "engine.__init__",
        "machines.__init__",
    }


def test_imports_run_one_way():
    backwards = []
    for path in SOURCES:
        own = layer_of(module_of(path))
        for imported in imports_of(path):
            layer = layer_of(imported)
            if layer and layer != own and RANKS[layer] >= RANKS.get(own, 0):
                backwards.append(f"{module_of(path)} imports {imported}")
    assert backwards == []


def test_every_folder_and_file_begins_by_saying_what_it_holds():
    assert [path for path in SOURCES if not (ast.get_docstring(ast.parse(path.read_text())) or "").strip()] == []
    assert [path.parent for path in SOURCES[1:] if not path.with_name("__init__.py").exists()] == []


def test_the_machines_need_no_screen():
    drawing = ("pygame", "moderngl", "imgui_bundle")
    paths = (ROOT / "machines").rglob("*.py")
    assert [path for path in paths if any(name.startswith(drawing) for name in imports_of(path))] == []


@pytest.mark.parametrize("kind", MACHINES.values(), ids=MACHINES)
def test_shared_code_knows_nothing_of_a_machine(kind):
    machine = kind({})
    words = {kind.name, *kind.programs, *machine.displays, *(gauge.label for gauge in machine.gauges())}
    words |= {key for key in kind.keys if len(key) > 1}
    words |= {name for name in machine.chips.registers() if len(name) > 1}
    words -= {"speaker", "text", "line", "panel", "fade", "box"}  # which are ordinary words too
    words -= {"bc"}  # which is also the two segments of a 1
    known = []
    for path in shared_sources():
        known += [(path.name, name) for name in imports_of(path) if layer_of(name) in BOARDS]
        for node in ast.walk(ast.parse(path.read_text())):
            text = node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""
            if text in words or re.search(rf"\b{kind.title}\b", text):
                known.append((path.name, text))
    assert known == []
