"""Writes wiring files and traces for tests. A trace is a list of instants, each a time in ns and the nets' levels."""

import json

from machines.frontend.launch import Launch
from tests.support import watch

US, MS = 1_000, 1_000_000
FLOATS = "z"  # the third level, beside 0 and 1


def names(stem, count):
    return [f"{stem}{number}" for number in range(count)]


def bits(stem, count, value):
    return {name: value >> bit & 1 for bit, name in enumerate(names(stem, count))}


def matrix(columns, rows, **keys):
    """A display whose lines are the nets c0, c1 and so on, and r0, r1 and so on."""
    return {"shape": "matrix", "columns": names("c", columns), "rows": names("r", rows)} | keys


def vcd_text(instants, length_ns):
    nets = list(dict.fromkeys(net for _, levels in instants for net in levels))
    lines = ["$timescale 1ns $end", *(f"$var wire 1 _{net} {net} $end" for net in nets), "$enddefinitions $end"]
    present = {}
    for time, levels in instants:
        lines += [f"#{time}", *(f"{level}_{net}" for net, level in levels.items() if present.get(net) != level)]
        present |= levels
    return "\n".join([*lines, f"#{length_ns}", ""])


def wiring_text(displays, chips=(), **keys):
    def lines(table):
        return [f"{key} = {json.dumps(value)}" for key, value in table.items()]

    text = lines({"source": "pins.vcd"} | keys)
    for heading, tables in (("chips", chips), ("displays", displays)):
        for table in tables:
            text += [f"[[{heading}]]", *lines(table)]
    return "\n".join([*text, ""])


def write(folder, instants, length_ns, displays, chips=(), **keys):
    """Return the launch of a new board.toml and pins.vcd."""
    (folder / "pins.vcd").write_text(vcd_text(instants, length_ns))
    (folder / "board.toml").write_text(wiring_text(displays, chips, **keys))
    return Launch("circuit", str(folder / "board.toml"))


def build(*arguments, **keys):
    return write(*arguments, **keys).build()


def duty(machine, ns, name="matrix"):
    return watch(machine, ns / 1e9).duties[name]


def timed(steps, start_ns=0):
    """Turn steps, each of levels and the time for which they last, into instants and the time of their end."""
    instants = []
    for levels, ns in steps:
        instants.append((start_ns, levels))
        start_ns += ns
    return instants, start_ns


def cut(instants, first_ns, end_ns):
    """Return what an analyser would catch between these times, and its length."""
    opening = {net: level for time, levels in instants if time <= first_ns for net, level in levels.items()}
    rest = [(time - first_ns, levels) for time, levels in instants if first_ns < time < end_ns]
    return [(0, opening), *rest], end_ns - first_ns


def scan(picture, rows, lit_ns=400 * US, blank_ns=20 * US, scanned="c", data="r"):
    """The steps of one clean scan. The picture has a number for each scanned line, with a bit for each of its LEDs."""
    steps = []
    for line, value in enumerate(picture):
        steps.append((bits(scanned, len(picture), 0), blank_ns // 2))
        steps.append((bits(data, rows, value), blank_ns // 2))
        steps.append(({f"{scanned}{line}": 1}, lit_ns))
    return steps


def sent(words, width, step_ns=US):
    """The steps that shift words out on `data` and `clock`, each from its highest bit, and then pulse `latch`."""
    steps = []
    for word in words:
        for bit in reversed(range(width)):
            steps += [({"data": word >> bit & 1, "clock": 0, "latch": 0}, step_ns), ({"clock": 1}, step_ns)]
    return [*steps, ({"clock": 0}, step_ns), ({"latch": 1}, step_ns), ({"latch": 0}, step_ns)]
