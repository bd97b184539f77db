"""The two-wire interface (I2C), as the master of a bus with nothing on it.

Each step takes as long as it would on the bus, and no address is acknowledged, so a program learns that its device is
absent and carries on. The steps do not appear on SDA and SCL. Nothing ever addresses the chip as a slave.
"""

from machines.circuit.atmega.clock import after_ticks, cancel
from machines.circuit.atmega.registers import TWAR, TWBR, TWCR, TWDR, TWSR
from machines.circuit.atmega.sightings import notice
from machines.circuit.atmega.state import TWI, TWI_MASTER, TWI_SLAVE, AtmegaState, peek, put_bits
from machines.jit.kernel import kernel

TWINT, TWSTA, TWSTO, TWEN, TWIE = 0x80, 0x20, 0x10, 0x04, 0x01  # of TWCR
PRESCALER = 0x03  # of TWSR, whose other bits are one of these:
IDLE, STARTED, RESTARTED = 0xF8, 0x08, 0x10
WRITE_REFUSED, DATA_REFUSED, READ_REFUSED, DATA_READ = 0x20, 0x30, 0x48, 0x58
BYTE_BITS = 9  # with the acknowledgement


@kernel
def set_status(board: AtmegaState, status: int) -> None:
    board.memory[TWSR] = board.memory[TWSR] & PRESCALER | status


@kernel
def begin_step(board: AtmegaState, status: int, bits: int) -> None:
    board.twi_status = status
    set_status(board, IDLE)
    after_ticks(board.clock, TWI, bits * (16 + (2 * peek(board, TWBR) << 2 * (board.memory[TWSR] & PRESCALER))))


@kernel
def write_twi(board: AtmegaState, address: int, value: int) -> None:
    if address == TWAR and value >> 1:
        notice(board, TWI_SLAVE, value >> 1)
    if address != TWCR:
        return
    status = board.memory[TWSR] & ~PRESCALER
    put_bits(board, TWCR, value & TWINT, 0)
    if not value & TWEN or (value & TWINT and value & TWSTO):
        put_bits(board, TWCR, TWSTO, 0)
        cancel(board.clock, TWI)
        status = IDLE
        set_status(board, IDLE)
    if value & (TWINT | TWEN) != TWINT | TWEN:
        return
    if value & TWSTA:
        begin_step(board, STARTED if status == IDLE else RESTARTED, 1)
    elif status == STARTED or status == RESTARTED:
        notice(board, TWI_MASTER, peek(board, TWDR) >> 1)
        begin_step(board, READ_REFUSED if board.memory[TWDR] & 1 else WRITE_REFUSED, BYTE_BITS)
    elif status != IDLE:
        begin_step(board, DATA_READ if status >= READ_REFUSED else DATA_REFUSED, BYTE_BITS)


@kernel
def twi_event(board: AtmegaState) -> None:
    set_status(board, board.twi_status)
    if board.twi_status == DATA_READ:
        board.memory[TWDR] = 0xFF
    board.memory[TWCR] |= TWINT
