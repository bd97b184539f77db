"""Pasting, saving, dropping and reloading a program, and the Python API."""

import os
import re
from pathlib import Path

import pytest

from machines.api import load
from machines.errors import GuestFault, InputError
from machines.files import any_changed
from machines.formats.programs import FORMAT_NAMES
from machines.frontend import keyed_programs
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import Launch
from tests.support import tap

ROOT = Path(__file__).parents[3]


def pasted(name, text):
    machine = Launch(name).build()
    machine.run_for(0.2)
    keyed_programs.type_in(machine, keyed_programs.keystrokes(machine, text))
    while machine.key_queue.presses_to_come:
        machine.run_for(0.5)
    machine.run_for(0.3)
    return machine


@pytest.mark.parametrize(
    ("name", "text", "address"),
    [
        ("tec1", "A9 00 11\n", 0x800),
        ("tec1", "0912: A9 00 11", 0x912),
        ("tec1", " org 0A00h\n xor c\n nop\n db 17", 0xA00),
        ("kim", "0300: A9 00 11", 0x300),
    ],
)
def test_a_paste_goes_in_by_the_keypad(name, text, address):
    assert pasted(name, text).chips.dump(range(address, address + 4)) == b"\xa9\x00\x11\x00"


def test_a_paste_with_addresses_ends_ready_for_go():
    machine = pasted("tec1", "0900: 3E 55 32 00 0A 76")
    tap(machine, "GO")
    assert machine.processor.memory[0xA00] == 0x55


@pytest.mark.parametrize(("text", "cause"), [("0100: 00", "outside the TEC-1's RAM"), ("", "no program in it")])
def test_a_bad_paste_is_refused(text, cause):
    with pytest.raises(InputError, match=f"the clipboard.*{cause}"):
        keyed_programs.keystrokes(Launch("tec1").build(), text)


@pytest.mark.parametrize("suffix", FORMAT_NAMES)
@pytest.mark.parametrize(("name", "first"), [("tec1", 0x800), ("kim", 0x200)])
def test_saved_memory_loads_again(tmp_path, name, first, suffix):
    machine = pasted(name, f"{first + 2:04X}: 01 00 02\n{first + 0x100:04X}: 03")
    keyed_programs.save_memory(machine, tmp_path / f"saved{suffix}")
    again = Launch(name, str(tmp_path / f"saved{suffix}")).build()
    assert again.chips.dump(range(first, first + 0x200)) == machine.chips.dump(range(first, first + 0x200))
    assert again.chips.dump(range(first + 2, first + 5)) == b"\x01\x00\x02"


def test_what_is_keyed_in_is_kept_once_and_a_game_is_not(data_folder):
    for program, files in (("magic-square", []), (None, ["0800: 3E 01\n"])):
        machine = Launch("tec1", program).build()
        machine.run_for(0.5)
        notebook = keyed_programs.KeyedProgramKeeper(machine)
        for key in "3E+01":
            notebook.note_keying()
            tap(machine, key)
        notebook.keep()
        notebook.note_keying()
        notebook.keep()
        assert [path.read_text() for path in data_folder.glob("keyed/*")] == files


@pytest.mark.parametrize(
    ("name", "content", "showing", "machine"),
    [
        ("a.asm", " lda #1", "tec1", "kim"),
        ("a.asm", " ld a,1", None, "tec1"),
        ("a.asm", " ldaa #1", "omni", "theta"),
        ("a.asm", " SETALL\n SHOW", "kim", "cube"),
        ("a.txt", "0900: 00", "kim", "kim"),
        ("a.ptp", ";0102000A000D\n;0000010001", "cube", "cube"),
        ("a.ptp", ";0102000A000D\n;0000010001", None, "kim"),
    ],
)
def test_a_dropped_file_finds_its_machine(tmp_path, name, content, showing, machine):
    (tmp_path / name).write_text(content)
    assert open_dropped(tmp_path / name, showing and Launch(showing))[1].name == machine


def test_bytes_that_miss_the_chosen_machines_ram_are_not_taken_to_another(tmp_path):
    (tmp_path / "a.txt").write_text("0200: 00")
    with pytest.raises(InputError, match="outside the TEC-1's RAM"):
        open_dropped(tmp_path / "a.txt", Launch("tec1"))


def test_a_saved_include_is_noticed_and_a_refused_one_changes_nothing(tmp_path):
    def save(text):
        (tmp_path / "part.inc").write_text(text)
        os.utime(tmp_path / "part.inc", (len(text), len(text)))

    (tmp_path / "main.asm").write_text(' include "part.inc"\n halt')
    save(" ld a,1")
    launch = Launch("tec1", str(tmp_path / "main.asm"))
    machine = launch.build()
    machine.run_for(0.01)
    before = machine.board.tobytes()
    assert not any_changed(machine.sources)
    save(" ld a,2\n org 0\n nop")
    assert any_changed(machine.sources)
    with pytest.raises(InputError, match=r"part\.inc, line 3"):
        launch.restart(machine)
    assert (machine.board.tobytes() == before, any_changed(machine.sources)) == (True, False)
    save(" ld a,33")
    assert any_changed(machine.sources)
    launch.restart(machine)
    machine.run_for(0.01)
    assert machine.chips.registers()["a"] == 33


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs_run(page):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert "assert" in example
    exec(example, {})


def test_the_api_reads_labels_and_reports_faults(tmp_path):
    (tmp_path / "a.asm").write_text(" inc count\n .byte 2\ncount: .byte 6")
    board = load("kim", tmp_path / "a.asm")
    with pytest.raises(GuestFault, match=r"a\.asm, line 2"):
        board.run(0.01)
    assert board.memory("count") == b"\x07"
    with pytest.raises(InputError, match="no key 'Q'"):
        board.press("1 Q")
