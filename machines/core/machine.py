"""What every machine has in common: time, keys, memory, and the light and sound that come out."""

import bisect
import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Set
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from machines.asm.context import InstructionSet
from machines.asm.image import Image, Place
from machines.core.arrays import Floats
from machines.core.light import LOG_CAPACITY, NO_PC, Display, DriveLog, Lines, Slices, Trace, forget
from machines.core.output import SIGNALS, Observer, Output
from machines.core.settings import Setting, Settings, Value
from machines.core.signals import SPEAKER
from machines.core.slot_timing import SlotTiming
from machines.core.state import Field, State, Unsound, expect, fields_of
from machines.core.terminal import Terminal
from machines.errors import GuestFault, InputError
from machines.files import Stamps
from machines.jit.kernel import Record, Within

TICK_S = 0.001
MAX_BATCH_TICKS = 250
STACK_SHOWN = 32


class Region(NamedTuple):
    name: str
    first: int
    last: int

    def holds(self, address: int) -> bool:
        return self.first <= address <= self.last

    def __str__(self) -> str:
        return f"{self.name} at {self.first:04X}-{self.last:04X}"


class KeyEvent(NamedTuple):
    at_s: float
    key: str
    down: bool


Span = Annotated[float, Within(0, 1e15)]


class Time(Record):
    """Counted in whole ticks from the last change of pace, so that no rounding adds up."""

    clock_hz: Span
    tick_s: Span
    origin_s: Span
    origin_cycles: Span
    ticks: int
    seconds: Span
    due_cycles: Span
    signals: Lines  # as they stand at that cycle


class Machine(ABC):
    """A board. A subclass declares its parts, wires a processor to them, and logs its display lines."""

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    state: ClassVar[type[Record]]  # with a processor, it has the fields `cpu` and `memory`
    instruction_set: ClassVar[InstructionSet]
    ram: ClassVar[tuple[Region, ...]]  # where programs can be loaded; the first is their usual place
    last_address: ClassVar[int] = 0xFFFF
    cell_bytes: ClassVar[int] = 1  # at each address of `dump`
    rom: ClassVar[Region | None] = None
    declared_settings: ClassVar[tuple[Setting, ...]] = ()
    keys: ClassVar[tuple[str, ...]] = ()
    modifiers: ClassVar[tuple[str, ...]] = ()  # keys that are held while others are pressed
    scratch: ClassVar[tuple[Region, ...]] = ()  # RAM that the monitor writes for itself
    firmware: ClassVar[Path]
    programs: ClassVar[Mapping[str, str]] = {}  # sources in `firmware`, each with a line about it
    program_suffixes: ClassVar[tuple[str, ...]] = (".asm",)  # of those sources
    own_suffixes: ClassVar[tuple[str, ...]] = ()  # of files that are likelier to be for this machine than any other
    builds_by_running: ClassVar[bool] = False  # whether reading a program can need its kernels
    monitor: ClassVar[str | None] = None
    default_program: ClassVar[str | None] = None
    signals: ClassVar[Mapping[str, int]] = {}  # the bits of the log `board.signals`, by name
    scope_s: ClassVar[float] = 0.01  # a stretch that shows a few scans
    cycles_per_write: ClassVar[int] = 2  # the fewest that can lie between two writes to a display

    def __init__(self, settings: Mapping[str, Value]) -> None:
        self.board = cast(Any, self.state.zeroed())
        self.settings = Settings(self.declared_settings, settings)
        self.displays: dict[str, Display] = {}
        self.program = ""  # a bundled name, or a file's
        self.packed: dict[str, bytes] = {}  # the files that `open` read, the program first
        self.tracing = False
        self.places: dict[int, Place] = {}
        self.symbols: dict[str, int] = {}
        self.sources: Stamps = {}
        self.notes: list[str] = []  # on the files last loaded
        self.time = Time.zeroed()
        self._held: dict[str, None] = {}
        self._key_events: list[KeyEvent] = []

    @property
    @abstractmethod
    def clock_hz(self) -> float: ...

    @abstractmethod
    def start(self, address: int | None) -> None:
        """Begin at `address` with the monitor's set-up done, or with None from the reset vector."""

    @abstractmethod
    def execute(self, deadline: int) -> None:
        """Run the processor until its cycle count reaches `deadline`."""

    @abstractmethod
    def registers(self) -> dict[str, int]: ...

    def set_key(self, key: str, down: bool) -> None:
        """A key has moved; `held` has it already."""
        raise NotImplementedError

    def keys_to_seek(self, address: int, after_reset: bool) -> list[str]:
        """What to press in the monitor, so that hex keys will go into the byte at `address`."""
        raise NotImplementedError

    def apply_settings(self) -> None:  # noqa: B027 (optional)
        """Carry changed settings into the hardware."""

    def cut_slices(self, tick_ends: Floats, start: float) -> Slices:
        """Cut the coming ticks into slices of light. A machine with moving parts moves them here."""
        return Slices(tick_ends, np.zeros(len(tick_ends), np.int64))

    def come_to_rest(self) -> None:  # noqa: B027 (optional)
        """Stop any motor, so that it can be seen to start."""

    def fault(self) -> tuple[int, str] | None:
        """The address and the cause, if the program has gone wrong."""
        return None

    def counters(self) -> dict[str, int]:
        """Running totals, from whose growth `stats` is worked out."""
        return {}

    def stats(self, growth: Mapping[str, float]) -> dict[str, float]:
        """The machine's own figures. Beside the counters, `growth` has cycles, direct_s and ghost_s."""
        return {}

    def gauges(self) -> dict[str, str]:
        """Live readings, for showing beside the dials."""
        return {}

    @functools.cached_property
    def memory(self) -> NDArray[np.uint8]:
        return self.board.memory

    @property
    def cycles(self) -> int:
        return int(self.board.cpu.cycles)

    @property
    def seconds(self) -> float:
        return float(self.time.seconds)

    def seconds_at(self, cycles: Floats) -> Floats:
        return self.time.origin_s + (cycles - self.time.origin_cycles) / self.time.clock_hz

    @property
    def held(self) -> Set[str]:
        """The keys that are down, in the order in which they went down."""
        return self._held.keys()

    @property
    def position(self) -> int:
        """The arc that a spinning display is in."""
        return 0

    @property
    def budget(self) -> SlotTiming | None:
        """For a spinning display."""
        return None

    @property
    def stack(self) -> range:
        """The addresses of what has been pushed most lately."""
        top = self.registers().get("sp", self.last_address + 1)
        return range(top, min(top + STACK_SHOWN, self.last_address + 1))

    @property
    def first_of_interest(self) -> int:
        """Where the debugger starts showing memory."""
        return min(filter(self.ram[0].holds, self.places), default=self.ram[0].first) & ~0xF

    @property
    def call_depth(self) -> int:
        """A figure that grows with each call, and is back where it was after the return."""
        return -self.registers()["sp"]

    @property
    def step_s(self) -> float:
        """How far the debugger steps a machine that has no processor."""
        raise NotImplementedError

    def code_at(self, address: int, length: int) -> bytes:
        """As the processor would fetch it."""
        return self.memory.take(range(address, address + length), mode="wrap").tobytes()

    @property
    def records(self) -> dict[str, Any]:
        """With `loose_state`, all that the machine is."""
        glows = {f"light.{name}": display.glow for name, display in self.displays.items()}
        return {"time": self.time, "board": self.board, **glows}

    @functools.cached_property
    def fields(self) -> dict[str, Field]:
        return fields_of(self.records)

    def loose_state(self) -> dict[str, Any]:
        return {"held": list(self.held), "key_events": [list(event) for event in self._key_events]}

    def restore_loose(self, loose: Mapping[str, Any]) -> None:
        """Raises Unsound."""
        held, events = (expect(loose.get(name), list, name) for name in ("held", "key_events"))
        if any(list(map(type, expect(event, list, "a key event"))) != [float, str, bool] for event in events):
            raise Unsound("a key event is malformed")
        self._key_events = [KeyEvent(*event) for event in events]
        if any(key not in self.keys for key in held) or any(
            event.key not in self.keys or not event.at_s >= 0 for event in self._key_events
        ):
            raise Unsound(f"it has a key press that the {self.title} cannot have")
        self._held = dict.fromkeys(held)

    def capture(self) -> State:
        return State({name: field.used.copy() for name, field in self.fields.items()}, self.loose_state())

    def restore(self, state: State) -> None:
        """Go back to a state, with the dials as they are now."""
        for name, values in self.fields.items():
            values.assign(state.fields[name])
        self.restore_loose(state.loose)
        self.settings.changed = True

    def check_state(self) -> None:
        """Raise Unsound unless the kernels can safely run on from here."""
        time = self.time
        for name, values in self.fields.items():
            values.check(name, time.due_cycles)
        if abs(time.origin_cycles + time.ticks * (time.clock_hz * time.tick_s) - time.due_cycles) > 1:
            raise Unsound("its time does not add up")
        for display in self.displays.values():
            display.check()

    @property
    def terminal(self) -> Terminal | None:
        """The serial terminal, while one is connected."""
        return None

    @property
    def can_boot(self) -> bool:
        """Whether a reset leads anywhere without a program."""
        return True

    @classmethod
    def load_kernels(cls) -> None:
        """Compile the machine's kernels, or fetch them from the cache, by running a spare one for a tick."""
        cls({}).run(1)

    @classmethod
    def convert(cls, path: Path, data: bytes) -> Image | None:
        """Make a program of a file that is not one, such as a picture, if this machine knows how."""
        return None

    def check_fit(self, images: Sequence[Image], regions: Sequence[Region]) -> None:
        for image in images:
            if outside := [address for address in image.data if not any(r.holds(address) for r in regions)]:
                places = " or ".join(map(str, regions))
                raise image.places[outside[0]].error(f"address {outside[0]:04X} is outside the {self.title}'s {places}")

    def entry_point(self, image: Image) -> int:
        in_program_area = [address for address in image.data if self.ram[0].holds(address)]
        return min(in_program_area or image.data) // self.instruction_set.unit if image.entry is None else image.entry

    def load(self, roms: Sequence[Image], programs: Sequence[Image]) -> None:
        """Copy images to memory, each over those before it; or none of them, if one lies outside its region."""
        self.check_fit(roms, [self.rom] if self.rom else [])
        self.check_fit(programs, self.ram)
        self.places, self.symbols, self.notes = {}, {}, []
        for image in (*roms, *programs):
            self.memory[list(image.data)] = list(image.data.values())
            self.places |= image.places
            self.symbols |= image.symbols
            self.notes += image.notes

    def open(self, path: Path, packed: Mapping[str, bytes] | None = None) -> None:
        """Take a program, on a machine that has no `ram` to load one into. See `files.packing`."""
        raise NotImplementedError

    def dump(self, addresses: range) -> bytes:
        return self.memory[addresses.start : addresses.stop].tobytes()

    def poke(self, address: int, value: int) -> None:
        if not any(region.holds(address) for region in (*self.ram, *filter(None, [self.rom]))):
            raise InputError(f"the {self.title} has neither RAM nor ROM at {address:04X}")
        self.memory[address] = value

    def locate(self, pc: int) -> str:
        """An instruction's address, with its source line if that is known."""
        place = self.places.get(pc * self.instruction_set.unit)
        return f"{pc:04X} ({place._replace(file=Path(place.file).name)})" if place and place.line else f"{pc:04X}"

    def word_at(self, address: int) -> int:
        return int.from_bytes(self.memory[address : address + 2].tobytes(), self.instruction_set.byte_order)

    def check_key(self, key: str) -> None:
        if key not in self.keys:
            raise InputError(f"the {self.title} has no key '{key}'; it has {' '.join(self.keys) or 'none'}")

    def schedule_key(self, key: str, down: bool, at_s: float) -> None:
        self.check_key(key)
        bisect.insort(self._key_events, KeyEvent(float(at_s), key, down), key=lambda event: event.at_s)

    def press(self, key: str, at_s: float, hold_s: float = 0.1) -> None:
        self.schedule_key(key, True, at_s)
        self.schedule_key(key, False, at_s + hold_s)

    @property
    def keys_to_come(self) -> int:
        return sum(event.down for event in self._key_events)

    def let_go(self) -> None:
        """Forget the presses still to come, and release every key."""
        self._key_events = [KeyEvent(self.seconds, key, False) for key in sorted(self.held)]

    def check(self) -> None:
        """Raise GuestFault if the program has gone wrong."""
        if fault := self.fault():
            address, cause = fault
            place = self.places.get(address * self.instruction_set.unit)
            source = f"{place}: " if place else ""
            raise GuestFault(f"{source}fault at {address:04X}: {cause}")

    def run(self, ticks: int, observe: Observer | None = None, tick_s: float = TICK_S) -> None:
        """Run for `ticks`, in batches short enough that no log can overflow."""
        if self.settings.changed:
            self.settings.changed = False
            self.apply_settings()
        time = self.time
        if (time.clock_hz, time.tick_s) != (self.clock_hz, tick_s):
            time.clock_hz, time.tick_s = self.clock_hz, tick_s
            time.origin_s, time.origin_cycles, time.ticks = time.seconds, time.due_cycles, 0
        safe_ticks = 0.95 * LOG_CAPACITY * self.cycles_per_write / (self.clock_hz * tick_s)
        batch = max(int(min(safe_ticks, MAX_BATCH_TICKS)), 1)
        for done in range(0, ticks, batch):
            output = self._run_batch(min(batch, ticks - done))
            if observe:
                observe(output)

    def run_for(self, seconds: float, observe: Observer | None = None) -> None:
        """Run for `seconds`, the last tick cut short if need be. Raises GuestFault."""
        ticks = math.floor(seconds / TICK_S + 1e-6)
        for done in range(0, ticks, 1000):
            self.run(min(1000, ticks - done), observe)
            self.check()
        if (rest_s := seconds - ticks * TICK_S) > 1e-9:
            self.run(1, observe, rest_s)
            self.check()

    def _run_batch(self, ticks: int) -> Output:
        time = self.time
        clock_hz, tick_s, start = float(time.clock_hz), float(time.tick_s), float(time.due_cycles)
        tick_ends = time.origin_cycles + (time.ticks + np.arange(1, ticks + 1)) * (clock_hz * tick_s)
        slices = self.cut_slices(tick_ends, start)
        time.ticks += ticks
        time.due_cycles, time.seconds = tick_ends[-1], time.origin_s + time.ticks * tick_s
        self._execute_with_keys()
        traces = {
            name: self._trace(display.log, start, display.glow.columns.driven, display.glow.rows.driven)
            for name, display in self.displays.items()
            if self.tracing
        }
        edges_s = steps = np.empty(0)
        if signals := self.take_signals(start):
            traces[SIGNALS] = signals
            if "speaker" in self.signals:
                steps = np.diff((signals.rows & SPEAKER).astype(float))
                edges_s, steps = signals.times_s[1:][steps != 0] - signals.times_s[0], steps[steps != 0]
        light = {name: display.expose(slices.ends, clock_hz) for name, display in self.displays.items()}
        ends_s = (slices.ends - start) / clock_hz
        return Output(ticks * tick_s, ends_s, slices.arcs, light, edges_s, steps, self.seconds, traces)

    def _execute_with_keys(self) -> None:
        time = self.time
        while self._key_events and self._key_events[0].at_s < self.seconds:
            at_s, key, down = self._key_events.pop(0)
            cycle = round(float(time.origin_cycles + (at_s - time.origin_s) * time.clock_hz), 3)
            self.execute(math.ceil(min(max(cycle, 0), time.due_cycles)))
            if down != (key in self._held):
                self._held.setdefault(key) if down else self._held.pop(key)
                self.set_key(key, down)
        self.execute(math.ceil(time.due_cycles))

    def _trace(self, log: DriveLog, start: float, columns: int, rows: int) -> Trace:
        """The changes in `log` that are now due, after how the lines stood at `start`."""
        due = log.cycle_log[: log.count].searchsorted(math.ceil(self.time.due_cycles))
        logs = log.column_log, log.row_log, log.pc_log
        lines = (
            np.concatenate([np.array([first], rest.dtype), rest[:due]])
            for first, rest in zip((columns, rows, NO_PC), logs, strict=True)
        )
        return Trace(self.seconds_at(np.concatenate([[start], log.cycle_log[:due]])), *lines)

    def take_signals(self, start: float) -> Trace | None:
        if not (self.signals and (self.tracing or self.board.signals.count)):
            return None
        trace = self._trace(self.board.signals, start, 0, self.time.signals)
        forget(self.board.signals, len(trace.rows) - 1)
        self.time.signals = trace.rows[-1]
        return trace
