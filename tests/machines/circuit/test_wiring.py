"""A mistake in a wiring file is named by its line, its key and its cause."""

import json
import random
import re

import pytest

from machines.circuit.names import spell_out
from machines.errors import InputError
from machines.frontend.launch import Launch
from tests.machines.circuit.random_circuits import PINS, noise
from tests.machines.circuit.rig import vcd_text
from tests.support import EFFORT, probe

SOUND = """\
source = "pins.vcd"
slower = 1
[[chips]]
name = "sr"
kind = "74hc595"
count = 2
data = "p0"
clock = "p1"
latch = "p2"
[[chips]]
name = "dec"
kind = "74hc138"
address = ["sr.8..10"]
[[displays]]
shape = "digits"
colour = "red"
columns = ["!dec.0..3"]
rows = [
  "sr.0..6",
  "p3",
]
[[displays]]
name = "box"
shape = "cube"
columns = ["p4", "p5"]
rows = ["p6..9"]
[[displays]]
shape = "hub75"
size = [8, 8]
address = ["p0..1"]
data = ["p2..7"]
clock = "p8"
latch = "p9"
"""
SPINNING = 'source = "pins.vcd"\n[[displays]]\nshape = "matrix"\ncolumns = "VCC"\nrows = "p0..7"\nspin = "propeller"\n'

# What is written in place of what, and the line, the key and the start of the cause that the message then has.
MISTAKES = [
    ('"pins.vcd"', '"lost.vcd"', 1, "source", ".*lost.vcd"),
    ('"pins.vcd"', '"."', 1, "source", ""),
    ('"pins.vcd"', '"a\\u0000b"', 1, "source", ""),
    ('"pins.vcd"', "3", 1, "source", "it should be text"),
    ("slower = 1", "slower = 0.5", 2, "slower", "it should be a number from 1"),
    ("slower = 1", "slowr = 1", 2, "slowr", "there is no such key; did you mean 'slower'"),
    ("slower = 1", "version = 2", 2, "version", "the file is for a newer Phosphene"),
    ('"sr"', '"1st"', 4, "chips[1].name", "it should be a word"),
    ('"dec"', '"sr"', 11, "chips[2].name", "'sr' is taken"),
    ('"74hc595"', '"74hc596"', 5, "chips[1].kind", "it should be one of: 74hc595"),
    ("count = 2", "count = 33", 6, "chips[1].count", "it should be a whole number from 1 to 32"),
    ('data = "p0"', 'data = "p0..1"', 7, "chips[1].data", "it takes only one net"),
    ('data = "p0"', "data = 1.1", 7, "chips[1].data", "it should name nets in quotes"),
    ('data = "p0"', 'data = "dec.0"', 3, "chips[1]", "chips cannot feed one another in a ring: sr feeds dec feeds sr"),
    ('clock = "p1"', 'clock = "SCK"', 8, "chips[1].clock", "pins.vcd has no net 'SCK'; it has p0, p1"),
    ('clock = "p1"', 'clock = "a\\nb"', 8, "chips[1].clock", "pins.vcd has no net"),
    ('latch = "p2"\n', "", 3, "chips[1].latch", "it is missing"),
    ('"sr.8..10"', '"sr.8..11"', 13, "chips[2].address", "it takes up to 3 nets"),
    ('"sr.8..10"]', '"sr.8..10"]\ncount = 2', 14, "chips[2].count", "there is no such key"),
    ('"digits"', '"digit"', 15, "displays[1].shape", "it should be one of: digits, matrix"),
    ('"red"', '"mauve"', 16, "displays[1].colour", "it should be one of red, green"),
    ('colour = "red"', "row_storage_ns = -1", 16, "displays[1].row_storage_ns", "it should be a number from 0"),
    ('"!dec.0..3"', '"!dec.0..8"', 17, "displays[1].columns[1]", r"'dec.8' is no output of that chip; it has dec.0..7"),
    ('"!dec.0..3"', '"!deco.0"', 17, "displays[1].columns[1]", "there is no chip 'deco'; did you mean 'dec.0'"),
    ('"!dec.0..3"', '"p0..9999"', 17, "displays[1].columns[1]", "a run can have up to 256 nets"),
    ('["!dec.0..3"]', "[]", 17, "displays[1].columns", "it names no net"),
    ('"p3",', '"p33",', 20, "displays[1].rows[2]", "pins.vcd has no net 'p33'"),
    ('"sr.0..6"', '"sr.0..4"', 18, "displays[1].rows", "a digit's rows are its segments a to g.*this has 6"),
    ('"box"', '"digits"', 23, "displays[2].name", "'digits' is taken"),
    ('"box"', '"signals"', 23, "displays[2].name", "'signals' is taken"),
    ('"p6..9"', '"p6..8"', 26, "displays[2].rows", "3 LEDs do not make a square layer"),
    ('name = "box"', "size = [3, 2]", 23, "displays[2].size", "a layer of this size has 6 LEDs, and rows has 4"),
    ("[8, 8]", "[129, 8]", 29, "displays[3].size", "a panel is up to 128 wide"),
    ("[8, 8]", '"8x8"', 29, "displays[3].size", "it should be two whole numbers"),
    ("[8, 8]", "[true, 8]", 29, "displays[3].size", "it should be two whole numbers"),
    ("[8, 8]", "[8, 16]", 30, "displays[3].address", "a panel that is 16 high has 3 address lines, not 2"),
    ('"p2..7"', '"p2..4"', 31, "displays[3].data", "it should be six nets"),
]
SPINNING_MISTAKES = [
    ('spin = "propeller"', "rpm = 900", 6, "displays[1].rpm", "it is for a display that spins"),
    ('"propeller"', '"fast"', 6, "displays[1].spin", "it should be one of: propeller, volume"),
    ('"propeller"', '"propeller"\nrpm = 7000', 7, "displays[1].rpm", "it should be a number from 0 to 6000"),
    ('"propeller"', '"propeller"\nindex = "GND"', 7, "displays[1].index", "it should be a net of the source"),
    (
        '"propeller"',
        '"propeller"\n[[displays]]\nshape = "cube"\ncolumns = "p0"\nrows = "p1"',
        *(6, "displays[1].spin", "a display that spins must be the only one"),
    ),
    (
        '"pins.vcd"',
        '"pins.vcd"\nslower = 5000\nchips = [{name = "m", kind = "max7219", data = "p0", clock = "p1", latch = "p2"}]',
        *(2, "slower", "with a chip that scans by itself, it can be up to 1000"),
    ),
]


@pytest.fixture
def opened(tmp_path):
    (tmp_path / "pins.vcd").write_text(vcd_text(*noise(random.Random(0), PINS, 40)))

    def open_wiring(text):
        (tmp_path / "board.toml").write_text(text)
        return Launch("circuit", str(tmp_path / "board.toml")).build()

    return open_wiring


@pytest.mark.parametrize(
    ("sound", "old", "new", "line", "key", "cause"),
    [(SOUND, *each) for each in MISTAKES] + [(SPINNING, *each) for each in SPINNING_MISTAKES],
    ids=[each[3] for each in MISTAKES + SPINNING_MISTAKES],
)
def test_a_mistake_is_named_on_one_line(opened, sound, old, new, line, key, cause):
    with pytest.raises(InputError, match=rf"board\.toml, line {line}: {re.escape(key)}: {cause}.*\Z"):
        opened(sound.replace(old, new, 1))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"74hc595"', '"SN74HCT595N"'),
        ('"!dec.0..3"', '" ! dec.0..dec.3 "'),
        ('["p6..9"]', '"p6..p9"'),
        ('"sr.0..6"', '"sr.0", "sr.1..6"'),
        ("\n", "\r\n"),
    ],
)
def test_other_spellings_give_the_same_plan(opened, old, new):
    assert opened(SOUND.replace(old, new)).plan == opened(SOUND).plan


@pytest.mark.parametrize(
    ("run", "spelt"),
    [
        ("D9..11", "D9 D10 D11"),
        ("D11..9", "D11 D10 D9"),
        ("sr2.1..0", "sr2.1 sr2.0"),
        ("ch08..10", "ch08 ch09 ch10"),
        ("seg[2:0]", "seg[2] seg[1] seg[0]"),
        ("seg[0..1]", "seg[0] seg[1]"),
        ("m.1.c..a", "m.1.c m.1.b m.1.a"),
        ("top.clock", "top.clock"),
    ],
)
def test_a_run_is_spelt_out(run, spelt):
    assert spell_out(run) == spelt.split()


ODD_VALUES = [0, -1, 1, 64, 2**63 - 1, 1e-9, True, "", "!", "..", "sr.", "sr.out", "p9..0", "p٣..4", "GND", "\0", "#"]
ODD_VALUES += ["hub75", "max7219", "matrix", "volume", [], [[]], [1, 1], [128, 64], ["VCC"] * 64, {}]
ODD_KEYS = [
    "spin",
    "index",
    "rpm",
    "size",
    "count",
    "enable",
    "name",
    "title",
    "shades",
    "axis",
    "chips",
    "displays",
    "column_storage_ns",
]


def mutated(rng, text):
    lines = text.splitlines()
    for _ in range(rng.choice((1, 1, 2))):
        at, value = rng.randrange(len(lines)), json.dumps(rng.choice(ODD_VALUES), ensure_ascii=False)
        line, place = lines[at], rng.randint(0, len(lines[at]))
        lines[at] = rng.choice(
            (
                "",
                rng.choice(lines),
                f"{line.partition(' = ')[0]} = {value}",
                f"{line}\n{rng.choice(ODD_KEYS)} = {value}",
                line[:place] + rng.choice('!.019"[],=') + line[place + rng.randint(0, 1) :],
            )
        )
    return "\n".join(lines)


def test_a_mutated_file_gives_an_error_that_names_it_or_else_runs(opened):
    ran = 0
    for seed in range(400 * EFFORT):
        rng = random.Random(seed)
        text = mutated(rng, rng.choice((SOUND, SOUND, SPINNING)))
        try:
            machine = opened(text)
        except InputError as error:
            assert re.search(r"board\.toml|pins\.vcd", str(error)) and "\n" not in str(error), text
            continue
        assert probe(machine, 0, 0.002)["duty"], text
        ran += 1
    assert 20 * EFFORT < ran < 200 * EFFORT
