"""The Pennys, given records through the bus and judged by Heather's samples."""

import csv
import random

import numpy as np
import pytest

from machines.omni import penny
from machines.omni.board import PERCEPTS, OmniState
from machines.omni.heather import ROMS
from machines.omni.machine import Omni
from machines.omni.penny import LISTS, PIXELS, SKIP

GREYS = (8, 16, 24)
DATA = 1000
SOLID = [0xFFFF] * 2


class Chips:
    def __init__(self):
        self.machine, self.free = Omni({}), 0x400
        self.art(SOLID * 255)

    def write(self, address, words):
        self.machine.script.write(address, (np.array(words) & 0xFFFF).astype(np.uint16))

    def art(self, words, data=DATA):
        self.write(PIXELS + data - 3, [*(lum << 9 for lum in GREYS), *words])

    def put(self, words):
        self.write(LISTS + self.free, words)
        self.free += 8
        return self.free - 8

    def position(self, column, line, z=0):
        return self.put([line & 0x3FF, z & 0x1FF, column - 360 & 0x3FF])

    def record(self, disp, lines=1, x=0, y=0, z=0, yaw=0, pitch=0, link=0, data=DATA):
        first = abs(yaw) << 12 | (yaw < 0) << 11 | y & 0x1FF
        fifth = (pitch < 0) << 15 | abs(pitch) << 9 | x & 0x1FF
        return self.put([first, disp, lines << 8 | z & 0xFF, data, fifth, link])

    def show(self, *links):
        """The next whole picture, in steps above black."""
        self.write(LISTS, links)
        self.machine.run_for(0.11)
        return self.machine.signal.astype(int) - ROMS["formula"].black


@pytest.fixture
def chips():
    return Chips()


def extent(picture):
    lines, columns = np.nonzero(picture)
    return columns.min(), lines.min(), columns.max() + 1, lines.max() + 1


def test_the_yaws_are_the_printed_ones(shared):
    rows = list(csv.DictReader((shared / "cases/omni/yaw.csv").read_text().splitlines()))
    assert [tuple(int(row[f"fact{n}"]) for n in range(1, 5)) for row in rows[1:]] == penny.FACTS
    assert [penny.yaw_depths(161)[int(row["yaw"]), 2 * int(row["dx"])] for row in rows] == [
        2 * int(row["dz"]) for row in rows
    ]


def test_facts_are_used_in_turn():
    assert penny.YAW_DEPTHS[4, :11].tolist() == [0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4]
    assert penny.YAW_DEPTHS[12, :6].tolist() == [0, 2, 6, 8, 10, 12]


@pytest.mark.parametrize(("disp", "states"), [(0x410, 20), (0x500, 28)])
def test_the_worked_example_of_a_fetch(disp, states):
    """LC 100, YPOS 90, YOFF 4, HGT 20 and DATA 1000. Its three colours then take 8 states more."""
    board = OmniState.zeroed()
    chip, percept = board.vivian, board.percepts[0]
    chip.map[:] = np.arange(1024)
    chip.words[LISTS + 0x400 :][:6] = [4, disp, 20 << 8 | 0xF0, 1000, 3, 0x8123]
    chip.words[LISTS + disp :][:3] = [90, 9, 10]
    chip.state, percept.link = 2, 0x400
    with np.errstate(all="ignore"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(penny, "read", lambda vivian, address, read=penny.read: int(read(vivian, int(address))))
        penny.fetch_parameters(chip, percept, 100)
    assert (percept.lines_to_wait, percept.lines_left, percept.pointer, percept.link) == (0, 14, 1012, 0x8123)
    assert (percept.x, percept.z, chip.now) == (501, 0, states + 8)


def test_pixels_are_two_bits_each_with_the_high_ones_first(chips):
    chips.art([0b0001101100000000, 0b0000000000000010], 4000)
    picture = chips.show(chips.record(chips.position(100, 50), data=4000))
    assert picture[50, 100:116].tolist() == [0, *GREYS, *[0] * 11, GREYS[1]]
    assert np.count_nonzero(picture) == 4


@pytest.mark.parametrize(
    ("column", "line", "x", "y", "wanted"),
    [
        (100, 50, -20, 7, (80, 57, 96, 67)),
        (-4, -3, 0, 0, (0, 0, 12, 7)),
        (640, 480, 0, 0, (640, 480, 648, 488)),
        (-150, -200, 255, 255, (105, 55, 121, 65)),
    ],
)
def test_offsets_and_clipping(chips, column, line, x, y, wanted):
    assert extent(chips.show(chips.record(chips.position(column, line), 10, x, y))) == wanted


def test_clipping_at_the_top_skips_the_lost_lines_data(chips):
    chips.art([0x4000, 0, 0x8000, 0, 0xC000, 0], 4000)
    assert chips.show(chips.record(chips.position(0, -1), 3, data=4000))[:3, 0].tolist() == [16, 24, 0]


def test_a_list_reuses_its_percept_and_a_skip_bit_hides_the_next_record(chips):
    disp = chips.position(0, 0)
    third = chips.record(disp, 2, y=20)
    second = chips.record(disp, 2, y=2, link=third)
    for skip, lines in ((0, [0, 1, 2, 3, 20, 21]), (SKIP, [0, 1, 20, 21])):
        assert np.flatnonzero(chips.show(chips.record(disp, 2, link=second | skip))[:, 0]).tolist() == lines


def test_records_that_share_a_position_move_together(chips):
    disp = chips.position(100, 100)
    links = [chips.record(disp, 4, x) for x in (0, 16, 32)]
    assert extent(chips.show(*links)) == (100, 100, 148, 104)
    chips.write(LISTS + disp, [200])
    assert extent(chips.show(*links)) == (100, 200, 148, 204)


def test_tilted_sprites_pass_through_one_another(chips):
    chips.art([0x5555] * 32, 4000)
    disp = chips.position(0, 0)
    picture = chips.show(chips.record(disp, 16, yaw=8), *[0] * 70, chips.record(disp, 16, pitch=1, data=4000))
    assert (picture[:16, :16] == np.where(np.tri(16), GREYS[2], GREYS[0])).all()


def test_depth_dims_and_beyond_255_hides(chips):
    picture = chips.show(chips.record(chips.position(0, 0, -9), 19, z=0, pitch=16))
    assert picture[:17, 0].tolist() == [int(24 ** (1 - lumi / 16) + 0.49) for lumi in range(16)] + [0]
    falling = chips.show(chips.record(chips.position(0, 0, 40), yaw=-15))
    assert falling[0, :4].tolist() == [16, 20, 24, 24]


def test_the_dram_has_time_for_75_strips_a_line(chips):
    for number in range(PERCEPTS):
        chips.art(SOLID * 4, 2000 + 128 * number)
    links = [chips.record(chips.position(6 * n, 100), 4, data=2000 + 128 * n) for n in range(PERCEPTS)]
    assert extent(chips.show(*links)) == (0, 100, 6 * 74 + 16, 104)
    assert chips.machine.counters()["lost_strips"] > 0


def test_a_list_that_goes_round_in_a_circle_does_not_hang(chips):
    circle = chips.record(chips.position(0, 0), 0, link=chips.free)
    assert extent(chips.show(chips.record(chips.position(50, 0), 3), circle)) == (50, 0, 66, 3)


@pytest.mark.parametrize("seed", range(4))
def test_random_memory_gives_only_the_dacs_codes(seed):
    machine = Omni({})
    machine.script.write(LISTS, np.frombuffer(random.Random(seed).randbytes(4 * 0x8000), np.uint16).copy())
    machine.run_for(0.15)
    assert machine.counters()["strips"] > 1000
    assert set(np.unique(machine.signal)) <= {0, *range(5, 40)}
