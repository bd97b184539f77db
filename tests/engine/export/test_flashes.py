import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from engine.export.flashes import FlashChecker

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
SIZE = 48, 36  # whose field is 16 by 12


def film(colours=(BLACK, WHITE), hertz=5, fps=30, seconds=2, size=SIZE, boxes=None):
    """Yield frames in which the boxes, or else everything, go round the colours so many times a second."""
    for frame in range(round(seconds * fps)):
        picture = Image.new("RGB", size)
        for box in boxes or [(0, 0, *size)]:
            picture.paste(colours[int(frame * hertz * len(colours) / fps) % len(colours)], box)
        yield picture


def checked(frames, fps=30, size=SIZE, **options):
    checker = FlashChecker(size, fps, **options)
    for picture in frames:
        checker.add(picture)
    return checker


def greys(*codes):
    return [(code,) * 3 for code in codes]


@pytest.mark.parametrize("fps", [12, 25, 29.97, 30, 60, 240])
def test_three_flashes_a_second_pass_and_four_do_not(fps):
    assert not checked(film(hertz=2.9 if fps % 1 else 3, fps=fps), fps).warnings()
    assert checked(film(hertz=4, fps=fps), fps).warnings()


def test_a_film_of_few_frames_or_none_passes():
    assert not checked(film(hertz=0.05, fps=0.1, seconds=200), 0.1, loops=True).warnings()
    assert not checked([], loops=True).warnings()


@pytest.mark.parametrize(
    ("colours", "breaks"),
    [
        pytest.param(greys(0, 88), False, id="a step just under a tenth"),
        pytest.param(greys(0, 90), True, id="a step just over a tenth"),
        pytest.param(greys(232, 255), False, id="both states bright"),
        pytest.param(greys(230, 255), True, id="the darker state under 0.8"),
        pytest.param(greys(0, 60, 80, 95, 80, 60), True, id="a change that is spread over frames"),
        pytest.param([(150, 0, 0), (200, 0, 0)], True, id="red by the older rule alone"),
        pytest.param([(150, 0, 0), (160, 0, 0)], False, id="too little red"),
        pytest.param([(60, 0, 0), (0, 32, 32)], True, id="red by the newer rule alone"),
        pytest.param([(150, 90, 90), (60, 115, 115)], False, id="red that is not saturated"),
        pytest.param([(0, 0, 255), BLACK], False, id="blue"),
    ],
)
def test_which_changes_are_flashes(colours, breaks):
    assert bool(checked(film(colours)).warnings()) == breaks


def test_steps_the_same_way_are_one_change():
    assert not checked(film(greys(0, 100, 140, 170, 200), hertz=2)).warnings()


def test_noise_neither_makes_flashes_nor_hides_them():
    random = np.random.default_rng(1)

    def noisy(frames):
        for picture in frames:
            yield Image.fromarray(np.asarray(picture) + random.integers(0, 8, (*SIZE[::-1], 3), np.uint8))

    assert not checked(noisy(film(greys(60, 180), hertz=2))).warnings()
    assert checked(noisy(film(greys(60, 180)))).warnings()


@pytest.mark.parametrize(
    ("boxes", "breaks"),
    [
        ([(13, 9, 21, 15)], False),
        ([(13, 9, 20, 16)], True),
        ([(41, 29, 48, 36)], True),
        ([(0, 0, 5, 5), (11, 7, 16, 12)], True),
        ([(0, 0, 5, 5), (12, 7, 17, 12)], False),
    ],
)
def test_more_than_a_quarter_of_any_one_field_must_flash(boxes, breaks):
    assert bool(checked(film(boxes=boxes)).warnings()) == breaks


@pytest.mark.parametrize("size", [(640, 360), (360, 640), (501, 499), (8192, 16), (16, 8192), (16, 16)])
def test_a_picture_of_any_shape_is_judged_by_a_third_of_each_side(size):
    for height_share, breaks in (0.05, False), (0.125, True):
        strip = (0, 0, size[0], round(size[1] * height_share))
        assert bool(checked(film(size=size, boxes=[strip], seconds=1), size=size).warnings()) == breaks


def test_the_warning_says_when():
    frames = [*film(hertz=0, seconds=3), *film(), *film(hertz=0, seconds=4), *film()]
    (warning,) = checked(frames).warnings()
    assert "at 2.7-5.4 s, 8.7-11.0 s." in warning


def test_a_short_film_can_break_the_rule_by_looping():
    assert not checked(film(seconds=0.2)).warnings()
    assert "as it loops" in checked(film(seconds=0.2), loops=True).warnings()[0]
    assert not checked(film(hertz=2, seconds=0.5), loops=True).warnings()


@pytest.mark.parametrize(
    ("arguments", "warns"), [("--out a.gif", True), ("--out a.gif --calm", False), ("--out a.png", False)]
)
def test_render_warns_of_a_film_that_flashes_and_still_writes_it(renderer, tmp_path, arguments, warns):
    command = f"-m main render theta bitmap --set rpm=300 --size 64x36 --seconds 1.2 {arguments}"
    done = subprocess.run([sys.executable, *command.split()], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert ("three-flashes rule at 0.0-1.2 s" in done.stderr, "warning" in done.stderr) == (warns, warns)
    assert len(list(tmp_path.iterdir())) == 1


def test_the_gif_in_the_docs_passes():
    with Image.open(Path(__file__).parents[3] / "docs/pictures/tour.gif") as gif:
        checker = checked(ImageSequence.Iterator(gif), 1000 / gif.info["duration"], gif.size, loops=True)
    assert not checker.warnings()


def test_memory_does_not_grow_with_the_film():
    checker = checked(film(seconds=3), loops=True)
    tracemalloc.start()
    try:
        for picture in film(seconds=10):
            checker.add(picture)
        assert tracemalloc.get_traced_memory()[0] < 200_000
    finally:
        tracemalloc.stop()
