"""A `layout` puts LEDs where the board has them, and not where their pins' numbers would."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from machines import api
from machines.errors import InputError
from machines.frontend.launch import Launch
from tests.machines.circuit.rig import FLOATS, MS, build, duty, names, timed, write

PINS = names("P", 3)
RING = [". P0/P1 P1/P0", "P2/P0 . P1/P2"]


def board(layout, **keys):
    return [{"shape": "matrix", "columns": ["P0..2"], "rows": ["!P0..2"], "layout": layout} | keys]


def lighting(*turns):
    """Each turn has the pin that is high, the one that is low, and its milliseconds."""
    steps = [(dict.fromkeys(PINS, FLOATS) | {PINS[high]: 1, PINS[low]: 0}, ms * MS) for high, low, ms in turns]
    return timed(steps * 12)


def warnings_of(folder, turns, displays):
    write(folder, *lighting(*turns), displays)
    loaded = api.load("circuit", folder / "board.toml")
    loaded.run(0.5)
    return loaded.warnings


def test_duty_stays_by_column_and_row_and_the_picture_follows_the_layout(tmp_path):
    machine = build(tmp_path, *lighting((0, 1, 1), (1, 2, 2), (2, 1, 1)), board(RING))
    seen = duty(machine, 40 * MS)
    assert seen == pytest.approx(np.array([[0, 0.25, 0], [0, 0, 0.5], [0, 0, 0]]), abs=0.01)
    assert machine.displays["matrix"].upright(seen) == pytest.approx(np.array([[0, 0.25, 0], [0, 0, 0.5]]), abs=0.01)


def test_a_cube_is_drawn_layer_by_layer(tmp_path):
    layers = [["P0/P1 .", ". P1/P0"], [". .", "P1/P2 P2/P1"]]
    display = build(tmp_path, *lighting((0, 1, 1), (1, 2, 1)), board(layers, shape="cube")).displays["cube"]
    assert display.upright(np.arange(9).reshape(3, 3)).tolist() == [[0, 1, 0, 0, 0, 0, 0, 0], [0, 0, 3, 0, 0, 5, 7, 0]]
    assert display.name(1, 2) == "layer 1, x 0, y 1 (P1/P2)"


def test_a_warning_names_an_led_by_its_place_and_pins(tmp_path):
    (warning,) = warnings_of(tmp_path, [(0, 1, 1), (1, 2, 3)], board(RING))
    assert "x 2, y 1 (P1/P2) is lit 3.0 times as long as x 1, y 0 (P0/P1)" in warning


def test_a_crossing_with_no_led_cannot_flicker(tmp_path):
    turns = [(2, 1, 1), *[(0, 1, 1), (1, 2, 1)] * 15]
    assert warnings_of(tmp_path, turns, board(RING)) == []
    assert warnings_of(tmp_path, turns, board([*RING, "P2/P1 . ."]))[0].startswith("Flicker: x 0, y 2 (P2/P1)")


def test_a_net_may_have_a_space_or_a_slash_in_its_name(tmp_path):
    (tmp_path / "a.csv").write_text("Time [s],Channel 0,A/B\n0,1,0\n0.001,0,1\n0.002,1,0\n")
    (tmp_path / "a.toml").write_text(
        'source = "a.csv"\n[[displays]]\nshape = "matrix"\ncolumns = ["Channel 0", "A/B"]\n'
        'rows = ["!Channel 0", "!A/B"]\nlayout = ["A/B/Channel_0 Channel_0/A/B"]'
    )
    display = Launch("circuit", str(tmp_path / "a.toml")).build().displays["matrix"]
    assert display.name(0, 1) == "x 1, y 0 (Channel 0/A/B)"


@pytest.mark.parametrize(
    ("layout", "keys", "message"),
    [
        (["P0/P1", "P0/P9"], {}, r"layout\[2\]: at 'P0/P9', pins.vcd has no net 'P9'"),
        ([". P0/P1", "P0/P1 ."], {}, r"layout\[2\]: at 'P0/P1', this LED is already at place 2 of line 1"),
        (["P1/P1"], {}, "cannot join a pin to itself"),
        (["P0/P1 .", "P1/P0"], {}, r"layout\[2\]: the first line has 2 places, and this has 1"),
        (["P0/P1" + " ." * 64], {}, "up to 64 places, not 65"),
        (["."] * 65, {}, "1 to 64 lines"),
        ("P0/P1", {}, "a list of 1 to 64 lines"),
        ([["P0/P1"]], {}, "a line of LEDs in quotes"),
        ([". ."], {}, "only gaps"),
        (["P0/!P1"], {}, "no spaces and no !"),
        (["P0 / P1"], {}, "no spaces and no !"),
        (["P0/P1..2"], {}, "several nets"),
        (["P2/P0"], {"columns": ["P0..1"]}, "'P2' is not among the columns"),
        (["P1/P0"], {"rows": ["!P0", "!P0"]}, "among the rows more than once"),
        (RING, {"spin": "volume"}, "layout: it is for a display that stands still"),
        (RING, {"shape": "digits"}, "layout: there is no such key"),
        (RING, {"shape": "cube"}, r"layout\[1\]: a cube's layer should be a list"),
        ([RING, RING[:1]], {"shape": "cube"}, r"layout\[2\]: the first layer has 2 lines, and this has 1"),
        ([RING, RING], {"shape": "cube"}, "in its line 1, at 'P0/P1', .* place 2 of line 1 of layer 1"),
        ([RING], {"shape": "cube", "size": [3, 2]}, "size: the layout gives the size"),
        ([["P0/P1" + " ." * 16, *[". " * 17] * 15]], {"shape": "cube"}, "up to 256 places, not 272"),
    ],
)
def test_a_mistake_is_refused_with_its_line_key_and_cause(tmp_path, layout, keys, message):
    with pytest.raises(InputError, match=rf"board.toml, line \d+: displays\[1\]\..*{message}"):
        build(tmp_path, *lighting((0, 1, 1), (1, 2, 1)), board(layout, **keys))


def test_an_error_has_the_line_of_the_file_on_which_the_led_is(tmp_path):
    launch = write(tmp_path, *lighting((0, 1, 1), (1, 2, 1)), board(["P0/P1", "P1/P0", "P2/P2"]))
    path = tmp_path / "board.toml"
    path.write_text(path.read_text().replace('", "', '",\n"'))
    with pytest.raises(InputError, match=r"line 8: displays\[1\].layout\[3\]"):
        launch.build()


WORDS = st.sampled_from([".", "P0/P1", "P1/P0", "P2/P0", "P1/P2"]) | st.text("P012/!._[]:", max_size=6)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.lists(WORDS, min_size=1, max_size=2).map(" ".join), max_size=2))
def test_any_layout_is_read_whole_or_refused(tmp_path_factory, layout):
    try:
        machine = build(tmp_path_factory.mktemp("layout"), *lighting((0, 1, 1), (1, 2, 1)), board(layout))
    except InputError as error:
        assert "layout" in str(error) and "\n" not in str(error)
    else:
        assert machine.displays["matrix"].fitted.sum() == sum(word != "." for word in " ".join(layout).split())
