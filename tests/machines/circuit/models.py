"""Chips and light in plain Python, from the datasheets. They share nothing with the kernels.

A chip's `step` is given its inputs as they stand after an instant and as they stood before, each a list of bits by
its key. It returns its outputs' levels by name.
"""

import itertools

import numpy as np

from tests.machines.circuit.rig import FLOATS


def rose(key, now, before):
    return now[key] == [1] and before[key] == [0]


def number(bits):
    return sum(bit << place for place, bit in enumerate(bits))


class Hc595:
    """With both clocks at once, the storage register is a step behind the shift register."""

    def __init__(self, table):
        self.shifted = self.stored = [0] * 8 * table.get("count", 1)

    def step(self, now, before):
        if now.get("clear") == [0]:
            self.shifted = [0] * len(self.shifted)
        if rose("latch", now, before):
            self.stored = self.shifted
        if rose("clock", now, before) and now.get("clear") != [0]:
            self.shifted = now["data"] + self.shifted[:-1]
        return {place: FLOATS if now.get("enable") == [1] else bit for place, bit in enumerate(self.stored)}


class Stp16cp05:
    """Its latch passes while high, and its outputs can only sink."""

    def __init__(self, table):
        self.shifted = self.stored = [0] * 16 * table.get("count", 1)

    def step(self, now, before):
        if rose("clock", now, before):
            self.shifted = now["data"] + self.shifted[:-1]
        if now["latch"] == [1]:
            self.stored = self.shifted
        return {place: 0 if bit and now.get("enable") != [1] else FLOATS for place, bit in enumerate(self.stored)}


class Decoder:
    def __init__(self, table):
        self.outputs = 8 if table["kind"] == "74hc138" else 16

    def step(self, now, before):
        is_on = now.get("enable") != [1] and now.get("enable2") != [1] and now.get("gate") != [0]
        return {place: int(not (is_on and place == number(now["address"]))) for place in range(self.outputs)}


class Hc574:
    def __init__(self, table):
        self.stored = [0] * 8

    def step(self, now, before):
        if rose("clock", now, before):
            self.stored = (now["data"] + [0] * 8)[:8]
        return {place: FLOATS if now.get("enable") == [1] else bit for place, bit in enumerate(self.stored)}


MODELS = {"74hc595": Hc595, "stp16cp05": Stp16cp05, "74hc138": Decoder, "74hc154": Decoder, "74hc574": Hc574}


class Pins:
    """A chip's inputs. One that floats keeps its last level, which is low at first."""

    def __init__(self, table):
        self.wires = {
            key: given if isinstance(given, list) else [given]
            for key, given in table.items()
            if key not in ("name", "kind", "count", "shape", "size")
        }
        self.held = {"VCC": 1}
        self.bits = None
        self.read({})

    def read(self, levels):
        """Return the inputs as they are, and as they were."""
        self.held |= {net: level for net, level in levels.items() if level != FLOATS}
        before = self.bits
        self.bits = {
            key: [self.held.get(wire.lstrip("!"), 0) ^ wire.startswith("!") for wire in wires]
            for key, wires in self.wires.items()
        }
        return self.bits, before


def histories(instants, chips=()):
    """Yield each instant's time, with the level of every net. Each chip must come after those that feed it."""
    parts = [(chip["name"], MODELS[chip["kind"]](chip), Pins(chip)) for chip in chips]
    levels = {"GND": 0, "VCC": 1}
    for time, changes in instants:
        levels = levels | changes
        for name, model, pins in parts:
            levels |= {f"{name}.{output}": level for output, level in model.step(*pins.read(levels)).items()}
        yield time, levels


def duty_of(display, instants, length_ns, chips=()):
    """Return the share of the time for which each LED is on, as [column, row]."""
    times, states = zip(*histories(instants, chips), strict=True)
    starts, ends = np.array(times), np.array([*times[1:], length_ns])
    tails = {side: display.get(f"{side}_storage_ns", 0) for side in ("column", "row")}
    edges = np.unique(np.concatenate([starts, ends, *(ends + tail for tail in tails.values())]).clip(max=length_ns))
    middles = (edges[1:] + edges[:-1])[:, None] / 2
    conducting = []
    for side, tail in tails.items():
        lines = [(line.lstrip("!"), 0 if line.startswith("!") else 1) for line in display[f"{side}s"]]
        driven = np.array([[state.get(net) == level for net, level in lines] for state in states], float)
        conducting.append(((starts < middles) & (middles < ends + tail)) @ driven > 0)
    return (conducting[0].T * np.diff(edges)) @ conducting[1] / length_ns


def panel_duty_of(panel, instants, length_ns):
    """Return a HUB75 panel's duties, as [x, y, colour]."""
    width, height = panel["size"]
    pins, light = Pins(panel), np.zeros((width, height, 3))
    shifted = stored = [[0] * 6] * width
    for (time, changes), (end, _) in itertools.pairwise([*instants, (length_ns, {})]):
        now, before = pins.read(changes)
        if rose("clock", now, before):
            shifted = [*shifted[1:], now["data"]]
        if now["latch"] == [1]:
            stored = shifted
        if now.get("enable") != [1]:
            light[:, number(now["address"]) :: height // 2] += np.reshape(stored, (width, 2, 3)) * (end - time)
    return light / length_ns


class Max7219:
    """The registers of one chip, and the duties that they give over whole scans."""

    SLOT_NS = 156_250  # eight digits 800 times a second
    DECODE, INTENSITY, SCAN_LIMIT, RUNNING, TEST = 9, 10, 11, 12, 15
    CODE_B = (
        *("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"),
        *("g", "adefg", "bcefg", "def", "abefg", ""),
    )

    def __init__(self):
        self.registers = [0] * 16

    def load(self, word):
        self.registers[word >> 8 & 15] = word & 255

    def duty(self):
        """As [digit, segment], with the segments from a to g and then the point."""
        registers, duty = self.registers, np.zeros((8, 8))
        if registers[self.TEST] & 1:
            return duty + 31 / 32 / 8
        digits = registers[self.SCAN_LIMIT] % 8 + 1
        for digit, value in enumerate(registers[1 : 1 + digits]):
            if registers[self.DECODE] >> digit & 1:
                segments = [segment in self.CODE_B[value % 16] for segment in "abcdefg"]
            else:
                segments = [value >> bit & 1 for bit in range(6, -1, -1)]
            duty[digit] = [*segments, value >> 7]
        return duty * (registers[self.RUNNING] & 1) * (registers[self.INTENSITY] % 16 * 2 + 1) / 32 / digits
