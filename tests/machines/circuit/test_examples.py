"""The bundled circuits show what they are meant to, and `phosphene new` copies them."""

import re
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from machines.api import load
from machines.circuit.chips.catalogue import BY_NAME
from machines.circuit.machine import Circuit
from machines.circuit.plan import ARCS_PER_TURN
from machines.circuit.wiring import KEYS, KEYS_BY_SHAPE
from machines.errors import InputError
from machines.frontend import templates
from machines.frontend.launch import Launch, owners_of
from main import cli
from tests.machines.circuit import example_traces as made
from tests.support import need, watch

SPIN_KEYS = {"spin", "rpm", "index", "direction", "axis"}
SKETCH_KEYS = {"clock_hz", "speaker", "buttons", "potentiometers"}
SKETCHES = [path.stem for path in made.EXAMPLES.glob("*.c")]


def wiring_of(name):
    return (made.EXAMPLES / f"{name}.toml").read_text()


def duty_of(name, skip_s, seconds, loads=()):
    board = load("circuit", name, loads=loads)
    board.run(skip_s)
    board.run(seconds)
    (duty,) = board.duty.values()
    return duty


def segments(digits):
    return np.array([[segment in digit for segment in "abcdefgp"] for digit in digits])


def light_by_degree(name):
    """Seconds on as [degree, column, row], over a turn after the trace has begun to repeat."""
    machine = Launch("circuit", name).build()
    machine.run_for(0.1)
    light = np.zeros((ARCS_PER_TURN, *machine.displays["matrix"].shape))
    machine.run_for(made.TURN_US / 1e6, lambda output: np.add.at(light, output.arcs, output.light["matrix"].sum(1)))
    return light


def test_the_folder_holds_just_the_examples_and_is_small():
    files = list(made.EXAMPLES.iterdir())
    wirings = {f"{name}.toml" for name in Circuit.programs}
    sketches = {name + suffix for name in SKETCHES for suffix in (".c", ".hex")}
    assert {path.name for path in files} == {*made.TRACES, *wirings, *sketches, "font.h", "spi.h"}
    assert sum(path.stat().st_size for path in files) < 300_000
    packaged = tomllib.loads(Path("pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]["*"]
    assert [path.name for path in files if not any(map(path.match, packaged))] == []
    assert [name for name in Circuit.programs if owners_of(name) != [Circuit]] == []


@pytest.mark.parametrize("name", [name for name in Circuit.programs if name not in SKETCHES])
def test_a_bundled_trace_gives_the_same_light_as_the_scripts(name, tmp_path):
    fresh = tmp_path / tomllib.loads(wiring_of(name))["source"]
    fresh.write_bytes(made.TRACES[fresh.name]())
    ours, theirs = (Launch("circuit", name, loads=loads).build() for loads in ([], [str(fresh)]))
    assert ours.notes == theirs.notes
    seconds = min(ours.length_s, 2)  # the trace's length
    np.testing.assert_equal(watch(ours, seconds).duties, watch(theirs, seconds).duties)


@pytest.mark.parametrize("name", Circuit.programs)
def test_only_the_ghost_warns(name):
    board = load("circuit", name)
    board.run(1)
    assert [warning.split(":")[0] for warning in board.warnings] == (["Ghosting"] if name == "ghost-digits" else [])


def test_the_ghost_is_plain_and_its_cure_is_whole():
    meant = segments(made.PI)
    ghosts = np.roll(meant, 1, axis=0) & ~meant
    haunted, cured = duty_of("ghost-digits", 0.2, 0.5), duty_of("cured-digits", 0.2, 0.5)
    assert np.array_equal(cured > 0, meant)
    assert np.array_equal(haunted > 0, meant | ghosts)
    assert 0.1 < haunted[ghosts].min() / haunted.max() < 0.2


@pytest.mark.parametrize(
    ("name", "skip_s", "picture"),
    [
        ("heartbeat", 0.1, made.LARGE_HEART.T),
        ("heartbeat", 0.8, made.SMALL_HEART.T),
        ("heartbeat", 0.8 + 1.024, made.SMALL_HEART.T),
        ("hello-7219", 1.3, segments([*made.HELLO, "", "ab"])),
        ("ticker-7219", 0.2, made.BANNER[:, 2:34].T),
        ("charlie-rings", 0.3 + 1.024, made.rings(2).T),
        ("ripple", 0.41 + 1.92, made.water(5)),
    ],
)
def test_an_animation_shows_its_picture_on_time(name, skip_s, picture):
    assert np.array_equal(duty_of(name, skip_s, 0.04) > 0, picture)


@pytest.mark.parametrize(("name", "scans"), [("heartbeat", 128), ("charlie-rings", 128), ("ripple", 240)])
def test_an_animation_repeats_whole(name, scans):
    assert load("circuit", name).notes[0].endswith(f"repeats its last {scans} scans")


def test_the_panel_shows_every_shade():
    duty, shades = duty_of("sunset", 0.02, 0.25), made.landscape().transpose(1, 0, 2)
    np.testing.assert_allclose(duty / duty.max(), shades / shades.max(), rtol=0.03)


def test_the_propeller_paints_its_dial():
    degree_s = made.TURN_US / 1e6 / ARCS_PER_TURN
    assert np.array_equal(light_by_degree("watch-face")[:, 0] > degree_s / 2, made.dial())


def test_the_volume_sweeps_out_its_globe():
    slices = made.sphere()
    light = light_by_degree("globe").reshape(len(slices), -1, *slices.shape[1:]).sum(axis=1)
    assert np.array_equal(light > 10e-6, slices)


def test_sigrok_reads_our_sessions(tmp_path):
    need("sigrok-cli")
    converted = tmp_path / "converted.vcd"
    subprocess.run(["sigrok-cli", "-i", made.EXAMPLES / "heartbeat.sr", "-O", "vcd", "-o", converted], check=True)
    assert np.array_equal(duty_of("heartbeat", 0.1, 0.04, [str(converted)]) > 0, made.LARGE_HEART.T)


@pytest.mark.parametrize("shape", Circuit.templates)
def test_a_template_explains_every_key_that_applies(shape):
    text = wiring_of(Circuit.templates[shape])
    wiring = tomllib.loads(text)
    (display,) = wiring["displays"]
    keys = {*KEYS, *KEYS_BY_SHAPE[display["shape"]]} - {"chips", "displays"}
    keys -= {"slower"} if Circuit.templates[shape] in SKETCHES else SKETCH_KEYS
    keys -= {"propeller": {"axis"}, "volume": set()}.get(display.get("spin"), SPIN_KEYS)
    keys -= set() if shape == "charlieplex" else {"layout"}  # other boards can list their nets in their LEDs' order
    keys |= {pin.key for chip in wiring.get("chips", []) for pin in BY_NAME[chip["kind"]].inputs}
    assert keys - set(re.findall(r"(?m)^(?:# |\[\[)?(\w+)(?: = |\]\])", text)) == set()


@pytest.mark.parametrize("shape", Circuit.templates)
def test_a_new_file_runs_as_it_is_and_opens_with_its_options_in_use(shape, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f"phosphene play {shape}.toml" in templates.write(Circuit, shape, None)
    path = Path(f"{shape}.toml")
    assert np.array_equal(duty_of(str(path), 0.01, 0.02), duty_of(Circuit.templates[shape], 0.01, 0.02))
    path.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", path.read_text()))
    clock_hz = 16e6 if Circuit.templates[shape] in SKETCHES else 1e6  # a trace is now a thousand times slower
    assert Launch("circuit", str(path)).build().clock_hz == clock_hz


def test_the_command_writes_where_it_is_told(tmp_path):
    result = CliRunner().invoke(cli, ["new", "circuit", "cube", "--out", str(tmp_path / "mine.toml")])
    assert result.exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine.toml", "ripple.sr"]
    templates.write(Circuit, "cube", tmp_path / "another.toml")  # which shares the trace
    assert (tmp_path / "another.toml").read_text() == wiring_of("ripple")


@pytest.mark.parametrize("taken", ["mine.toml", "ripple.sr"])
def test_nothing_is_overwritten(taken, tmp_path):
    (tmp_path / taken).write_text("precious")
    with pytest.raises(InputError, match=f"{taken} is there already"):
        templates.write(Circuit, "cube", tmp_path / "mine.toml")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {taken: "precious"}


@pytest.mark.parametrize(
    ("shape", "out", "words"),
    [
        (None, "a.toml", "say which shape; there are digits, matrix, "),
        ("matirx", "a.toml", "no shape 'matirx'.*Did you mean 'matrix'"),
        ("cube", "ripple.sr", "should end in .toml"),
        ("cube", "mine", "should end in .toml"),
        ("cube", "absent/a.toml", "there is no folder .*absent"),
    ],
)
def test_a_bad_request_writes_nothing(shape, out, words, tmp_path):
    with pytest.raises(InputError, match=words):
        templates.write(Circuit, shape, tmp_path / out)
    assert list(tmp_path.iterdir()) == []


def test_the_manual_tells_the_truth(tmp_path):
    manual = Path("docs/circuit.md").read_text()
    wiring, example, ring = re.findall(r"```(?:toml|python)\n(.*?)```", manual, re.DOTALL)
    exec(example, {})
    (tmp_path / "digits.toml").write_text(wiring)
    (tmp_path / "capture.vcd").write_bytes((made.EXAMPLES / "ghost-digits.vcd").read_bytes())
    board = load("circuit", tmp_path / "digits.toml")
    board.run(1)
    (note,), (warning,) = board.notes, board.warnings
    assert note in manual and warning in manual
    (tmp_path / "ring.toml").write_text(ring)
    rings = load("circuit", tmp_path / "ring.toml", loads=[made.EXAMPLES / "charlie-rings.vcd.gz"])
    rings.run(0.1)
    assert np.shape(rings.duty["matrix"]) == (3, 3)
    manual += Path("docs/arduino.md").read_text()
    keys = {*KEYS, *(key for keys in KEYS_BY_SHAPE.values() for key in keys)}
    keys |= {pin.key for kind in BY_NAME.values() for pin in kind.inputs}
    assert {word for word in (*keys, *BY_NAME, *Circuit.programs) if not re.search(rf"`\[*{word}\]*`", manual)} == set()
