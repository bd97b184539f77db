"""The Theta Quadrant as a whole: processor, panel, motor and their dials."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from machines.asm.hcs12 import HCS12
from machines.asm.image import Image
from machines.core.arrays import Floats
from machines.core.light import NO_PC, Display, Side, Slices, drive
from machines.core.machine import Machine, Region
from machines.core.settings import BRIGHTNESS, PERSISTENCE, VIEWING, Setting, Value
from machines.core.signals import HOME, IN_IRQ, IN_NMI, SENSOR, signal
from machines.core.slot_timing import SlotTiming
from machines.cpu.hcs12 import faults
from machines.cpu.hcs12 import state as hcs12
from machines.cpu.hcs12.interrupts import RESET_VECTOR, cycles_in_handlers
from machines.theta import board, rotor
from machines.theta.models.convert import convert

LED_CURRENT_MA: dict[Value, float] = {2.8: 30, 5: 142}
USER_STACK = 0x3C00  # D-Bug12 keeps the RAM above for itself

# fmt: off
RPM = Setting(
    "rpm", "Motor", "The speed that the motor makes for", 900.0, ",.", unit="RPM", high=rotor.MAX_RPM, step=50,
    taper=2,
)
COLUMN_STORAGE = Setting(
    "column_storage_ns", "Column storage", "How long a column's transistor conducts after it is switched off",
    600.0, "qw", unit="ns", high=10_000, step=100, taper=2,
)
ROW_STORAGE = Setting(
    "row_storage_ns", "Row storage", "How long a row's transistor conducts after it is switched off",
    200.0, "ty", unit="ns", high=10_000, step=100, taper=2,
)
SUPPLY = Setting(
    "supply_v", "Supply", "The LEDs' supply: 30 mA each at 2.8 V, 142 mA at 5 V", 2.8, "v",
    unit="V", choices=tuple(LED_CURRENT_MA),
)
# fmt: on


class Theta(Machine):
    name, title = "theta", "Theta Quadrant"
    summary = "A spinning panel of 1,024 LEDs from 2009, on which an HCS12 draws in three dimensions"
    state, instruction_set = board.ThetaState, HCS12
    rom = Region("flash", board.FLASH_START, 0xFFFF)
    ram = (
        Region("RAM", board.RAM_START, board.FLASH_START - 1),
        Region("EEPROM", board.EEPROM_START, board.RAM_START - 1),
    )
    # A turn at 900 RPM takes 67 ms, and an eye of 40 ms would see the figure flicker.
    declared_settings = (
        RPM,
        BRIGHTNESS,
        replace(PERSISTENCE, default=80.0),
        COLUMN_STORAGE,
        ROW_STORAGE,
        SUPPLY,
        *VIEWING,
    )
    keys = ("ABORT",)
    firmware = Path(__file__).with_name("firmware")
    programs = {  # noqa: RUF012 (a ClassVar of Machine)
        "pyramid": "A wire-frame pyramid and a bobbing prism, worked out afresh every two degrees",
        "degrees": "Reads out the panel's angle; best with the motor barely turning",
        "bitmap": "A still picture; stop the motor to see it, or spin it into rings",
        "teapot": "A teapot, from an OBJ file of lines; play a model of your own in the same way",
        "biplane": "A biplane with its struts and wheels, from an OBJ file of faces and lines",
        "gem": "A cut stone, from an OBJ file of facets whose creases become the lines",
        "temple": "A Greek temple, from a table with the two ends of a line in each row",
    }
    program_suffixes = (".asm", ".obj", ".csv")
    own_suffixes = (".obj", ".stl", ".png", ".s19")
    default_program, builds_by_running = "pyramid", True
    signals = {"sensor (/IRQ)": SENSOR, "home": HOME, "in IRQ": IN_IRQ, "in XIRQ": IN_NMI}  # noqa: RUF012
    clock_hz, scope_s = 24e6, 2e-4

    def __init__(self, settings: Mapping[str, Value]) -> None:
        super().__init__(settings)
        self.memory[board.EEPROM_START : board.RAM_START] = self.memory[board.FLASH_START :] = 0xFF
        self.memory[board.PORT_E] = board.XIRQ_PIN | board.IRQ_PIN
        self.displays = {"panel": Display(self.board.panel, Side.numbered("column", 32), Side.numbered("row", 32))}
        self.rotor = rotor.Rotor.zeroed()
        self.rotor.rpm = self.settings.number("rpm")
        self.rotor.arc = rotor.ARCS_PER_TURN - rotor.ARCS_PER_DEGREE  # so that the first edge is home's
        self._slices = Slices(np.zeros(1), np.array([self.rotor.arc]))
        self._slice = 0
        self._gauged = self.counters() | {"cycles": 0}
        self._gauges: dict[str, str] = {}

    @classmethod
    def convert(cls, path: Path, data: bytes) -> Image | None:
        return convert(path, data, cls)

    @property
    def can_boot(self) -> bool:
        return self.word_at(RESET_VECTOR) != board.ERASED

    @property
    def led_current(self) -> float:
        """As a multiple of the usual."""
        return LED_CURRENT_MA[self.settings["supply_v"]] / LED_CURRENT_MA[SUPPLY.default]

    @property
    def records(self) -> dict[str, Any]:
        return super().records | {"rotor": self.rotor}

    @property
    def position(self) -> int:
        return int(self.rotor.arc)

    @property
    def budget(self) -> SlotTiming:
        return SlotTiming(self.board.slot_cycles, self.board.slot_worst, float(self.rotor.rpm), self.clock_hz)

    def apply_settings(self) -> None:
        glow = self.displays["panel"].glow
        glow.columns.storage_cycles = self.settings.number("column_storage_ns") * self.clock_hz / 1e9
        glow.rows.storage_cycles = self.settings.number("row_storage_ns") * self.clock_hz / 1e9
        self.rotor.set_rpm = self.settings.number("rpm")

    def come_to_rest(self) -> None:
        self.rotor.rpm = 0

    def start(self, address: int | None) -> None:
        pins = self.memory[board.PORT_E]
        self.memory[: board.EEPROM_START] = self.board.latches[:] = self.board.irq_latched = 0
        self.memory[board.PORT_E], self.memory[board.INTCR] = pins, board.IRQ_ENABLED
        self.board.latches[board.INTCR] = board.IRQ_ENABLED
        drive(self.board.panel, self.cycles, 1, 0, NO_PC)
        signal(self.board.signals, self.cycles, IN_IRQ | IN_NMI, 0)
        self.board.slot_cycles[:] = self.board.slot_worst[:] = 0
        if address is None:
            hcs12.start(self.board.cpu, self.word_at(RESET_VECTOR), USER_STACK, hcs12.RESET_CCR)
        else:  # as D-Bug12 starts a program: with ABORT able to stop it
            hcs12.start(self.board.cpu, address, USER_STACK, hcs12.RESET_CCR & ~hcs12.XIRQ_MASK)

    def cut_slices(self, tick_ends: Floats, start: float) -> Slices:
        size = rotor.most_slices(len(tick_ends), (tick_ends[-1] - start) / self.clock_hz)
        ends, arcs = np.empty(size), np.empty(size, np.int64)
        count = rotor.turn(self.rotor, tick_ends, self.clock_hz, ends, arcs)
        self._slices, self._slice = Slices(ends[:count], arcs[:count]), 0
        return self._slices

    def execute(self, deadline: int) -> None:
        self._slice = board.run(self.board, deadline, self._slices.ends, self._slices.arcs, self._slice)

    def set_key(self, key: str, down: bool) -> None:
        self.memory[board.PORT_E] = int(self.memory[board.PORT_E]) & ~board.XIRQ_PIN | (not down)

    def registers(self) -> dict[str, int]:
        return hcs12.registers(self.board.cpu)

    def fault(self) -> tuple[int, str] | None:
        return faults.fault(self.board.cpu)

    def counters(self) -> dict[str, int]:
        return {
            "interrupts": int(self.board.interrupts),
            "missed_interrupts": int(self.board.missed_interrupts),
            "handler_cycles": cycles_in_handlers(self.board.cpu),
        }

    def stats(self, growth: Mapping[str, float]) -> dict[str, float]:
        return {
            "interrupts": growth["interrupts"],
            "missed_interrupts": growth["missed_interrupts"],
            "ghost_ratio": growth["ghost_s"] / (growth["direct_s"] or 1),
            "refresh_share": _refresh_share(growth),
        }

    def gauges(self) -> dict[str, str]:
        now = self.counters() | {"cycles": self.cycles}
        growth = {name: now[name] - self._gauged[name] for name in now}
        if growth["cycles"] >= self.clock_hz / 4:
            self._gauged = now
            self._gauges = {
                "Time left to refresh": f"{_refresh_share(growth):.0%}",
                "Interrupts lost": f"{growth['missed_interrupts'] * self.clock_hz / growth['cycles']:.0f} a second",
            }
        elif growth["cycles"] < 0:  # it has been rewound
            self._gauged = now
        return {"Turning at": f"{self.rotor.rpm:.0f} RPM"} | self._gauges


def _refresh_share(growth: Mapping[str, float]) -> float:
    return 1 - growth["handler_cycles"] / (growth["cycles"] or 1)
