"""The level of every net, and the words of bits through which chips and displays see them.

A link joins a net to one bit of one word, which is set while the net has the link's level. The first words are the
chips' inputs, where a net that floats leaves the bit as it was. Next come the scope's signals, and then the displays'
columns and rows.

A ribbon is a run of nets that go to neighbouring lines of one display, all with the same level, and to nothing else.
Its bits can be set together.
"""

from typing import Annotated

import numpy as np

from machines.circuit.changes import FLOATING, HIGH, LOW, NET_MASK
from machines.core.light import MAX_LINES, NO_PC
from machines.jit.kernel import TRANSIENT, Array, Bit, Now, Record, Within, kernel, lowest_bit, shared_kernel

MOST_NETS = NET_MASK + 1
MOST_SOURCE_NETS = 1024  # which have the lowest numbers
GND, VCC, FIRST_OUTPUT = range(MOST_SOURCE_NETS, MOST_SOURCE_NETS + 3)
MOST_CHIPS = 80
MOST_TILES = 64
SIGNAL_WORD = MOST_CHIPS
FIRST_TILE_WORD = SIGNAL_WORD + 1  # each tile has two: its columns, and its rows
WORDS = FIRST_TILE_WORD + 2 * MOST_TILES
MOST_LINKS = WORDS * MAX_LINES


class Nets(Record):
    now: Now  # the instant whose changes are being made
    pc: Annotated[int, Within(NO_PC, 0xFFFF)]  # of the instruction that made the latest
    lines_changed: Bit  # since they were last logged
    levels: Annotated[Array, np.uint8, MOST_NETS, Within(LOW, FLOATING)]
    words: Annotated[Array, np.int64, WORDS, Within(0, (1 << MAX_LINES) - 1)]
    clock_hz: Annotated[float, TRANSIENT]
    first_link: Annotated[Array, np.int32, MOST_NETS + 1, TRANSIENT]  # the links are in the order of their nets
    link_word: Annotated[Array, np.int32, MOST_LINKS, TRANSIENT]
    link_mask: Annotated[Array, np.int64, MOST_LINKS, TRANSIENT]
    link_level: Annotated[Array, np.uint8, MOST_LINKS, TRANSIENT]
    ribbon: Annotated[Array, np.uint8, MOST_NETS, TRANSIENT]  # the width of the one that begins at each net


@shared_kernel
def set_net(nets: Nets, net: int, level: int) -> None:
    if nets.levels[net] == level:
        return
    nets.levels[net] = level
    for link in range(nets.first_link[net], nets.first_link[net + 1]):
        word = nets.link_word[link]
        if level == nets.link_level[link]:
            nets.words[word] |= nets.link_mask[link]
        elif level != FLOATING or word >= MOST_CHIPS:
            nets.words[word] &= ~nets.link_mask[link]
        if word >= FIRST_TILE_WORD:
            nets.lines_changed = 1


@kernel
def set_ribbon(nets: Nets, first: int, count: int, bits: int, if_set: int, if_clear: int) -> None:
    for number in range(count):
        nets.levels[first + number & NET_MASK] = if_set if bits >> number & 1 else if_clear
    link = nets.first_link[first]
    word, level, shift = nets.link_word[link], nets.link_level[link], lowest_bit(nets.link_mask[link])
    conducting = bits * (if_set == level) | ~bits * (if_clear == level)
    mask = (1 << count) - 1 << shift
    nets.words[word] = nets.words[word] & ~mask | conducting << shift & mask
    nets.lines_changed = 1


@shared_kernel
def set_nets(nets: Nets, first: int, count: int, bits: int, if_set: int, if_clear: int) -> None:
    """Give each of a run of nets one of two levels, by a bit of `bits`."""
    if count <= nets.ribbon[first]:
        set_ribbon(nets, first, count, bits, if_set, if_clear)
        return
    for number in range(count):
        set_net(nets, first + number, if_set if bits >> number & 1 else if_clear)


@kernel
def set_three_state(nets: Nets, first: int, count: int, bits: int, disabled: int) -> None:
    """Drive a run of nets high and low, or let them all float."""
    set_nets(nets, first, count, bits, FLOATING if disabled else HIGH, FLOATING if disabled else LOW)
