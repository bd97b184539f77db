"""The USART: TXD on PD1 and RXD on PD0, which lead to the terminal.

A frame is a low start bit, five to nine data bits from the lowest, perhaps a parity bit, and one or two high stop bits.
A bit lasts 16 (UBRR + 1) ticks, or half that with U2X, and a frame begins on the next beat of that clock. One byte can
wait behind the one being sent, and two that were received can wait to be read.

The terminal always has the program's own rate and format. Its typist is patient, and sends only when the receiver is on
and has room, so there are no errors of framing, parity or overrun. Its bits appear on RXD, but the receiver hears
nothing else that drives that pin.

As an SPI master the USART sends on TXD, samples RXD and clocks XCK (PD4), whose period is 2 (UBRR + 1) ticks. The
terminal then takes no part. The synchronous mode has that rate too, but its clock is absent, which is noticed.
"""

from machines.circuit.atmega.clock import after_ticks, ask_to_yield, cancel, is_pending
from machines.circuit.atmega.ports import pin_level
from machines.circuit.atmega.registers import PRR, PRUSART0, RXD, TXD, UBRR0H, UBRR0L, UCSR0A, UCSR0B, UCSR0C, UDR0, XCK
from machines.circuit.atmega.shifter import begin_byte, clock_edge, clock_level
from machines.circuit.atmega.sightings import notice
from machines.circuit.atmega.state import RECEIVER, SYNCHRONOUS_USART, TRANSMITTER, AtmegaState, peek, put_bits
from machines.core.terminal import BUFFER, print_character
from machines.jit.kernel import kernel, shared_kernel

RXC, TXC, UDRE, U2X, MPCM = 0x80, 0x40, 0x20, 0x02, 0x01  # of UCSR0A. The first three are enabled likewise in UCSR0B
RXEN, TXEN, UCSZ2, TXB8 = 0x10, 0x08, 0x04, 0x01  # of UCSR0B
PARITY, ODD, TWO_STOPS, UDORD, UCPHA, UCPOL = 0x20, 0x10, 0x08, 0x04, 0x02, 0x01  # of UCSR0C
MODE_SHIFT, ASYNCHRONOUS, SPI_MASTER = 6, 0, 3
RECEIVE_BUFFER = 2
END_MARK = 1  # all that is left of a frame once its last bit has begun
PRINTOUT_MARGIN = 4


@kernel
def mode_of(board: AtmegaState) -> int:
    return peek(board, UCSR0C) >> MODE_SHIFT


@kernel
def bit_ticks(board: AtmegaState) -> int:
    divisor = (peek(board, UBRR0H) << 8 | peek(board, UBRR0L)) + 1
    if mode_of(board) != ASYNCHRONOUS:
        return 2 * divisor
    return divisor * (8 if board.memory[UCSR0A] & U2X else 16)


@kernel
def data_bits(board: AtmegaState) -> int:
    return 9 if board.memory[UCSR0B] & UCSZ2 else 5 + (peek(board, UCSR0C) >> 1 & 3)


@shared_kernel
def frame_of(board: AtmegaState, data: int) -> int:
    """Return a frame's bits, from the lowest, with an END_MARK above them."""
    control, length = peek(board, UCSR0C), data_bits(board)
    data &= (1 << length) - 1
    if control & PARITY:
        parity = 1 if control & ODD else 0
        for index in range(length):
            parity ^= data >> index & 1
        data |= parity << length
        length += 1
    stops_and_mark = 0b111 if control & TWO_STOPS else 0b11
    return (data | stops_and_mark << length) << 1


@shared_kernel
def drive_usart_pins(board: AtmegaState) -> None:
    """A transmitter that is switched off keeps its pins until it has sent what it has."""
    usart, override, control = board.usart, board.pins.usart, peek(board, UCSR0B)
    transmitting = control & TXEN != 0 or is_pending(board.clock, TRANSMITTER)
    override.taken = override.outputs = 1 << TXD if transmitting else 0
    override.inputs = 1 << RXD if control & RXEN else 0
    override.levels = (1 - usart.out_low) << TXD | (1 - usart.in_low) << RXD
    if mode_of(board) != SPI_MASTER:
        override.taken |= override.inputs  # by the terminal
    elif transmitting or control & RXEN:
        override.taken |= 1 << XCK
        override.levels |= clock_level(usart.shifter, board.memory[UCSR0C] & UCPOL) << XCK


@shared_kernel
def begin_sending(board: AtmegaState) -> None:
    """Move the byte that waits into the shift register."""
    usart, control = board.usart, peek(board, UCSR0C)
    board.memory[UCSR0A] |= UDRE
    if mode_of(board) == SPI_MASTER:
        begin_byte(usart.shifter, usart.waiting, control & UCPHA, control & UDORD)
        usart.out_low = 1 - usart.shifter.data
        after_ticks(board.clock, TRANSMITTER, bit_ticks(board) // 2)
    else:
        usart.out_frame = frame_of(board, usart.waiting)
        usart.sending = usart.waiting & (1 << data_bits(board)) - 1 & 0xFF
        usart.has_sent = 1
        after_ticks(board.clock, TRANSMITTER, (usart.baud_from - board.clock.ticks) % bit_ticks(board))


@kernel
def finish_sending(board: AtmegaState) -> None:
    if board.memory[UCSR0A] & UDRE:
        board.memory[UCSR0A] |= TXC
    else:
        begin_sending(board)


@kernel
def accept(board: AtmegaState, byte: int) -> None:
    usart = board.usart
    if usart.unread == 0:
        board.memory[UDR0] = byte
    elif usart.unread == 1:
        usart.second = byte
    usart.unread = min(usart.unread + 1, RECEIVE_BUFFER)
    board.memory[UCSR0A] |= RXC


@kernel
def transmitter_event(board: AtmegaState) -> None:
    usart, control = board.usart, peek(board, UCSR0C)
    if mode_of(board) == SPI_MASTER:
        clock_edge(usart.shifter, control & UCPHA, control & UDORD, pin_level(board, RXD))
        usart.out_low = 1 - usart.shifter.data
        if usart.shifter.edges_left:
            after_ticks(board.clock, TRANSMITTER, bit_ticks(board) // 2)
        else:
            if board.memory[UCSR0B] & RXEN:
                accept(board, usart.shifter.received)
            finish_sending(board)
    elif usart.out_frame > END_MARK:
        usart.out_low = 1 - (usart.out_frame & 1)
        usart.out_frame >>= 1
        after_ticks(board.clock, TRANSMITTER, bit_ticks(board))
    else:
        print_character(board.serial, usart.sending)
        if board.serial.printed >= BUFFER - PRINTOUT_MARGIN:
            ask_to_yield(board)
        finish_sending(board)
    drive_usart_pins(board)


@shared_kernel
def offer_keystroke(board: AtmegaState) -> None:
    """Start the typist's next frame, if there is one and the receiver is ready for it."""
    usart, line = board.usart, board.serial
    listening = board.memory[UCSR0B] & RXEN != 0 and mode_of(board) != SPI_MASTER and not board.memory[PRR] & PRUSART0
    has_room = usart.unread < RECEIVE_BUFFER and not is_pending(board.clock, RECEIVER)
    if listening and has_room and line.sent < line.typed and not board.clock.stopped:
        usart.receiving = line.keystrokes[line.sent % BUFFER] & (1 << data_bits(board)) - 1
        usart.in_frame = frame_of(board, usart.receiving)
        after_ticks(board.clock, RECEIVER, 0)
        line.sent += 1
        if line.sent == BUFFER:
            ask_to_yield(board)


@kernel
def receiver_event(board: AtmegaState) -> None:
    """Begin the next bit. The byte is complete in the middle of the first stop bit, which has an event of its own."""
    usart, ticks = board.usart, bit_ticks(board)
    from_first_stop = 0b111 if board.memory[UCSR0C] & TWO_STOPS else 0b11
    if usart.in_frame > from_first_stop:
        usart.in_low = 1 - (usart.in_frame & 1)
        usart.in_frame >>= 1
        after_ticks(board.clock, RECEIVER, ticks)
    elif usart.in_frame > END_MARK:
        usart.in_low, usart.in_frame = 0, END_MARK
        after_ticks(board.clock, RECEIVER, ticks // 2)
    elif usart.in_frame == END_MARK:
        usart.in_frame = 0
        if not (board.memory[UCSR0A] & MPCM and data_bits(board) == 9):  # a typed frame is never an address
            accept(board, usart.receiving)
        after_ticks(board.clock, RECEIVER, ticks // 2 + (ticks if board.memory[UCSR0C] & TWO_STOPS else 0))
    else:
        offer_keystroke(board)
    drive_usart_pins(board)


@kernel
def read_data(board: AtmegaState) -> None:
    """Move the receive buffer on, after a read of UDR0."""
    usart = board.usart
    if usart.unread == RECEIVE_BUFFER:
        board.memory[UDR0] = usart.second
    usart.unread = max(usart.unread - 1, 0)
    put_bits(board, UCSR0A, RXC, usart.unread)
    offer_keystroke(board)


@kernel
def write_usart(board: AtmegaState, address: int, value: int) -> None:
    usart, control = board.usart, peek(board, UCSR0B)
    if address == UDR0 and board.memory[UCSR0A] & UDRE:
        usart.waiting = (control & TXB8) << 8 | value
        put_bits(board, UCSR0A, UDRE, 0)
    elif address == UCSR0A:
        put_bits(board, UCSR0A, value & TXC, 0)
    elif address == UBRR0L:
        usart.baud_from = board.clock.ticks
    if control & TXEN and not board.memory[UCSR0A] & UDRE and not is_pending(board.clock, TRANSMITTER):
        begin_sending(board)
    if not control & RXEN:
        usart.unread = usart.in_frame = usart.in_low = 0
        put_bits(board, UCSR0A, RXC, 0)
        cancel(board.clock, RECEIVER)
    if mode_of(board) != SPI_MASTER:
        usart.shifter.edges_left = 0
        if address == UDR0 and mode_of(board) != ASYNCHRONOUS:
            notice(board, SYNCHRONOUS_USART, 0)
    offer_keystroke(board)
    drive_usart_pins(board)
