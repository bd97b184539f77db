import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.changes import FLOATING, HIGH, LOW
from tests.machines.circuit.atmega.bench import Script

SPI_OUTPUTS = io.DDRB, 0x2C


def bits_of(byte, lowest_first, length=8):
    return [byte >> index & 1 for index in range(length)][:: 1 if lowest_first else -1]


@pytest.mark.parametrize("lowest_first", [0, 1])
@pytest.mark.parametrize(("polarity", "phase"), [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("unit", ["spi", "usart"])
def test_a_master_sends_and_samples_in_every_mode(unit, polarity, phase, lowest_first):
    if unit == "spi":
        script = Script(SPI_OUTPUTS, (io.SPCR, 0x52 | lowest_first << 5 | polarity << 3 | phase << 2))
        clock, sending, listening, data = io.SCK, io.MOSI, io.MISO, io.SPDR
    else:
        control = 0xC0 | lowest_first << 2 | phase << 1 | polarity
        script = Script((io.DDRD, 0x10), (io.UCSR0C, control), (io.UCSR0B, 0x18), (io.UBRR0L, 31))
        clock, sending, listening, data = io.XCK, io.TXD, io.RXD, io.UDR0
    began = script.write(data, 0xB1)
    script.wait(600)
    script.read(data)
    bench, samples = script.start(), [began + 32 * (2 * index + 1 + phase) for index in range(8)]
    for cycle, bit in zip(samples, bits_of(0x4D, lowest_first), strict=True):
        bench.run(cycle - 10).chip.set_input(listening, bit)
        bench.run(cycle + 10).chip.set_input(listening, 1 - bit)
    assert bench.run(script.cycle).results(1) == [0x4D]
    assert bench.edges(clock, began) == [(began + 32 * edge, edge & 1 ^ polarity) for edge in range(1, 17)]
    for offset in -1, 1:
        assert [bench.level(sending, cycle + offset) for cycle in samples] == bits_of(0xB1, lowest_first)
    assert bench.printed == b""


@pytest.mark.parametrize(("rate", "divisor"), list(enumerate((4, 16, 64, 128, 2, 8, 32, 64))))
def test_the_spi_has_its_eight_rates(rate, divisor):
    script = Script(SPI_OUTPUTS, (io.SPCR, 0x50 | rate & 3), (io.SPSR, rate >> 2))
    began = script.write(io.SPDR, 0)
    assert script.start().run(2000).edges(io.SCK)[-1] == (began + 8 * divisor, LOW)


def test_a_write_during_a_transfer_collides_and_the_flags_clear_in_two_steps():
    script = Script(SPI_OUTPUTS, (io.SPCR, 0x50), (io.SPDR, 0), (io.SPDR, 0xFF))
    script.wait(40)
    for address in io.SPDR, io.SPSR, io.SPSR, io.SPDR, io.SPSR:
        script.read(address)
    bench = script.start().run(200)
    assert bench.results(5) == [0, 0xC0, 0xC0, 0, 0]
    assert [level for _, level in bench.edges(io.MOSI)] == [LOW]


def test_a_low_ss_input_turns_the_master_into_a_slave():
    bench = Script((io.DDRB, 0x28), (io.SPCR, 0x50)).start().run(50)
    assert bench.advice()[0].startswith("Ended")
    bench.chip.set_input(io.SS, LOW)
    assert bench.run(100).board.memory[[io.SPCR, io.SPSR]].tolist() == [0x40, 0x80]
    assert bench.level(io.SCK, 100) == FLOATING
    assert bench.advice()[0].startswith("SPI stopped: SS (D10)")


@pytest.mark.parametrize("length", range(5, 10))
@pytest.mark.parametrize(("parity", "stops", "double"), [(0, 1, 0), (2, 2, 1), (3, 1, 1)])
def test_frames_of_every_format_appear_on_both_pins(length, parity, stops, double):
    def frame(value):
        bits = bits_of(value, True, length)
        return [0, *bits, *([(sum(bits) + parity) % 2] if parity else []), *[1] * stops]

    script = Script((io.UCSR0A, double << 1), (io.UCSR0C, parity << 4 | (stops - 1) << 3 | min(length - 5, 3) << 1))
    loaded, bit = script.write(io.UBRR0L, 2), 24 if double else 48
    enabled = script.write(io.UCSR0B, 0x19 | (4 if length == 9 else 0))
    for byte in 0xA7, 0x32, 0x55:  # the third finds the buffer full
        script.write(io.UDR0, byte)
    script.read(io.UCSR0A)
    script.wait(2000)
    for address in io.UCSR0A, io.UDR0, io.UDR0, io.UCSR0A:
        script.read(address)
    bench = script.start()
    bench.typing = b"\xc9\x16"
    bench.run(script.cycle)

    for pin, began, values in (io.TXD, loaded + bit, (0x1A7, 0x132)), (io.RXD, enabled, (0xC9, 0x16)):
        bits = frame(values[0]) + frame(values[1])
        edges = [(began + bit * index, level) for index, level in enumerate(bits) if level != [1, *bits][index]]
        assert bench.edges(pin, began - 1) == edges
    mask = (1 << length) - 1
    assert bench.printed == bytes([0xA7 & mask, 0x32 & mask])
    assert bench.results(5) == [double << 1, 0xE0 | double << 1, 0xC9 & mask, 0x16, 0x60 | double << 1]
    assert bench.chip.transmitter_used and bench.chip.receiver_on


def test_the_typist_waits_for_the_receiver_and_for_room():
    script = Script()
    script.wait(1000)
    script.write(io.UCSR0B, 0x10)
    for _ in range(4):
        script.wait(1000)
        script.read(io.UDR0)
    bench = script.start()
    bench.typing = b"abcdefgh"
    assert bench.run(900).typing == b"abcdefgh"
    assert bytes(bench.run(9000).results(4)) + bench.typing == b"abcdgh"
    assert not bench.chip.transmitter_used


def test_a_transmitter_that_is_switched_off_finishes_first():
    bench = Script((io.UCSR0B, 0x08), (io.UDR0, 0x41), (io.UDR0, 0x42), (io.UCSR0B, 0)).start().run(1000)
    assert bench.printed == b"AB"
    assert bench.edges(io.TXD)[-2:] == [(16 + 19 * 16, HIGH), (16 + 20 * 16, FLOATING)]
