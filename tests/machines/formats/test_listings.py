import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from machines.asm.assembler import assemble
from machines.asm.mos6502 import MOS6502
from machines.asm.z80 import Z80
from machines.errors import InputError
from machines.formats.programs import WRITERS, parse_program
from machines.frontend.launch import Launch
from tests.support import assembled, need, read_program

LINES = ["ld a,0DBh", "add a,b", "dec bc", "ld (0900h),hl", "daa", "ccf", "db 0DBh,1,2", "out (3),a", "jp 0802h"]
LAYOUTS = ["{text}\t{at:03X}\t{code}", "{at:04X}  {code:12}  {text}", "{at:04x}\t{code}\t{text}\tA word on it"]


def read(text, processor=Z80):
    return parse_program(Path("page"), text.encode(), processor, 0x800)


@pytest.mark.parametrize(("name", "length"), [("flashing-segment", 31), ("four-direction", 65)])
def test_the_magazines_sound_listings_load(shared, name, length):
    printed, clean = (read_program(shared / f"cases/tec1/{part}{name}.txt", Z80).data for part in ("as-printed/", ""))
    assert (printed, len(printed)) == (clean, length)


@pytest.mark.parametrize(("name", "line"), [("running-led", 6), ("magic-square", 146)])
def test_its_misprinted_ones_name_the_line(shared, name, line):
    with pytest.raises(InputError, match=f"{name}.txt, line {line}:"):
        read_program(shared / f"cases/tec1/as-printed/{name}.txt", Z80)


@given(st.lists(st.sampled_from(LINES), min_size=2, max_size=8), st.sampled_from(LAYOUTS))
def test_columns_in_any_order_give_the_sources_bytes(lines, layout):
    assembly = assemble(Path("a"), [f" {line}" for line in lines], Z80, 0x800)
    rows = [
        layout.format(text=s.line.text.strip().upper(), at=at, code=code.hex(" ")) for s, at, code in assembly.lines
    ]
    assert read("MY FIRST PROGRAM\n\n" + "\n".join(rows)).data == assembly.image.data
    assert read(assembly.listing()).data == assembly.image.data


@pytest.mark.parametrize("suffix", [".hex", ".s19", ".txt", ".ptp"])
def test_a_title_above_changes_nothing(suffix):
    image = assembled(" ld a,1\n out (3),a\n halt", Z80, 0x800)
    assert read("Running light, by me\n--------\n\n" + WRITERS[suffix](image)).data == image.data


def test_a_title_above_source_is_noted():
    image = read("Running light for the matrix\n nop")
    assert (image.data, image.notes) == ({0x800: 0}, ["page, line 1: this is taken for a title, and ignored"])


def test_a_rom_read_out_as_a_larger_chip_is_cut_to_the_socket(tmp_path):
    (tmp_path / "big.rom").write_bytes(b"\x76" * 0x800 + b"\x11" * 0x800)
    machine = Launch("tec1", roms=[str(tmp_path / "big.rom")]).build()
    assert machine.chips.dump(range(0x7FF, 0x801)) == b"\x76\x00"
    assert "only the first 2048 of its 4096 bytes" in machine.notes[0]


def test_ca65s_own_syntax_gives_ca65s_bytes(tmp_path):
    need("ca65", "ld65")
    (tmp_path / "a.s").write_text("""
        .setcpu "6502"
        .org $200
size := 3
        .macro twice value
        .byte value, value
        .endmacro
        .proc first
@again: dex
        bne @again
:       lda z:size
        beq :+
        bne :-
:       rts
        .endproc
second: .repeat size, n
        twice n * 2
        .endrepeat
@again: jmp @again
        .if size = 2
        .byte 2
        .elseif .defined(size)
        .asciiz "three"
        .endif
        .addr first, second
        .byte .lobyte(second), .hibyte(second)
""")
    subprocess.run("ca65 a.s && ld65 -t none a.o -o a.bin", shell=True, cwd=tmp_path, check=True)
    assert bytes(read_program(tmp_path / "a.s", MOS6502).data.values()) == (tmp_path / "a.bin").read_bytes()


def test_tasm_and_asm80():
    source = """
#define LIGHT(n) ld a,n \\ out (3),a
        .engine mycomputer
        .ORG 0800H
DELAY   .EQU 2
START:  LIGHT(DELAY)
        .DB "a\\n"
        .FILL 2
        .END
"""
    assert bytes(read(source).data.values()).hex() == "3e02d303610affff"


def test_a_caret_points_at_each_mistake():
    with pytest.raises(InputError) as raised:
        read(" ld a,missing\n\tjr $+300 ; too far")
    assert [line for line in str(raised.value).split("\n") if line.startswith(" ")] == [
        "    ld a,missing",
        "         ^",
        "    jr $+300 ; too far",
        "       ^",
    ]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (" rept 1000000000\n endm", "more than 200,000 lines"),
        ("m macro\n m\n endm\n m", "nested more than 32 deep"),
        (" db " + "(" * 500 + "1" + ")" * 500, "line 1: "),
        (" db " + "1," * 6000 + "1", "longer than 10,000 characters"),
    ],
    ids=["repeat", "macro", "brackets", "line"],
)
def test_limits_are_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source)


def test_a_directive_that_a_long_row_of_bytes_runs_into_is_no_misprint():
    listing = "0800   3D        DEC   a\n0801   3D 4D 95 DB   3DH,4DH,95H\n0804   4D        LD    c,l"
    assert bytes(read(listing).data.values()).hex() == "3d3d4d954d"
