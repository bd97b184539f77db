"""The ports B, C and D.

A pin whose DDR bit is set is driven with its PORT bit. Otherwise that bit switches on a pull-up, unless PUD forbids
them all. Writing a 1 to a PIN bit toggles the PORT bit. A peripheral can take over a pin's level or its direction.

A pin's level is what the chip drives, or else what drives it from outside. With neither it is logged as floating, and
reads as its potentiometer, or high with a pull-up, or else as it did last. A change takes a cycle to reach PIN, so an
IN straight after an OUT reads the old level. DIDR0 and DIDR1 make their pins read as 0.
"""

from machines.circuit.atmega.callers import to_blame
from machines.circuit.atmega.clock import ask_to_yield
from machines.circuit.atmega.registers import AIN0, DDRB, DIDR0, DIDR1, MCUCR, PC0, PINB, PINC, PIND, PORTB, RXD
from machines.circuit.atmega.state import LOG_SIZE, AtmegaState, Override, peek
from machines.circuit.changes import FLOATING, NET_SHIFT, NEW_INSTANT, TIME_SHIFT
from machines.jit.kernel import kernel, lowest_bit

PUD = 0x10  # of MCUCR
PORT_STRIDE = 3  # from one port's registers to the next one's
LOG_MARGIN = 0x2000  # more changes than can come before the processor has stopped


@kernel
def pins_in(board: AtmegaState, register_b: int) -> int:
    """Return one kind of register of all three ports, as a set of pins."""
    b, c, d = peek(board, register_b), peek(board, register_b + PORT_STRIDE), peek(board, register_b + 2 * PORT_STRIDE)
    return b | c << 8 | d << 16


@kernel
def pin_level(board: AtmegaState, pin: int) -> int:
    return board.pins.levels >> pin & 1


@kernel
def blend(under: int, over: int, mask: int) -> int:
    return under & ~mask | over & mask


@kernel
def overridden(override: Override, outputs: int, levels: int) -> tuple[int, int]:
    return outputs & ~override.inputs | override.outputs, blend(levels, override.levels, override.taken)


@kernel
def log_changes(board: AtmegaState, changed: int, pc: int) -> None:
    log, pins, now = board.log, board.pins, board.clock.now
    while changed and log.count < LOG_SIZE:
        pin = lowest_bit(changed)
        changed &= changed - 1
        level = pins.levels >> pin & 1 if pins.driven >> pin & 1 else FLOATING
        same_instant = log.count > 0 and log.changes[log.count - 1] >> TIME_SHIFT == now
        log.changes[log.count] = now << TIME_SHIFT | (0 if same_instant else NEW_INSTANT) | pin << NET_SHIFT | level
        log.pcs[log.count] = to_blame(board, pc)
        log.count += 1
    if log.count > LOG_SIZE - LOG_MARGIN:
        ask_to_yield(board)


@kernel
def update_pins(board: AtmegaState, pc: int) -> int:
    """Work out every pin afresh, and log those that have changed. Return those that now read differently."""
    pins, port = board.pins, pins_in(board, PORTB)
    outputs, own_levels = overridden(pins.timers, pins_in(board, DDRB), port)
    outputs, own_levels = overridden(pins.spi, outputs, own_levels)
    outputs, own_levels = overridden(pins.usart, outputs, own_levels)
    terminal = pins.usart.taken & 1 << RXD

    # Each of these is stronger than those before it.
    levels = pins.levels if board.memory[MCUCR] & PUD else pins.levels | port
    levels = blend(levels, pins.bias_levels, pins.biased)
    levels = blend(levels, pins.usart.levels, terminal)
    levels = blend(levels, pins.outside_levels, pins.outside)
    levels = blend(levels, own_levels, outputs)

    driven = outputs | pins.outside | terminal
    flipped = levels ^ pins.levels
    changed = flipped & driven | driven ^ pins.driven
    if flipped and pins.changed_at != board.clock.now:
        pins.earlier_levels, pins.changed_at = pins.levels, board.clock.now
    pins.levels, pins.driven = levels, driven
    log_changes(board, changed & board.wanted_pins, pc)
    return flipped


@kernel
def read_port(board: AtmegaState, address: int) -> int:
    """Return a PIN register."""
    pins = board.pins
    levels = pins.earlier_levels if pins.changed_at == board.clock.now else pins.levels
    levels &= ~(peek(board, DIDR0) << PC0 | peek(board, DIDR1) << AIN0)
    return levels >> (address - PINB) // PORT_STRIDE * 8 & 0xFF


@kernel
def show_ports(board: AtmegaState) -> None:
    """Put the PIN registers into the memory, for the debugger."""
    for address in range(PINB, PIND + 1, PORT_STRIDE):
        board.memory[address] = read_port(board, address)


@kernel
def toggle_port(board: AtmegaState, address: int, ones: int) -> None:
    """Carry out a write to a PIN register."""
    board.memory[address + PORTB - PINB] ^= ones & 0x7F if address == PINC else ones
