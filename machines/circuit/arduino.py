"""An Arduino as a circuit's source: an ATmega328P that runs a sketch, with buttons, dials and a sensor on its pins."""

from collections.abc import Set
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from machines.circuit.atmega.chip import Atmega
from machines.circuit.atmega.reading import read_sketch
from machines.circuit.atmega.sketch import ERASED
from machines.circuit.changes import FLOATING, HIGH, LEVEL_MASK, LOW, NET_MASK, NET_SHIFT
from machines.circuit.dials import ANALOG, ARDUINO_CLOCK
from machines.circuit.netlist import Netlist
from machines.circuit.pins import pin_number
from machines.circuit.plan import Line, Plan
from machines.circuit.rotors import Motor
from machines.circuit.source import Source
from machines.core.advice import Advice
from machines.core.serial_monitor import SerialMonitor
from machines.core.settings import Settings
from machines.jit.kernel import Record, Within

TITLE = "ATmega328P"
OPPOSITE = {LOW: HIGH, HIGH: LOW}


class Running(Record):
    began: Annotated[int, Within(0, 1e15)]  # the machine's cycle at the reset


def _notes_on_shared_pins(plan: Plan, loaded_nets: Set[int]) -> list[str]:
    """Name each pin that has a second use beside the display, which may be a slip of one in a run of pins."""
    uses = {button.pin.net: f"the button {button.key}" for button in plan.buttons}
    uses |= {pin_number(f"A{each.channel}") or -1: "a potentiometer" for each in plan.potentiometers}
    if plan.speaker:
        uses[plan.speaker.net] = "the speaker"
    return [
        f"{name} is wired to {uses[net]}, and to a display or a chip too"
        for name, net in plan.source_nets.items()
        if net in uses and net in loaded_nets
    ]


class Arduino(Source):
    """A sketch that is loaded again from the same file finds the EEPROM as the `earlier` one left it."""

    cycles_per_change = 1
    patience_s = 0.95  # so that `probe` tells of it in its usual second
    terminal: SerialMonitor
    _chip: Atmega

    def __init__(self, path: Path, data: bytes, settings: Settings, earlier: Source | None) -> None:
        super().__init__(path)
        self._data = data
        self._settings = settings
        self._sketch = read_sketch(path, data)
        if isinstance(earlier, Arduino) and earlier.path == path and set(self._sketch.eeprom) == {ERASED}:
            self._sketch = replace(self._sketch, eeprom=earlier._chip.board.eeprom.tobytes())
        self._chip = Atmega()
        self._state = Running.zeroed()
        self._plan: Plan
        self._motor: Motor | None = None
        self.notes = list(self._sketch.notes)

    def nets_named(self, name: str) -> list[int]:
        number = pin_number(name)
        return [] if number is None else [number]

    def lacks(self, name: str) -> str:
        return (
            f"an Arduino has no pin '{name}'; it has D0 to D13 and A0 to A5, or by their ports PB0, PC0, PD0 and so on"
        )

    def prepare(self, plan: Plan) -> None:
        self._plan = plan
        lines = [line for display in plan.displays for line in (*display.columns, *display.rows)]
        anodes, cathodes = ({net for net, level in lines if level == wanted} for wanted in (HIGH, LOW))
        self._loaded_nets = {net for net, _ in (*lines, *(line for chip in plan.chips for line in chip.inputs))}
        # A picture may well leave a charlieplexed pin alone.
        self._undriven = self._loaded_nets & set(plan.source_nets.values()) - (anodes & cathodes)
        self._undriven_s = 0.0
        self.notes += _notes_on_shared_pins(plan, self._loaded_nets)

    def spelling(self, name: str) -> str:
        return f"D{name}" if name.isdigit() else name

    def warnings(self) -> list[Advice]:
        found = self.processor.warnings() if self.processor else []
        if self._undriven and self._undriven_s >= self.patience_s:
            names = ", ".join(name for name, net in self._plan.source_nets.items() if net in self._undriven)
            found.append(Advice(f"Floating: the sketch has not made an output of {names}; is a pinMode missing?"))
        return found

    def pack(self) -> tuple[str, bytes]:
        return self.path.name, self._data

    @property
    def clock_hz(self) -> float:
        return self._settings.number(ARDUINO_CLOCK.name)

    @property
    def records(self) -> dict[str, Any]:
        return {"atmega": self._chip.board, "sketch": self._state}

    @property
    def dials(self) -> set[str]:
        wired = {each.channel for each in self._plan.potentiometers}
        read = self._chip.channels_read
        return {ARDUINO_CLOCK.name, *(each.name for n, each in enumerate(ANALOG) if n in wired or read >> n & 1)}

    def start(self, cycle: int, motor: Motor | None) -> None:
        self._state.began = cycle
        self._motor = motor
        self._chip.power_on(self._sketch, cycle, self.clock_hz)
        self._chip.wanted_pins = sum(1 << net for net in set(self._plan.source_nets.values()))
        self.processor = self._chip.processor(TITLE, self._settings)
        self.terminal = SerialMonitor(self._chip.board.serial)
        self.hold_keys(set())
        self.apply_settings()

    def apply_settings(self) -> None:
        self._chip.set_clock(self.clock_hz)
        for channel, setting in enumerate(ANALOG):
            self._chip.set_analog(channel, self._settings.number(setting.name))

    def restored(self) -> None:
        self._chip.restored()
        self._undriven = {net for net in self._undriven if not self._chip.board.pins.driven >> net & 1}

    def _pull(self, pin: Line, active: bool) -> None:
        """A button or a sensor has a resistor that pulls the other way, which is too weak to work anything else."""
        resting = FLOATING if pin.net in self._loaded_nets else OPPOSITE[pin.level]
        self._chip.set_input(pin.net, pin.level if active else resting)

    def hold_keys(self, held: Set[str]) -> None:
        pressed = {button.pin for button in self._plan.buttons if button.key in held}
        for pin in dict.fromkeys(button.pin for button in self._plan.buttons):
            self._pull(pin, pin in pressed)

    def run(self, netlist: Netlist, first: int, deadline: int) -> int:
        index = self._plan.spin and self._plan.spin.pulse
        self._undriven_s += (deadline - first) / self.clock_hz
        while first < deadline:
            end = deadline
            if index and self._motor:
                active, until = self._motor.index_at(first)
                self._pull(index, active)
                end = int(min(until, deadline))
            self.terminal.feed()
            for changes, pcs in self._chip.run(end):
                netlist.follow(changes, 0, pcs)
                if self._undriven:
                    self._undriven -= set(np.unique(changes[changes & LEVEL_MASK != FLOATING] >> NET_SHIFT & NET_MASK))
                self.terminal.collect(end)
                self.terminal.feed()
            first = int(self._chip.board.cpu.cycles)
        netlist.run_to(deadline)
        self.terminal.listened_to = self._chip.receiver_on
        return first

    def own_seconds(self, cycle: int) -> float:
        return (cycle - int(self._state.began)) / self.clock_hz
