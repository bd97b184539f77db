"""Sets a machine up as the command line describes it: programs, ROMs, settings, start and keys."""

import contextlib
import math
import random
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, NoReturn

from machines.asm.image import Image
from machines.core.chips import Script
from machines.core.key_queue import USUAL_HOLD_S, KeyQueue
from machines.core.machine import Machine
from machines.core.processor import Monitor, Processor
from machines.core.settings import SEED, Settings, Value
from machines.core.terminal import Terminal
from machines.errors import InputError
from machines.files import Stamps, noting_reads, open_large, read_bytes
from machines.frontend import guesses, snapshot
from machines.frontend.decks import insert_tape, open_tape
from machines.frontend.fitting import check_kind
from machines.frontend.monitor_choice import settle_monitor
from machines.frontend.reading import fit_to_socket, read_image
from machines.frontend.specs import Spec, exists, parse_address, split_spec
from machines.frontend.spelling import did_you_mean, near_misses, suggesting
from machines.outside import guarding
from machines.registry import MACHINES, find_machine, terminal_advice

SEEDS = range(1, 10_000)  # short enough to note down
EXTRA = "+"  # after a machine's name: its kernels, with those that it compiles only when they are wanted
MONITOR = "monitor"  # as a program's name: no program, on a machine that has a monitor


class Press(NamedTuple):
    at_s: float
    key: str
    hold_s: float = USUAL_HOLD_S


def parse_keys(script: str) -> list[Press]:
    """Read `"0.2:AD 0.5:4:0.3"`: for each press its time, its key and perhaps how long it is held."""
    presses = []
    for item in script.split():
        try:
            at, key, *hold = item.split(":")
            (hold_s,) = [float(text) for text in hold] or [USUAL_HOLD_S]
            press = Press(float(at), key.upper(), hold_s)
        except ValueError:
            press = None
        if not press or not (0 <= press.at_s < math.inf and 0 < press.hold_s < math.inf):
            raise InputError(f"--keys: '{item}' should be TIME:KEY or TIME:KEY:HOLD in seconds, as in 0.5:GO")
        presses.append(press)
    return presses


def parse_assignments(assignments: Sequence[str]) -> dict[str, Value]:
    if wrong := [text for text in assignments if "=" not in text]:
        raise InputError(f"--set: '{wrong[0]}' should be NAME=VALUE")
    return {name.strip(): value for name, _, value in (text.partition("=") for text in assignments)}


def bundled_names(kind: type[Machine]) -> list[str]:
    """Return the names that a machine takes in place of a file."""
    has_monitor = kind.processor_type and kind.processor_type.monitor
    return [*kind.programs, MONITOR] if has_monitor else list(kind.programs)


def _is_monitor(kind: type[Machine], spec: str | None) -> bool:
    """Return whether a name stands for the machine's monitor. A file of the user's with that name comes first."""
    return spec == MONITOR and MONITOR in bundled_names(kind) and not Path(MONITOR).is_file()


def owners_of(name: str) -> list[type[Machine]]:
    """Return the machines that come with a program of this name."""
    return [kind for kind in MACHINES.values() if name in kind.programs or _is_monitor(kind, name)]


def _programs_like(kind: type[Machine], name: str) -> list[str]:
    """Return the bundled programs that may have been meant. Another machine's has that machine's name before it."""
    if not owners_of(name) and (own := near_misses(name, bundled_names(kind))):
        return own
    names = near_misses(name, (program for other in MACHINES.values() for program in bundled_names(other)))
    return [f"{owner.name} {program}" for program in names for owner in owners_of(program)]


def locate(kind: type[Machine], spec: str) -> Spec:
    """Return what a bundled name, FILE, FILE@ADDR or FILE#N stands for."""
    if kind.firmware and spec in kind.programs:
        candidates = [kind.firmware / f"{spec}{suffix}" for suffix in kind.program_suffixes]
        return Spec(next(filter(exists, candidates)))
    if _is_monitor(kind, spec) and (source := _monitor_source(kind)):
        return Spec(source)
    found = split_spec(spec)
    if not exists(found.path) and kind.programs and spec == found.path.stem:
        raise InputError(
            f"{spec}: no such file, nor one of the {kind.title}'s programs: {', '.join(bundled_names(kind))}"
            + did_you_mean(_programs_like(kind, spec))
        )
    return found


def _monitor_source(kind: type[Machine], monitor: Monitor | None = None) -> Path | None:
    monitor = monitor or (kind.processor_type.monitor if kind.processor_type else None)
    return kind.firmware / f"{monitor.source}.asm" if monitor and kind.firmware else None


def read_for(
    kind: type[Machine], spec: str, origin: int | None = None, settings: Mapping[str, Value] | None = None
) -> Image:
    """Read a bundled program, FILE, FILE@ADDR or FILE#N for such a machine.

    A file that does not say where it belongs is put at `origin`, or by default where it seems to have been built for.
    """
    processor = kind.processor_type
    if not processor:
        raise InputError(f"the {kind.title} has no processor to assemble for")
    found = locate(kind, spec)
    with guarding(found.path) as notes:
        image = read_image(kind, found, origin, settings)
    image.notes[:0] = notes
    return image


def _suited_settings(images: Sequence[Image]) -> dict[str, Value]:
    return {name: value for image in images for name, value in image.settings.items()}


def _terminal_of(machine: Machine) -> Terminal:
    if not machine.terminal:
        raise InputError("--type: no terminal is connected; " + terminal_advice("--set {}=on"))
    return machine.terminal


def _refuse_program(machine: Machine) -> NoReturn:
    """Say what a machine with no processor takes."""
    if machine.script and machine.takes_source:
        raise InputError(
            f"the {machine.title} takes {machine.script.file_kind} as PROGRAM, with one --load at most and no --start; "
            f"'phosphene new {machine.name} SHAPE' writes such a file"
        )
    if machine.script:
        raise InputError(f"the {machine.title} runs {machine.script.file_kind}, and takes neither --load nor --start")
    raise InputError(f"the {machine.title} takes no PROGRAM, --load or --start")


@dataclass(frozen=True)
class Launch:
    """All that the user has said about how a machine is to start."""

    machine: str
    program: str | None = None
    settings: Mapping[str, Value] = field(default_factory=dict)
    roms: Sequence[str] = ()
    loads: Sequence[str] = ()
    start: str | None = None
    presses: Sequence[Press] = ()
    typing: str = ""
    resume: Path | None = None
    tape: Path | None = None  # for the board's cassette input
    preferred: Mapping[str, Value] = field(default_factory=dict)  # settings that give way to all others
    doubt: str = ""  # if the machine is a guess, words for the window that say so

    @property
    def chosen_program(self) -> str | None:
        """The program to run. A machine with no monitor runs its default one when it is given nothing else."""
        kind = find_machine(self.machine)
        if _is_monitor(kind, self.program):
            return None
        nothing_given = not (self.program or self.roms or self.loads)
        return kind.default_program if nothing_given else self.program

    @property
    def files(self) -> list[str]:
        """The program, the ROMs and the loads, each as it was named."""
        return [spec for spec in (self.chosen_program, *self.roms, *self.loads) if spec]

    @property
    def kernels(self) -> str:
        """The name of the compiled code that it seems to need, for `Warmup`."""
        kind = find_machine(self.machine)
        if not (kind.takes_source and self.files):
            return self.machine
        try:
            paths = [locate(kind, spec).path for spec in self.files]
        except InputError:
            return self.machine
        return self.machine + EXTRA if kind.wants_extra_kernels(paths) else self.machine

    @property
    def refusal(self) -> str:
        """Why the machine is still waiting for its program. Only that of a `Draft` ever does."""
        return ""

    def with_random_seed(self) -> "Launch":
        """Return a launch that deals a different game each time, unless a seed was given."""
        if self.resume or SEED not in find_machine(self.machine).declared_settings:
            return self
        return replace(self, settings={SEED.name: random.choice(SEEDS), **self.settings})

    def check_settings_and_keys(self) -> None:
        """Raise InputError for a setting, a value or a key that the machine lacks, with what may have been meant."""
        kind = find_machine(self.machine)
        settings = Settings(kind.declared_settings, {})
        for name, value in self.settings.items():
            if setting := settings.declared.get(name):
                word, names = str(value), [choice for choice in setting.choices if isinstance(choice, str)]
            else:
                word, names = name, list(settings.declared)
            with suggesting(word, names):
                settings[name] = value
        key_queue = KeyQueue(kind.title, kind.keys)
        for press in [] if kind.takes_source else self.presses:  # whose keys are in its file
            with suggesting(press.key, kind.keys):
                key_queue.check_key(press.key)

    def check(self) -> None:
        """Raise InputError for a bad option, or a file that is unreadable or of the wrong kind. None is assembled."""
        kind = find_machine(self.machine)
        self._check_options(kind)
        if self.tape:
            open_tape(kind, self.tape)
        if self.resume:
            read_bytes(self.resume)
            return
        for spec in self.files:
            if kind.takes_source and spec in self.loads:
                open_large(Path(spec)).close()
            else:
                check_kind(kind, locate(kind, spec), is_rom=spec in self.roms)
        if self.typing and not kind.takes_source:
            _terminal_of(kind({**self.preferred, **self.settings}))

    def _check_options(self, kind: type[Machine]) -> None:
        self.check_settings_and_keys()
        if self.resume and (self.program or self.roms or self.loads or self.start):
            raise InputError("--resume brings its own memory, and takes no PROGRAM, --rom, --load or --start")
        if self.roms and not (kind.processor_type and kind.processor_type.rom):
            raise InputError(f"the {kind.title} has no ROM to replace")
        if kind.processor_type:
            self._given_start()
        elif self.start or len(self.loads) > (1 if kind.takes_source and self.program else 0):
            _refuse_program(kind({}))

    def build(self) -> Machine:
        kind = find_machine(self.machine)
        self._check_options(kind)
        sources: Stamps = {}
        with noting_reads(sources):
            machine = snapshot.load(self.resume, self.machine, self.settings) if self.resume else self._fresh(kind)
        machine.sources = sources
        if self.tape:
            machine.notes += insert_tape(machine, self.tape)
        self.queue_input(machine)
        return machine

    def queue_input(self, machine: Machine) -> None:
        """Give the machine its presses and its typing, timed from now."""
        for press in self.presses:
            machine.key_queue.press(press.key, machine.seconds + press.at_s, press.hold_s)
        if self.typing:
            _terminal_of(machine).type(self.typing)

    def _fresh(self, kind: type[Machine]) -> Machine:
        roms, images = self._read(kind, {**self.preferred, **self.settings}, chosen=self.settings)
        machine = kind({**self.preferred, **_suited_settings(images), **self.settings})
        machine.suited = set(_suited_settings(images)) - set(self.settings)
        self._begin(machine, roms, images)
        return machine

    def restart(self, machine: Machine) -> None:
        """Read the files again, load them over what is in memory, and start as at first; or if one is refused, none."""
        if self.resume:
            with noting_reads(machine.sources):
                snapshot.load_into(machine, self.resume)
        else:
            self._load_again(machine, chosen=machine.settings.values)
            if machine.deck:
                machine.deck.rewind()

    def _load_again(self, machine: Machine, chosen: Collection[str]) -> None:
        """Load the files and start the program, with the settings that suit it in place of those not `chosen`."""
        with noting_reads(machine.sources):
            roms, images = self._read(type(machine), machine.settings.values, chosen)
            for name, value in _suited_settings(images).items():
                if name not in chosen:
                    machine.suit(name, value)
            self._begin(machine, roms, images)

    @property
    def _is_bundled(self) -> bool:
        return self.chosen_program in find_machine(self.machine).programs

    def _read(
        self, kind: type[Machine], settings: Mapping[str, Value], chosen: Collection[str]
    ) -> tuple[list[Image], list[Image]]:
        """Return the ROMs, and what goes in RAM. A program that is a ROM takes the monitor's place."""
        processor = kind.processor_type
        if not processor:
            return [], []
        images = [read_for(kind, spec, settings=settings) for spec in (self.chosen_program, *self.loads) if spec]
        if not self._is_bundled:
            for image in images:
                guesses.meet_needs(processor, image, chosen)
        if not processor.rom:
            return [], images
        if self.chosen_program and not self.roms and (parts := guesses.split_off_rom(processor, images[0])):
            return [parts[0]], [parts[1], *images[1:]]
        specs = self.roms
        if not specs and processor.monitor:
            monitor = settle_monitor(
                kind, settings, images, self._given_start(), lambda origin: read_for(kind, self.files[0], origin)
            )
            specs = [str(_monitor_source(kind, monitor))]
        return [fit_to_socket(read_for(kind, spec, processor.rom.first), processor.rom) for spec in specs], images

    def _begin(self, machine: Machine, roms: Sequence[Image], images: Sequence[Image]) -> None:
        program = self.chosen_program
        if machine.processor and not machine.script:
            machine.processor.load(roms, images)
            machine.notes = [note for image in (*roms, *images) for note in image.notes]
            machine.start(self._start_address(machine, machine.processor, roms, images))
            machine.blank_s = 0 if machine.processor.other_guesses else None
        elif machine.script and program:
            machine.notes = self._open_script(type(machine), machine.script, program)
        elif machine.script or program:
            _refuse_program(machine)
        machine.program = Path(program or "").name

    def _open_script(self, kind: type[Machine], script: Script, program: str) -> list[str]:
        """Return the notes on it. A source that the user names is opened outside the guard, as no file led to it."""
        found = locate(kind, program)
        source = Path(self.loads[0]) if self.loads else None
        with open_large(source) if source else contextlib.nullcontext() as file, guarding(found.path) as notes:
            check_kind(kind, found._replace(address=None))
            if source and file:
                script.open_with(found.path, source, file)
            else:
                script.open(found.path)
        return [*notes, *script.notes]

    def _given_start(self) -> int | None:
        if self.start is None or self.start.lower() == "reset":
            return None
        with suggesting(self.start, ["reset"]):
            return parse_address(self.start, "--start")

    def _start_address(
        self, machine: Machine, processor: Processor, roms: Sequence[Image], images: Sequence[Image]
    ) -> int | None:
        """Return where the processor is to begin, or None for its reset vector. A guess goes in the machine's notes."""
        processor.guessed_start, processor.other_guesses = None, []
        if (given := self._given_start()) is not None:
            return given
        is_rom = bool(roms and images) and roms[0].name == images[0].name and not self.roms
        if is_rom or not ((self.chosen_program and self.start is None) or (images and not processor.can_boot)):
            return None
        if images[0].entry is not None or self._is_bundled or not processor.flow.returning_opcodes:
            return processor.entry_point(images[0])
        start, note = guesses.choose_start(processor, images[0])
        machine.notes.append(note)
        return start
