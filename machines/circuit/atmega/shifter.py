"""The shift register of an SPI master, which the SPI and the USART each have.

A byte takes sixteen edges of the clock. In phase 0 a bit is put out before its leading edge, on which the input is
sampled. In phase 1 it is put out on the leading edge, and the input is sampled on the trailing one.
"""

from machines.circuit.atmega.state import Shifter
from machines.jit.kernel import kernel

EDGES = 16


@kernel
def put_out_bit(shifter: Shifter, lowest_first: int) -> None:
    index = (EDGES - shifter.edges_left) // 2 & 7
    shifter.data = shifter.sending >> (index if lowest_first else 7 - index) & 1


@kernel
def begin_byte(shifter: Shifter, byte: int, phase: int, lowest_first: int) -> None:
    shifter.sending, shifter.edges_left = byte & 0xFF, EDGES
    if not phase:
        put_out_bit(shifter, lowest_first)


@kernel
def clock_edge(shifter: Shifter, phase: int, lowest_first: int, level: int) -> None:
    """Make the next edge, while the input has this level."""
    shifter.edges_left = max(shifter.edges_left - 1, 0)
    leading = shifter.edges_left & 1 != 0
    if leading == (phase == 0):
        received = shifter.received
        shifter.received = received >> 1 | level << 7 if lowest_first else received << 1 & 0xFF | level
    elif shifter.edges_left:
        put_out_bit(shifter, lowest_first)


@kernel
def clock_level(shifter: Shifter, polarity: int) -> int:
    return shifter.edges_left & 1 ^ (1 if polarity else 0)
