"""The SPI, as a master: SCK on PB5, MOSI on PB3 and MISO on PB4.

A write to SPDR starts eight periods of SCK, at the I/O clock divided by 2 to 128, and SPIF is set on the last edge.
A write during those sets WCOL and is lost. Reading SPSR and then touching SPDR clears the flags that were read.
SCK and MOSI appear only on pins that are outputs. If SS is an input and is driven low, the SPI becomes a slave.

Nothing ever clocks a slave, so a program that waits for that is noticed.
"""

import numpy as np

from machines.circuit.atmega.clock import after_ticks, cancel
from machines.circuit.atmega.ports import pin_level
from machines.circuit.atmega.registers import DDRB, MISO, MOSI, SCK, SPCR, SPDR, SPSR, SS
from machines.circuit.atmega.shifter import begin_byte, clock_edge, clock_level
from machines.circuit.atmega.sightings import notice
from machines.circuit.atmega.state import SPI, SPI_DESELECTED, SPI_SLAVE, AtmegaState, peek, put_bits
from machines.jit.kernel import kernel, shared_kernel

SPIE, SPE, DORD, MSTR, CPOL, CPHA, RATE = 0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x03  # of SPCR
SPIF, WCOL, SPI2X = 0x80, 0x40, 0x01  # of SPSR
HALF_PERIODS = np.array([2, 8, 32, 64])  # in ticks, without SPI2X


@kernel
def is_master(board: AtmegaState) -> bool:
    return board.memory[SPCR] & (SPE | MSTR) == SPE | MSTR


@kernel
def is_slave(board: AtmegaState) -> bool:
    return board.memory[SPCR] & (SPE | MSTR) == SPE


@shared_kernel
def drive_spi_pins(board: AtmegaState) -> None:
    override, shifter = board.pins.spi, board.spi.shifter
    if is_master(board):
        override.taken, override.inputs = 1 << SCK | 1 << MOSI, 1 << MISO
        override.levels = clock_level(shifter, board.memory[SPCR] & CPOL) << SCK | shifter.data << MOSI
    else:
        override.taken = shifter.edges_left = 0
        override.inputs = 1 << SCK | 1 << MOSI | 1 << SS if is_slave(board) else 0
        cancel(board.clock, SPI)


@kernel
def plan_edge(board: AtmegaState) -> None:
    after_ticks(board.clock, SPI, HALF_PERIODS[board.memory[SPCR] & RATE] >> (board.memory[SPSR] & SPI2X))


@kernel
def sense_select(board: AtmegaState) -> None:
    pins = board.pins
    if is_master(board) and (pins.outside & ~pins.outside_levels & ~peek(board, DDRB)) >> SS & 1:
        put_bits(board, SPCR, MSTR, 0)
        board.memory[SPSR] |= SPIF
        notice(board, SPI_DESELECTED, 0)
        drive_spi_pins(board)


@kernel
def touch_data(board: AtmegaState) -> None:
    put_bits(board, SPSR, board.spi.flags_seen, 0)
    board.spi.flags_seen = 0


@kernel
def read_spi(board: AtmegaState, address: int) -> None:
    if address == SPSR:
        board.spi.flags_seen = board.memory[SPSR] & (SPIF | WCOL)
        if is_slave(board):
            notice(board, SPI_SLAVE, 0)
    elif address == SPDR:
        touch_data(board)


@kernel
def write_spi(board: AtmegaState, address: int, value: int) -> None:
    shifter, control = board.spi.shifter, peek(board, SPCR)
    if address == SPDR:
        touch_data(board)
        if shifter.edges_left:
            board.memory[SPSR] |= WCOL
        elif is_master(board):
            begin_byte(shifter, value, control & CPHA, control & DORD)
            plan_edge(board)
    elif is_slave(board) and control & SPIE:
        notice(board, SPI_SLAVE, 0)
    drive_spi_pins(board)


@kernel
def spi_event(board: AtmegaState) -> None:
    shifter, control = board.spi.shifter, peek(board, SPCR)
    clock_edge(shifter, control & CPHA, control & DORD, pin_level(board, MISO))
    if shifter.edges_left:
        plan_edge(board)
    else:
        board.memory[SPDR] = shifter.received
        board.memory[SPSR] |= SPIF
    drive_spi_pins(board)
