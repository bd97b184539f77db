import numpy as np
import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.chip import Atmega
from machines.circuit.atmega.state import LOG_SIZE
from machines.circuit.changes import FLOATING, HIGH, LOW, NEW_INSTANT, TIME_SHIFT
from tests.machines.circuit.atmega.bench import SEI, Script

IN_PINB, OUT_PORTB, STORE = 0xB103, 0xB905, 0x9300  # all of r16


def test_a_pin_is_driven_only_as_an_output_and_its_instruction_is_named():
    script = Script((io.PORTC, 0x02))
    driven, pc = script.write(io.DDRC, 0x03), 2 * len(script.words) - 4
    toggled, released = script.set_bit(io.PINC, 0), script.write(io.DDRC, 0x01)
    bench = script.start().run(100)
    assert bench.edges(io.PC0) == [(driven, LOW), (toggled, HIGH)]
    assert bench.edges(io.PC0 + 1) == [(driven, HIGH), (released, FLOATING)]
    assert bench.changes[0].pc == pc


def test_an_input_reads_its_pull_up_or_its_driver_or_its_last_level():
    script = Script((io.PORTB, 0x03))
    script.read(io.PINB)
    script.write(io.MCUCR, 0x10)
    script.write(io.PORTB, 0x08)
    script.read(io.PINB)
    bench = script.start()
    bench.chip.set_input(1, LOW)
    bench.chip.set_input(2, HIGH)
    assert bench.run(100).results(2) == [0x05, 0x05]
    assert [change[:3] for change in bench.changes] == [(0, 1, LOW), (0, 2, HIGH)]


def test_a_change_takes_a_cycle_to_be_read():
    script = Script((io.DDRB, 0xFF))
    script.load(16, 0x5A)
    script.do(OUT_PORTB, IN_PINB, STORE, 0x100, IN_PINB, STORE, 0x101)
    assert script.start().run(100).results(2) == [0, 0x5A]


@pytest.mark.parametrize(("sense", "flags"), [(0, [0, 0]), (1, [2, 2]), (2, [0, 2]), (3, [2, 0])])
def test_int1_senses_the_chips_own_output(sense, flags):
    script = Script((io.DDRD, 0x08), (io.EICRA, sense << 2))
    for _ in range(2):
        script.set_bit(io.PIND, 3)
        script.read(io.EIFR)
        script.set_bit(io.EIFR, 1)
    assert script.results() == flags


def test_a_low_level_asks_for_its_interrupt_while_it_lasts():
    bench = Script((io.PORTD, 0x04), (io.EIMSK, 1)).start()
    waiting = []
    for turn, level in enumerate((FLOATING, LOW, FLOATING)):
        bench.chip.set_input(io.INT0, level)
        waiting.append(bench.run(100 * turn + 100).board.cpu.interrupt_waiting)
    assert waiting == [0, 2, 0]


def test_only_chosen_pins_flag_a_change_and_sbi_clears_only_its_own_flag():
    script = Script((io.PCMSK0, 1), (io.PCMSK1, 2), (io.PCMSK2, 4), (io.PORTB, 2), (io.PORTC, 2), (io.PORTD, 4))
    script.read(io.PCIFR)
    script.set_bit(io.PCIFR, 1)
    script.read(io.PCIFR)
    script.write(io.PCICR, 4)
    script.do(SEI, 0)
    script.read(io.PCIFR)
    assert script.start().run(100).results(3) == [6, 4, 0]


def test_more_changes_than_the_log_holds_all_come_in_order():
    script = Script((io.DDRB, 0x07))
    script.load(16, 0xFF)
    script.do(0xB903, 0xCFFE)  # OUT PINB, and back
    chip = Atmega()
    chip.power_on(script.sketch(), 1000, 16e6)
    chip.wanted_pins = 0x03
    batches = [changes for changes, _ in chip.run(1000 + 3 * LOG_SIZE)]
    pairs = np.concatenate(batches)[2:].reshape(-1, 2)
    assert len(batches) > 2
    assert set(np.diff(pairs[:, 0] >> TIME_SHIFT)) == {3}
    assert np.all(pairs & NEW_INSTANT == [NEW_INSTANT, 0])
    assert pairs[-1, 0] >> TIME_SHIFT > 996 + 3 * LOG_SIZE
