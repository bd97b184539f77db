"""The TEC-1 as its owner meets it: keys, speed control, monitor and games."""

import random
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from machines.asm.z80 import Z80
from machines.core.light import SEGMENTS, SIX_DIGITS, Display, Side
from machines.core.machine import Machine, Region
from machines.core.settings import BRIGHTNESS, CLOCK, PERSISTENCE, SEED, VIEWING, VOLUME, Setting, Value
from machines.core.signals import SENSOR, SPEAKER, signal
from machines.cpu.z80 import state as z80
from machines.tec1 import board, library

KEY_CODES = {legend: code for code, legend in enumerate((*"0123456789ABCDEF", "+", "-", "GO", "AD"))}
STACK_TOP = 0x0FF0
NOISE = 0x0FFE  # two bytes that the monitor never sets, and from which the games draw their luck
NO_KEY = 0xFF
DEBOUNCE_S = 0.01
LATCH_SAG = 0.25  # the latch's resistance over that of an LED's own path: a guess
COLUMN_PORTS: dict[Value, int] = {"3,4": 1 << 3, "5,6": 1 << 5, "both": 1 << 3 | 1 << 5}

# fmt: off
MATRIX_PORTS = Setting(
    "matrix_ports", "8x8 ports", "The ports to which the 8x8 is wired", "both", "x", choices=tuple(COLUMN_PORTS),
)
LATCH_LIMIT = Setting(
    "latch_limit", "Latch limit", "The LEDs of an 8x8 column share what its latch can supply", "off", "w",
    choices=("off", "on"),
)
# fmt: on


class Tec1(Machine):
    name, title = "tec1", "TEC-1"
    summary = "A Z80 kit computer from 1983, with six digits and an 8x8 matrix"
    state, instruction_set = board.Tec1State, Z80
    rom = Region("ROM", 0x0000, board.RAM_START - 1)
    ram = (Region("RAM", board.RAM_START, board.RAM_END - 1),)
    declared_settings = (CLOCK, BRIGHTNESS, PERSISTENCE, VOLUME, MATRIX_PORTS, LATCH_LIMIT, SEED, *VIEWING)
    keys = (*KEY_CODES, "SHIFT", "RESET")
    modifiers = ("SHIFT",)
    scratch = (Region("stack and variables", 0x0FE0, 0x0FFF),)
    firmware = Path(__file__).with_name("firmware")
    monitor = "monitor"
    programs = library.PROGRAMS
    signals = {"speaker": SPEAKER, "key (NMI)": SENSOR}  # noqa: RUF012 (a ClassVar of Machine)
    cycles_per_write = 11

    def __init__(self, settings: Mapping[str, Value]) -> None:
        super().__init__(settings)
        self.memory[: board.RAM_START] = self.memory[board.RAM_END :] = board.FLOATING
        self.displays = {
            "digits": Display(self.board.digits, SIX_DIGITS, SEGMENTS),
            "matrix": Display(self.board.matrix, Side.numbered("column", 8), Side.numbered("row", 8), np.transpose),
            "speaker": Display(self.board.speaker_led, Side("speaker", ["LED"]), Side("bit", "7"), None),
        }
        self.board.seed = -1
        self.apply_settings()

    @property
    def clock_hz(self) -> float:
        return self.settings.number("clock_hz")

    def apply_settings(self) -> None:
        self.board.column_ports = COLUMN_PORTS[self.settings["matrix_ports"]]
        self.displays["matrix"].glow.sag = LATCH_SAG if self.settings["latch_limit"] == "on" else 0
        if self.board.seed != self.settings["seed"]:
            self.board.seed = self.settings["seed"]
            self.memory[NOISE : NOISE + 2] = list(random.Random(self.settings["seed"]).randbytes(2))

    def start(self, address: int | None) -> None:
        cpu = self.board.cpu
        z80.reset(cpu)
        if address is not None:
            cpu.pc, cpu.sp, cpu.i = address, STACK_TOP, NO_KEY
            board.clear_latches(self.board)

    def execute(self, deadline: int) -> None:
        if 0 < self.board.debounced_at <= deadline:
            self._run(self.board.debounced_at)
            self._encode_key()
        self._run(deadline)

    def _run(self, deadline: int) -> None:
        if "RESET" in self.held:
            self.board.cpu.cycles = max(self.cycles, deadline)
        else:
            board.run(self.board, deadline)

    @property
    def _matrix_keys(self) -> list[str]:
        """Those held. The first is the one that the encoder sees."""
        return [key for key in self.held if key in KEY_CODES]

    def _set_data_available(self, level: bool) -> None:
        self.board.key_held, self.board.debounced_at = level, 0
        signal(self.board.signals, self.cycles, SENSOR, SENSOR * level)

    def _encode_key(self) -> None:
        """The 74C923 latches the key's code and raises Data Available, whose edge is the NMI."""
        for key in self._matrix_keys[:1]:
            self.board.key_code, self.board.cpu.nmi_pending = KEY_CODES[key], 1
        self._set_data_available(bool(self._matrix_keys))

    def set_key(self, key: str, down: bool) -> None:
        if key == "SHIFT":
            self.board.shifted = down
        elif key == "RESET":
            z80.reset(self.board.cpu)
            board.clear_latches(self.board)
        elif down and self._matrix_keys == [key]:
            self._encode_key()
        elif not down and (self.board.key_code == KEY_CODES[key] or not self.board.key_held):
            self._set_data_available(False)
            if self._matrix_keys:  # the encoder rolls over to a second key once the first is let go
                self.board.debounced_at = self.cycles + round(DEBOUNCE_S * self.clock_hz)

    def keys_to_seek(self, address: int, after_reset: bool) -> list[str]:
        return [*["RESET"] * after_reset, "AD", *f"{address:04X}", "AD"]

    def registers(self) -> dict[str, int]:
        return z80.registers(self.board.cpu)
