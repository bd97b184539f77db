"""The interface of a machine. It runs for so many ticks, and gives off light and sound.

A subclass declares what it is, and implements `clock_hz` and `execute`. All else is optional:

    processor   runs machine code from memory               see `Processor`
    script      works the chips of a board that has none    see `Script`
    rotor       spins the display                           see `Rotor`
    key_queue   brings the `keys` that it declares          see `KeyQueue`
    terminal    is connected to a serial line               see `Terminal`
    deck        plays cassettes to it, and records them     see `Deck`
"""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np

from machines.core.advice import Advice
from machines.core.cassette import TapeFormat
from machines.core.chips import Chips, Script
from machines.core.clock import TICK_S, Clock
from machines.core.deck import Deck
from machines.core.display import Display, Tile
from machines.core.key_queue import KeyQueue
from machines.core.light import LOG_CAPACITY, Slices, Trace, forget
from machines.core.output import NO_EDGES, SIGNALS, Observer, Output, edges_of
from machines.core.processor import Processor
from machines.core.rotor import Rotor
from machines.core.settings import Setting, Settings, Value
from machines.core.signals import SPEAKER
from machines.core.slot_timing import SlotTiming
from machines.core.state import Field, State, expect, fields_of
from machines.core.terminal import Terminal
from machines.files import Stamps
from machines.jit.kernel import Record

MOST_BATCH_TICKS = 250
USABLE_LOG_SHARE = 0.95  # the rest is for the instruction that runs past the end of a batch
TICKS_BETWEEN_CHECKS = 1000
LONGEST_BLANK_S = 3


class Gauge(NamedTuple):
    """A live reading, for showing beside the dials."""

    label: str
    reading: str
    plain: bool = False  # whether a passer-by would understand it, so that even the tour shows it


class Machine(ABC):
    name: ClassVar[str]  # on the command line
    title: ClassVar[str]
    summary: ClassVar[str]
    state: ClassVar[type[Record]]  # the type of `board`
    processor_type: ClassVar[type[Processor] | None] = None
    declared_settings: ClassVar[tuple[Setting, ...]] = ()
    terminal_setting: ClassVar[str | None] = None  # the one that connects a terminal when it is "on"
    tape_format: ClassVar[TapeFormat | None] = None
    keys: tuple[str, ...] = ()  # by their legends
    modifiers: tuple[str, ...] = ()  # the keys that stay down while others are pressed
    signals: Mapping[str, int] = {}  # the bits of the log `board.signals`, by name
    scope_s: float = 0.01  # a stretch of time that shows a few scans
    cycles_per_write: float = 2  # the fewest that can lie between two writes to a display

    firmware: ClassVar[Path | None] = None  # the folder of the programs that come with it
    programs: ClassVar[Mapping[str, str]] = {}  # their names, each with a line about it
    program_suffixes: ClassVar[tuple[str, ...]] = (".asm",)  # of their sources
    default_program: ClassVar[str | None] = None
    own_suffixes: ClassVar[tuple[str, ...]] = ()  # of files that are likelier to be for this machine than any other
    signature: ClassVar[str] = ""  # a pattern that tells its files from those of another machine with that suffix
    takes_source: ClassVar[bool] = False  # whether `--load` names a file that works its pins; see `Script.open_with`
    is_judged: ClassVar[bool] = (
        False  # whether people run it to learn what is wrong, so that the window says so unasked
    )
    templates: ClassVar[Mapping[str, str]] = {}  # the programs that `phosphene new` copies, by what it calls them
    builds_by_running: ClassVar[bool] = False  # whether reading a program can need its kernels

    def __init__(self, settings: Mapping[str, Value]) -> None:
        self.board = cast(Any, self.state.zeroed())
        self.settings = Settings(self.declared_settings, settings)
        self.clock = Clock()
        self.displays: dict[str, Display] = {}
        self.key_queue = KeyQueue(self.title, self.keys)
        self.processor = self.processor_type(self.title, self.board, self.settings) if self.processor_type else None
        self.script: Script | None = None
        self.rotor: Rotor | None = None
        self.deck: Deck | None = None
        self.program = ""  # a bundled name, or a file's
        self.sources: Stamps = {}  # the files that it was loaded from
        self.notes: list[str] = []  # what the user should be told about those files
        self.blank_s: float | None = None  # for how long a program whose start is in doubt has shown nothing
        self.suited: set[str] = set()  # the settings that were chosen for this program's sake
        self.tracing = False  # whether its outputs carry every change of its lines

    # What a board provides.

    @property
    @abstractmethod
    def clock_hz(self) -> float: ...

    @abstractmethod
    def execute(self, deadline: int) -> None:
        """Run the board until `cycles` reaches `deadline`, logging each write to a display."""

    @property
    def cycles(self) -> int:
        """The clock's cycles since power-on. A board with no processor must count them itself."""
        return int(self.board.cpu.cycles)

    def start(self, address: int | None) -> None:  # noqa: B027 (optional)
        """Start the processor at `address` with the monitor's set-up done, or with None from its reset vector."""

    def set_key(self, key: str, down: bool) -> None:  # noqa: B027 (optional)
        """Carry a key's move into the hardware. `key_queue.held` has it already."""

    def apply_settings(self) -> None:  # noqa: B027 (optional)
        """Carry changed settings into the hardware."""

    @property
    def terminal(self) -> Terminal | None:
        """The serial terminal, while one is connected."""
        return None

    @property
    def sweep_hz(self) -> float:
        """How often a beam or a moving display passes each point of the picture. It is 0 if none does."""
        return self.rotor.rpm / 60 if self.rotor else 0

    @property
    def length_s(self) -> float | None:
        """For how long it runs before it repeats itself, if it plays something that has an end."""
        return None

    def counters(self) -> dict[str, int]:
        """Return running totals, from whose growth `stats` is worked out."""
        return {}

    def stats(self, growth: Mapping[str, float]) -> dict[str, float]:
        """Return the machine's own figures. Beside the counters, `growth` has cycles, direct_s and ghost_s."""
        return {}

    def gauges(self) -> list[Gauge]:
        return []

    @classmethod
    def load_kernels(cls) -> None:
        """Compile the machine's kernels, or fetch them from the cache, by running a spare one for a tick."""
        cls({}).run(1)

    @classmethod
    def wants_extra_kernels(cls, paths: Sequence[Path]) -> bool:
        """Return whether a glance at a launch's files shows that they need kernels which most programs do not."""
        return False

    @property
    def extra_kernels(self) -> bool:
        """Whether the program that it has needs those."""
        return False

    @classmethod  # noqa: B027 (optional)
    def load_extra_kernels(cls) -> None:
        """Do for those as `load_kernels` does for the others."""

    @classmethod
    def source_kind(cls, path: Path) -> str:
        """Return what a file is, as in "a pin trace", if it is plainly a source for this machine. Else return ""."""
        return ""

    def moment(self, seconds: float) -> float:
        """Return the time at which the user would look for what happened so long after power-on."""
        return seconds

    # Running.

    @property
    def tiles(self) -> dict[str, Tile]:
        """Those of all the displays, by name."""
        return {key: tile for name, shown in self.displays.items() for key, tile in shown.tiles_by_name(name).items()}

    @property
    def dials(self) -> dict[str, Setting]:
        """The settings that have an effect on it as it is."""
        return {name: setting for name, setting in self.settings.declared.items() if name not in self.settings.unused}

    @property
    def chips(self) -> Chips:
        """The registers and the memory, for whoever wants to look inside."""
        return self.processor or self.script or Chips()

    @property
    def seconds(self) -> float:
        """The machine's time since power-on."""
        return self.clock.seconds

    @property
    def slot_timing(self) -> SlotTiming | None:
        return self.rotor.slot_timing if self.rotor else None

    @property
    def tape_running(self) -> bool:
        return self.deck is not None and self.deck.running

    def suit(self, name: str, value: Value) -> None:
        """Change a setting for the present program's sake."""
        self.settings[name] = value
        self.suited.add(name)

    @property
    def dials_for_any_program(self) -> dict[str, Value]:
        """The settings that are not at their defaults, without those that concern only the present program."""
        chosen, declared = self.settings.chosen, self.settings.declared
        return {name: value for name, value in chosen.items() if name not in self.suited and not declared[name].rereads}

    def warnings(self) -> list[Advice]:
        """Return what has been noticed about the program, short of a fault."""
        if not self.processor:
            return []
        warnings = self.processor.warnings()
        if not warnings and (self.blank_s or 0) >= LONGEST_BLANK_S:
            words = f"Nothing shows: in its first {LONGEST_BLANK_S} s the program gave no light, sound or print"
            return [self.processor.doubting(Advice(words))]
        return warnings

    def check(self) -> None:
        """Raise GuestFault if the program has gone wrong."""
        if self.processor:
            self.processor.check()

    def run(self, ticks: int, observe: Observer | None = None, tick_s: float = TICK_S, on_trial: bool = False) -> None:
        """Run for `ticks`, in batches short enough that no log can overflow.

        A run `on_trial` may be taken back, so whoever keeps its outputs must `record` them.
        """
        if self.settings.changed:
            self.settings.changed = False
            self.apply_settings()
        self.clock.set_pace(self.clock_hz, tick_s)
        safe_ticks = USABLE_LOG_SHARE * LOG_CAPACITY * self.cycles_per_write / (self.clock_hz * tick_s)
        batch = max(int(min(safe_ticks, MOST_BATCH_TICKS)), 1)
        for done in range(0, ticks, batch):
            output = self._run_batch(min(batch, ticks - done), tick_s)
            if self.blank_s is not None:
                self.blank_s = None if self.shows_anything(output) else self.blank_s + output.seconds
            if not on_trial:
                self.record(output)
            if observe:
                observe(output)

    def shows_anything(self, output: Output) -> bool:
        return output.shows_anything or bool(self.terminal and self.terminal.printed)

    def run_for(self, seconds: float, observe: Observer | None = None) -> None:
        """Run for `seconds`, with the last tick cut short if need be. Raise GuestFault if the program goes wrong."""
        ticks = math.floor(seconds / TICK_S + 1e-6)
        for done in range(0, ticks, TICKS_BETWEEN_CHECKS):
            self.run(min(TICKS_BETWEEN_CHECKS, ticks - done), observe)
            self.check()
        rest_s = seconds - ticks * TICK_S
        if rest_s > 1e-9:
            self.run(1, observe, rest_s)
            self.check()

    def _run_batch(self, ticks: int, tick_s: float) -> Output:
        clock_hz, start = self.clock_hz, self.clock.due_cycles
        tick_ends = self.clock.advance(ticks)
        if self.rotor:
            slices = self.rotor.turn(tick_ends, start)
        else:
            slices = Slices(tick_ends, np.zeros(ticks, np.int64))

        if self.deck:
            self.deck.feed(ticks * tick_s, clock_hz)
        for event in self.key_queue.take_due(self.seconds):
            self.execute(self.clock.cycle_at(event.at_s))
            if self.key_queue.move(event):
                self.set_key(event.key, event.down)
        self.execute(math.ceil(self.clock.due_cycles))

        traces = {}
        if self.tracing:
            for name, (log, glow, _, _) in self.tiles.items():
                traces[name] = self.clock.trace(log, start, glow.columns.driven, glow.rows.driven)
        if signals := self.take_signals(start):
            traces[SIGNALS] = signals
        edges_s, steps = edges_of(SPEAKER, signals if "speaker" in self.signals else None)
        to_tape = edges_of(self.deck.out_line, signals) if self.deck else NO_EDGES
        tape = self.deck.wind_on(start, self.clock.due_cycles, to_tape) if self.deck else NO_EDGES
        light = {name: display.expose(slices.ends, clock_hz) for name, display in self.displays.items()}
        ends_s = (slices.ends - start) / clock_hz
        return Output(ticks * tick_s, ends_s, slices.arcs, light, edges_s, steps, self.seconds, traces, tape, to_tape)

    def record(self, output: Output) -> None:
        """Give an output to the cassette recorder, if one is connected."""
        if self.deck and self.deck.recorder:
            self.deck.recorder.take(output.to_tape, output.seconds)

    def take_signals(self, start: float) -> Trace | None:
        """Remove the changes of the `signals` since the cycle `start` from their log, and return them."""
        if not self.signals or not (self.tracing or self.board.signals.count):
            return None
        trace = self.clock.trace(self.board.signals, start, 0, self.clock.time.signals)
        forget(self.board.signals, len(trace.rows) - 1)
        self.clock.time.signals = trace.rows[-1]
        return trace

    # Saving and restoring.

    @functools.cached_property
    def fields(self) -> dict[str, Field]:
        """Every field of every record. With `loose_state`, this is all that the machine is."""
        records = {"time": self.clock.time, "board": self.board}
        records |= {f"light.{name}": tile.glow for name, tile in self.tiles.items()}
        for part in (self.rotor, self.script):
            if part:
                records |= part.records
        return fields_of(records)

    def loose_state(self) -> dict[str, Any]:
        """Return the state that is in no record, in JSON's types."""
        tape = self.deck.state() if self.deck else None
        return self.key_queue.state() | ({"tape": tape} if tape else {})

    def restore_loose(self, loose: Mapping[str, Any]) -> None:
        """Take back what `loose_state` gave. Raise Unsound if no machine could have given it."""
        self.key_queue.restore(loose)
        if self.deck:
            tape = expect(loose["tape"], dict, "the tape") if "tape" in loose else None
            self.deck.restore(tape, self.clock.due_cycles)

    def capture(self) -> State:
        return State({name: field.used.copy() for name, field in self.fields.items()}, self.loose_state())

    def restore(self, state: State) -> None:
        """Go back to a captured state, with the dials as they are now."""
        for name, field in self.fields.items():
            field.assign(state.fields[name])
        self.restore_loose(state.loose)
        self.settings.changed = True
