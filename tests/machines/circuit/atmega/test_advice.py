import re
from dataclasses import replace

import pytest

from machines.asm.image import Place
from machines.circuit.atmega import registers as io
from machines.circuit.atmega.sketch import Function
from machines.circuit.atmega.startup import end_of_variables
from tests.machines.circuit.atmega.bench import SEI, SPM, Bench, Script, compiled

TROUBLES = r"""
#include <avr/interrupt.h>
volatile char data[3] = {1, 2, 3}, zeros[300];
void (*volatile pointer)();
__attribute__((noinline)) void dive(int depth) {
  volatile char room[20];
  if (depth) dive(depth - 1);
  room[0] = data[0];
}
int main() {
  switch (GPIOR0) {
    case 1: TCCR2B = 1; TIMSK2 = 1; sei(); break;
    case 2: pointer(); break;
    case 3: asm volatile("jmp 0");
    case 4: dive(75); break;
    case 5: dive(60); break;
    case 6: zeros[0] = *(volatile char *)0x1234; break;
    case 7: return 0;
  }
  sei();
  for (;;);
}
"""


@pytest.fixture(scope="module")
def troubles(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("troubles"), TROUBLES)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (0, ""),
        (1, r"Restart: an interrupt with no handler came at \w{4}, .* ISR\(TIMER2_OVF_vect\)"),
        (2, r"Restart: the program called a null pointer at \w{4}, .*"),
        (3, "Restart: the program jumped to 0000, .*"),
        (4, r"Stack overflow: at \w{4} the stack ran into the variables, which end at 0231"),
        (5, ""),
        (6, r"Stray access: the instruction at \w{4} reads 1234, but the RAM ends at 08FF"),
        (7, "Ended: .*"),
    ],
)
def test_each_trouble_gets_its_own_advice_and_no_other(troubles, case, words):
    bench = Bench(troubles)
    bench.board.memory[io.GPIOR0] = case
    assert re.fullmatch(words, "\n".join(bench.run(20000).advice()))


def test_the_end_of_the_variables_is_found_without_symbols(troubles):
    assert end_of_variables(troubles.flash) == 0x100 + 4 + 300 + 2
    assert end_of_variables(Script().sketch().flash) == 0x100


@pytest.mark.parametrize(
    ("writes", "words"),
    [
        ([(io.SPCR, 0xC0)], "SPI slave"),
        ([(io.TWAR, 0x10)], "I2C device 0x08"),
        ([(io.UCSR0C, 0x46), (io.UCSR0B, 0x08), (io.UDR0, 1)], "synchronous mode"),
        ([], "SPM"),
    ],
)
def test_what_is_absent_is_named(writes, words):
    script = Script(*writes)
    script.do(SEI, *([] if writes else [SPM]))
    (advice,) = script.start().run(100).advice()
    assert advice.startswith("Absent peripheral: ") and words in advice


@pytest.mark.parametrize(("control", "kept", "kinds"), [(0x00, 0, ["Ignored write"]), (0x10, 200, [])])
def test_icr1_must_be_written_after_its_mode_is_chosen(control, kept, kinds):
    script = Script((io.TCCR1B, control), (io.ICR1L, 200))
    script.do(SEI)
    bench = script.start().run(100)
    assert (bench.board.memory[io.ICR1L], [words.split(":")[0] for words in bench.advice()]) == (kept, kinds)


def test_a_program_that_leaves_a_timer_on_a_pin_has_not_ended():
    assert Script((io.DDRD, 0x40), (io.TCCR0A, 0x83), (io.TCCR0B, 1)).start().run(100).advice() == []


def test_a_place_names_its_function_and_line():
    names = {"functions": [Function(0x1A0, 8, "loop")], "places": {0x1A4: Place("/home/me/clock.ino", 12)}}
    processor = Bench(replace(Script().sketch(), variables={"hour": 0x100}, **names)).chip.processor("circuit", {})
    places = [processor.locate(pc) for pc in (0x19E, 0x1A2, 0x1A4, 0x1A8)]
    assert places == ["019E", "01A2 in loop", "01A4 in loop (clock.ino, line 12)", "01A8"]
    assert (processor.label_at(0x1A0), processor.label_at(0x1A2)) == ("loop", "")
    assert processor.symbols == {"hour": 0x100, "loop": 0x1A0}
