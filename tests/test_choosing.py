"""The command line finds the machine, suggests what was meant, and waits for a faulty source to be mended."""

import contextlib
import json
import re
import shlex
import sys
import tomllib
from pathlib import Path

import pytest

import main
from engine.app import loop, user_program
from engine.app.app import App
from engine.app.notices import Notices
from engine.app.user_program import UserProgram
from engine.host import window
from engine.ui.gallery import lines_for
from machines.formats.programs import write_program
from machines.frontend import snapshot
from machines.frontend.choosing import choose
from machines.frontend.draft import Draft
from machines.frontend.launch import Launch, Press, locate, read_for
from machines.registry import MACHINES
from tests.headless import HeadlessWindow, NoWarmup

ROOT = Path(__file__).parents[1]
FILES = {
    "z80.asm": " ld a,1\n halt",
    "6502.asm": " lda #1\n rts",
    "bad.asm": " ld a,1\n ld b,(de)\n halt",
    "prose.asm": " frob 1",
    "low.txt": "0200: EA",
    "a.bin": "\0\0",
}


@pytest.fixture
def phosphene(tmp_path, monkeypatch, capsys):
    """Run the command in this process, among `FILES`. Return its standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(main.signal, "signal", lambda number, handler: None)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["phosphene", *shlex.split(arguments)])
        with pytest.raises(SystemExit) as ending:
            main.main()
        said = capsys.readouterr()
        assert ending.value.code == status, said.err
        return said

    return run


@pytest.fixture
def opened(monkeypatch):
    """What the commands have asked of the application, in place of a window."""
    calls = []

    class Recorder:
        def __getattr__(self, name):
            return lambda *arguments: calls.append((name, *arguments[:1]))

    monkeypatch.setattr(main, "_open_window", lambda begin, *rest, **options: begin(Recorder()))
    return calls


def test_version_and_short_help(phosphene):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert phosphene("--version").out == f"phosphene {version}\n"
    for command in ["", "demo", "play", "render", "probe", "asm", "list"]:
        assert phosphene(f"{command} -h").out.startswith(f"Usage: phosphene {command}")


@pytest.mark.parametrize(
    ("arguments", "machine", "note"),
    [
        ("moles", "kim", "running moles on the Micro-KIM"),
        ("z80.asm", "tec1", "'phosphene play MACHINE z80.asm'"),
        ("6502.asm", "kim", "for the Micro-KIM"),
        ("bad.asm", "tec1", "the fewest mistakes"),
        ("low.txt", "kim", "is a guess; for another: 'phosphene play cube low.txt'"),
        ("a.bin@1000", "theta", "'phosphene play tec1 a.bin@1000'"),
        ("a.bin --set tty=on", "kim", "is a guess"),
    ],
)
def test_the_machine_is_found_and_named(phosphene, opened, arguments, machine, note):
    assert note in phosphene(f"play {arguments}").err
    assert opened[0][1].machine == machine


def test_a_loop_in_one_dialect_is_not_given_to_the_other_assemblers(monkeypatch):
    monkeypatch.setattr(Launch, "build", None)
    assert choose("play", Launch(str(MACHINES["cube"].firmware / "show.asm"))).launch.machine == "cube"


@pytest.mark.parametrize("arguments", ["a.snapshot", "--resume a.snapshot", "cube a.snapshot"])
def test_a_snapshot_brings_its_machine(phosphene, arguments):
    snapshot.save(Launch("cube", "rain").build(), Path("a.snapshot"))
    assert list(json.loads(phosphene(f"probe {arguments} --seconds 0.01 --json").out)["duty"]) == ["cube"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("play tec-1", "Did you mean 'tec1'?"),
        ("list tec-1", "Did you mean 'tec1'?"),
        ("play magic", "Did you mean 'magic-square'?"),
        ("play tec1 fox", "Did you mean 'hunt-the-fox'?"),
        ("play kim magic-square", "Did you mean 'tec1 magic-square'?"),
        ("play life tec1", "'phosphene play tec1 life'"),
        ("play theta --set rmp=600", "Did you mean 'rpm'?"),
        ("play theta --rpm 600", "Did you mean '--set rpm=600'?"),
        ("probe theta --rpm=600", "Did you mean '--set rpm=600'?"),
        ("play kim --fulscreen", "Did you mean '--fullscreen'?"),
        ("play cube --set colour=gren", "Did you mean 'green'?"),
        ("play tec1 --keys 1:G0", "Did you mean 'GO'?"),
        ("paly tec1", "Did you mean 'play'?"),
        ("magic-square", "Did you mean 'play magic-square'?"),
        ("play text", "'phosphene play kim text' or 'phosphene play cube text'"),
        ("play prose.asm", "say which: 'phosphene play tec1 prose.asm' or"),
        ("play missing.asm", "missing.asm: cannot read it"),
        ("play tec1 missing.asm", "missing.asm: cannot read it"),
        ("play tec1 a.bin@100", "outside the TEC-1's RAM"),
        ("play tec1 bad.asm --load missing.hex", "missing.hex: cannot read it"),
        ("play tec1 bad.asm --start rest", "Did you mean 'reset'?"),
        ("play tec1 bad.asm --type A", "no terminal is connected"),
        ("play z80 z80.asm", "not among the machines"),
        ("probe bad.asm", "bad.asm, line 2"),
        ("probe tour", "probe measures one"),
        ("demo --kiosk --windowed", "does not go with --windowed"),
    ],
)
def test_a_mistake_is_explained_before_any_window_opens(phosphene, opened, arguments, message):
    assert message in phosphene(arguments, 2).err
    assert not opened


def test_the_commands_take_every_line_of_the_gallery(phosphene, opened, monkeypatch):
    monkeypatch.setattr(
        main, "_build", lambda context, launch, record_tape: None
    )  # other tests run every bundled program
    for line in lines_for(MACHINES.values()):
        if line.launch:
            phosphene(f"play {line.launch.machine} {line.name}")
            _, launch = opened.pop()
            assert (launch.machine, launch.chosen_program) == (line.launch.machine, line.launch.chosen_program)
        else:
            phosphene(f"play {line.name}")
            assert opened.pop() == ("start_tour",)


def test_the_readmes_first_commands_work_as_typed(phosphene, opened):
    commands = re.findall(r"^    \.venv/bin/phosphene ([^#\n]+)", (ROOT / "README.md").read_text(), re.MULTILINE)
    for command in commands:
        phosphene(command)
    assert [launch.chosen_program for _, launch in opened] == ["magic-square", "hunt-the-fox", "pyramid", "pyramid"]


def test_demo_begins_the_exhibit(phosphene, opened):
    for command in ("demo", "demo --kiosk", "tour"):
        phosphene(command)
    assert opened == [("exhibit", False), ("exhibit", True), ("exhibit", False)]


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [("kim ghosting", "Ghosting:"), ("kim monitor", "No warnings:"), ("z80.asm", "No warnings, but no LED was lit")],
)
def test_probe_gives_its_verdict_first(phosphene, arguments, verdict):
    assert phosphene(f"probe {arguments} --skip 0.1 --seconds 0.2").out.startswith(verdict)


WIRING = f"""
source = '{MACHINES["circuit"].firmware / "cured-digits.vcd"}'
displays = [{{shape = "matrix", columns = ["!D10..13"], rows = ["D2..9"]}}]
"""


@pytest.mark.parametrize(
    ("machine", "name", "mended"),
    [
        ("tec1", "a.asm", " jr $"),
        ("kim", "a.asm", " jmp *"),
        ("cube", "a.asm", "again SHOW\n JUMP again"),
        ("theta", "a.asm", " bra *"),
        ("omni", "a.toml", (MACHINES["omni"].firmware / "yaw-fan.toml").read_text()),
        ("circuit", "a.toml", WIRING),
    ],
    ids=list(MACHINES),
)
def test_a_machine_waits_for_its_source_and_then_starts_as_new(tmp_path, monkeypatch, machine, name, mended):
    monkeypatch.setattr(user_program, "WATCH_S", 0)
    path = tmp_path / name
    path.write_text(" frob 1")
    draft = Draft(machine, str(path), presses=[Press(1, key) for key in MACHINES[machine].keys[:1]])
    built = draft.build()
    built.run_for(0.05)
    program = UserProgram(draft, built, Notices())
    assert name in program.trouble and "not running" in program.advice
    path.write_text("\n frob 12")
    assert not program.reload_if_saved() and "line 2" in draft.refusal
    built.run_for(0.05)
    path.write_text(mended)
    assert program.reload_if_saved()
    assert (program.trouble, draft.refusal, built.key_queue.presses_to_come) == ("", "", len(draft.presses))
    if built.processor:
        ram = built.processor.ram[0]
        addresses = range(ram.first, ram.last + 1)
        assert built.chips.dump(addresses) == Launch(machine, str(path)).build().chips.dump(addresses)
    built.run_for(0.05)


@pytest.mark.parametrize("mend", [False, True])
def test_closing_the_window_on_a_faulty_source_is_a_failure(phosphene, renderer, monkeypatch, mend):
    def visit(app, seconds):
        app.advance(0.02)
        assert "bad.asm, line 2" in app.trouble.message
        if mend:
            Path("bad.asm").write_text(FILES["z80.asm"])
            app.advance(0.02)
            assert not app.trouble

    def play(app, *arguments, play=App.play):
        app.services.warmup = NoWarmup()
        play(app, *arguments)

    monkeypatch.setattr(user_program, "WATCH_S", 0)
    monkeypatch.setattr(window, "Window", lambda _: contextlib.nullcontext(HeadlessWindow(renderer.gpu, (320, 180))))
    monkeypatch.setattr(App, "play", play)
    monkeypatch.setattr(loop, "run", visit)
    assert ("bad.asm, line 2" in phosphene("play bad.asm", 0 if mend else 2).err) != mend


@pytest.mark.parametrize("suffix", [".bin", ".hex"])
@pytest.mark.parametrize("name", ["tec1", "kim", "cube", "theta"])
def test_mere_bytes_go_to_the_machine_whose_code_they_are(tmp_path, name, suffix):
    kind, chosen = MACHINES[name], {}
    for program in [program for program in kind.programs if locate(kind, program)[0].suffix == ".asm"][-8:]:
        write_program(tmp_path / f"{program}{suffix}", read_for(kind, program))
        chosen[program] = choose("play", Launch(str(tmp_path / f"{program}{suffix}"))).launch.machine
    assert chosen == dict.fromkeys(chosen, name)
