"""A mistyped command line is explained. With a typer that is too old for its click, it ends in a traceback."""

import subprocess
import sys

import pytest


def phosphene(folder, arguments):
    command = [sys.executable, "-m", "main", *arguments.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("arguments", "complaint", "culprit"),
    [
        ("play", "Missing argument", "MACHINE"),
        ("probe", "Missing argument", "MACHINE"),
        ("render --out a.png", "Missing argument", "MACHINE"),
        ("asm z80 --out a.hex", "Missing argument", "SOURCE"),
        ("render tec1", "Missing option", "--out"),
        ("asm z80 a.asm", "Missing option", "--out"),
        ("probe tec1 --seconds", "requires an argument", "--seconds"),
        ("probe tec1 --seconds soon", "Invalid value", "--seconds"),
        ("probe tec1 --loudly", "No such option", "--loudly"),
        ("list tec1 kim", "unexpected extra argument", "kim"),
        ("dance", "No such command", "dance"),
    ],
)
def test_a_mistake_is_named(tmp_path, arguments, complaint, culprit):
    done = phosphene(tmp_path, arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False), done.stderr
    last_line = done.stderr.splitlines()[-1]
    assert complaint in last_line and culprit in last_line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["", "demo", "play", "render", "probe", "asm", "list"])
def test_help_needs_no_arguments(tmp_path, command):
    done = phosphene(tmp_path, f"{command} --help")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"Usage: phosphene {command}")
