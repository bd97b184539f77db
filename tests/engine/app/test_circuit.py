"""A circuit of the user's own in the window."""

import shutil

import pytest

from engine.ui.actions import OpenFile
from engine.ui.commands import Command
from machines.frontend.launch import Launch
from machines.registry import MACHINES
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
