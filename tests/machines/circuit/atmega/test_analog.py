import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.changes import HIGH, LOW
from tests.machines.circuit.atmega.bench import Script


@pytest.mark.parametrize(
    ("selection", "word"),
    [(0x41, 102), (0x61, 102 << 6), (0xC1, 465), (0x47, 1023), (0x4E, 225), (0xC8, 292), (0x4F, 0), (0x42, 1023)],
)
def test_channels_and_references(selection, word):
    script = Script((io.PORTC, 0x04), (io.ADMUX, selection), (io.ADCSRA, 0xC1))
    script.wait(60)
    script.read(io.ADCL)
    script.read(io.ADCH)
    bench = script.start()
    bench.chip.set_analog(1, 0.1)
    bench.chip.set_analog(7, 1.0)
    assert bench.run(script.cycle).results(2) == [word & 0xFF, word >> 8]
    assert bench.chip.channels_read == 1 << (selection & 15) & 0xFF


def flag_times(bench, until):
    """Return the cycles by which ADIF was seen to be set, clearing it each time."""
    times = []
    for cycle in range(0, until, 2):
        if bench.run(cycle).board.memory[io.ADCSRA] & 0x10:
            bench.board.memory[io.ADCSRA] &= 0xEF
            times.append(cycle)
    return times


def test_the_first_conversion_takes_25_periods_and_free_running_ones_13():
    script = Script((io.DIDR0, 0))
    began = script.write(io.ADCSRA, 0xE3)
    assert flag_times(script.start(), 450) == [began + 8 * periods for periods in (25, 38, 51)]


def test_a_timers_flag_starts_a_conversion_only_as_it_rises():
    script = Script((io.ADCSRB, 4), (io.ADCSRA, 0xA1), (io.DIDR0, 0))
    began = script.write(io.TCCR0B, 1)
    script.wait(600)
    script.write(io.TIFR0, 1)
    assert flag_times(script.start(), 1200) == pytest.approx([began + 256 + 50, began + 768 + 27], abs=1)


def test_reading_the_low_byte_keeps_new_results_out():
    script = Script((io.ADMUX, 0x4E), (io.ADCSRA, 0xE1))
    script.wait(100)
    script.read(io.ADCL)
    script.write(io.ADMUX, 0xCE)
    for _ in range(2):
        script.wait(100)
        script.read(io.ADCH)
    assert script.results() == [225, 0, 3]


def test_the_comparator_flags_the_chosen_edge_of_a_channel_against_the_bandgap():
    bench = Script((io.ADCSRB, 0x40), (io.ADMUX, 3), (io.ACSR, 0x42)).start()
    seen = []
    for turn, share in enumerate((0.2, 0.23, 0.21)):
        bench.chip.set_analog(3, share)
        seen.append(bench.run(100 * turn + 100).board.memory[io.ACSR] & 0x30)
    assert seen == [0x20, 0x10, 0x30]


def test_the_comparator_can_make_a_capture():
    bench = Script((io.TCCR1B, 0x41), (io.ACSR, 0x04)).start()
    bench.chip.set_input(io.AIN1, LOW)
    bench.chip.set_input(io.ICP1, LOW)
    bench.run(50).chip.set_input(io.ICP1, HIGH)
    assert not bench.run(100).board.memory[io.TIFR1] & 0x20
    bench.chip.set_input(io.AIN0, HIGH)
    assert bench.run(200).board.memory[[io.TIFR1, io.ICR1L]].tolist() == [0x26, 95]
