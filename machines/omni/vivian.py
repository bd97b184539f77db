"""Vivian: the memory manager, the DRAM's state machine, and the real-time clock.

An address is a 10-bit logical block and a 14-bit offset, and holds a 16-bit word. Reads are always ordinary.
A write to block 0 sets the mode, which says what other writes do:

    NORM  store the word                    CONF  the block field configures physical block <data>
    MAP   this logical block now means      TIME  the block field is the timing of physical block <data>
          physical block <data>             COPY  store the read-only block's word at the same offset
"""

from typing import Annotated, NamedTuple

import numpy as np

from machines.jit.kernel import Array, Now, Record, UpTo, Within, Word, entry, kernel

BLOCKS, OFFSET_BITS = 1024, 14
BLOCK_WORDS = 1 << OFFSET_BITS
OFFSET_MASK = BLOCK_WORDS - 1
ROW_BITS = 7
NORM, MAP, CONF, TIME, COPY = range(5)
READ_ONLY = 2  # in a configuration word, whose bit 0 is there to keep it out of block 0
IDLE, RASPC, CAS, CASPC = range(4)
NO_REQUEST = -1
NO_BLOCK = -1


class Standard(NamedTuple):
    """The timing of a television standard, in states of the DRAM. One is half a colour cycle, or two pixels."""

    colour_hz: float
    rtc_states: int
    line_states: int
    lines: int


STANDARDS = {
    "ntsc": Standard(3_579_545, 2 * 9 * 4, 455, 525),  # the notes' other divider, 72 states, comes to the same
    "pal": Standard(4_433_618.75, 2 * 9 * 5, 567, 625),
    "pal-89": Standard(4_433_618.75, 89, 567, 625),
}


class Vivian(Record):
    now: Now  # the state that the DRAM has got to, since power-on
    state: Annotated[int, Within(IDLE, CASPC)]
    row: int
    busy: int  # states spent on accesses
    mode: Word
    copy_source: Annotated[int, Within(NO_BLOCK, BLOCKS - 1)]  # the physical block that COPY reads
    map: Annotated[Array, np.int64, BLOCKS, Within(0, BLOCKS - 1)]
    configuration: Annotated[Array, np.uint16, BLOCKS]
    timing: Annotated[Array, np.uint16, BLOCKS]
    extent: Annotated[int, Within(0, BLOCKS * BLOCK_WORDS)]  # beyond which no word has been written
    words: Annotated[Array, np.uint16, BLOCKS * BLOCK_WORDS, UpTo("extent")]


def reset(vivian: Vivian) -> None:
    vivian.mode, vivian.copy_source = NORM, NO_BLOCK
    vivian.map[:] = np.arange(BLOCKS)
    vivian.configuration[:] = vivian.timing[:] = 0


@kernel
def step(vivian: Vivian, row: int) -> None:
    """Advance the DRAM by one state, with a request for a word in `row` or NO_REQUEST. An access ends at CAS."""
    vivian.now += 1
    if vivian.state == IDLE:
        if row != NO_REQUEST:
            vivian.state, vivian.row = RASPC, row
    elif vivian.state == CASPC:
        vivian.state = CAS if row == vivian.row else IDLE
    else:
        vivian.state += 1


@kernel
def rest_until(vivian: Vivian, then: int) -> None:
    while vivian.now < then and vivian.state != IDLE:
        step(vivian, NO_REQUEST)
    vivian.now = max(vivian.now, then)


@kernel
def wait_for(vivian: Vivian, physical: int) -> int:
    """Step the DRAM until it has reached the word at `physical`, and return that address."""
    began = vivian.now
    step(vivian, physical >> ROW_BITS)
    while vivian.state != CAS:
        step(vivian, physical >> ROW_BITS)
    vivian.busy += vivian.now - began
    return physical


@kernel
def physical_address(vivian: Vivian, address: int) -> int:
    return vivian.map[address >> OFFSET_BITS & BLOCKS - 1] << OFFSET_BITS | address & OFFSET_MASK


@kernel
def read(vivian: Vivian, address: int) -> int:
    return vivian.words[wait_for(vivian, physical_address(vivian, address))] & 0xFFFF


@kernel
def store(vivian: Vivian, address: int, word: int) -> None:
    physical = wait_for(vivian, physical_address(vivian, address))
    if not vivian.configuration[physical >> OFFSET_BITS] & READ_ONLY:
        vivian.words[physical], vivian.extent = word, max(vivian.extent, physical + 1)


@kernel
def write(vivian: Vivian, address: int, word: int) -> None:
    block, physical = address >> OFFSET_BITS & BLOCKS - 1, word & BLOCKS - 1
    if block == 0:
        vivian.mode = word
    elif vivian.mode == MAP:
        vivian.map[block] = physical
    elif vivian.mode == CONF:
        vivian.configuration[physical] = block
        if block & READ_ONLY:
            vivian.copy_source = physical
        elif vivian.copy_source == physical:
            vivian.copy_source = NO_BLOCK
    elif vivian.mode == TIME:
        vivian.timing[physical] = block
    elif vivian.mode != COPY:
        store(vivian, address, word)
    elif vivian.copy_source >= 0:
        source = wait_for(vivian, vivian.copy_source << OFFSET_BITS | address & OFFSET_MASK)
        store(vivian, address, vivian.words[source])


@entry
def write_words(vivian: Vivian, address: int, words: Array) -> None:
    """Write `words` from `address` on, as the host does."""
    for index in range(len(words)):
        write(vivian, address + index, words[index] & 0xFFFF)
