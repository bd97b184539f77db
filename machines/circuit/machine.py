"""The circuit as a whole. Its displays, its clock and its rotor are whatever its latest wiring file says."""

import contextlib
import itertools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from machines.circuit import dials
from machines.circuit.atmega.chip import Atmega
from machines.circuit.atmega.reading import is_sketch, may_be_sketch
from machines.circuit.dials import ANALOG, ARDUINO_CLOCK, COLOUR, RPM
from machines.circuit.displays import make_display, set_storage
from machines.circuit.doubts import Doubt, doubts_about
from machines.circuit.netlist import Netlist
from machines.circuit.plan import Plan
from machines.circuit.rotors import Motor
from machines.circuit.script import CircuitScript
from machines.circuit.source import Source
from machines.circuit.traces import reading
from machines.core.advice import Advice
from machines.core.display import Digits, tile_ranges
from machines.core.key_queue import KeyQueue
from machines.core.light import LOG_CAPACITY, MAX_LINES, DriveLog
from machines.core.machine import Gauge, Machine
from machines.core.output import Output
from machines.core.settings import BRIGHTNESS, PERSISTENCE, VIEWING, Value
from machines.core.state import expect
from machines.core.terminal import Terminal
from machines.errors import InputError
from machines.files import read_head
from machines.formats.kinds import HEAD_BYTES
from machines.jit.kernel import Now, Record

IDLE_HZ = 1e6  # the clock's rate until there is a source
SCANS_ON_THE_SCOPE = 2.5
FOLDER = Path(__file__).parent

_NAMES_A_SKETCH = re.compile(rb"(?im)^[ \t]*source[ \t]*=.*\.(?:hex|elf)[\"']")


class CircuitState(Record):
    cycles: Now
    signals: DriveLog


class Circuit(Machine):
    name = "circuit"
    title = "LED circuit"
    summary = "Your own display: describe its wiring, and work its pins with an Arduino sketch or a trace"
    state = CircuitState
    script: CircuitScript
    declared_settings = (RPM, BRIGHTNESS, PERSISTENCE, COLOUR, ARDUINO_CLOCK, *ANALOG, *VIEWING)
    firmware = FOLDER / "examples"
    program_suffixes = own_suffixes = (".toml",)
    signature = r"(?m)^[ \t]*(?:\[\[?[ \t]*(?:displays?|chips?)[ \t]*\]|(?:source|displays)[ \t]*=)"
    programs = {  # noqa: RUF012 (a ClassVar of Machine)
        "sunset": "A 64x32 HUB75 panel mixes its colours from six bit planes",
        "ghost-digits": "Each digit is selected too early, and shows a ghost of its neighbour",
        "cured-digits": "The same digits, blanked while their segments change",
        "heartbeat": "A heart beats on an 8x8 matrix, behind two 74HC595s",
        "hello-7219": "A MAX7219 scans eight digits by itself",
        "ticker-7219": "A word scrolls along a chain of four MAX7219s",
        "charlie-rings": "Rings spread over 56 LEDs, charlieplexed on eight pins",
        "ripple": "Water ripples in an 8x8x8 cube",
        "watch-face": "One spinning arm of 48 LEDs paints a dial",
        "globe": "A spinning matrix sweeps out a globe",
        "clock": "An Arduino keeps the time on four digits, and chimes on the hour",
        "scroller-8x8": "An Arduino scrolls whatever you type across an 8x8 matrix",
        "cube-8x8x8": "An Arduino shades waves, shells and rain in an 8x8x8 cube",
        "propeller-text": "An Arduino times a spinning arm, and writes its speed in the air",
    }
    default_program = "sunset"
    templates = {  # noqa: RUF012 (a ClassVar of Machine)
        "digits": "cured-digits",
        "matrix": "heartbeat",
        "charlieplex": "charlie-rings",
        "cube": "ripple",
        "hub75": "sunset",
        "max7219": "hello-7219",
        "propeller": "watch-face",
        "volume": "globe",
        "arduino": "clock",
    }
    takes_source = True
    is_judged = True
    builds_by_running = True

    def __init__(self, settings: Mapping[str, Value]) -> None:
        super().__init__(settings)
        self.script = CircuitScript(self.settings, self._rewire)
        self._choose_dials(None)
        self._given = set(settings)
        self._doubts: list[Doubt] = []
        self._overflowed = False

    @property
    def plan(self) -> Plan:
        return self.script.plan

    @property
    def clock_hz(self) -> float:
        return self.script.source.clock_hz if self.script.source else IDLE_HZ

    @property
    def cycles(self) -> int:
        return int(self.board.cycles)

    @property
    def length_s(self) -> float | None:
        return self.script.source.length_s if self.script.source else None

    @property
    def terminal(self) -> Terminal | None:
        return self.script.source.terminal if self.script.source else None

    @property
    def extra_kernels(self) -> bool:
        return self.processor is not None

    def _rewire(self, plan: Plan, source: Source) -> Netlist:
        self._take_dials(plan)
        netlist = Netlist(plan, source.clock_hz, self.cycles, self.board.signals)
        self.rotor = plan.spin and (source.rotor(plan.spin) or Motor(self.clock.due_cycles))
        source.start(self.cycles, self.rotor if isinstance(self.rotor, Motor) else None)
        self.processor = source.processor
        self.keys = self.modifiers = tuple(button.key for button in plan.buttons)
        self.key_queue = KeyQueue(self.title, self.keys)
        self._choose_dials(source)
        logs = iter(netlist.logs)
        self.displays = {}
        for planned in plan.displays:
            own_logs = list(itertools.islice(logs, len(tile_ranges(len(planned.columns), len(planned.rows)))))
            self.displays[planned.name] = make_display(planned, own_logs, source.clock_hz, len(plan.displays) > 1)
        for tile in self.tiles.values():
            tile.glow.now = self.clock.due_cycles
        self.signals = {name: 1 << bit for bit, name in enumerate(plan.signals)}
        self.cycles_per_write = source.cycles_per_change
        self.scope_s = SCANS_ON_THE_SCOPE * source.scan_s if source.scan_s else Machine.scope_s
        self._doubts = doubts_about(plan, self.displays, self.board.signals, source.clock_hz)
        self._overflowed = False
        self.blank_s = 0
        self.settings.changed = True
        vars(self).pop("fields", None)
        return netlist

    def _take_dials(self, plan: Plan) -> None:
        """The file's values go on the dials when they are new, unless the user has given others from the start."""
        before = dials.values_in(self.plan)
        for name, value in dials.values_in(plan).items():
            if value != before[name] if name in before else name not in self._given:
                self.suit(name, value)
        self.settings.declared = {setting.name: dials.as_shown(setting, plan) for setting in self.declared_settings}

    def _choose_dials(self, source: Source | None) -> None:
        unused = {setting.name for setting in (ARDUINO_CLOCK, *ANALOG)} - (source.dials if source else set())
        self.settings.unused = unused if isinstance(self.rotor, Motor) else unused | {RPM.name}

    def apply_settings(self) -> None:
        if isinstance(self.rotor, Motor):
            self.rotor.set_speed(self.settings.number(RPM.name), self.clock_hz, self.clock.due_cycles)
        if self.script.source:
            self.script.source.apply_settings()
        self.script.netlist.nets.clock_hz = self.clock_hz
        for planned in self.plan.displays:
            set_storage(self.displays[planned.name], planned, self.clock_hz)

    def set_key(self, key: str, down: bool) -> None:
        if self.script.source:
            self.script.source.hold_keys(self.key_queue.held)

    def loose_state(self) -> dict[str, Any]:
        return super().loose_state() | ({"terminal": self.terminal.state()} if self.terminal else {})

    def restore_loose(self, loose: Mapping[str, Any]) -> None:
        super().restore_loose(loose)
        if self.terminal:
            self.terminal.restore(expect(loose.get("terminal"), dict, "the terminal"))
        if self.script.source:
            self.script.source.restored()

    def execute(self, deadline: int) -> None:
        source = self.script.source
        if deadline <= self.cycles:
            return
        self.board.cycles = source.run(self.script.netlist, self.cycles, deadline) if source else deadline
        self._choose_dials(source)
        self._overflowed |= max(self.script.netlist.fullest_log, self.board.signals.count) == LOG_CAPACITY
        for doubt in self._doubts:
            doubt.watch(deadline)

    def shows_anything(self, output: Output) -> bool:
        return any(light.any() for light in output.light.values())

    def moment(self, seconds: float) -> float:
        """Return the time in the source."""
        if not self.script.source:
            return seconds
        cycle = self.clock.due_cycles + (seconds - self.seconds) * self.clock_hz
        return self.script.source.own_seconds(round(cycle))

    def gauges(self) -> list[Gauge]:
        return [Gauge("Turning at", f"{self.rotor.rpm:,.0f} RPM", plain=True)] if self.rotor else []

    def warnings(self) -> list[Advice]:
        source = self.script.source
        found = source.warnings() if source else []
        found += [doubt.advice for doubt in self._doubts if doubt.advice]
        if self._overflowed:
            found.append(
                Advice(f"Too fast: lines change over {LOG_CAPACITY:,} times in a millisecond, and some are lost")
            )
        if self.blank_s is not None and source and self.blank_s >= source.patience_s:
            found.append(
                Advice(
                    "Nothing shows: no column has conducted together with a row. A line conducts while its net is "
                    "high, or with a ! before its name while it is low; and never while it floats"
                )
            )
        return found

    @classmethod
    def source_kind(cls, path: Path) -> str:
        head = read_head(path, HEAD_BYTES)
        if is_sketch(head, path.name):
            return "an Arduino sketch"
        return "a trace" if reading.is_trace(head, path.name) else ""

    @classmethod
    def wants_extra_kernels(cls, paths: Sequence[Path]) -> bool:
        """Return whether the last of them is a sketch, or a wiring file that names one."""
        with contextlib.suppress(InputError):
            head = read_head(paths[-1], HEAD_BYTES)
            return may_be_sketch(head, paths[-1].name) or bool(_NAMES_A_SKETCH.search(head))
        return False

    @classmethod
    def load_extra_kernels(cls) -> None:
        Atmega.load_kernels()

    @classmethod
    def load_kernels(cls) -> None:
        reading.load_kernels()
        cls({}).script.netlist.run_to(0)
        Digits(DriveLog.several(2)[1], 2 * MAX_LINES).expose(np.zeros(2), 1)  # whose tiles are not one block of memory
