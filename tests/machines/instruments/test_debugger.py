import random

import pytest

from machines.asm.cube import DRAWING_PROCESSOR
from machines.asm.hcs12 import HCS12
from machines.asm.mos6502 import MOS6502
from machines.asm.z80 import Z80
from machines.errors import InputError
from machines.frontend.launch import Launch
from machines.instruments.debugger import Debugger
from tests.support import at_rest, code, running, same_state

# Each calls `inner`, which writes the same value to `cell` every time.
PROGRAMS = {
    "tec1": "again: call inner\nback: jr again\ninner: xor a\nstore: ld (cell),a\nlast: ret\ncell: db 0",
    "kim": "again: jsr inner\nback: jmp again\ninner: lda #0\nstore: sta cell\nlast: rts\ncell: .byte 0",
    "theta": "again: jsr inner\nback: bra again\ninner: clra\nstore: staa cell\nlast: rts\ncell: fcb 0",
    "cube": "again JSR inner\nback JUMP again\ninner NOOP\nstore PUSHR R0\nlast DROP\n RET\ncell equ 0xFF00",
}


def stop(debugger):
    for _ in range(200):
        debugger.run(16, lambda output: None)
        if debugger.stop:
            return debugger.machine.chips.registers()["pc"]
    return None


@pytest.mark.parametrize("name", PROGRAMS)
def test_break_step_step_over_and_watch(tmp_path, name):
    machine = running(tmp_path, name, PROGRAMS[name])
    debugger, at = Debugger(machine), machine.processor.symbols
    machine.run(3)
    debugger.breakpoints.add(at["again"])
    assert stop(debugger) == at["again"]
    first = machine.cycles
    debugger.go_on()
    assert (stop(debugger), 0 < machine.cycles - first < 600) == (at["again"], True)
    debugger.step(over=True)
    assert stop(debugger) == at["back"]
    for label in ("again", "inner", "store"):
        debugger.step()
        assert stop(debugger) == at[label]
    assert debugger.listing.source(at["store"]).startswith("store")
    assert [line.address for line in debugger.listing.around(at["store"], 2, 4)] == [
        at[n] for n in ("back", "inner", "store", "last")
    ]
    debugger.breakpoints.clear()
    debugger.toggle_watchpoint(at["cell"])
    debugger.go_on()
    assert stop(debugger) == at["last"]
    assert debugger.stop == f"{at['cell']:04X} was written by {at['store']:04X} (test.asm, line 4)"


def test_stepping_over_a_recursive_call_comes_back_at_its_own_depth(tmp_path):
    machine = running(tmp_path, "tec1", " ld b,4\ndown: dec b\nhere: call nz,down\nback: ret")
    debugger = Debugger(machine)
    debugger.breakpoints.add(machine.processor.symbols["here"])
    stop(debugger)
    depth = machine.processor.call_depth
    debugger.breakpoints.clear()
    debugger.step(over=True)
    assert (stop(debugger), machine.processor.call_depth, machine.chips.registers()["b"]) == (
        machine.processor.symbols["back"],
        depth,
        0,
    )


def test_a_breakpoint_after_a_halt_waits_for_the_key(tmp_path):
    machine = running(tmp_path, "tec1", " halt\nwoken: jr woken")
    debugger = Debugger(machine)
    debugger.breakpoints.add(machine.processor.symbols["woken"])
    machine.key_queue.press("5", 0.5)
    assert (stop(debugger), round(machine.seconds, 2)) == (machine.processor.symbols["woken"], 0.5)


@pytest.mark.parametrize(("launch", "label"), [(Launch("theta", "pyramid"), "darken"), (Launch("tec1"), "scan")])
def test_stopping_changes_nothing_that_follows(launch, label):
    stopped, unbroken = launch.build(), launch.build()
    for machine in (stopped, unbroken):
        at_rest(machine)
        machine.run(700)
    debugger = Debugger(stopped)
    debugger.breakpoints.add(stopped.processor.symbols[label])
    for _ in range(5):
        debugger.go_on()
        assert stop(debugger) == stopped.processor.symbols[label]
    for machine in (stopped, unbroken):
        machine.run_for(0.8000004 - machine.seconds)
    assert same_state(stopped, unbroken, "board")


def test_a_machine_with_no_processor_steps_by_lines_and_its_memory_can_be_edited():
    machine = Launch("omni").build()
    machine.run(10)
    debugger, line = Debugger(machine), machine.chips.registers()["line"]
    debugger.step()
    debugger.run(16, lambda output: None)
    machine.chips.poke(0x4080, 0x1234)
    assert (machine.chips.registers()["line"], machine.chips.dump(range(0x4080, 0x4081))) == (line + 1, b"\x12\x34")
    with pytest.raises(InputError, match="neither RAM nor ROM at 8000"):
        Launch("tec1").build().chips.poke(0x8000, 1)


@pytest.mark.parametrize("processor", [Z80, MOS6502, HCS12, DRAWING_PROCESSOR], ids=lambda processor: processor.name)
def test_disassembly_assembles_to_the_same_instruction(processor):
    """Not always to the same bytes: an operand can have a longer form than it needs, and a field unused bits."""
    rng, exact, named = random.Random(1), 0, set()
    prefixes = {"Z80": ["", "CB", "ED", "DD", "FD", "DDCB05"], "HCS12": ["", "", "", "18", "18"]}.get(
        processor.name, [""] * 4
    )
    samples = [bytes.fromhex(prefix) + bytes([opcode]) for prefix in prefixes for opcode in range(256)]
    for sample in samples:
        tail = bytes(rng.choices(range(5), k=3)) if processor.mpasm else rng.randbytes(6)
        line = processor.disassemble(sample + tail, 0x2000)
        if line.text.startswith(("db ", "CHY ", "CHZ ", "JUMP", "JSR")) or "temp" in line.text:
            continue
        try:
            again = code(" " + line.text, processor, 0x2000)
        except InputError as error:  # the processor ignores what the assembler refuses
            assert processor is HCS12 and any(word in str(error) for word in ("short index", "indirect", "CCR")), line
            continue
        named.add(line.text.split()[0])
        exact += again == line.code
        assert again == line.code or processor is HCS12 or processor.mpasm, line
        assert len(again) != len(line.code) or processor.disassemble(again, 0x2000).text == line.text
    assert len(named) > 0.75 * len(processor.mnemonics)
    assert exact > len(samples) / 2 or processor.mpasm


def test_a_listing_never_runs_on_from_data_into_the_next_line(tmp_path):
    machine = running(tmp_path, "kim", " .byte $FF\nfirst: sty $FC\n nop\nhere: rts")
    lines = Debugger(machine).listing.around(machine.processor.symbols["here"], 5, 4)
    assert [line.text for line in lines[:3]] == ["sty $FC", "nop", "rts"]
