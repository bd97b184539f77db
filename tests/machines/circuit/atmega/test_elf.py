"""Names and source lines, beside those that binutils finds."""

import io
import itertools
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from elftools.elf.elffile import ELFFile

from machines.asm.image import Place
from machines.circuit.atmega.elf_names import readable
from machines.circuit.atmega.reading import read_sketch
from tests.arduino import build_c, build_sketch
from tests.support import EFFORT, need

SKETCH = """volatile byte count;
namespace fx { struct Cube { int n; void __attribute__((noinline)) draw() { PORTC = n++; } }; Cube cube; }
void scan() { static volatile byte row; PORTD = row++; }
ISR(TIMER1_COMPA_vect) { count++; scan(); }
void setup() {
  Serial.begin(9600);
  GPIOR1 = 1;
}
void loop() {
  GPIOR2 = count;
  fx::cube.draw();
  Serial.println(String(millis()) + "ms");
  delay(10);
}
"""
PROGRAM = "#include <avr/io.h>\nint main(void) {\n  for (;;)\n    PORTB = PIND;\n}\n"


@pytest.fixture(scope="module")
def elf(tmp_path_factory):
    return build_sketch(SKETCH, tmp_path_factory.mktemp("sketch"))


@pytest.fixture(scope="module")
def sketch(elf):
    return read(elf)


def read(path):
    return read_sketch(path, path.read_bytes())


def output(*command):
    return subprocess.check_output(command, text=True).splitlines()


def function_at(sketch, address):
    return next(name for first, size, name in sketch.functions if first <= address < first + size)


def files_that_would_be_read(sketch):
    return {place.file for place in sketch.places.values() if place.line}


def test_inlined_code_has_the_name_of_the_users_function(sketch):
    names = {place.line: function_at(sketch, address) for address, place in sketch.places.items()}
    assert [names[line] for line in (2, 3, 7, 10)] == ["fx::Cube::draw", "scan", "setup", "loop"]
    all_names = {function.name for function in sketch.functions}
    assert {"TIMER0_OVF_vect", "TIMER1_COMPA_vect", "main", "HardwareSerial::write", "__vectors"} <= all_names
    assert "delay" not in all_names
    assert all(one.first + one.size <= other.first for one, other in itertools.pairwise(sketch.functions))
    assert sketch.notes == []


def test_variables_are_where_nm_says(elf, sketch):
    theirs = {line[11:]: int(line[:8], 16) - 0x800000 for line in output("avr-nm", "-C", "--defined-only", elf)}
    assert all(sketch.variables[name] == theirs[name] for name in ("count", "fx::cube", "Serial"))
    assert sketch.variables["scan::row"] == theirs["scan()::row"]


def test_lines_are_those_that_addr2line_gives(elf, sketch):
    addresses = sorted(sketch.places)[::2]
    assert len(addresses) > 500
    for address, line in zip(addresses, output("avr-addr2line", "-se", elf, *map(hex, addresses)), strict=True):
        assert Path(str(sketch.places[address])).name == line.split()[0].replace(":", ", line ")


@pytest.mark.parametrize("flag", ["-gstabs+", "-gdwarf-2", "-gdwarf-4"])
def test_each_form_of_debug_information_gives_lines(tmp_path, flag):
    unused = "void unused(void) { PORTC = 1; }\n"
    flags = [flag, "-ffunction-sections", "-Wl,--gc-sections"]
    need("avr-gcc")
    path = tmp_path / "program.elf"
    path.with_suffix(".c").write_text(PROGRAM + unused)
    subprocess.run(["avr-gcc", "-mmcu=atmega328p", "-Os", *flags, "program.c", "-o", path], cwd=tmp_path, check=True)
    sketch = read(path)
    assert sketch.places[sketch.flash.index(b"\x85\xb9")] == Place(str(path.with_suffix(".c")), 4)  # out PORTB, r24
    assert 0 not in sketch.places


def test_assembly_has_its_labels(tmp_path):
    path = build_c("start: sbi 4, 5\nblink: sbi 3, 5\nrjmp blink\n", tmp_path, flags=["-xassembler", "-nostartfiles"])
    assert read(path).functions == [(0, 2, "start"), (2, 4, "blink")]
    assert read(path).places[2].line == 2


def test_only_the_sketchs_own_folder_is_read(elf, sketch, tmp_path):
    assert files_that_would_be_read(sketch) == {str(elf.parents[1] / "sketch.ino")}
    moved = read(Path(shutil.copy(elf, tmp_path)))
    assert files_that_would_be_read(moved) == set()
    assert "sketch.ino, line 10" in map(str, moved.places.values())


@pytest.mark.parametrize("name", ["../other.c", "notes.txt", ".hidden/a.c", "link.c", "to-notes.c"])
def test_a_file_that_is_not_the_programs_source_is_not_read(tmp_path, name):
    folder = tmp_path / "build"
    (folder / ".hidden").mkdir(parents=True)
    for file in ("../other.c", "notes.txt", ".hidden/a.c"):
        (folder / file).write_text("private\n" * 9)
    (folder / "link.c").symlink_to("../other.c")
    (folder / "to-notes.c").symlink_to("notes.txt")
    sketch = read(build_c(f'#line 1 "{folder / name}"\n{PROGRAM}', folder))
    assert sketch.places
    assert files_that_would_be_read(sketch) == set()


@pytest.mark.parametrize("name", [".debug_info", ".debug_abbrev", ".debug_line", ".symtab"])
def test_damage_to_the_names_costs_nothing_else(tmp_path, name):
    path, rng = build_c(PROGRAM, tmp_path), random.Random(3)
    whole, flash, notes = path.read_bytes(), read(path).flash, []
    section = ELFFile(io.BytesIO(whole)).get_section_by_name(name)
    for _ in range(10 * EFFORT):
        data = bytearray(whole)
        for _ in range(12):
            data[section["sh_offset"] + rng.randrange(section["sh_size"])] = rng.randrange(256)
        sketch = read_sketch(path, bytes(data))
        assert sketch.flash == flash
        notes += sketch.notes
    assert notes or name == ".symtab"


def test_cpp_names_are_those_of_cxxfilt(elf):
    symbols = [line[11:].partition(".")[0] for line in output("avr-nm", elf) if re.match("_Z[^Z]", line[11:])]
    symbols += ["_ZN6StringpLERKS_", "_Znwj", "_ZNK3Led2atEi", "_ZN5StripILh6EL6EOrder66EN2fx3BoxIiEEE4showEv"]
    for symbol, theirs in zip(symbols, output("avr-c++filt", "-p", *symbols), strict=True):
        assert readable(symbol) == re.sub("<.*>", "", theirs)


def test_any_symbol_gets_a_name():
    rng = random.Random(4)
    for _ in range(3000 * EFFORT):
        assert readable("_Z" + "".join(rng.choices("NZEILKSC_12ab", k=rng.randrange(14))))
