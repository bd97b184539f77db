"""Real builds for other chips are refused by name, and what would run is let in."""

import pytest

from machines.circuit.atmega.reading import is_sketch, read_sketch
from machines.errors import InputError
from tests.arduino import build_c, hex_of

IDLE = "int main(void) { for (;;); }"
INTERRUPTED = f"#include <avr/interrupt.h>\nISR(TIMER0_OVF_vect) {{ PORTB++; }}\n{IDLE}"
ASSEMBLY = ["-x", "assembler-with-cpp", "-nostartfiles"]
MEGAS = ["2560", "1280", "2561", "32U4", "8", "16", "32", "128", "644", "644P", "1284", "324P", "164P"]
TINIES = ["85", "45", "25", "84", "44", "24", "13", "2313", "4313", "88"]


def both(source, folder, mcu="atmega328p", flags=()):
    elf = build_c(source, folder, mcu, flags)
    return elf, hex_of(elf)


def read(path):
    return read_sketch(path, path.read_bytes())


@pytest.mark.parametrize("chip", [*(f"ATmega{model}" for model in MEGAS), *(f"ATtiny{model}" for model in TINIES)])
def test_another_chip_is_refused_by_name(tmp_path, chip):
    for path in both(IDLE, tmp_path, chip.lower()):
        assert is_sketch(path.read_bytes()[:256], path.name)
        with pytest.raises(InputError, match=rf"built for an (\w+ or )?{chip.removesuffix('P')}P?\b.*Uno or Nano"):
            read(path)


@pytest.mark.parametrize(
    ("vectors", "stack", "chip"),
    [(45, 0x8FF, "ATmega328PB"), (40, 0x3FFF, "ATmega4809"), (23, 0x8FF, "23 interrupt vectors"), (1, 0x1234, "RAM")],
)
def test_a_chip_that_the_compiler_may_lack_is_told_by_its_start(tmp_path, vectors, stack, chip):
    source = f".rept {vectors}\njmp go\n.endr\ngo: clr r1\nout 0x3F, r1\n"
    source += f"ldi r28, lo8({stack})\nout 0x3D, r28\nldi r29, hi8({stack})\nout 0x3E, r29\n"
    for path in both(source, tmp_path, flags=ASSEMBLY):
        with pytest.raises(InputError, match=chip):
            read(path)


@pytest.mark.parametrize("flags", [[], ["-mrelax"], ["-Wl,--defsym=__stack=0x800700"]])
def test_the_chip_itself_needs_no_note(tmp_path, flags):
    for path in both(INTERRUPTED, tmp_path, flags=flags):
        assert is_sketch(path.read_bytes()[:256], path.name)
        assert read(path).notes == []


@pytest.mark.parametrize(("model", "source"), [("168", INTERRUPTED), ("88", IDLE), ("48", IDLE)])
def test_a_smaller_chip_of_the_family_runs_with_a_note(tmp_path, model, source):
    for path in both(source, tmp_path, f"atmega{model}"):
        (note,) = read(path).notes
        assert f"built for an ATmega{model}," in note


@pytest.mark.parametrize(
    ("source", "cause"), [(INTERRUPTED, "vectors"), (f"volatile char big[600] = {{1}};{IDLE}", "wrap")]
)
def test_an_atmega88s_program_is_refused_if_it_would_go_astray(tmp_path, source, cause):
    padding = 'asm(".text\\n.fill 2000, 2, 0");' if cause == "wrap" else ""
    for path in both(source + padding, tmp_path, "atmega88"):
        with pytest.raises(InputError, match=f"ATmega88.*{cause}"):
            read(path)


@pytest.mark.parametrize(
    ("start", "notes"), [("rjmp go", 0), ("jmp go\njmp go", 0), ("rjmp go\n.org 0x40\nreti", 0), ("sbi 4, 5", 1)]
)
def test_assembly_needs_no_whole_table(tmp_path, start, notes):
    for path in both(f"{start}\ngo: sbi 3, 5\nrjmp go\n", tmp_path, flags=ASSEMBLY):
        sketch = read(path)
        assert b"\x1d\x9a\xfe\xcf" in sketch.flash
        assert len(sketch.notes) == notes


@pytest.mark.parametrize("mcu", ["atmega162", "atmega32u2", "attiny1634", "attiny10"])
def test_a_chip_with_no_name_here_is_not_taken_for_one_of_the_family(tmp_path, mcu):
    with pytest.raises(InputError, match="another AVR"):
        read(both(IDLE, tmp_path, mcu)[1])


def test_data_that_looks_like_vectors_is_not_counted(tmp_path):
    table = "const __flash unsigned font[] = {" + "0xC0F9, 0, " * 30 + "};"
    assert read(both(table + IDLE, tmp_path)[1]).notes == []
