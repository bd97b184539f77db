"""The bundled sketches show what they are meant to, and their kept HEX files are those of their sources."""

import itertools
import re
import subprocess

import numpy as np
import pytest

from machines.api import load
from machines.circuit.plan import ARCS_PER_TURN
from machines.frontend.launch import Launch
from tests.machines.circuit.example_traces import EXAMPLES
from tests.support import need, watch

SKETCHES = sorted(path.stem for path in EXAMPLES.glob("*.c"))
FONT = {
    chr(ord(" ") + number): [int(column, 16) for column in glyph.split(",")]
    for number, glyph in enumerate(re.findall(r"\{(0x.*?)\}", (EXAMPLES / "font.h").read_text()))
}
CUBE_FRAME_S = 0.02
SPOKES = 128


def duty_over(machine, seconds):
    (duty,) = watch(machine, seconds).duties.values()
    return duty


def reading(board):
    board.run(0.02)
    return board.text


def test_the_clock_ticks_blinks_and_chimes_as_the_hour_turns():
    clock = Launch("circuit", "clock").build()
    halves = [watch(clock, 0.25) for _ in range(24)][1::2]  # the end of each half second
    assert [half.text for half in halves] == ["1159"] * 10 + ["1200"] * 2
    assert [half.duties["digits"][1, 7] > 0.1 for half in halves] == [True, False] * 6
    assert halves[9].speaker_edges == 0
    assert halves[11].speaker_edges == pytest.approx(2 * (0.05 * 831 + 0.2 * 740), rel=0.02)  # G sharp, then F sharp
    clock.run_for(4.5)
    assert 0 < watch(clock, 1).speaker_edges < 12  # one tick


def test_the_clocks_buttons_set_it_and_show_its_seconds():
    clock = load("circuit", "clock")
    clock.press("LEFT LEFT RIGHT RIGHT RIGHT")
    assert reading(clock) == "1302"
    clock.press("LEFT", hold=1)  # which repeats twice
    assert reading(clock) == "1602"
    machine = Launch("circuit", "clock").build()
    machine.key_queue.press("UP", 0, 3)
    machine.run_for(2.1)
    assert watch(machine, 0.1).text == "5957"


def test_the_clocks_knob_dims_it():
    clock, duties = Launch("circuit", "clock").build(), []
    for value in (0, 0.5, 1):
        clock.settings["a0"] = value
        clock.run_for(0.02)
        duties.append(duty_over(clock, 0.1).max())
    assert duties == pytest.approx([0.007, 0.064, 0.233], abs=0.002)


def columns_of(text):
    """The columns of a text as the scroller sets it: letters trimmed, with one column between them."""
    columns = []
    for character in text:
        columns += [0] * 3 if character == " " else [*filter(None, FONT[character]), 0]
    return bytes(columns)


def scrolled_past(machine, seconds):
    """The columns that come in at the right, each as a byte with bit 0 at the bottom."""
    scans = [duty_over(machine, 0.004) > 0.06 for _ in range(round(seconds / 0.004))]
    pictures = [bytes(np.packbits(scan, axis=1)[:, 0]) for scan in scans]
    columns = pictures[0]
    for picture, again in itertools.pairwise(pictures):
        if picture == again != columns[-8:]:  # one that is seen only once was caught as it moved
            columns += picture[7:]
    return columns


def test_the_scroller_greets_and_scrolls_its_message_at_the_pace_of_its_knob():
    slow, fast = (Launch("circuit", "scroller-8x8", {"a0": value}).build() for value in (0, 1))
    for machine in (slow, fast):
        machine.run_for(0.06)
    slowly, quickly = scrolled_past(slow, 1), scrolled_past(fast, 1)
    assert slowly in b"\0" + columns_of("HELLO") and len(slowly) == 8 + 3
    assert quickly in b"\0" + columns_of("HELLO! TYPE") and len(quickly) == pytest.approx(8 + 35, abs=1)
    assert fast.terminal.since(0).startswith("Hello! Type a message")


def test_a_typed_line_becomes_the_scrollers_message_and_outlasts_a_restart():
    scroller = Launch("circuit", "scroller-8x8", {"a0": 1}).build()
    scroller.terminal.type("Hi 5\b4~\r")
    scroller.run_for(0.3)
    assert "Saved." in scroller.terminal.since(0)
    assert columns_of("HI 4?") in scrolled_past(scroller, 1)
    scroller.script.open(EXAMPLES / "scroller-8x8.toml")
    scroller.run_for(0.01)
    assert b"\0" + columns_of("HI 4?") in scrolled_past(scroller, 0.6)


def test_the_font_is_the_tec_1s():
    firmware = (EXAMPLES.parents[1] / "tec1/firmware/font.inc").read_text()
    assert [int(byte, 16) for byte in re.findall(r"\b(\w\w)h\b", firmware)] == np.ravel([*FONT.values()]).tolist()


def cube_levels(machine):
    """Each LED's brightness from 0 to 63, as [z, y, x], over the next frame's length of time."""
    shortest_duty = 175 / (16e6 * CUBE_FRAME_S / 3)
    return duty_over(machine, CUBE_FRAME_S).reshape(8, 8, 8) / shortest_duty


def test_the_cube_shades_a_wave_between_its_layers():
    cube = Launch("circuit", "cube-8x8x8").build()
    cube.run_for(0.5)
    levels = cube_levels(cube)
    assert len(np.unique(levels.round())) > 40
    assert levels.sum(axis=0).min() > 20 and levels.sum(axis=0).max() < 75  # one point of the sheet on each wire
    heights = np.tensordot(np.arange(8), levels, 1) / levels.sum(axis=0)
    assert np.ptp(heights) > 4 and abs(np.diff(heights)).max() < 2


def test_the_cubes_button_brings_the_shell_early():
    def is_symmetrical(levels):
        return levels.max() > 10 and np.allclose(levels, levels.transpose(0, 2, 1)[:, ::-1], atol=1)

    left, pressed = (Launch("circuit", "cube-8x8x8").build() for _ in range(2))
    pressed.key_queue.press("ENTER", 0.05, 0.1)
    for cube in (left, pressed):
        cube.run_for(0.8)
    assert is_symmetrical(cube_levels(pressed)) and not is_symmetrical(cube_levels(left))


@pytest.mark.thorough
def test_the_cube_never_jumps_or_goes_wrong_in_a_whole_round():
    cube = Launch("circuit", "cube-8x8x8").build()
    cube.run_for(0.1)
    totals = np.array([cube_levels(cube).sum() for _ in range(round(32 / CUBE_FRAME_S))])
    assert abs(np.diff(totals)).max() < 0.1 * totals.max()
    board = load("circuit", "cube-8x8x8")
    for _ in range(16):
        board.run(2)
        assert board.warnings == []


def spokes_of(machine, rpm):
    """Whether each LED is lit in the middle of each step of a turn, as [step, LED]."""
    machine.settings["rpm"] = rpm
    machine.run_for(0.1 + 3 * 60 / rpm)
    light = np.zeros((ARCS_PER_TURN, 32))
    machine.run_for(60 / rpm, lambda output: np.add.at(light, output.arcs, output.light["matrix"].sum(axis=1)[:, 0]))
    middles = ((np.arange(SPOKES) + 0.5) * ARCS_PER_TURN / SPOKES).astype(int)
    return light[middles] > 0.5 * 60 / rpm / ARCS_PER_TURN


def centred(text):
    """Half a turn of dots, as [column from the left, dot from the bottom]."""
    columns = np.array([column for character in text for column in (*FONT[character], 0)])
    return np.pad(columns, (SPOKES // 2 - len(columns)) // 2)[:, None] >> np.arange(7) & 1


def test_the_propellers_letters_stand_upright_in_the_same_arcs_as_its_speed_changes():
    propeller = Launch("circuit", "propeller-text").build()
    for rpm in (600, 3000, 1250):
        from_the_left = np.roll(spokes_of(propeller, rpm), SPOKES // 4, axis=0)[:, 14:28:2]
        upper, lower = np.split(from_the_left, 2)
        assert np.array_equal(upper, centred("PHOSPHENE"))
        assert np.array_equal(lower[::-1, ::-1], centred(f"{rpm} RPM"))


@pytest.mark.parametrize(
    ("name", "dial", "ends"),
    [("clock", "a0", (0, 1)), ("scroller-8x8", "a0", (0, 1)), ("propeller-text", "rpm", (600, 3000))],
)
def test_no_warning_is_drawn_at_either_end_of_a_dial(name, dial, ends):
    for value in ends:
        board = load("circuit", name, **{dial: value})
        board.run(1)
        assert board.warnings == []


@pytest.fixture(scope="module")
def new_builds(tmp_path_factory):
    need("make", "avr-gcc", "avr-objcopy")
    folder = tmp_path_factory.mktemp("sketches")
    made = subprocess.run(["make", "sketches", f"HEX_FOLDER={folder}"], capture_output=True, text=True, check=True)
    assert "warning" not in made.stderr
    return folder


@pytest.mark.parametrize("name", SKETCHES)
def test_a_new_build_gives_the_same_light_as_the_kept_one(name, new_builds):
    """Another version of the compiler would move each edge by a few cycles, so the light need not be equal."""
    kept, new = (Launch("circuit", name, loads=loads).build() for loads in ([], [str(new_builds / f"{name}.hex")]))
    for _ in range(3):
        expected = duty_over(kept, 0.3)
        assert expected.any()
        np.testing.assert_allclose(duty_over(new, 0.3), expected, atol=0.02 * expected.max())
