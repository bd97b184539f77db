import numpy as np
import pytest

from machines.frontend.launch import Launch
from machines.omni import vivian
from machines.omni.vivian import BLOCK_WORDS, CONF, COPY, MAP, NORM, TIME
from tests.support import probe


class Chip:
    def __init__(self):
        self.state = vivian.Vivian.zeroed()
        vivian.reset(self.state)

    def write(self, block, offset, *words):
        vivian.write_words(self.state, block * BLOCK_WORDS + offset, np.array(words, np.uint16))

    def in_mode(self, mode, block, word, offset=0):
        self.write(0, 77, mode)
        self.write(block, offset, word)
        self.write(0, 0, NORM)

    def read(self, block, offset):
        return vivian.read(self.state, block * BLOCK_WORDS + offset)


@pytest.fixture
def chip():
    return Chip()


def test_all_24_bits_address_memory_but_block_0_only_takes_the_mode(chip):
    chip.write(1023, 0x3FFF, 7)
    chip.write(0, 5, 99)  # not a mode, and so as NORM
    chip.write(512, 0x3FFF, 8, 9)
    assert [chip.read(*at) for at in ((1023, 0x3FFF), (512, 0x3FFF), (513, 0), (0, 5), (511, 0x3FFF))] == [
        7,
        8,
        9,
        0,
        0,
    ]


def test_map_points_a_logical_block_at_a_physical_one(chip):
    chip.write(9, 3, 0x1234)
    chip.in_mode(MAP, 4, 9)
    chip.write(4, 4, 0x5678)
    assert (chip.read(4, 3), chip.read(9, 4), chip.state.words[4 * BLOCK_WORDS]) == (0x1234, 0x5678, 0)


def test_conf_and_time_take_their_word_from_the_address(chip):
    chip.in_mode(CONF, 0x201, 6)
    chip.in_mode(TIME, 0x155, 6)
    assert (chip.state.configuration[6], chip.state.timing[6], chip.read(0x201, 0)) == (0x201, 0x155, 0)


def test_copy_takes_the_read_only_blocks_word_and_ignores_the_data(chip):
    chip.write(6, 10, 0xAAAA)
    chip.in_mode(COPY, 7, 1, offset=10)
    assert chip.read(7, 10) == 0
    chip.in_mode(CONF, 3, 6)
    chip.write(6, 10, 0xBBBB)
    chip.in_mode(COPY, 7, 1, offset=10)
    assert (chip.read(6, 10), chip.read(7, 10)) == (0xAAAA, 0xAAAA)


def test_the_dram_takes_four_states_for_a_new_row_and_two_within_one(chip):
    chip.read(1, 0)
    times = []
    for offset in (1, 127, 128, 129, 0):
        before = chip.state.now
        chip.read(1, offset)
        times.append(chip.state.now - before)
    assert times == [2, 2, 4, 2, 4]


def test_the_drams_states_come_in_the_notes_order(chip):
    states = []
    for row in (5, 5, 5, 5, 6, 6, 6, 6, -1, -1, -1):
        vivian.step(chip.state, row)
        states.append(["IDLE", "RASPC", "CAS", "CASPC"][chip.state.state])
    assert " ".join(states) == "RASPC CAS CASPC CAS CASPC IDLE RASPC CAS CASPC IDLE IDLE"


@pytest.mark.parametrize(
    ("standard", "rtc_hz", "frames"), [("ntsc", 99_431.8, 60), ("pal", 98_524.9, 50), ("pal-89", 99_631.9, 50)]
)
def test_the_real_time_clock(standard, rtc_hz, frames):
    stats = probe(Launch("omni", "yaw-fan", {"standard": standard}).build(), 0.01, 2)["stats"]
    assert (stats["rtc_hz"], stats["frames"]) == (pytest.approx(rtc_hz, abs=0.6), frames)
