"""TOML scenes, from the file to the signal."""

import zlib
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from machines.errors import InputError
from machines.frontend.launch import Launch
from machines.omni import colours, sight
from machines.omni.machine import Omni
from tests.support import EFFORT, probe

BLOCK = """
[sprites.block]
size = [40, 20]
shapes = [{ rectangle = [0, 0, 40, 20], colour = "#fff" }]
[[objects]]
sprite = "block"
"""


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")

    def build(text):
        (folder / "a.toml").write_text(text)
        return Launch("omni", str(folder / "a.toml")).build()

    build.folder = folder
    return build


def seen(machine, seconds=0.11):
    machine.run_for(seconds)
    return machine.signal.astype(int) - machine.signal_rom.black


def box_of(picture):
    lines, columns = np.nonzero(picture)
    return columns.min(), lines.min(), np.ptp(columns) + 1, np.ptp(lines) + 1


def test_a_png_of_many_strips_and_colours_arrives_pixel_for_pixel(opened):
    levels = np.random.default_rng(1).choice([0, 4, 8, 12, 16, 20, 24], (300, 150))
    rgba = np.dstack([(levels * 255 / 24).round()] * 3 + [(levels > 0) * 255]).astype(np.uint8)
    Image.fromarray(rgba).save(opened.folder / "noise.png")
    picture = seen(
        opened('sprites.a = { png = "noise.png", anchor = [0, 0] }\nobjects = [{ sprite = "a", x = -300, y = -200 }]')
    )
    assert (picture[44:344, 24:174] == levels).all()
    assert np.count_nonzero(picture) == np.count_nonzero(levels)


def test_inline_pixels_become_the_nearest_legal_colour(opened):
    picture = seen(
        opened('sprites.a = { pixels = "r.", colours = { r = "#f00" }, scale = 8 }\nobjects = [{ sprite = "a" }]')
    )
    y_plus_u, y_less_v, y_less_u, y_plus_v = picture[244, 316:320]
    rgb = colours.TO_RGB @ [y_plus_u + y_less_u, y_plus_u - y_less_u, y_plus_v - y_less_v] / 48
    assert rgb == pytest.approx([1, 0, 0], abs=0.12)
    assert box_of(picture) == (316, 240, 8, 8)


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("", (304, 234, 40, 20)),
        ("x = -330\ny = 240", (0, 474, 14, 14)),
        ("copies = 3\nx = { at = 10, step = 100 }", (314, 234, 240, 20)),
        ("y = { speed = 100 }", (304, 334, 40, 20)),
        ("x = { speed = 100, wrap = [-10, 60] }", (334, 234, 40, 20)),
        ("y = { swing = 50, period = 4 }", (304, 284, 40, 20)),
        ("z = 236\nyaw = 8", (304, 234, 40, 20)),
        ("z = 246\nyaw = 8", (304, 234, 30, 20)),
        ("z = 252\npitch = 1", (304, 234, 40, 14)),
    ],
)
def test_where_an_object_is_after_a_second(opened, lines, wanted):
    assert box_of(seen(opened(BLOCK + lines), 1.04)) == wanted


def test_perspective_shrinks_and_draws_in(opened):
    assert box_of(seen(opened(f"perspective = 50\n{BLOCK}x = 200\nz = 50"))) == (414, 239, 20, 10)


def test_the_arrows_steer_and_two_can_be_held(opened):
    machine = opened(BLOCK + "x = { left_right = 100 }\ny = { up_down = 50 }")
    machine.key_queue.press("LEFT", 0, 1)
    machine.key_queue.press("DOWN", 0, 1)
    assert box_of(seen(machine, 1.2)) == (204, 284, 40, 20)


def test_the_output_rom_is_switched_live(opened):
    machine = opened(BLOCK + "z = 130")
    levels = []
    for rom in ("formula", "table"):
        machine.settings["output_rom"] = rom
        levels.append(seen(machine)[244, 324])
    assert levels == [5, -1]


def test_too_much_on_a_line_is_lost_and_counted(opened):
    stats = probe(opened(BLOCK + "copies = 40\nx = { step = 1 }"), 0.1, 0.1)["stats"]
    assert stats["left_out"] == 24 * stats["frames"] > 0


@pytest.mark.parametrize("name", Omni.programs)
def test_bundled_scenes_fit_the_dram_and_stay_legal(name):
    machine = Launch("omni", name).build()
    machine.key_queue.press("RIGHT", 3, 1)
    machine.key_queue.press("UP", 5, 1)
    stats = probe(machine, 0.2, 10)["stats"]
    assert (stats["lost_strips"], stats["left_out"]) == (0, 0)
    assert -21 < stats["lowest_ire"] < 50 < stats["highest_ire"] < 121


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = [", r"this is not TOML: .*at end of document"),
        ("\n\nx = = 1", r"line 3"),
        ("", "objects: there are none"),
        (BLOCK + "yow = 1", r"objects\[1\].yow: there is no such key; did you mean 'yaw'"),
        (BLOCK + "yaw = 16", r"objects\[1\].yaw: it should be a number from -15 to 15"),
        (BLOCK + "x = { period = 0 }", r"objects\[1\].x.period: it should be a number from 0.01"),
        (BLOCK + "x = { wrap = [1, 1] }", r"objects\[1\].x.wrap: "),
        (BLOCK + "[[objects]]\nsprite = 'blob'", r"objects\[2\].sprite: there is no sprite 'blob'; there are block"),
        (BLOCK.replace("#fff", "white"), r"sprites.block.shapes\[1\].colour: it should be a colour"),
        ("sprites.a = { pixels = 'xx x', colours = { x = '#fff' } }", "sprites.a.pixels: row 2 has 1 pixels"),
        ("sprites.a = { pixels = 'q' }", "sprites.a.pixels: row 1 has a 'q'"),
        ("sprites.a = { png = 'none.png' }", "sprites.a.png: .*none.png: cannot read it"),
        ("sprites.a = { png = 'a.toml' }", "sprites.a.png: .* is not a whole PNG"),
        ("sprites.a = { text = 'A', scale = 200 }", "sprites.a: it comes to 1000x1000"),
        ("background = { 500 = '#000' }" + BLOCK, "background.500: its keys should be lines"),
    ],
)
def test_a_mistake_names_its_key(opened, text, message):
    with pytest.raises(InputError, match=message):
        opened(text)


VALUES = [
    "0",
    "-1",
    "1e9",
    "nan",
    "true",
    "'#fff'",
    "'block'",
    "[]",
    "[1, 2]",
    "['block']",
    "{}",
    "{ at = 1e5 }",
    "[{}]",
    "0.001",
]
KEYS = [
    "x",
    "z",
    "yaw",
    "frame",
    "copies",
    "flat",
    "scale",
    "anchor",
    "text",
    "background",
    "centre",
    "perspective",
    "colours",
]


@given(st.lists(st.tuples(st.integers(0, 6), st.sampled_from(KEYS), st.sampled_from(VALUES)), min_size=1, max_size=2))
def test_any_values_run_or_are_refused(opened, edits):
    lines = BLOCK.split("\n")
    for place, key, value in edits:
        lines.insert(place, f"{key} = {value}")
    try:
        assert seen(opened("\n".join(lines)), 0.04).shape == (488, 648)
    except InputError as error:
        assert str(error).startswith((f"{opened.folder / 'a.toml'}, line ", f"{opened.folder / 'a.toml'}: "))


def many(sprite, count=400):
    sprites = [f"sprites.s{number} = {{ {sprite.replace('NUMBER', str(number + 1))} }}" for number in range(count)]
    return "\n".join(sprites) + "".join(f"\n[[objects]]\nsprite = 's{number}'" for number in range(count))


def test_a_scene_beyond_a_limit_is_told_which(opened):
    noise = np.random.default_rng(1).integers(0, 256, (512, 512, 3), np.uint8)
    Image.fromarray(noise).save(opened.folder / "noise.png", compress_level=0)
    for text, message in (
        ("perspective = 8\n" + many("text = 'A', scale = 100"), "more than 400,000,000 pixels to draw"),
        (many("png = 'noise.png', most_colours = NUMBER", 30), "more than 5,000,000 colours"),
        (many("png = 'noise.png', most_colours = 99", 1), "more than the 262,144 words"),
    ):
        with pytest.raises(InputError, match=f"a.toml: sprites: .*{message}"):
            opened(text)


def test_strips_that_repeat_take_no_memory_but_are_counted(opened):
    stripes = np.zeros((480, 512, 4), np.uint8)
    stripes[::8] = 255
    Image.fromarray(stripes).save(opened.folder / "stripes.png")
    with pytest.raises(InputError, match="more than 200,000 strips"):
        opened(many("png = 'stripes.png'", 110))


@pytest.mark.parametrize("side", [513, 10_000, 2_000_000_000])
def test_a_huge_png_is_told_its_size(opened, side):
    Image.new("1", (1, 1)).save(opened.folder / "huge.png")
    data = (opened.folder / "huge.png").read_bytes()
    header = b"IHDR" + side.to_bytes(4) * 2 + data[24:29]
    (opened.folder / "huge.png").write_bytes(data[:12] + header + zlib.crc32(header).to_bytes(4) + data[33:])
    with pytest.raises(InputError, match=f"huge.png is {side}x{side}; the most is 512 a side"):
        opened("sprites.a.png = 'huge.png'")


@settings(max_examples=25 * EFFORT)
@given(st.integers(0, 2**32))
def test_leaving_out_what_cannot_be_seen_changes_no_picture(opened, seed):
    chance = np.random.default_rng(seed)
    Image.fromarray(chance.integers(0, 256, (9, 9, 4), np.uint8)).save(opened.folder / "blocks.png")
    x, y = chance.choice([-1, 1], 2) * (324, 244) + chance.integers(-40, 40, 2)
    text = f"""
        perspective = {chance.choice([300, 5000])}
        sprites.a = {{ png = "blocks.png", scale = {chance.uniform(0.5, 12)}, anchor = {chance.random(2).tolist()} }}
        [[objects]]
        sprite = "a"
        x = {{ at = {x}, swing = {chance.choice([0, 30])}, period = 0.13 }}
        y = {{ at = {y}, speed = {chance.choice([0, -200, 200])} }}
        z = {{ at = {chance.integers(40)}, swing = {chance.choice([0, 30])}, period = 0.17 }}
        yaw = {chance.choice([0, 3])}
    """
    trimmed = seen(opened(text))
    with mock.patch.object(sight, "mark_what_can_be_seen", sight.mark_what_is_stored):
        assert (seen(opened(text)) == trimmed).all()
