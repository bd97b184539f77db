"""The monitor's routines, against figures measured on MON-1. At 1 MHz a T-state is a microsecond."""

import numpy as np
import pytest

from machines.tec1.board import SEGMENT_LINES
from tests.support import running, watch

BEEP, SHORT_TONE, TONE, TUNE, TEXT, SEQUENCER = 0x018E, 0x0190, 0x0193, 0x01B0, 0x0270, 0x05B0
PITCHES = bytes.fromhex("83 7C 75 70 67 62 5C 57 52 4E 48 45 41 3C 39 36 32 2F 2C 2A 27 25 23 21")
CYCLES = bytes.fromhex("1A 1C 1D 1E 20 23 25 27 29 2C 2E 31 33 37 3A 3D 41 45 49 4D 52 57 5C 61")
SHAPES = bytes.fromhex("00 6F E6 C3 EC C7 47 E3 6E 28 E8 CE C2 6B EB 4F 2F 43 A7 46 EA E0 AE CD 04 10 18 00 00 00")
LETTER_S, STEP_S = 0.196, 0x3FF * 24e-6


@pytest.fixture
def calling(tmp_path):
    """A machine that calls a routine with `data` as its tune or text, and then flips the speaker to say when."""

    def build(routine, data="0", c=0, hl=0):
        source = f"""
                dw data
        start:  ld a,0FFh
                out (2),a
                ld c,{c}
                ld hl,{hl}
                call {routine}
                push af
                ld a,80h
                out (1),a
                pop af
                jr $
        data:   db {data}
                end start
        """
        return running(tmp_path, "tec1", source)

    return build


def listen(machine, seconds):
    """The T-states at which the speaker's line changed."""
    outputs = []
    machine.run_for(seconds, outputs.append)
    starts_s = np.cumsum([0] + [output.seconds for output in outputs[:-1]])
    edges_s = [start_s + output.speaker_edges_s for start_s, output in zip(starts_s, outputs, strict=True)]
    return np.rint(np.concatenate(edges_s) * 1e6)


@pytest.mark.parametrize(
    ("routine", "pitch", "cycles"), [(BEEP, 0x0A, 0x50), (SHORT_TONE, 40, 0x50), (TONE, 40, 300)], ids=hex
)
def test_a_tone_has_mon_1s_pitch_length_and_registers(calling, routine, pitch, cycles):
    machine = calling(routine, c=40, hl=300)
    *edges, _ = listen(machine, 0.5)
    assert list(np.diff(edges)) == [13 * pitch + 44] * (2 * cycles - 1)
    assert [machine.chips.registers()[name] for name in ("a", "b", "c", "de", "hl")] == [0xFF, 0, pitch, 1, 0]
    assert machine.board.digits.rows == 0


def test_every_note_has_its_pitch_and_length(calling):
    edges = listen(calling(TUNE, ",".join(map(str, [*range(1, 25), 0x1F]))), 2.5)
    *notes, end = np.split(edges, np.cumsum([2 * cycles for cycles in CYCLES]))
    assert [set(np.diff(note)) for note in notes] == [{13 * pitch + 44} for pitch in PITCHES]
    assert len(end) == 1


@pytest.mark.parametrize("tune", ["1,8,0,23,5,12,1Fh", "21h,48h,80h,0F7h,5,12,0FFh", "1,8,19h,23,5,12,1Fh"])
def test_a_tune_rests_and_ends_whatever_its_top_three_bits(calling, tune):
    *edges, end = listen(calling(TUNE, tune), 1)
    assert len(edges) == 476
    assert (end, np.diff(edges).max()) == pytest.approx((556_000, 99_900), rel=0.01)


def test_a_tune_can_repeat(calling):
    edges = listen(calling(TUNE, "1,0,1Eh"), 0.9)
    assert [len(note) for note in np.split(edges, np.flatnonzero(np.diff(edges) > 90_000) + 1)] == [52] * 5


def steps_of_text(machine, count):
    """The digits' segment lines, in the middle of each step."""
    steps = []
    for _ in range(count):
        machine.run_for(LETTER_S / 2 - 0.01)
        steps.append(list((watch(machine, 0.02).duty("digits") > 0.05) @ (1 << np.arange(8))))
        machine.run_for(LETTER_S / 2 - 0.01)
    return steps


def test_every_letter_enters_at_the_right_and_moves_left(calling):
    machine = calling(TEXT, ",".join(map(str, [*range(0x40, 0x5E), 0x1F])))
    ribbon = [0] * 5 + list(SEGMENT_LINES[list(SHAPES)])
    assert steps_of_text(machine, 30) == [ribbon[step : step + 6] for step in range(30)]


def test_a_text_ends_on_time_and_keeps_to_the_monitors_ram(calling):
    machine = calling(TEXT, "1,8,0,23,5,12,1Fh")
    before = machine.processor.memory.copy()
    assert listen(machine, 1.5) == pytest.approx([1_176_000], rel=0.01)
    assert set(np.flatnonzero(machine.processor.memory != before)) <= set(range(0x0FE0, 0x0FFE))


def test_a_text_that_repeats_starts_again_from_blank_digits(calling):
    steps = steps_of_text(calling(TEXT, "1,2,3,1Eh"), 6)
    assert steps[:3] == steps[3:]
    assert [np.count_nonzero(step) for step in steps[:3]] == [1, 2, 3]


@pytest.mark.parametrize(("ports", "heard"), [("3,4", True), ("5,6", False)])
def test_the_sequencer_plays_two_tables_to_ports_3_and_4(tmp_path, ports, heard):
    source = f" db 1,2,0FEh,0FFh\n org 0B00h\n db 10h,20h,0,40h,80h,0FFh\n end {SEQUENCER}"
    machine = running(tmp_path, "tec1", source, matrix_ports=ports)
    machine.run_for(STEP_S / 2)
    seen = []
    for _ in range(30):
        seen.append((machine.board.matrix.columns, machine.board.matrix.rows))
        machine.run_for(STEP_S)
    played = list(zip([1, 1, 2, 2, 0xFE, 0xFE] * 5, [0x10, 0x20, 0, 0x40, 0x80] * 6, strict=True))
    assert seen == (played if heard else [(0, 0)] * 30)
