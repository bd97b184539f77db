"""A circuit of the user's own in the window."""

import shutil

import pytest

from engine.app.debugger_panel import _Entry
from engine.ui.actions import OpenFile, TypeText
from engine.ui.commands import Command
from machines.frontend.draft import Draft
from machines.frontend.launch import Launch
from machines.registry import MACHINES
from tests.arduino import build_c
from tests.headless import Headless

EXAMPLES = MACHINES["circuit"].firmware


@pytest.fixture
def window(renderer, tmp_path):
    for name in ("ghost-digits.toml", "ghost-digits.vcd", "cured-digits.vcd"):
        shutil.copy(EXAMPLES / name, tmp_path)
    window = Headless(renderer.gpu, (320, 180))
    window.app.play(Launch("circuit", str(tmp_path / "ghost-digits.toml")))
    yield window
    window.app.close()


def said_after_a_second(window):
    for _ in range(30):
        window.app.advance(0.04)
    return window.app.services.notices.showing


def test_the_verdict_comes_unasked_and_again_for_a_dropped_trace(window, tmp_path):
    assert said_after_a_second(window).startswith("Ghosting: digit")
    assert not window.app.mode.scene.machine.tracing
    window.app.perform(OpenFile(tmp_path / "cured-digits.vcd"))
    assert said_after_a_second(window).startswith("No flicker, ghosting or uneven light")


def test_the_scope_stays_out_when_another_trace_is_dropped(window, tmp_path):
    window.frame()
    window.app.perform(Command.SCOPE)
    window.app.perform(OpenFile(tmp_path / "cured-digits.vcd"))
    window.frame()
    assert window.app.mode.scene.machine.plan.source_name == "cured-digits.vcd"
    assert window.app.mode.session.instruments.scope_shown


def test_a_sketch_for_another_chip_is_refused_and_the_circuit_runs_on(window, tmp_path):
    window.app.play(Draft("circuit", str(tmp_path / "ghost-digits.toml")))
    window.app.perform(OpenFile(build_c("int main() { for (;;); }", tmp_path, "atmega2560")))
    assert "ATmega2560" in window.services.notices.refusal
    assert window.app.mode.scene.machine.plan.source_name == "ghost-digits.vcd"


def test_the_serial_monitor_has_the_keyboard_only_when_it_is_asked_for(window):
    window.window.resize((960, 540))
    window.app.play(Launch("circuit", "scroller-8x8"))
    said_after_a_second(window)
    machine = window.app.mode.scene.machine
    window.tap("l")
    brighter = machine.settings["brightness"]
    window.press_button("Type a line")
    window.tap("l")
    window.app.perform(TypeText("ow\r"))
    said_after_a_second(window)
    assert 1 < brighter == machine.settings["brightness"] and "OW" in machine.terminal.since(0).upper()
    window.tap("escape")
    assert window.app.running and window.app.terminal is None


def test_a_breakpoint_can_be_set_by_a_functions_name(window, tmp_path):
    elf = build_c('void __attribute__((noinline)) go_on() { asm("nop"); }\nint main() { for (;;) go_on(); }', tmp_path)
    window.app.perform(OpenFile(elf))
    session = window.app.mode.session
    debugger = session.timeline.debugger
    session.instruments.debugger_panel._begin_entry(_Entry("Break at", 4, debugger.toggle_breakpoint, True))
    for key in (*"go-on", "return"):
        window.tap(key)
    assert debugger.breakpoints == {session.machine.processor.symbols["go_on"]}
    assert session.machine.settings["persistence_ms"] == 40
