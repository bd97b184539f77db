"""What the window tells a player, held against what the games then do."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.show.guide import Emphasis
from machines.errors import InputError
from machines.frontend import snapshot
from machines.frontend.cards import SUFFIX, find_card
from machines.frontend.launch import Launch
from machines.registry import MACHINES
from scenes.tec1 import players
from scenes.tec1.guides import MAGIC_KEYS
from tests.support import tap, watch

CARD = (MACHINES["tec1"].firmware / f"magic-square{SUFFIX}").read_text()


def opened(renderer, launch):
    scene = renderer.open(launch)
    scene.size = (1280, 720)
    scene.skip(0.5)
    return scene


def guidance(scene, pointer=None):
    scene.guide.follow()
    return scene.guide.guidance(pointer)


def middle(corners):
    return tuple(np.mean(corners, axis=0))


def board(scene):
    return players.read_board(watch(scene.machine, 0.04))


def test_pointing_at_a_cell_or_its_key_outlines_just_the_cells_that_it_flips(renderer):
    scene = opened(renderer, Launch("tec1", "magic-square", {"seed": 3}))
    for key in MAGIC_KEYS:
        outlined = set()
        for pointer in (scene.pad_targets()[key], middle(scene.key_corners(key))):
            cells = [mark.emphasis is Emphasis.POINTED for mark in guidance(scene, pointer).marks if mark.label]
            outlined.add(int("".join("01"[cell] for cell in cells), 2))
        before = board(scene)
        tap(scene.machine, [key], 0.3)
        assert outlined == {before ^ board(scene)}


@pytest.mark.parametrize(
    ("wasted", "words"), [("", "3 moves, the fewest"), ("9 9", "5 moves. The fewest possible was 3")]
)
def test_hints_win_the_game_and_the_win_is_measured_against_the_deal(renderer, wasted, words):
    scene = opened(renderer, Launch("tec1", "magic-square", {"seed": 3}))
    tap(scene.machine, wasted, 0.3)
    for _ in range(3):
        assert not guidance(scene).banner
        scene.guide.ask_for_hint()
        hinted = {scene.key_at(middle(m.corners)) for m in guidance(scene).marks if m.emphasis is Emphasis.HINTED}
        assert len(hinted) == 1
        tap(scene.machine, hinted, 0.3)
    assert (words in guidance(scene).banner.detail, watch(scene.machine, 0.04).text[:3]) == (True, "yE5")
    tap(scene.machine, "GO", 0.6)  # which cuts the tune short
    assert guidance(scene).status == "0 moves"


def test_a_click_steps_the_hounds_that_way_and_the_edge_gives_its_own_answer(renderer):
    scene = opened(renderer, Launch("tec1", "hunt-the-fox", {"seed": 1}))
    guidance(scene)
    guide = scene.guide
    while guide.read("hounds"):
        tap(scene.machine, [scene.key_at(scene.view.share_of(scene.lens(0, 7 - guide.read("hounds", 1))))], 0.4)
        assert guidance(scene).status.split(":")[0].upper() == watch(scene.machine, 0.04).text[:4].upper().strip()
    tap(scene.machine, "-", 0.4)
    assert (guidance(scene).status, watch(scene.machine, 0.04).text[:4]) == ("That is the edge", "EDGE")
    fox = scene.view.share_of(scene.lens(guide.read("fox"), 7 - guide.read("fox", 1)))
    while key := scene.key_at(fox):
        tap(scene.machine, [key], 0.4)
    assert guidance(scene).banner.won


def test_moles_waits_for_the_player_takes_clicks_and_shows_the_lives(renderer):
    scene = opened(renderer, Launch("kim", "moles"))
    scene.skip(20)
    assert guidance(scene).banner.button == "Start"
    tap(scene.machine, "GO")
    assert guidance(scene).status == "3 lives, 0 hits"
    while (digits := watch(scene.machine, 0.02).duty("digits"))[:, 6].max() < 0.01:  # a mole has the middle segment
        pass
    holes = [mark for mark in guidance(scene).marks if mark.label]
    assert [mark.label for mark in holes] == list("123456")
    tap(scene.machine, [scene.key_at(middle(holes[digits[:, 6].argmax()].corners))])
    assert guidance(scene).status == "3 lives, 1 hit"
    scene.skip(15)
    assert guidance(scene).banner[:2] == ("Game over", "You hit 1 mole.")


@pytest.mark.parametrize(("launch", "key"), [(Launch("tec1", "magic-square"), "RESET"), (Launch("kim", "moles"), "RS")])
def test_a_game_that_is_reset_says_so(renderer, launch, key):
    scene = opened(renderer, launch)
    tap(scene.machine, key)
    banners = [guidance(scene).banner for _ in range(4)]
    assert [bool(banner and banner.restarts) for banner in banners] == [False, False, False, True]


def test_a_snapshot_is_guided_unless_it_holds_another_version_of_the_game(renderer, tmp_path):
    machine = opened(renderer, Launch("tec1", "magic-square")).machine
    snapshot.save(machine, tmp_path / "same")
    machine.processor.memory[0x820] ^= 1
    snapshot.save(machine, tmp_path / "other")
    same, other = (guidance(renderer.open(Launch("tec1", resume=tmp_path / name))) for name in ("same", "other"))
    assert (same.status, other.status, len(other.marks)) == ("0 moves", "", 9)


@pytest.mark.parametrize("kind", MACHINES.values(), ids=MACHINES)
def test_every_bundled_card_belongs_to_a_program(kind):
    found = [program for program in (None, *kind.programs) if find_card(kind, program)]
    assert len(found) == len(list(kind.firmware.glob(f"*{SUFFIX}")))


def test_a_program_of_ones_own_can_have_a_card_and_a_faulty_one_is_explained(renderer, tmp_path):
    (tmp_path / "mine.asm").write_text(" halt")
    (tmp_path / "mine.card.toml").write_text('goal = "Wait."\nkeys = "go"\nhost_keys = { up = "1" }')
    scene = opened(renderer, Launch("tec1", str(tmp_path / "mine.asm")))
    assert (scene.card.goal, scene.host_keys["up"], len(guidance(scene).marks)) == ("Wait.", "1", 1)
    (tmp_path / "mine.card.toml").write_text('goal = "Wait."\nkeys = "Q"')
    scene.forget_program()
    assert scene.card is None
    assert "mine.card.toml, line 2: keys: the TEC-1 has no key 'Q'" in scene.machine.notes[-1]


@given(st.integers(0, len(CARD)), st.integers(0, 9), st.sampled_from(["", "1", "#", '"', "[]", "{}", "nan", " ", "\n"]))
def test_a_damaged_card_is_read_or_refused(tmp_path_factory, at, length, insert):
    path = tmp_path_factory.getbasetemp() / f"damaged{SUFFIX}"
    path.write_text(CARD[:at] + insert + CARD[at + length :])
    try:
        card = find_card(MACHINES["tec1"], str(path.with_name("damaged.asm")))
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert set(card.keys) <= set(MACHINES["tec1"].keys) and len(set(map(len, card.target))) <= 1
