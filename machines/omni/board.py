"""Three Pennys and a Heather, sharing Vivian's one DRAM, line by line.

Penny is the sprite chip, and a percept is one of its sprite generators. Heather makes the video signal, and Vivian
manages the memory.

    Block 1   0000-005F  each percept's first link      Blocks 2-17  pixels
              0080-0267  each line's background
              the rest   records and positions

In a line's time the DRAM first gives the percepts their pixels, and then whatever records it has time for.
A strip whose pixels come too late is missing from that line. A record that comes late loses its top.
"""

from typing import Annotated

import numpy as np

from machines.jit.kernel import TRANSIENT, Array, Byte, Now, Record, Within, entry, kernel
from machines.omni import heather, penny
from machines.omni.heather import HEIGHT, WIDTH, Line
from machines.omni.penny import Percept, read_list, read_pixels
from machines.omni.vivian import OFFSET_MASK, Vivian, rest_until

PENNYS = 3
PERCEPTS = PENNYS * penny.PERCEPTS
FIRST_LINKS, BACKGROUNDS = 0, 0x80
STRIP_STATES = 6  # for two words from a new row
HOSTS_TURN = HEIGHT + 1  # the value of `line` between two pictures
FREE = BACKGROUNDS + HEIGHT  # where the space for records and positions begins


class OmniState(Record):
    cycles: Now  # states since power-on
    line: Annotated[int, Within(-HEIGHT, HOSTS_TURN)]  # counts up to 0 through the vertical blanking
    line_due: Now
    line_states: Annotated[int, Within(100, 1000)]
    blank_lines: Annotated[int, Within(0, HEIGHT)]
    frames: int
    records: int
    strips: int
    lost_strips: int
    percepts: Annotated[Array, Percept.layout(), PERCEPTS]
    rtc_count: int  # the real-time clock, when its divider was last set
    rtc_since: int
    rtc_states: Annotated[int, Within(1, 1000)]
    black: Byte  # the DAC's code for it in `rom`, and in `signal`
    signal_black: Byte
    picture: Annotated[Line, TRANSIENT]
    rom: Annotated[Array, np.uint8, 1024]
    samples: Annotated[Array, np.uint8, (HEIGHT, WIDTH)]
    signal: Annotated[Array, np.uint8, (HEIGHT, WIDTH)]  # the samples of the latest whole picture
    vivian: Vivian


@kernel
def draw_line(board: OmniState, ends: int) -> None:
    vivian = board.vivian
    heather.clear(board.picture, read_list(vivian, BACKGROUNDS + board.line) if vivian.now < ends else 0)
    for number in range(PERCEPTS):
        percept = board.percepts[number]
        if percept.lines_left and not percept.lines_to_wait:
            if vivian.now + STRIP_STATES <= ends:
                pixels = read_pixels(vivian, percept.pointer, 0) << 16 | read_pixels(vivian, percept.pointer, 1)
                penny.draw(board.picture, percept, number // penny.PERCEPTS, pixels)
                board.strips += 1
            else:
                board.lost_strips += 1
        penny.finish_line(percept)
    heather.encode(board.picture, board.line, board.rom, board.samples)


@kernel
def fetch_records(board: OmniState, line_counter: int, ends: int) -> None:
    """Give each idle percept its next record, for as long as the DRAM has time before `ends`.

    Link 0 ends a list. A list that goes round in a circle only uses up the DRAM's time.
    """
    for number in range(PERCEPTS):
        percept = board.percepts[number]
        while not percept.lines_left and percept.link & OFFSET_MASK and board.vivian.now < ends:
            penny.fetch_parameters(board.vivian, percept, line_counter)
            board.records += 1


@entry
def run(board: OmniState, deadline: int) -> bool:
    """Run to `deadline`, or stop early with True at the end of a picture, when it is the host's turn."""
    while board.line_due < deadline:
        board.cycles = board.line_due
        rest_until(board.vivian, board.cycles)
        if board.line == HEIGHT:
            board.line = HOSTS_TURN
            board.frames += 1
            return True
        if board.line == HOSTS_TURN:
            board.line = -board.blank_lines
            for number in range(PERCEPTS):
                board.percepts[number].link = read_list(board.vivian, FIRST_LINKS + number)
                board.percepts[number].lines_left = 0
        board.line_due += board.line_states
        if board.line >= 0:
            draw_line(board, board.line_due)
        board.line += 1
        fetch_records(board, max(board.line, 0), board.line_due)
    board.cycles = deadline
    return False
