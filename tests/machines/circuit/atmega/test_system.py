"""The EEPROM, the watchdog, sleep, the clock's division and the vectors."""

from itertools import pairwise

import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.changes import FLOATING, HIGH, LOW
from tests.machines.circuit.atmega.bench import HZ, NOP, SEI, SLEEP, WDR, Script

MS = HZ // 1000
ENTRY_AND_RETURN = 8


@pytest.mark.parametrize(("mode", "byte", "ms"), [(0x00, 0x3C, 3.4), (0x10, 0xFF, 1.8), (0x20, 0x0C, 1.8)])
def test_the_eeprom_writes_in_its_time_and_then_asks_for_its_interrupt(mode, byte, ms):
    script = Script((io.EEARH, 3), (io.EEARL, 7), (io.EEDR, 0x3C), (io.EECR, mode | 0x08))
    script.set_bit(io.EECR, 2)
    done = script.set_bit(io.EECR, 1) + round(ms * MS)
    script.write(io.EEARL, 0)
    bench = script.start()
    bench.board.eeprom[0x307] = 0x0F
    assert not bench.run(done - 2).board.cpu.interrupt_waiting
    assert bench.run(done).board.cpu.interrupt_waiting == 1 << 22
    assert (bench.board.eeprom[0x307], bench.board.memory[io.EEARL]) == (byte, 7)


@pytest.mark.parametrize(("pause", "byte"), [(2, 0), (3, 0xFF)])
def test_the_eeprom_must_be_written_within_four_cycles_of_being_enabled(pause, byte):
    script = Script()
    script.set_bit(io.EECR, 2)
    script.wait(pause)
    script.set_bit(io.EECR, 1)
    assert script.start().run(100).board.eeprom[0] == byte


def test_the_watchdog_resets_the_chip_and_stays_on():
    script = Script((io.DDRB, 1), (io.WDTCSR, 0x18), (io.WDTCSR, 0x09))
    script.wait(20 * MS)
    fed = script.do(WDR)
    bench = script.start().run(fed + 32 * MS + 4)
    assert bench.edges(0) == [(5, LOW), (fed + 32 * MS, FLOATING), (fed + 32 * MS + 5, LOW)]
    assert bench.board.memory[[io.MCUSR, io.WDTCSR]].tolist() == [0x09, 0x08]
    assert bench.advice() == [
        f"Restart: the watchdog reset the chip at {2 * len(script.words):04X}, after 32 ms without a WDR"
    ]


@pytest.mark.parametrize(("pause", "control"), [(1, 0x00), (2, 0x08)])
def test_the_watchdog_stops_only_by_its_timed_sequence(pause, control):
    script = Script((io.WDTCSR, 0x18))
    script.wait(pause)
    script.write(io.WDTCSR, 0)
    script.read(io.WDTCSR)
    assert script.results() == [control]


def test_with_both_modes_the_watchdog_interrupts_once_and_then_resets():
    script = Script((io.DDRB, 1), (io.WDTCSR, 0x48))
    script.do(SEI)
    bench = script.start()
    assert bench.run(17 * MS).board.memory[io.WDTCSR] == 0x08
    assert bench.run(33 * MS).edges(0)[1][0] == pytest.approx(32 * MS, abs=12)


def sleeper(mode, *writes):
    """Toggles PB0 each time that it wakes."""
    script = Script((io.DDRB, 1), (io.SMCR, mode << 1 | 1), *writes)
    script.do(SEI, SLEEP)
    script.set_bit(io.PINB, 0)
    script.do(0xCFFD)
    return script.start()


TIMER0 = (io.TIMSK0, 1), (io.TCCR0B, 5)
WATCH_CRYSTAL = (io.ASSR, 0x20), (io.TIMSK2, 1), (io.TCCR2B, 1)
WATCHDOG = ((io.WDTCSR, 0x40),)
ADC = ((io.ADCSRA, 0x8F),)


@pytest.mark.parametrize(
    ("writes", "modes"), [(TIMER0, [0]), (WATCH_CRYSTAL, [0, 1, 3, 7]), (WATCHDOG, [0, 1, 2, 3, 6, 7]), (ADC, [1])]
)
def test_what_wakes_the_chip_from_each_mode(writes, modes):
    assert [mode for mode in (0, 1, 2, 3, 6, 7) if sleeper(mode, *writes).run(20 * MS).edges(0, 100)] == modes


@pytest.mark.parametrize(("mode", "start_up"), [(0, 0), (2, 16384), (6, 6)])
def test_waking_by_a_pin_takes_the_start_up_time(mode, start_up):
    bench = sleeper(mode, (io.PCMSK2, 1), (io.PCICR, 4)).run(1000)
    assert bench.advice() == []
    bench.chip.set_input(io.PD0, HIGH)
    assert bench.run(30000).edges(0, 100) == [(1000 + start_up + 4 + ENTRY_AND_RETURN + 2, HIGH)]


def test_timers_stand_still_in_a_deep_sleep_and_an_hour_of_it_is_one_jump():
    bench = sleeper(2, *TIMER0).run(3600 * HZ)
    assert (bench.board.cpu.cycles, bench.board.memory[io.TCNT0]) == (3600 * HZ, 0)
    assert bench.advice()[0].startswith("Asleep for good: the chip went into power-down sleep at 00")


def test_clkpr_slows_the_processor_and_its_timers_alike():
    script = Script((io.DDRD, 0x41), (io.CLKPR, 2), (io.OCR0A, 9), (io.TCCR0A, 0x42), (io.TCCR0B, 1))
    script.wait(50)
    script.write(io.CLKPR, 0x80)
    divided = script.write(io.CLKPR, 3)
    script.set_bit(io.PIND, 0)
    script.do(0xCFFE)
    bench = script.start().run(2000)

    def spans(edges):
        return {end - start for (start, _), (end, _) in pairwise(edges)}

    assert spans(bench.edges(io.OC0A, 20)[:4]) == {10}
    assert (spans(bench.edges(io.OC0A, divided)), spans(bench.edges(io.PD0, divided))) == ({80}, {32})


@pytest.mark.parametrize(("writes", "vector"), [([2], 0x0004), ([1, 2], 0x7E04)])
def test_ivsel_moves_the_vectors_only_after_ivce(writes, vector):
    script = Script(*((io.MCUCR, value) for value in writes), (io.EIMSK, 1))
    script.do(SEI, NOP, cycles=2)
    assert script.start().run(script.cycle + 1).board.cpu.pc == vector


def test_time_passes_after_a_fault_and_the_watchdog_does_not_hide_it():
    script = Script((io.WDTCSR, 0x08))
    script.do(0xFFFF)
    bench = script.start().run(HZ)
    assert bench.board.cpu.cycles == HZ
    assert "erased flash" in bench.chip.processor("circuit", {}).fault()[1]
