"""Sets a machine up as the command line describes it: programs, ROMs, settings, start and keys."""

import math
import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from machines.asm.image import Image
from machines.core.key_queue import USUAL_HOLD_S
from machines.core.machine import Machine
from machines.core.processor import Processor, Region
from machines.core.settings import SEED, Value
from machines.errors import InputError
from machines.files import Stamps, noting_reads, read_bytes
from machines.formats.programs import parse_program
from machines.frontend import snapshot
from machines.registry import find_machine, terminal_advice

SEEDS = range(1, 10_000)  # short enough to note down
_ADDRESS = re.compile(r"(?:\$|0x)?([0-9a-f]+)h?", re.IGNORECASE)


class Press(NamedTuple):
    at_s: float
    key: str
    hold_s: float = USUAL_HOLD_S


def parse_address(text: str, what: str, highest: int = 0xFFFF) -> int:
    match = _ADDRESS.fullmatch(text.strip())
    if not match or int(match[1], 16) > highest:
        raise InputError(f"{what} must be hex, from 0 to {highest:X}, not '{text}'")
    return int(match[1], 16)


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


def _locate(kind: type[Machine], spec: str) -> tuple[Path, int | None]:
    """Return the file that a bundled name, FILE or FILE@ADDR stands for, and the address if one is given."""
    path = Path(spec)
    if kind.firmware and spec in kind.programs:
        candidates = [kind.firmware / f"{spec}{suffix}" for suffix in kind.program_suffixes]
        return next(filter(_exists, candidates)), None
    if not _exists(path) and "@" in path.name:
        name, _, suffix = spec.rpartition("@")
        return Path(name), parse_address(suffix, f"{name}: the address after @")
    if not _exists(path) and kind.programs and spec == path.stem:
        raise InputError(f"{spec}: no such file, nor one of the {kind.title}'s programs: {', '.join(kind.programs)}")
    return path, None


def read_for(kind: type[Machine], spec: str, origin: int | None = None) -> Image:
    """Read a bundled program, FILE or FILE@ADDR for such a machine.

    A file that does not say where it belongs is put at `origin`, or by default in the usual place for programs.
    """
    processor = kind.processor_type
    if not processor:
        raise InputError(f"the {kind.title} has no processor to assemble for")
    path, address = _locate(kind, spec)
    data = read_bytes(path)
    if address is None and (converted := processor.convert(path, data)):
        return converted
    origin = processor.ram[0].first if origin is None else origin
    return parse_program(path, data, processor.instruction_set, origin, address)


def _fit_to_socket(image: Image, rom: Region) -> Image:
    """Cut a ROM down to the part that the socket reaches. Many are read out as a larger chip, or hold two monitors."""
    if min(image.data) == rom.first and max(image.data) > rom.last and not image.places[rom.first].line:
        image.notes.append(
            f"{image.name}: only the first {rom.last + 1 - rom.first} of its {len(image.data)} bytes fit the {rom}"
        )
        image.data = {address: value for address, value in image.data.items() if rom.holds(address)}
        image.places = {address: image.places[address] for address in image.data}
    return image


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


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
    preferred: Mapping[str, Value] = field(default_factory=dict)  # settings that give way to all others

    @property
    def chosen_program(self) -> str | None:
        """The program to run. A machine with no monitor runs its default one when it is given nothing else."""
        nothing_given = not (self.program or self.roms or self.loads)
        return find_machine(self.machine).default_program if nothing_given else self.program

    def with_random_seed(self) -> "Launch":
        """Return a launch that deals a different game each time, unless a seed was given."""
        if self.resume or SEED not in find_machine(self.machine).declared_settings:
            return self
        return replace(self, settings={SEED.name: random.choice(SEEDS), **self.settings})

    def build(self) -> Machine:
        kind = find_machine(self.machine)
        sources: Stamps = {}
        with noting_reads(sources):
            machine = self._resumed(self.resume) if self.resume else self._fresh(kind)
        machine.sources = sources
        for press in self.presses:
            machine.key_queue.press(press.key, machine.seconds + press.at_s, press.hold_s)
        if self.typing:
            if not machine.terminal:
                raise InputError("--type: no terminal is connected; " + terminal_advice("--set {}=on"))
            machine.terminal.type(self.typing)
        return machine

    def _fresh(self, kind: type[Machine]) -> Machine:
        roms, images = self._read_roms(kind), self._read_programs(kind)
        suited = {name: value for image in images for name, value in image.settings.items()}
        machine = kind({**self.preferred, **suited, **self.settings})
        self._begin(machine, roms, images)
        return machine

    def _resumed(self, path: Path) -> Machine:
        if self.program or self.roms or self.loads or self.start:
            raise InputError("--resume brings its own memory, and takes no PROGRAM, --rom, --load or --start")
        return snapshot.load(path, self.machine, self.settings)

    def restart(self, machine: Machine) -> None:
        """Read the files again, load them over what is in memory, and start as at first; or if one is refused, none."""
        with noting_reads(machine.sources):
            if self.resume:
                snapshot.load_into(machine, self.resume)
            else:
                self._begin(machine, self._read_roms(type(machine)), self._read_programs(type(machine)))

    def _read_roms(self, kind: type[Machine]) -> list[Image]:
        processor = kind.processor_type
        if not processor or not processor.rom:
            if self.roms:
                raise InputError(f"the {kind.title} has no ROM to replace")
            return []
        specs = self.roms
        if not specs and processor.monitor and kind.firmware:
            specs = [str(kind.firmware / f"{processor.monitor.source}.asm")]
        return [_fit_to_socket(read_for(kind, spec, processor.rom.first), processor.rom) for spec in specs]

    def _read_programs(self, kind: type[Machine]) -> list[Image]:
        if not kind.processor_type:
            return []
        return [read_for(kind, spec) for spec in (self.chosen_program, *self.loads) if spec]

    def _begin(self, machine: Machine, roms: Sequence[Image], images: Sequence[Image]) -> None:
        program = self.chosen_program
        if machine.processor:
            machine.processor.load(roms, images)
            machine.notes = [note for image in (*roms, *images) for note in image.notes]
            machine.start(self._start_address(machine.processor, images))
        elif machine.script:
            if self.loads or self.start or not program:
                runs = machine.script.file_kind
                raise InputError(f"the {machine.title} runs {runs}, and takes neither --load nor --start")
            path, _ = _locate(type(machine), program)
            machine.script.open(path)
        elif program or self.loads or self.start:
            raise InputError(f"the {machine.title} takes no PROGRAM, --load or --start")
        machine.program = Path(program or "").name

    def _start_address(self, processor: Processor, images: Sequence[Image]) -> int | None:
        """Return where the processor is to begin, or None for its reset vector."""
        if self.start is not None and self.start.lower() != "reset":
            return parse_address(self.start, "--start")
        if (self.chosen_program and self.start is None) or (images and not processor.can_boot):
            return processor.entry_point(images[0])
        return None
