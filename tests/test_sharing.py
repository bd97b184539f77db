"""A file from someone else gives nothing away. The private files here are dummies."""

import base64
import io
import json
import os
import re
import sys
import threading
import unicodedata
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

import main
from engine.show.playlist import read_playlist
from machines import api, files
from machines.errors import InputError, escaped
from machines.frontend import snapshot
from machines.frontend.cards import find_card
from machines.frontend.launch import Launch
from machines.instruments.listing import Listing
from machines.registry import MACHINES
from scenes.registry import SCENES

SECRET = "hunter2"
PROGRAM = " org 900h\n ld a,1 ; the first\n halt\n"
posix = pytest.mark.skipif(os.name != "posix", reason="it needs pipes, links and odd names")


@pytest.fixture
def gift(tmp_path, monkeypatch):
    """The folder that came from someone else. It is the present one, and the user's own files lie above it."""
    (tmp_path / "gift").mkdir()
    monkeypatch.chdir(tmp_path / "gift")
    return tmp_path / "gift"


@pytest.fixture
def phosphene(gift, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["phosphene", *arguments])
        monkeypatch.setattr(main.signal, "signal", lambda *_: None)
        with pytest.raises(SystemExit) as ending:
            main.main()
        return ending.value.code, "".join(capsys.readouterr())

    return run


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, "utf-8")
    return name


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return str(caught.value)


def playlist(program, machine="tec1"):
    return Path(write("tour.toml", f'[[stop]]\nmachine = "{machine}"\nprogram = "{program}"'))


@pytest.mark.parametrize("name", ["../private", "{above}/private", "sub/../../private", ".private"])
def test_an_included_file_outside_the_folder_works_is_named_and_is_never_quoted(gift, name):
    name = name.format(above=gift.parent.as_posix())
    (gift / "sub").mkdir()
    write("a.asm", f' include "{name}"')
    write(name, PROGRAM)
    assert [note for note in Launch("tec1", "a.asm").build().notes if str(Path(name).resolve()) in note]
    write(name, f" nop\n ld a,{SECRET}\n {SECRET} x\n")
    message = refusal(api.load, "tec1", "a.asm")
    assert "private, line 2: " in message
    assert SECRET not in message


def test_a_file_within_the_folder_is_quoted_and_needs_no_note(gift):
    write("a.asm", ' include "sub/b.inc"')
    write("sub/b.inc", ' include "../c.inc"')
    write("c.inc", PROGRAM)
    assert not [note for note in Launch("tec1", "a.asm").build().notes if "c.inc" in note]
    write("c.inc", " ld a,mistake")
    assert "ld a,mistake" in refusal(api.load, "tec1", "a.asm")


def test_a_mistake_of_ones_own_is_still_explained_beside_an_outside_file(gift):
    write("../ports.inc", "port equ 1 ; this is defined here\n")
    write("a.asm", " org 900h\n ld a,prot\n")
    alone = refusal(api.load, "tec1", "a.asm")
    write("a.asm", ' include "../ports.inc"\n ld a,prot\n')
    assert refusal(api.load, "tec1", "a.asm").startswith(alone[:30])


@pytest.mark.parametrize(
    ("private", "source"),
    [
        (f"#define WORD {SECRET}", ' include "../private"\n ld a,WORD'),
        (f"#define WORD {SECRET.upper()}", ' include "../private"\n WORD 1'),
        (f'#define WORD "{SECRET}"', ' include "../private"\n .error WORD'),
        (f" word {SECRET}", 'word macro text\n ld a,text\n endm\n include "../private"'),
        ("PIN=24681357", ' include "../private"\n ld a,PIN'),
    ],
)
def test_no_macro_carries_an_outside_files_words_into_an_error(gift, private, source):
    write("../private", private)
    message = refusal(api.load, "tec1", write("a.asm", source))
    assert message.startswith("a.asm, line 2: ")
    assert not re.search(f"{SECRET}|24681357", message, re.IGNORECASE)


def test_an_outside_binary_is_named(gift):
    write("../private", SECRET)
    machine = Launch("tec1", write("a.asm", ' org 900h\n halt\n incbin "../private"')).build()
    assert f"a.asm uses {gift.parent / 'private'}, which is outside its folder" in machine.notes


@pytest.mark.parametrize(
    ("machine", "name", "private"),
    [("tec1", "p", f" {SECRET} x"), ("theta", "p.csv", f"0,0,0\n1,1,{SECRET}"), ("omni", "p.toml", f"{SECRET} = 1")],
)
def test_a_playlists_outside_program_is_never_quoted(gift, machine, name, private):
    message = refusal(read_playlist, playlist(write(f"../{name}", private), machine), SCENES)
    assert message.startswith(f"tour.toml, line 3: stop[1].program: {Path('..', name)}")
    assert SECRET not in message


def test_a_playlists_outside_program_works_and_is_named(gift):
    notes = read_playlist(playlist(write("../a.asm", PROGRAM)), SCENES).notes
    assert notes == [f"tour.toml uses {gift.parent / 'a.asm'}, which is outside its folder"]


@posix
def test_a_link_counts_as_where_it_leads(gift):
    write("../private", f"{SECRET} = [")
    write("../keys", f"{SECRET} = 1")
    for name in ("link.inc", "b.asm"):
        Path(name).symlink_to("../private")
    for name in ("b.toml", "a.card.toml"):
        Path(name).symlink_to("../keys")
    write("a.asm", ' include "link.inc"')
    for message in (
        refusal(api.load, "tec1", "a.asm"),
        refusal(api.load, "tec1", "b.asm"),
        refusal(api.load, "omni", "b.toml"),
        refusal(read_playlist, Path("b.toml"), SCENES),
        refusal(find_card, MACHINES["tec1"], "a.asm"),
    ):
        assert "which is outside its folder" in message
        assert SECRET not in message


@posix
@pytest.mark.parametrize("target", ["pipe", os.devnull])
@pytest.mark.parametrize(
    ("name", "text", "command"),
    [
        ("a.asm", ' include "{}"', "probe tec1"),
        ("a.asm", ' ld a,1\n include "{}"', "probe"),
        ("a.asm", ' incbin "{}"', "probe tec1"),
        ("a.toml", 'sprites.a.png = "{}"', "probe omni"),
        ("a.toml", '[[stop]]\nmachine = "tec1"\nprogram = "{}"', "render tour --out a.png --playlist"),
    ],
)
def test_only_a_regular_file_is_included(phosphene, name, text, command, target):
    os.mkfifo("pipe")
    status, said = phosphene(*command.split(), write(name, text.format(target)))
    assert status == 2
    assert "only a regular file can be included" in said


@posix
@pytest.mark.parametrize("machine", [["tec1"], []])
def test_a_pipe_on_the_command_line_is_read_however_often_it_is_needed(phosphene, machine):
    os.mkfifo("pipe")
    threading.Thread(target=write, args=("pipe", PROGRAM), daemon=True).start()
    status, said = phosphene("probe", *machine, "pipe", "--seconds", "0.01", "--dump", "900:3")
    assert (status, "0900: 3E 01 76" in said) == (0, True)


def test_all_that_a_file_names_has_a_limit(gift, monkeypatch):
    monkeypatch.setattr(files, "MAX_TOTAL_BYTES", 1 << 20)
    for name in "bc":
        write(name, (";" + "x" * 999 + "\n") * 600)
    assert "it is larger than 1 MB" in refusal(api.load, "tec1", write("a.asm", ' include "b"\n include "c"'))


def has_controls(text):
    return any(unicodedata.category(letter) == "Cc" or letter in "\u202e\u2066" for letter in text.replace("\n", ""))


def test_a_key_is_shown_escaped(phosphene):
    status, said = phosphene("probe", "omni", write("key.toml", '"\\u001b]0;hi\\u0007\\n" = 1'))
    assert (status, said.count("\n")) == (2, 1)
    assert r"key.toml, line 1: \x1b]0;hi\x07\n: there is no such key" in said


@posix
@pytest.mark.parametrize("command", ["probe tec1 {}", "probe {}", "probe tec1 {}x", "{}", "probe tec1 a {}"])
@pytest.mark.parametrize("text", [PROGRAM, " ld a,\x9b\u202ex"])
def test_no_control_character_of_a_name_or_a_source_is_printed(phosphene, command, text):
    name = write("a\x1b[2J\r\x9b\u202e\u2066.asm", text)
    _, said = phosphene(*(word.format(name) for word in command.split(" ")))
    assert said
    assert not has_controls(said)


@given(st.text(st.characters(max_codepoint=0x2100)))
def test_escaping_leaves_no_controls_and_changes_nothing_else(text):
    assert not has_controls(escaped(text))
    assert escaped(escaped(text)) == escaped(text)
    assert escaped(text) == text or not text.isprintable()


def listing_of(path):
    return Listing(snapshot.load(Path(path)).processor)


def saved(machine, program):
    snapshot.save(Launch(machine, program).build(), Path("a.snapshot"))
    return "a.snapshot"


def test_the_debugger_shows_a_snapshots_source_only_where_it_matches(gift):
    saved("tec1", write("a.asm", PROGRAM))
    assert listing_of("a.snapshot").source(0x900) == "ld a,1 ; the first"
    write("a.asm", "; a new line\n" + PROGRAM.replace("a,1", "a,2"))
    assert [listing_of("a.snapshot").source(address) for address in (0x900, 0x902)] == ["", "halt"]


def test_the_debugger_finds_the_program_that_includes_a_snapshots_source(gift):
    write("sub/b.inc", " ld a,one\n")
    saved("tec1", write("a.asm", 'one equ 1\n org 900h\n include "sub/b.inc"'))
    assert listing_of("a.snapshot").source(0x900) == "ld a,one"


@pytest.mark.parametrize("machine", ["tec1", "kim", "cube", "theta"])
def test_a_bundled_programs_source_comes_back_with_its_snapshot(gift, machine):
    launch = Launch(machine, next(iter(MACHINES[machine].programs)))
    processor = launch.build().processor
    before, after = Listing(processor), listing_of(saved(machine, launch.program))
    addresses = [address // processor.instruction_set.unit for address in list(processor.places)[::7]]
    assert [after.source(address) for address in addresses] == [before.source(address) for address in addresses]
    assert snapshot.load(Path("a.snapshot")).notes == []


@pytest.mark.parametrize("prefix", ["", "phosphene:"])
def test_a_snapshot_cannot_have_the_debugger_show_another_file(gift, prefix):
    private = gift.parent / write("../private", f"{SECRET}\n" * 5).removeprefix("../")
    content = json.loads(Path(saved("tec1", write("a.asm", PROGRAM))).read_text())
    content["lines"] = {f"{prefix}{private}": content["lines"]["a.asm"]}
    write("a.snapshot", json.dumps(content | {"sha256": snapshot.checksum(content)}))
    assert listing_of("a.snapshot").source(0x900) == ""
    assert str(private) in snapshot.load(Path("a.snapshot")).notes[0]


def packed_pictures(sprites, objects):
    """Save a scene that uses a private picture, and check that the snapshot goes on as the scene does."""
    rgba = np.random.default_rng(1).integers(0, 256, (40, 40, 4), np.uint8)
    rgba[..., 3], rgba[0, :, 3] = 255, 0
    text = PngImagePlugin.PngInfo()
    text.add_text("Comment", SECRET)
    Image.fromarray(rgba).save("../private.png", pnginfo=text)
    with Path("../private.png").open("ab") as file:
        file.write(SECRET.encode())
    lines = [f'sprites.{name} = {{ png = "../private.png", {rest} }}' for name, rest in sprites.items()]
    scene = "\n".join([*lines, 'sprites.dot.text = "."', f"objects = [{objects}]"])
    machine = Launch("omni", write("a.toml", scene)).build()
    assert machine.notes == [f"a.toml uses {Path('../private.png').resolve()}, which is outside its folder"]
    snapshot.save(machine, Path("a.snapshot"))
    Path("../private.png").unlink()
    resumed = snapshot.load(Path("a.snapshot"))
    for each in (machine, resumed):
        each.run_for(0.11)
    assert (machine.signal == resumed.signal).all()
    packed = [
        zlib.decompress(base64.b64decode(data)) for _, data in json.loads(Path("a.snapshot").read_text())["files"]
    ]
    assert not any(SECRET.encode() in data for data in packed)
    return [np.array(Image.open(io.BytesIO(data))) for data in packed[1:]]


@pytest.mark.parametrize(
    ("sprite", "thing", "shown"),
    [
        ("scale = 1", "sprite = 'a'", 39 * 40),
        ("scale = 0.1", "sprite = 'a'", 4 * 4),
        ("scale = 1", "sprite = 'dot'", 0),
        ("scale = 1", "sprite = ['dot', 'a']", 0),
        ("scale = 1", "sprite = ['dot', 'a'], frame = { speed = 1 }", 39 * 40),
        ("scale = 1", "sprite = 'a', x = 5000", 0),
        ("scale = 1", "sprite = 'a', x = { at = 5000, speed = -1 }", 39 * 40),
        ("scale = 1", "sprite = 'a', z = 300", 0),
        ("anchor = [0, 0]", "sprite = 'a', x = 314", 39 * 10),
        ("anchor = [0, 0]", "sprite = 'a', x = { at = 314, left_right = 5 }, y = -274", 10 * 15),
    ],
)
def test_a_snapshot_packs_only_the_pixels_that_can_be_shown(gift, sprite, thing, shown):
    (picture,) = packed_pictures({"a": sprite}, f"{{ {thing} }}")
    solid = picture[..., 3] > 0
    assert solid.sum() == shown
    assert not picture[~solid].any()
    assert len(np.unique(picture[solid], axis=0)) <= 6


def test_a_picture_that_is_reduced_in_two_ways_is_packed_in_both(gift):
    sprites = {"a": "most_colours = 1", "b": "most_colours = 3"}
    pictures = packed_pictures(sprites, "{ sprite = 'a' }, { sprite = 'b', x = 100 }")
    assert [len(np.unique(picture[1:].reshape(-1, 4), axis=0)) for picture in pictures] == [1, 3]


def test_the_nets_of_an_outside_trace_are_listed_only_when_the_user_names_it(tmp_path):
    trace = tmp_path / "capture.vcd"
    trace.write_text("$var wire 1 ! hidden_plans $end $enddefinitions $end #0 1! #9\n")
    wiring = tmp_path / "gift" / "a.toml"
    wiring.parent.mkdir()
    wiring.write_text('source = "../capture.vcd"\ndisplays = [{shape = "matrix", columns = "x", rows = "y"}]')
    with pytest.raises(InputError, match=r"line 2: .*name it with --load") as refusal:
        Launch("circuit", str(wiring)).build()
    assert "hidden_plans" not in str(refusal.value)
    with pytest.raises(InputError, match="it has hidden_plans"):
        Launch("circuit", str(wiring), loads=[str(trace)]).build()
