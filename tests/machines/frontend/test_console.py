"""The bar that a long read draws on a terminal."""

import io
import os
import sys
import types
from pathlib import Path

import pytest

from machines.files import note_progress, showing_progress
from machines.frontend import console
from machines.frontend.taped_programs import machine_for
from tests import tapes


class Terminal(io.StringIO):
    columns, is_real = 80, True

    def isatty(self):
        return self.is_real

    def fileno(self):
        return 2


@pytest.fixture
def terminal(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "__stderr__", terminal)
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((terminal.columns, 24)))

    def read(shares_by_time, name="big.vcd", then=""):
        monkeypatch.setattr(console, "time", types.SimpleNamespace(monotonic=iter(shares_by_time).__next__))
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", terminal)
            with console.escaping_output(), console.showing_reads():
                for share in shares_by_time.values():
                    note_progress(Path("traces", name), share)
                if then:
                    print(then, file=sys.stderr)
        return terminal.getvalue()

    terminal.shown_by = read
    return terminal


HALF = f"\r[{'#' * 19}{'-' * 20}]  50% Reading big.vcd"


def test_only_a_long_read_gets_a_bar(terminal):
    assert terminal.shown_by({0: 0, 0.2: 1, 5: 0, 5.2: 1}) == ""
    assert (
        terminal.shown_by({0: 0, 0.2: 0.1, 0.4: 0.5, 0.5: 0.5, 1: 1}) == f"{HALF}\r[{'#' * 39}] 100% Reading big.vcd\n"
    )


@pytest.mark.parametrize(("then", "rest"), [("", "\n"), ("it is damaged", "\nit is damaged\n")])
def test_the_line_of_a_read_that_fails_is_ended(terminal, then, rest):
    assert terminal.shown_by({0: 0, 1: 0.5}, then=then) == HALF + rest


def test_a_pipe_gets_no_bar(terminal):
    terminal.is_real = False
    assert terminal.shown_by({0: 0, 1: 0.5, 2: 1}) == ""


def test_a_name_neither_wraps_nor_commands_the_terminal(terminal):
    terminal.columns = 41
    assert terminal.shown_by({0: 0, 1: 1}, "\x1b" + "a" * 99) == f"\r[{'#' * 20}] 100% Reading \\x1b\n"


def test_decoding_a_tape_tells_how_far_it_has_got(tmp_path):
    path, told = tmp_path / "a.wav", []
    tapes.save(path, tapes.sound(tapes.kim(0x200, b"ab")))
    with showing_progress(lambda *progress: told.append(progress)):
        machine_for(path)
    paths, shares = zip(*told, strict=True)
    first_pass = shares[: shares.index(1) + 1]
    assert (set(paths), shares[0], shares[-1]) == ({path}, 0, 1)
    assert len(first_pass) > 4
    assert list(first_pass) == sorted(set(first_pass))
