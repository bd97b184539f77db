"""HEX files, bootloaders, and the files that are mistaken for a sketch."""

import random
import struct
from pathlib import Path

import bincopy
import pytest

from machines.circuit.atmega.reading import is_sketch, may_be_sketch, read_sketch
from machines.errors import InputError
from tests.arduino import PLATFORM, build_c, hex_of, need_core
from tests.support import EFFORT

PROGRAM = """#include <avr/eeprom.h>
char EEMEM kept[] = "kept";
volatile char text[] = "in RAM";
int main(void) { for (;;) PORTB = text[PINB] + eeprom_read_byte((void *)kept); }
"""
BOOTLOADERS = PLATFORM / "bootloaders"


@pytest.fixture(scope="module")
def elf(tmp_path_factory):
    return build_c(PROGRAM, tmp_path_factory.mktemp("program"))


def read(data, name="a.hex"):
    return read_sketch(Path(name), data)


def intel(*parts):
    file = bincopy.BinFile()
    for address, data in parts:
        file.add_binary(data, address)
    return file.as_ihex().encode()


def test_a_hex_has_the_flash_of_its_elf(elf):
    ours, theirs = read(hex_of(elf).read_bytes()), read_sketch(elf, elf.read_bytes())
    code = bytes(bincopy.BinFile(str(hex_of(elf))).as_binary())
    assert ours.flash == theirs.flash == code.ljust(0x8000, b"\xff")
    assert b"in RAM" in code
    assert (ours.eeprom, theirs.eeprom) == (b"\xff" * 1024, b"kept\0".ljust(1024, b"\xff"))
    assert [*ours.notes, *theirs.notes] == []


def test_a_hex_may_have_the_eeprom_and_fuses_in_it(elf):
    code = read(hex_of(elf).read_bytes()).flash[:400]
    sketch = read(intel((0, code), (0x810002, b"kept"), (0x820000, b"\xff\xde\xfd")))
    assert sketch.eeprom[:7] == b"\xff\xffkept\xff"
    assert "fuses are ignored" in sketch.notes[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_hex_is_known_by_its_head_whatever_saved_it(elf, encoding):
    data = hex_of(elf).read_text().lower().encode(encoding)
    assert is_sketch(data[:256], "a.txt")
    assert read(data) == read(hex_of(elf).read_bytes())


@pytest.mark.parametrize(
    ("name", "address"), [("optiboot/optiboot_atmega328.hex", "7E00"), ("atmega/ATmegaBOOT_168_atmega328.hex", "7800")]
)
def test_a_bootloader_is_skipped(elf, name, address):
    need_core()
    plain = hex_of(elf).read_bytes()
    sketch = read(plain[: plain.rindex(b":")] + (BOOTLOADERS / name).read_bytes())
    assert sketch.flash[:0x7800] == read(plain).flash[:0x7800]
    assert sketch.notes == [f"a.hex: the bootloader at {address} is skipped, and the sketch starts at once"]


def test_a_bootloader_alone_is_refused():
    need_core()
    paths = list(BOOTLOADERS.rglob("*.hex"))
    assert paths
    for path in paths:
        with pytest.raises(InputError, match="only a bootloader"):
            read(path.read_bytes())


ARM = struct.pack("<4I", 0x20005000, 0x08000101, 0x08000141, 0x08000141)
JUMP = b"\xff\xcf"
MISTAKES = [
    ("a.ino", b"void setup() {}", "Sketch > Export Compiled Binary"),
    ("a.eep", b":00000001FF\n", "only the EEPROM"),
    ("a.hex", b"", "it is empty"),
    ("a.hex", b":00000001FF\n", "no program"),
    ("a.hex", b"<html>", "neither an Intel HEX nor an ELF"),
    ("a.hex", b":02000000FFCF30\n", "line 1: the end record"),
    ("a.hex", b":02000000FFCF30\n:02000200FFCF00\n:00000001FF", "line 2: the checksum is wrong"),
    ("a.hex", intel((0x4000, b"\x3e\x01\x76")), "begins at 4000"),
    ("a.hex", intel((0, JUMP), (0x8000, JUMP)), "line 2: .* more flash"),
    ("a.hex", intel((0, JUMP), (0x20000, JUMP)), "more flash"),
    ("a.hex", intel((0, JUMP), (0x810400, JUMP)), "more EEPROM"),
    ("a.hex", intel((0x08000000, ARM)), "an ARM processor"),
    ("a.hex", intel((0, b"\x05\x28\xff\x3f"), (0x400E, b"\x18\x3f")), "a PIC"),
    ("a.hex", intel((0, b"\x80\xef"), (0x300001, b"\x08")), "a PIC"),
    ("a.bin", ARM, "an ARM processor"),
    ("a.bin", b"\xe9\x03\x02\x20", "ESP32"),
    ("a.bin", b"\x0c\x94\x34\x00", "use the .elf or .hex"),
    ("a.uf2", b"UF2\nWQ]\x9e", "RP2040"),
    ("a.elf", b"\x7fELF\x01\x01".ljust(18, b"\0") + b"\x5e\0", "ESP32"),
    ("a.elf", b"\x7fELF", "cut short"),
]


@pytest.mark.parametrize(("name", "data", "cause"), MISTAKES, ids=[cause for *_, cause in MISTAKES])
def test_a_mistake_is_explained(name, data, cause):
    assert may_be_sketch(data, name)
    assert not is_sketch(data, name)
    with pytest.raises(InputError, match=f"^{name}.*{cause}"):
        read(data, name)


def test_a_trace_is_no_sketch():
    assert not may_be_sketch(b"$timescale 1ns $end\n", "a.vcd")
    assert not may_be_sketch(b"time,D2\n00:00:00,1\n", "a.csv")


def test_other_processors_code_is_not_claimed():
    rng = random.Random(1)
    fillers = [bytes([value]) * 64 for value in range(256)]
    for code in [*fillers, *(rng.randbytes(64) for _ in range(300))]:
        assert not is_sketch(intel((0, code)), "a.hex")


@pytest.mark.parametrize("form", ["hex", "elf"])
def test_a_damaged_file_is_read_or_refused(elf, form):
    rng, whole = random.Random(2), (elf if form == "elf" else hex_of(elf)).read_bytes()
    refused = 0
    for _ in range(60 * EFFORT):
        data = bytearray(whole if rng.random() < 0.7 else whole[: rng.randrange(1, len(whole))])
        for _ in range(rng.choice([1, 3, 20])):
            data[rng.randrange(len(data))] = rng.choice([0, 0xFF, ord("0"), rng.randrange(256)])
        assert is_sketch(bytes(data[:256]), "a") <= may_be_sketch(bytes(data[:256]), "a")
        try:
            sketch = read_sketch(elf, bytes(data))
        except InputError as error:
            assert str(error).startswith(str(elf))
            refused += 1
        else:
            assert (len(sketch.flash), len(sketch.eeprom)) == (0x8000, 0x400)
    assert refused
