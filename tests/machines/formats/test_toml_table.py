"""A mistake in a TOML file is reported with its line, its key and its cause."""

import itertools
import random
import re
import tomllib
from pathlib import Path

import pytest

from machines.errors import InputError
from machines.formats import toml_lines
from machines.formats.toml_lines import TomlLines
from machines.formats.toml_table import Table

ROOT = Path(__file__).parents[3]
WIRING = '''\
# [[displays]]
title = """
rows = 1
"""
[[displays]]
rows = 8.5
[[displays]]
pins = [
    "A", # ]

    "B",
]
[displays.look]
lit = 1
'''
SCALARS = ["-1.5e+3", "true", "1979-05-27 07:32:00Z", "''", '""', r'"a\"#]\\"', r"'\'", '"é = [\u2028"']
SCALARS += ['"""\n[x]\n"" \\""" \\\n y = 1"""""', "'''\n[[x]] # ''\n''''", '""""""']
GAPS = ["", " ", "\n", " # it's [not] = \"\n\n\t"]


class Writer:
    """Writes random TOML, and notes the line on which it puts each thing."""

    def __init__(self, seed):
        self.chance, self.text, self.lines, self.numbers = random.Random(seed), "", {}, itertools.count()
        self.body((), [], 3)

    def note(self, route):
        self.lines[route] = self.text.count("\n") + 1

    def name(self):
        n = next(self.numbers)
        forms = [(f"{n}",) * 2, (f"k-{n}",) * 2, (f"a.{n}#", f"'a.{n}#'"), (f'é"]{n}', rf'"\u00e9\"]{n}"')]
        return self.chance.choice(forms)

    def pair(self, route, depth):
        for dot in ["", ".", " . "][: self.chance.randint(1, 3)]:
            name, spelt = self.name()
            self.text += dot + spelt
            self.note(route := (*route, name))
        self.text += self.chance.choice(["=", " = "])
        self.value(route, depth)

    def value(self, route, depth):
        kind, count = self.chance.choice("s[{" if depth else "s"), self.chance.randrange(4)
        self.text += self.chance.choice(SCALARS) if kind == "s" else kind
        if kind == "[":
            for index in range(count):
                self.text += self.chance.choice(GAPS)
                self.note((*route, index))
                self.value((*route, index), depth - 1)
                self.text += self.chance.choice(GAPS) + ("," if index < count - 1 else self.chance.choice(["", ","]))
            self.text += self.chance.choice(GAPS) + "]"
        elif kind == "{":
            for index in range(count):
                self.text += ", " if index else ""
                self.pair(route, depth - 1)
            self.text += "}"

    def body(self, route, heading, depth):
        for _ in range(self.chance.randrange(3)):
            self.pair(route, 3)
            self.text += self.chance.choice(GAPS[2:])
        for _ in range(self.chance.randint(1, 2) if depth else 0):
            name, spelt = self.name()
            self.note((*route, name))
            for index in self.chance.choice([[()], [(0,)], [(0,), (1,)]]):
                self.note((*route, name, *index))
                self.text += ("[[ {} ]]\n" if index else "[{}] # ]\n").format(".".join([*heading, spelt]))
                self.body((*route, name, *index), [*heading, spelt], depth - 1)


def routes(value, route=()):
    parts = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, part in parts:
        yield (*route, step)
        yield from routes(part, (*route, step))


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, encoding="utf-8"):
        Path("a.toml").write_bytes(text.encode(encoding))
        return Table.read(Path("a.toml"), ())

    return read


def refusal(call, *arguments):
    with pytest.raises(InputError) as caught:
        call(*arguments)
    return str(caught.value)


def test_every_key_and_item_of_random_files_is_found_on_its_line():
    for seed in range(60):
        writer = Writer(seed)
        text = writer.text.replace("\n", "\r\n") if seed % 2 else writer.text.rstrip()
        lines = TomlLines(text)
        assert {route: lines.line_of(route) for route in routes(tomllib.loads(text))} == writer.lines, seed


def test_every_key_of_the_bundled_files_is_on_the_line_that_is_given():
    paths = [*ROOT.glob("machines/**/*.toml"), *ROOT.glob("scenes/**/*.toml")]
    assert paths
    for text in (path.read_text("utf-8") for path in paths):
        lines, rows = TomlLines(text), text.split("\n")
        for route in routes(tomllib.loads(text)):
            assert isinstance(route[-1], int) or route[-1] in rows[lines.line_of(route) - 1]


def test_a_table_has_the_line_of_its_own_heading_though_one_within_it_came_first():
    lines = TomlLines("[a.b]\n[c]\n[a]\n")
    assert [lines.line_of(route) for route in [("a", "b"), ("a", "missing"), ("missing",)]] == [1, 3, 0]


@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-16")])
def test_a_mistake_names_its_line_and_key(read, end, encoding):
    top = read(WIRING.replace("\n", end), encoding)
    first, second = top.tables("displays", ())
    whole = "a.toml, line 6: displays[1].rows: it should be a whole number from 1 to 64"
    assert refusal(first.whole, "rows", 8, 1, 64) == whole
    assert refusal(second.whole, "rows") == "a.toml, line 7: displays[2].rows: it is missing"
    assert str(second.item_error("pins", 1, "no such pin")) == "a.toml, line 11: displays[2].pins[2]: no such pin"
    assert refusal(second.tables, "pins", ()) == "a.toml, line 9: displays[2].pins[1]: it should be a table"
    flag = "a.toml, line 14: displays[2].look.lit: it should be true or false"
    assert refusal(second.table("look", None).flag, "lit", False) == flag
    assert refusal(top.tables, "displays", ["rows"]).startswith("a.toml, line 8: displays[2].pins: there is no such")
    assert refusal(top.text, "name") == "a.toml: name: it is missing"


def test_whole_numbers_and_flags_are_read_without_looking_for_lines(read, monkeypatch):
    monkeypatch.delattr(toml_lines, "_Scanner")
    table = read("[t]\na = 3\nb = 4.0\nc = false").table("t", None)
    assert repr([table.whole("a"), table.whole("b"), table.whole("z", 0)]) == "[3, 4, 0]"
    assert [table.flag("c", True), table.flag("z", True), table.flag("z", False)] == [False, True, False]


@pytest.mark.parametrize("value", ["true", "nan", "inf", "'1'", "0", "10", "[1]"])
def test_what_is_no_whole_number_in_range_is_refused(read, value):
    assert refusal(read(f"a = {value}").whole, "a", 1, 1, 9).endswith("a whole number from 1 to 9")


def test_a_table_that_the_code_made_up_has_no_line():
    assert refusal(Table(Path("a.toml"), "x", {}, None).text, "y") == "a.toml: x.y: it is missing"


@pytest.mark.parametrize(("text", "line"), [("\n\nx = = 1\n\n", 3), ("a = 1\nx = [\n\n", 2), ("a = 1\na = 2\n", 2)])
def test_bad_syntax_leads_with_its_line(read, text, line):
    assert re.fullmatch(rf"a.toml, line {line}: this is not TOML: [^\d]*(column \d+\))?", refusal(read, text))
