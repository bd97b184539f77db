"""Wiring files of every shape, each with a trace that lights the LEDs that a test asks for."""

import numpy as np

from machines.frontend.launch import Launch

SCAN_US = 3840
TURN_US = 50_000
PANEL_DATA = ("R1", "G1", "B1", "R2", "G2", "B2")
SHIFT_REGISTERS = '[[chips]]\nname = "sr"\nkind = "74hc595"\ncount = 2\ndata = "DATA"\nclock = "CLK"\nlatch = "LAT"\n'


def write_trace(path, steps):
    """Each step is a time in microseconds, and the levels that some nets then take."""
    nets = list(dict.fromkeys(net for _, levels in steps for net in levels))
    lines = ["$timescale 1ns $end", *(f"$var wire 1 n{net} {net} $end" for net in nets), "$enddefinitions $end"]
    for time_us, levels in [(0, dict.fromkeys(nets, 0)), *steps]:
        lines += [f"#{round(1000 * time_us)}", *(f"{level}n{net}" for net, level in levels.items())]
    path.write_text("\n".join(lines) + "\n")


def circuit(folder, tables, steps, title="A test", **settings):
    write_trace(folder / "pins.vcd", sorted(steps, key=lambda step: step[0]))
    (folder / "wiring.toml").write_text(f'title = "{title}"\nsource = "pins.vcd"\n{tables}', encoding="utf-8")
    return Launch("circuit", str(folder / "wiring.toml"), settings)


def scanned(shape, shares, name="a", keys="", scans=3, scan_us=SCAN_US):
    """A display's table and its steps. `shares` has the share of its column's time for which each LED is lit."""
    columns, rows = (
        [f"{name}{side}{line}" for line in range(count)] for side, count in zip("CR", shares.shape[-2:], strict=True)
    )
    steps, slot_us = [], scan_us / len(columns)
    for slot, column in enumerate(np.concatenate([shares.reshape(-1, len(rows))] * scans)):
        levels = {net: int(number == slot % len(columns)) for number, net in enumerate(columns)}
        steps.append((slot * slot_us, levels | {net: int(share > 0) for net, share in zip(rows, column, strict=True)}))
        steps += [
            ((slot + share) * slot_us, {net: 0}) for net, share in zip(rows, column, strict=True) if 0 < share < 1
        ]
    steps.append(((slot + 1) * slot_us, {"DATA": 1, "CLK": 1, "LAT": 1}))
    return f'[[displays]]\nname = "{name}"\nshape = "{shape}"\ncolumns = {columns}\nrows = {rows}\n{keys}\n', steps


def spinning(kind, shares, keys=""):
    """`shares` is `[part of the turn, column, row]`."""
    return scanned(
        "matrix", shares, keys=f'spin = "{kind}"\nrpm = 1200\n{keys}', scans=2, scan_us=TURN_US / len(shares)
    )


def panel(lit):
    """`lit` is `[x, y, primary]`."""
    width, height, _ = lit.shape
    address = list("ABCDE"[: (height // 2).bit_length() - 1])
    steps, slot_us = [], SCAN_US / (height // 2)
    for slot in range(3 * height // 2):
        row, start_us = slot % (height // 2), slot * slot_us
        for x in range(width):
            data = dict(zip(PANEL_DATA, lit[x, row :: height // 2].ravel().astype(int), strict=True))
            steps += [(start_us + x / 10, data | {"CLK": 0, "OE": 1}), (start_us + x / 10 + 0.05, {"CLK": 1})]
        steps.append((start_us + width / 10, {"LAT": 1} | {net: row >> bit & 1 for bit, net in enumerate(address)}))
        steps.append((start_us + width / 10 + 0.1, {"LAT": 0, "OE": 0}))
    steps.append(((slot + 1) * slot_us, {"OE": 1}))
    pins = f'clock = "CLK"\nlatch = "LAT"\nenable = "OE"\naddress = {address}\ndata = {list(PANEL_DATA)}'
    return f'[[displays]]\nshape = "hub75"\nsize = [{width}, {height}]\n{pins}\n', steps


def together(*displays):
    return "".join(table for table, _ in displays), [step for _, steps in displays for step in steps]


def stripes(*shape):
    return np.indices(shape).sum(axis=0) % 3 == 0


def with_chips(display):
    return together((SHIFT_REGISTERS, []), display)


SHAPES = {
    "digits": lambda: scanned("digits", stripes(4, 8)),
    "matrix": lambda: with_chips(scanned("matrix", stripes(8, 8), keys='colour = "green"')),
    "panel": lambda: panel(stripes(32, 16, 3)),
    "cube": lambda: with_chips(scanned("cube", stripes(4, 16), keys='colour = "blue"')),
    "propeller": lambda: spinning("propeller", stripes(24, 1, 12), 'colour = "amber"'),
    "volume": lambda: spinning("volume", stripes(12, 4, 6), 'colour = "green"'),
    "mixed": lambda: together(
        scanned("digits", stripes(2, 7), "a", 'colour = "#ff8000"'),
        scanned("matrix", stripes(24, 16), "b", 'colour = "white"'),
        scanned("cube", stripes(2, 6), "c", "size = [3, 2]"),
    ),
}


def example(folder, shape, **settings):
    return circuit(folder, *SHAPES[shape](), **settings)
