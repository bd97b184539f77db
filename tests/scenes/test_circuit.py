"""The board that is laid out from a wiring file."""

import gc
import itertools

import moderngl
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.render.compositor import WHITE
from engine.render.gpu import Gpu
from engine.render.outlines import around
from engine.show.renderer import Renderer
from engine.show.scene import FOOTER
from machines.circuit.plan import Button, ChipPlan, DisplayPlan, Line, Plan, Potentiometer
from machines.circuit.script import NO_PLAN
from scenes.circuit import lettering
from scenes.circuit.layout import lay_out
from tests.headless import Headless
from tests.scenes.circuits import SHAPES, circuit, example, panel, scanned, spinning, stripes, together
from tests.support import picture

SIZE = (480, 270)


def watched(renderer, launch, ticks=200):
    scene = renderer.open(launch)
    scene.run(ticks)
    return scene


def light_at_leds(renderer, scene):
    """The number of each LED that can be pointed at, and the red, green and blue of the pixel at its place."""
    pixels = picture(renderer, scene, SIZE)
    leds, places = scene.led_places()
    x, y = (places * SIZE).astype(int).T
    return leds, pixels[y, x]


@pytest.mark.parametrize(
    ("shape", "size"),
    [("digits", (3, 7)), ("digits", (12, 8)), ("matrix", (5, 3)), ("matrix", (1, 9)), ("matrix", (20, 14))],
)
def test_the_leds_that_glow_are_those_that_are_driven_and_a_ghost_shows(renderer, tmp_path, shape, size):
    shares = np.random.default_rng(2).choice([0, 0.1, 1], size)
    leds, light = light_at_leds(renderer, watched(renderer, circuit(tmp_path, *scanned(shape, shares))))
    off, ghost, on = (light[shares.ravel()[leds] == share, 0] for share in (0, 0.1, 1))
    assert np.median(ghost) > 1.8 * np.median(off)
    assert np.median(on) > 1.5 * np.median(ghost) or np.median(ghost) > 0.6  # at the core of a lens, both are bright
    assert on.min() > 0.6 > 2 * off.max()


def test_a_panel_shows_each_primary_in_its_place(renderer, tmp_path):
    lit = np.random.default_rng(3).random((16, 8, 3)) < 0.4
    scene = watched(renderer, circuit(tmp_path, *panel(lit)))
    leds, light = light_at_leds(renderer, scene)
    (display,) = scene.machine.displays.values()
    numbers = display.arrange(leds.reshape(display.shape))
    assert ((light[numbers[..., 0]] > 0.4) == lit).all()
    x, y = scene.led_places()[1][numbers[..., 0]].T
    assert (np.diff(x, axis=1) > 0).all() and (np.diff(y, axis=0) > 0).all()


def test_each_display_has_its_own_colour_until_the_dial_gives_them_one(renderer, tmp_path):
    lit = np.full((2, 7), 0.3)
    displays = scanned("digits", lit, "a", 'colour = "green"'), scanned("digits", lit, "b", 'colour = "#0000ff"')
    scene = watched(renderer, circuit(tmp_path, *together(*displays)))
    assert light_at_leds(renderer, scene)[1].argmax(axis=1).tolist() == [1] * 14 + [2] * 14
    assert scene.led_at(scene.led_places()[1][14 + 9])[:3] == ("b", 1, 2)
    scene.machine.settings["colour"] = "red"
    assert set(light_at_leds(renderer, scene)[1].argmax(axis=1)) == {0}


def test_a_charlieplexed_matrix_has_no_led_where_a_net_meets_itself(renderer, tmp_path):
    """Not even when a pin goes straight from high to low, so that its column's tail meets its row."""
    pairs = list(itertools.permutations(range(3), 2)) * 3
    steps = [
        (500 * slot, {f"P{pin}": {high: 1, low: 0}.get(pin, "z") for pin in range(3)})
        for slot, (high, low) in enumerate(pairs)
    ]
    table = '[[displays]]\nshape = "matrix"\ncolumns = ["P0..2"]\nrows = ["!P0..2"]\ncolumn_storage_ns = 300000\n'
    scene = watched(renderer, circuit(tmp_path, table, steps))
    leds, light = light_at_leds(renderer, scene)
    assert leds.tolist() == [1, 2, 3, 5, 6, 7]
    assert light[:, 0].min() > 0.6
    middle = scene.led_places()[1][[0, -1]].mean(axis=0)
    x, y = (middle * SIZE).astype(int)
    assert scene.led_at(middle) is None
    assert picture(renderer, scene, SIZE)[y, x, 0] < 0.3


def scrambled(size, count, seed=5):
    """The number of the LED at each place, or -1 for a gap; and the lines of each layer of that layout."""
    places = np.full(np.prod(size), -1)
    places[3:] = np.random.default_rng(seed).permutation(count**2)[: len(places) - 3]
    words = np.array([f"aC{led // count}/aR{led % count}" if led >= 0 else "." for led in places]).reshape(size)
    return places.reshape(size), [[" ".join(line) for line in layer] for layer in words]


@pytest.mark.parametrize(("size", "count"), [((1, 3, 5), 4), ((1, 9, 20), 14)])
def test_a_layout_puts_each_led_in_its_place_and_leaves_its_gaps_dark(renderer, tmp_path, size, count):
    (places,), (lines,) = scrambled(size, count)
    lit = stripes(count, count)
    lit[-1, -1] = True
    scene = watched(renderer, circuit(tmp_path, *scanned("matrix", lit, keys=f"layout = {lines}")))
    leds, light = light_at_leds(renderer, scene)
    assert leds.tolist() == sorted(places[places >= 0])
    assert ((light[:, 0] > 0.6) == lit.ravel()[leds]).all()
    points = scene.led_places()[1][np.searchsorted(leds, places)]
    assert (np.diff(points[1:, :, 0], axis=1) > 0).all() and (np.diff(points[:, 3:, 1], axis=0) > 0).all()
    assert scene.led_at(points[2, 4])[1:3] == divmod(places[2, 4], count)
    x, y = ((2 * points[1, 0] - points[2, 0]) * SIZE).astype(int)
    assert picture(renderer, scene, SIZE)[y, x, 0] < 0.3


def test_a_layout_puts_a_cubes_leds_in_their_layers(renderer, tmp_path):
    places, layers = scrambled((3, 2, 4), 5)
    lit = np.arange(25).reshape(5, 5) == places[2, 1, 3]
    scene = watched(renderer, circuit(tmp_path, *scanned("cube", lit, keys=f"layout = {layers}")))
    leds, light = light_at_leds(renderer, scene)
    assert leds[light[:, 0] > 0.8].tolist() == [places[2, 1, 3]]
    scene.camera.yaw = -np.pi / 2
    x, y = np.moveaxis(scene.led_places()[1][np.searchsorted(leds, places[1:])], -1, 0)
    assert (np.diff(y, axis=0) < 0).all() and (np.diff(x, axis=2) > 0).all() and (np.diff(y[0], axis=0) > 0).all()


def test_a_cube_has_its_first_layer_at_the_bottom_and_its_first_row_at_the_back(renderer, tmp_path):
    lit = np.zeros((3, 6))
    lit[2, 1] = 1
    scene = watched(renderer, circuit(tmp_path, *scanned("cube", lit, keys="size = [3, 2]")))
    assert np.flatnonzero(light_at_leds(renderer, scene)[1][:, 0] > 0.8).tolist() == [13]
    scene.camera.yaw = -np.pi / 2
    x, y = np.moveaxis(scene.led_places()[1].reshape(3, 2, 3, 2), -1, 0)
    assert (np.diff(y, axis=0) < 0).all() and (np.diff(y, axis=1) > 0).all() and (np.diff(x, axis=2) > 0).all()


@pytest.mark.parametrize(("direction", "side"), [("clockwise", 1), ("anticlockwise", -1)])
def test_a_propeller_starts_at_the_top_and_turns_the_way_that_the_file_says(renderer, tmp_path, direction, side):
    lit = np.zeros((24, 1, 8))
    lit[5:7, 0, -1] = 1  # the tip, a quarter of a turn after the index
    scene = watched(renderer, circuit(tmp_path, *spinning("propeller", lit, f'direction = "{direction}"')), 220)
    rows, columns = np.nonzero(picture(renderer, scene, SIZE)[..., 0] > 0.6)
    disc = around(scene.detail("display") * SIZE)
    assert 0.65 < side * (columns.mean() - disc.x) / disc.half_width < 0.9
    assert abs(rows.mean() - disc.y) < 0.15 * disc.half_height
    assert scene.led_at((columns.mean() / SIZE[0], rows.mean() / SIZE[1]))[1:3] == (0, 7)


@pytest.mark.parametrize(("direction", "nearer"), [("clockwise", True), ("anticlockwise", False)])
def test_a_volume_turns_the_way_that_the_file_says(renderer, tmp_path, direction, nearer):
    lit = np.zeros((24, 4, 4))
    lit[5:7, -1, 2] = 1  # the right-hand edge, a quarter of a turn after the index
    scene = watched(renderer, circuit(tmp_path, *spinning("volume", lit, f'direction = "{direction}"')), 220)
    scene.camera.yaw, scene.camera.pitch = -np.pi / 2, 1.4
    rows, _ = np.nonzero(picture(renderer, scene, SIZE)[..., 0] > 0.6)
    assert (rows.mean() > around(scene.detail("display") * SIZE).y) == nearer
    assert np.abs(scene.led_places()[1][:, 1].mean() * SIZE[1] - rows.mean()) < 3


@pytest.mark.parametrize("shape", SHAPES)
def test_every_observer_sees_every_shape_and_all_of_it_is_in_the_picture(renderer, tmp_path, shape):
    scene = renderer.open(example(tmp_path, shape, room_light=0))
    assert picture(renderer, scene).max() < 0.01
    for dials in ({}, {"observer": "camera"}, {"rolling_shutter": "on"}, {"observer": "eye", "speed": 0.001}):
        for name, value in dials.items():
            scene.machine.settings[name] = value
        scene.run(101)
        assert picture(renderer, scene).max() > 0.4, dials
    scene.frozen = True
    assert picture(renderer, scene).max() > 0.4
    for size in ((320, 180), (180, 320)):
        picture(renderer, scene, size)
        places = scene.led_places()[1]
        assert places.min() > 0.01
        assert (places.max(axis=0) < (0.99, 1 - FOOTER)).all()
        assert np.ptp(scene.detail("display"), axis=0).max() > 0.4
    assert set(scene.leading_dials) <= set(scene.machine.dials)


@pytest.mark.parametrize("shape", ["matrix", "panel", "mixed"])
def test_a_hurried_picture_looks_the_same(renderer, tmp_path, shape):
    own = Renderer(renderer.gpu, renderer.scenes)
    scene = watched(own, example(tmp_path, shape))
    exact = picture(own, scene, (640, 360))
    own.hurried = True
    errors = 255 * np.abs(picture(own, scene, (640, 360)) ** (1 / 2.2) - exact ** (1 / 2.2))
    assert errors.mean() < 0.6
    assert np.percentile(errors, 99.9) <= 8


def test_the_scene_follows_the_file_from_shape_to_shape(renderer, tmp_path):
    scene = watched(renderer, example(tmp_path, "digits"))
    for shape in ("cube", "propeller", "panel", "volume", "digits"):
        scene.run(5)  # light that is never seen
        launch = example(tmp_path, shape)
        launch.restart(scene.machine)
        twin = renderer.open(launch, scene.machine)
        twin._unseen += scene.run(100)
        assert (picture(renderer, scene) == picture(renderer, twin)).all(), shape


def test_a_snapshot_brings_its_own_board_back(renderer, tmp_path):
    window = Headless(renderer.gpu)
    window.app.play(example(tmp_path, "cube"))
    scene = window.loaded().scene
    layout = scene.layout
    window.tap("f6")
    example(tmp_path, "propeller")
    window.tap("f5")
    assert (scene.camera, scene.positions) == (None, 360)
    window.tap("f7")
    window.wait(0.2)
    assert (scene.layout, scene.camera, scene.positions) == (layout, scene.first_camera(), 1)
    assert len(scene.sensor.leds) == np.count_nonzero(stripes(4, 16))


def test_a_plan_with_no_displays_is_an_empty_board(renderer, tmp_path):
    scene = watched(renderer, example(tmp_path, "volume", observer="camera", rolling_shutter="on"))
    scene.machine.script.plan, scene.machine.displays, scene.machine.rotor = NO_PLAN, {}, None
    for scene.frozen in (False, True):
        red, green, _ = picture(renderer, scene)[80, 160]
        assert 0.1 > green > 2 * red
    assert (scene.camera, scene.led_at((0.5, 0.5))) == (None, None)


def test_a_reload_keeps_all_that_has_not_changed(renderer, tmp_path):
    launch = example(tmp_path, "cube")
    scene = watched(renderer, launch)
    scene.camera.orbit(1, 0)
    stage, sensor, camera = scene.stage, scene.sensor, scene.camera
    launch.restart(scene.machine)
    scene.watch()
    assert scene.stage is stage and scene.sensor is sensor and scene.camera is camera

    with (tmp_path / "wiring.toml").open("a") as file:
        file.write("row_storage_ns = 500\n")
    launch.restart(scene.machine)
    scene.watch()
    assert scene.stage is stage and scene.sensor is not sensor and scene.camera is camera


def test_reloads_leave_nothing_behind_on_the_gpu(renderer, tmp_path):
    own = Renderer(Gpu(renderer.gpu.context), renderer.scenes)
    own.gpu.caches_artwork = False
    scene, counts = watched(own, example(tmp_path, "digits")), []
    for lap in range(3):
        for display in (scanned("digits", stripes(lap + 1, 8)), spinning("volume", stripes(2, lap + 1, 2))):
            circuit(tmp_path, *display).restart(scene.machine)
            scene.run(4)
            picture(own, scene, (64, 36))
        gc.collect()
        counts.append(sum(isinstance(thing, moderngl.Texture | moderngl.Buffer) for thing in gc.get_objects()))
    assert counts[1] == counts[2]


@st.composite
def plans(draw):
    displays = []
    for number in range(draw(st.integers(0, 8))):
        shape, columns = draw(st.sampled_from(["digits", "matrix", "cube"])), draw(st.integers(1, 64))
        size = draw(st.integers(1, 8)), draw(st.integers(1, 8))
        rows = draw(st.integers(7, 8)) if shape == "digits" else size[0] * size[1]
        lines = [Line(net, 1) for net in range(columns + rows)]
        displays.append(DisplayPlan(f"d{number}", shape, lines[:columns], lines[columns:], "red", size))
    packages = st.tuples(st.integers(1, 20), st.sampled_from([16, 20, 24]))
    chips = [ChipPlan("u", "74hc595", *package, [], {}) for package in draw(st.lists(packages, max_size=4))]
    nets = {f"net{number}": number for number in range(draw(st.integers(0, 130)))}
    legends = draw(st.lists(st.text("AH1#\N{DEGREE SIGN}", min_size=1, max_size=12), max_size=16, unique=True))
    buttons = [Button(legend, draw(st.text(max_size=24)), Line(0, 0)) for legend in legends]
    trimmers = [Potentiometer(channel, "Speed", None) for channel in range(draw(st.integers(0, 8)))]
    speaker = draw(st.sampled_from([None, Line(0, 1)]))
    return Plan("A title", "pins.vcd", displays, chips, nets, draw(st.booleans()), buttons, trimmers, speaker)


@settings(max_examples=15)
@given(plans(), st.booleans())
def test_every_part_is_on_the_board_and_none_lies_on_another(plan, tall):
    layout = lay_out(plan, [WHITE] * len(plan.displays), tall)
    rooms = [(x, y, *np.divide(fitting.size, 2)) for fitting, x, y in layout.displays]
    for fitting, _, _ in layout.displays:
        assert (np.abs(fitting.places[:, :2]) < np.divide(fitting.size, 2)).all()
    depth, length = np.divide(layout.electronics.size, 2)
    x, y = layout.origin
    rooms.append((x, y - depth, length, depth) if layout.below else (x + depth, y, depth, length))
    rooms.append((*layout.controls_at, *np.divide(layout.controls.size, 2)))
    assert list(layout.keys) == [button.key for button in plan.buttons]
    for room in np.array(rooms):
        assert (np.abs(room[:2]) + room[2:] < np.divide(layout.size, 2)).all()
    for one, other in itertools.combinations(np.array(rooms), 2):
        assert (np.abs(one[:2] - other[:2]) + 1e-9 >= one[2:] + other[2:]).any()


@settings(max_examples=40)
@given(st.text(max_size=60), st.floats(12, 200))
def test_any_words_can_be_printed_in_any_room(words, room):
    assert lettering.width_of(*lettering.fitted(words, 4, room)) <= 1.01 * room


def test_words_lose_their_accents_and_are_cut_short_only_when_they_must_be():
    assert lettering.fitted("Zoë's 8\N{MULTIPLICATION SIGN}8\n時計", 4, 100) == ("Zoe's 8x8 ??", 4)
    assert lettering.fitted("A title that goes on and on", 4, 25)[0].endswith("...")
