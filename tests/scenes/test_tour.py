import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.export.flashes import FlashChecker
from engine.render.gpu import photograph
from engine.render.targets import Target
from engine.show.playlist import read_playlist
from engine.show.renderer import Renderer
from engine.show.tour import Tour
from engine.ui import panels
from engine.ui.toolkit import Ui
from machines.errors import InputError
from machines.frontend.launch import Launch
from scenes.registry import SCENES, SHORT_TOUR, TOUR
from tests.headless import Headless
from tests.support import picture, same_state


def test_the_tour_takes_three_minutes_wins_its_games_and_begins_again_as_it_was(renderer):
    tour, shown, seconds = Tour(read_playlist(TOUR, SCENES), renderer.open), {}, 0
    while not tour.laps:
        machine, caption = tour.scene.machine, tour.caption
        assert len(caption) < 90
        if caption.startswith("The square looks steady"):
            shown["square"] = machine.processor.memory[machine.processor.symbols["board"] :][:3].tolist()
        if caption.startswith("Caught"):
            hounds = machine.processor.memory[machine.processor.symbols["hounds"] :]
            shown.setdefault("fox", hounds[:2].tolist() == hounds[2:4].tolist())
        shown["last"] = machine.program
        machine.check()
        tour.scene.look_away()
        tour.run(100)
        seconds += 0.1
    assert shown == {"square": [0xDB, 0xC3, 0xDB], "fox": True, "last": "cube-8x8x8"}
    assert 160 < seconds < 200
    tour.go(0)
    assert same_state(tour.scene.machine, tour.scene.launch.build())
    assert tour.scene.speed == 1


@pytest.mark.parametrize("path", [TOUR, SHORT_TOUR], ids=["tour", "short"])
@pytest.mark.thorough
def test_the_tours_keep_to_the_three_flashes_rule(renderer, path):
    size, frame_ticks = (48, 27), 90  # few frames, for speed; they can still show five flashes a second
    tour, screen = Tour(read_playlist(path, SCENES), renderer.open, size=size), Target(renderer.gpu, size)
    tour.moves_in_3d = False  # which is far quicker to draw
    checker = FlashChecker(size, 1000 / frame_ticks)
    while not tour.laps:
        tour.run(frame_ticks)
        tour.watch()
        renderer.draw_tour(tour, screen.canvas)
        checker.add(photograph(screen.canvas))
    assert checker.warnings() == []


def test_a_visitor_gets_the_dials_that_they_can_see_as_they_stand_and_the_rest_as_the_stop_began(renderer, tmp_path):
    step = "{ set = { rpm = 300, column_storage_ns = 0, speed = 0.1 }, wait = 9 }"
    (tmp_path / "a.toml").write_text(f'[[stop]]\nmachine = "theta"\nset = {{ supply_v = 5 }}\nsteps = [{step}]')
    tour = Tour(read_playlist(tmp_path / "a.toml", SCENES), renderer.open)
    tour.give_machine_away()
    assert tour.scene.machine.settings.chosen == {"rpm": 300, "supply_v": 5}


def test_one_stop_fades_into_the_next_and_the_camera_closes_in(renderer, tmp_path):
    first = '[[stop]]\nmachine = "tec1"\nprogram = "all-on"\nsteps = [{ wait = 1 }, { look = "matrix", wait = 1 }]\n'
    (tmp_path / "a.toml").write_text(first + '[[stop]]\nmachine = "kim"')
    tour, screen = Tour(read_playlist(tmp_path / "a.toml", SCENES), renderer.open), Target(renderer.gpu, (320, 180))
    red = []
    for ticks in (1000, 500, 490, 20, 440, 500):
        tour.run(ticks)
        tour.watch()
        renderer.draw_tour(tour, screen.canvas)
        red.append(np.asarray(photograph(screen.canvas))[..., 0].mean())
    assert red[0] < red[1] < red[2] == pytest.approx(red[3], rel=0.03)
    assert red[4] == pytest.approx((red[3] + red[5]) / 2, rel=0.1)
    assert red[5] < red[3] / 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", ": stop: a tour needs at least one"),
        ('[[stop]]\nmachine = "pet"', r"stop\[1\].machine: it should be one of"),
        ('[[stop]]\nmachine = "kim"\nprogram = "no.asm"', r"stop\[1\].program: .*no.asm: cannot read it"),
        ('[[stop]]\nmachine = "kim"\nsteps = [{ wiat = 1 }]', r"steps\[1\].wiat: .* did you mean 'wait'"),
        ('[[stop]]\nmachine = "kim"\nsteps = [{ turn = { speed = 0 } }]', "turn: speed must be a number from"),
        (
            '[[stop]]\nmachine = "kim"\nsteps = [{}, { press = "1 Q" }]',
            r"steps\[2\].press: the Micro-KIM has no key 'Q'",
        ),
        ('[[stop]]\nmachine = "tec1"\nsteps = [{ solve = 1 }]', "only these programs can be solved"),
        ("[[stop]\n", "line 1: this is not TOML"),
    ],
)
def test_a_faulty_playlist_is_explained(tmp_path, text, cause):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(InputError, match=f"a.toml.*{cause}"):
        read_playlist(tmp_path / "a.toml", SCENES)


@given(st.integers(0, 400), st.integers(0, 9), st.sampled_from(["", "1", "-", '"', "[]", "{}", "nan", "true", "\n"]))
def test_a_damaged_playlist_is_read_or_refused(tmp_path_factory, at, length, insert):
    path, text = tmp_path_factory.getbasetemp() / "damaged.toml", SHORT_TOUR.read_text()
    path.write_text(text[:at] + insert + text[at + length :])
    try:
        assert read_playlist(path, SCENES).stops
    except InputError as error:
        assert str(error).startswith(str(path))


BLINKER = " ld a,255\n out (4),a\nagain: out (3),a\n cpl\n ld c,30\nwait: djnz $\n dec c\n jr nz,wait\n jr again"


@pytest.mark.parametrize(
    ("machine", "program", "settings"),
    [
        ("tec1", "blinker.asm", {"brightness": 0.1}),
        ("theta", "bitmap", {"rpm": 300}),
        ("kim", "text", {"observer": "camera", "shutter_ms": 0.3}),
        ("omni", "colour-chart", {"speed": 0.2}),
    ],
)
def test_calm_takes_the_flashing_out(renderer, tmp_path, monkeypatch, machine, program, settings):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "blinker.asm").write_text(BLINKER)
    swings = []
    for calm in (False, True):
        own = Renderer(renderer.gpu, renderer.scenes)
        own.calm = calm
        scene, frames = own.open(Launch(machine, program, settings)), []
        for frame in range(100):
            scene.run(33)
            scene.watch() if frame < 90 else frames.append(
                picture(own, scene).reshape(9, 20, 16, 20, 3).mean(axis=(1, 3, 4))
            )
        swings.append(np.ptp(frames, axis=0).max())
    assert swings[1] < min(swings[0] / 6, 0.03)


def test_a_letter_that_the_font_lacks_is_warned_of(tmp_path):
    (tmp_path / "a.toml").write_text(
        '[[stop]]\nmachine = "kim"\nsteps = [{ say = "Größe Ж" }, { say = "光 é" }]', "utf-8"
    )
    (note,) = read_playlist(tmp_path / "a.toml", SCENES).notes
    assert "a.toml, line 3: stop[1].steps[2].say: the font cannot draw 光;" in note
    assert not read_playlist(TOUR, SCENES).notes


@pytest.mark.parametrize("size", [(640, 360), (360, 640)])
def test_a_long_caption_wraps_at_its_full_size_and_loses_no_word(renderer, size):
    ui, words = Ui(renderer.gpu), "All of this is said at some length. " * 8 + "x" * 90
    with ui.frame(Target(renderer.gpu, size).canvas):
        lines = panels.wrap(ui, words, panels.CAPTION_SIZE, 600)
        assert 500 < max(ui.measure(line, panels.CAPTION_SIZE)[0] for line in lines) <= 600
    assert "".join(lines).replace(" ", "") == words.replace(" ", "")


def test_the_tour_waits_for_a_stop_in_place_of_passing_it_over(renderer, tmp_path):
    stops = [
        f'[[stop]]\nmachine = "{name}"\nsteps = [{{ say = "{name}", wait = 1 }}]\n' for name in ("tec1", "kim", "tec1")
    ]
    (tmp_path / "a.toml").write_text("".join(stops))
    window, compiled = Headless(renderer.gpu, playlist=tmp_path / "a.toml"), {"tec1"}
    window.services.warmup.ready = compiled.__contains__
    tour = window.start_tour()
    window.wait(4)
    window.tap("right")
    assert (tour.index, tour.laps) == (0, 0)
    assert tour.scene.machine.seconds > 3.9
    assert window.window.title.endswith("waiting")
    assert window.app.mode.waiting_words.startswith("Next comes the Micro-KIM, which is still being compiled")
    compiled.add("kim")
    while tour.index == 0:
        window.frame()
    assert (tour.index, tour.caption, window.app.mode.waiting_words) == (1, "kim", "")
    assert not window.services.renderer.busy
