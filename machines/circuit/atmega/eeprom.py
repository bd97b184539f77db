"""The EEPROM: 1K, addressed by EEAR, with its data in EEDR.

Setting EERE reads a byte, and halts the processor for four cycles. Setting EEPE within four cycles of EEMPE writes one,
and halts it for two. EEPE then stays set for 3.4 ms, or 1.8 ms if the byte is only erased or only written, and
meanwhile the address cannot change and nothing can be read. The interrupt is asked for whenever EEPE is clear.
"""

from machines.circuit.atmega.clock import GUARD_TICKS, after_cycles, cycles_in
from machines.circuit.atmega.registers import EEARH, EEARL, EECR, EEDR
from machines.circuit.atmega.sketch import EEPROM_BYTES, ERASED
from machines.circuit.atmega.state import EEPROM, AtmegaState, peek, put_bits
from machines.jit.kernel import kernel

MODE, EERIE, EEMPE, EEPE, EERE = 0x30, 0x08, 0x04, 0x02, 0x01  # of EECR
ERASE_ONLY, WRITE_ONLY = 0x10, 0x20
WHOLE_US, HALF_US = 3400, 1800
READ_HALT, WRITE_HALT = 4, 2


@kernel
def is_writing(board: AtmegaState) -> bool:
    return board.memory[EECR] & EEPE != 0


@kernel
def expire_write_enable(board: AtmegaState) -> None:
    put_bits(board, EECR, EEMPE, board.clock.ticks < board.guards.eeprom)


@kernel
def write_eeprom_control(board: AtmegaState, ones: int, mask: int) -> None:
    clock = board.clock
    if is_writing(board):
        return
    board.memory[EECR] = board.memory[EECR] & ~(mask & MODE) | ones & MODE
    address = (peek(board, EEARH) << 8 | peek(board, EEARL)) % EEPROM_BYTES
    if ones & EEPE and clock.ticks < board.guards.eeprom:
        mode = board.memory[EECR] & MODE
        if mode != WRITE_ONLY:
            board.eeprom[address] = ERASED
        if mode != ERASE_ONLY:
            board.eeprom[address] &= board.memory[EEDR]
        board.memory[EECR] |= EEPE
        after_cycles(clock, EEPROM, cycles_in(clock, HALF_US if mode else WHOLE_US))
        board.cpu.cycles += WRITE_HALT
    elif ones & EERE:
        board.memory[EEDR] = board.eeprom[address]
        board.cpu.cycles += READ_HALT
    elif ones & EEMPE:
        board.guards.eeprom = clock.ticks + GUARD_TICKS + 1
    expire_write_enable(board)


@kernel
def eeprom_event(board: AtmegaState) -> None:
    put_bits(board, EECR, EEPE, 0)
