"""Both games, seen only through their LEDs and speaker, and worked only by their keys."""

import numpy as np
import pytest

from machines.frontend.launch import Launch
from scenes.tec1 import players
from tests.support import tap, watch

PACE_S = 0.3
# The cells that each key flips in the original, row by row.
ORIGINAL = {
    "6": "##. #.. ...", "A": "### .#. ...", "E": ".## ..# ...",
    "5": "#.. ##. #..", "9": ".#. ### .#.", "D": "..# .## ..#",
    "4": "... #.. ##.", "8": "... .#. ###", "C": "... ..# .##",
}  # fmt: skip


def started(program, seed=1):
    machine = Launch("tec1", program, {"seed": seed}).build()
    machine.run_for(1)
    return machine


def board_of(machine):
    return players.read_board(watch(machine, 0.04))


def play(machine, moves):
    try:
        seconds = next(moves)
        while machine.seconds < 120:
            seconds = moves.send(watch(machine, seconds))
    except StopIteration:
        return
    pytest.fail("the player never finished")


def celebrates(machine):
    """Whether the matrix flashes, to a tune, in the next two seconds."""
    glimpses = [watch(machine, 0.05) for _ in range(40)]
    light = [glimpse.duty("matrix").sum() for glimpse in glimpses]
    return min(light) < 0.5 * max(light) and sum(glimpse.speaker_edges for glimpse in glimpses) > 300


@pytest.mark.parametrize("key", ORIGINAL)
def test_each_key_flips_the_originals_cells_and_beeps(key):
    machine = started("magic-square")
    before = board_of(machine)
    machine.key_queue.press(key, machine.seconds)
    assert watch(machine, PACE_S).speaker_edges > 20
    assert board_of(machine) ^ before == int(ORIGINAL[key].translate(str.maketrans("#.", "10", " ")), 2)
    assert watch(machine, 0.04).text.strip() == "1"


def test_other_keys_are_no_move():
    machine = started("magic-square")
    before = board_of(machine)
    tap(machine, "0 1 2 3 7 B F + - AD")
    assert (board_of(machine), watch(machine, 0.04).text.strip(), celebrates(machine)) == (before, "0", False)


def test_all_512_boards_are_won_through_the_keypad():
    """The solved board is never dealt, so it is left by one key and won by the same key again."""
    machine = started("magic-square")
    rows = machine.processor.symbols["board"]
    for board in range(512):
        cells = np.array([board >> place & 1 for place in reversed(range(9))]).reshape(3, 3)
        machine.processor.memory[rows : rows + 3] = cells @ (0x03, 0x18, 0xC0)
        keys = players.solution(board) or ("9", "9")
        for key in keys[:-1]:
            tap(machine, key, PACE_S)
            assert board_of(machine) != players.MAGIC_SQUARE
        tap(machine, keys[-1], PACE_S)
        assert celebrates(machine), board
        machine.run_for(2)
        assert board_of(machine) == players.MAGIC_SQUARE
        assert watch(machine, 0.04).text.split()[-1] == str(len(keys))
        tap(machine, "GO", 1)


def test_deals_differ_from_game_to_game_and_from_seed_to_seed():
    machine = started("magic-square")
    deals = []
    for _ in range(200):
        tap(machine, "GO", 1)
        deals.append(board_of(machine))
    assert len(set(deals)) > 140  # 166 would be usual for a fair deal
    assert players.MAGIC_SQUARE not in deals
    assert len({board_of(started("magic-square", seed)) for seed in range(12)}) > 9


def hounds(machine):
    (place,) = np.argwhere(watch(machine, 0.04).duty("matrix") > players.LIT)
    return tuple(place)


@pytest.mark.parametrize("seed", range(20))
def test_the_fox_is_caught_from_the_clues_alone(seed):
    machine = started("hunt-the-fox", seed)
    play(machine, players.hunt_the_fox(machine, PACE_S))
    assert int(watch(machine, 0.04).text[-2:] or 0) <= 24
    assert celebrates(machine)


def test_the_hounds_move_by_their_keys_and_stop_at_the_edge():
    machine = started("hunt-the-fox")
    x, y = hounds(machine)
    for key, step in (("5", (1, 0)), ("-", (-1, 0)), ("2", (0, 1)), ("0", (0, -1))):
        machine = started("hunt-the-fox")
        tap(machine, key, PACE_S)
        assert hounds(machine) == tuple(np.clip(np.add((x, y), step), 0, 7))
    tap(machine, ["0"] * 8, PACE_S)
    assert hounds(machine) == (x, 0)
