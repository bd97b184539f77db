"""Programs for the ATmega328P's tests, and a bench that runs one and keeps what comes out."""

import subprocess
from typing import NamedTuple

import numpy as np

from machines.circuit.atmega.chip import BLANK, Atmega
from machines.circuit.atmega.sketch import ERASED, FLASH_BYTES, Sketch
from machines.circuit.changes import LEVEL_MASK, NET_MASK, NET_SHIFT, TIME_SHIFT
from machines.core.state import fields_of
from machines.core.terminal import BUFFER
from tests.support import need

HZ = 16_000_000
RESULTS = 0x100
NOP, SEI, SLEEP, WDR, SPM, STAY, RETI = 0x0000, 0x9478, 0x9588, 0x95A8, 0x95E8, 0xCFFF, 0x9518
VECTOR_WORDS = 52


def sketch_of(code):
    return Sketch(code.ljust(FLASH_BYTES, bytes([ERASED])), BLANK.eeprom)


def compiled(folder, source, *arguments):
    """Build C++ with avr-gcc into `folder / "out.elf"`."""
    need("avr-gcc", "avr-objcopy")
    (folder / "main.cpp").write_text(source)
    flags = ["-mmcu=atmega328p", f"-DF_CPU={HZ}L", "-Os", "-w", "-ffunction-sections", "-Wl,--gc-sections"]
    subprocess.run(["avr-gcc", *flags, "main.cpp", *arguments, "-o", "out.elf"], cwd=folder, check=True)
    subprocess.run(["avr-objcopy", "-O", "binary", "-R", ".eeprom", "out.elf", "out.bin"], cwd=folder, check=True)
    return sketch_of((folder / "out.bin").read_bytes())


class Script:
    """A straight run of reads and writes, whose times are known. Each interrupt's handler only returns."""

    def __init__(self, *writes):
        self.words = [0xC000 + VECTOR_WORDS - 1, NOP] + [RETI, NOP] * (VECTOR_WORDS // 2 - 1)
        self.cycle = 2
        self.reads = 0
        for address, value in writes:
            self.write(address, value)

    def do(self, *words, cycles=1):
        self.words += words
        self.cycle += cycles
        return self.cycle

    def load(self, register, value):
        self.do(0xE000 | (value & 0xF0) << 4 | (register - 16) << 4 | value & 0x0F)

    def write(self, address, value):
        """Return the cycle at which the write takes effect."""
        self.load(16, value)
        return self.do(0x9300, address, cycles=2)

    def set_bit(self, address, bit):
        return self.do(0x9A00 | (address - 0x20) << 3 | bit, cycles=2)

    def read(self, address):
        """Add a register to the results. Return the cycle at which it is read."""
        self.reads += 1
        return self.do(0x9100, address, 0x9300, RESULTS + self.reads - 1, cycles=4) - 3

    def wait(self, cycles):
        while cycles > 8:
            turns = min((cycles - 1) // 4, 0xFFFF)
            self.load(24, turns & 0xFF)
            self.load(25, turns >> 8)
            self.do(0x9701, 0xF7F1, cycles=4 * turns - 1)  # SBIW and BRNE
            cycles -= 4 * turns + 1
        self.do(*[NOP] * cycles, cycles=cycles)

    def sketch(self):
        return sketch_of(np.array([*self.words, STAY], "<u2").tobytes())

    def start(self):
        return Bench(self.sketch())

    def results(self):
        bench = self.start().run(self.cycle)
        return bench.results(self.reads)


class Change(NamedTuple):
    cycle: int
    pin: int
    level: int
    pc: int


class Bench:
    def __init__(self, sketch, hz=HZ):
        self.chip = Atmega()
        self.chip.power_on(sketch, 0, hz)
        self.board = self.chip.board
        self.changes = []
        self.printed = self.typing = b""

    def run(self, deadline):
        line = self.board.serial
        self._offer()
        for changes, pcs in self.chip.run(deadline):
            parts = changes >> TIME_SHIFT, changes >> NET_SHIFT & NET_MASK, changes & LEVEL_MASK, pcs
            self.changes += map(Change, *(part.tolist() for part in parts))
            self.printed += line.printout[: line.printed].tobytes()
            self.typing, line.printed = self.typing[line.sent :], 0
            self._offer()
        return self

    def _offer(self):
        line, offered = self.board.serial, self.typing[:BUFFER]
        line.keystrokes[: len(offered)] = list(offered)
        line.sent, line.typed = 0, len(offered)

    def results(self, count):
        return self.board.memory[RESULTS : RESULTS + count].tolist()

    def edges(self, pin, after=-1):
        """Return (cycle, level) for each cycle that leaves the pin at a new level."""
        levels = {change.cycle: change.level for change in self.changes if change.pin == pin}
        pairs = zip([None, *levels.values()], levels.items(), strict=False)
        return [(cycle, level) for before, (cycle, level) in pairs if level != before and cycle > after]

    def level(self, pin, cycle):
        return [level for at, level in self.edges(pin) if at <= cycle][-1]

    def advice(self):
        return [advice.words for advice in self.chip.processor("circuit", {}).advice()]

    def state(self):
        return {name: field.used.tolist() for name, field in fields_of({"board": self.board}).items()}
