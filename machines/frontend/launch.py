"""Sets a machine up as the command line describes it: programs, ROMs, settings, start and keys."""

import math
import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from machines.asm.image import Image
from machines.core.machine import Machine, Region
from machines.core.settings import SEED, Value
from machines.errors import InputError
from machines.files import Stamps, noting_reads, read_bytes
from machines.formats.programs import parse_program
from machines.frontend import snapshot
from machines.registry import find_machine

DEFAULT_HOLD_S = 0.1
_ADDRESS = re.compile(r"(?:\$|0x)?([0-9a-f]+)h?", re.IGNORECASE)


class Press(NamedTuple):
    at_s: float
    key: str
    hold_s: float = DEFAULT_HOLD_S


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
            (hold_s,) = [float(text) for text in hold] or [DEFAULT_HOLD_S]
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
    """Find a bundled program, FILE or FILE@ADDR."""
    path = Path(spec)
    if spec in kind.programs:
        return next(filter(_exists, (kind.firmware / f"{spec}{suffix}" for suffix in kind.program_suffixes))), None
    if not _exists(path) and "@" in path.name:
        name, _, suffix = spec.rpartition("@")
        return Path(name), parse_address(suffix, f"{name}: the address after @")
    if not _exists(path) and kind.programs and spec == path.stem:
        raise InputError(f"{spec}: no such file, nor one of the {kind.title}'s programs: {', '.join(kind.programs)}")
    return path, None


def read_for(kind: type[Machine], spec: str, origin: int) -> Image:
    """A bundled program, FILE or FILE@ADDR, as it will lie in the memory of such a machine."""
    path, address = _locate(kind, spec)
    data = read_bytes(path)
    converted = kind.convert(path, data) if address is None else None
    return converted or parse_program(path, data, kind.instruction_set, origin, address)


def _fit_to_socket(image: Image, rom: Region) -> Image:
    """ROMs are often read out as a larger chip, or hold two monitors. The socket reaches the first part."""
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
        """A machine with no monitor runs its default program when it is given nothing else."""
        nothing_given = not (self.program or self.roms or self.loads)
        return find_machine(self.machine).default_program if nothing_given else self.program

    def with_random_seed(self) -> "Launch":
        """For people rather than measurements: a different game each time, unless a seed was given."""
        if self.resume or SEED not in find_machine(self.machine).declared_settings:
            return self
        return replace(self, settings={SEED.name: random.randrange(1, 10_000), **self.settings})

    def build(self) -> Machine:
        kind = find_machine(self.machine)
        sources: Stamps = {}
        with noting_reads(sources):
            machine = self._resumed(self.resume) if self.resume else self._fresh(kind)
        machine.sources = sources
        for press in self.presses:
            machine.press(press.key, machine.seconds + press.at_s, press.hold_s)
        if self.typing:
            if not machine.terminal:
                raise InputError("--type: no terminal is connected; a Micro-KIM gets one with --set tty=on")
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
        if kind.rom is None:
            if self.roms:
                raise InputError(f"the {kind.title} has no ROM to replace")
            return []
        own = [str(kind.firmware / f"{kind.monitor}.asm")] if kind.monitor else []
        return [_fit_to_socket(read_for(kind, spec, kind.rom.first), kind.rom) for spec in self.roms or own]

    def _read_programs(self, kind: type[Machine]) -> list[Image]:
        specs = filter(None, [self.chosen_program, *self.loads]) if kind.ram else ()
        return [read_for(kind, spec, kind.ram[0].first) for spec in specs]

    def _begin(self, machine: Machine, roms: Sequence[Image], images: Sequence[Image]) -> None:
        program = self.chosen_program
        if not machine.ram:
            if self.loads or self.start or not program:
                raise InputError(f"the {machine.title} runs a TOML scene, and takes neither --load nor --start")
            machine.open(_locate(type(machine), program)[0])
        else:
            machine.load(roms, images)
            self._start(machine, images)
        machine.program = Path(program or "").name

    def _start(self, machine: Machine, images: Sequence[Image]) -> None:
        if self.start is not None and self.start.lower() != "reset":
            machine.start(parse_address(self.start, "--start"))
        elif (self.chosen_program and self.start is None) or (images and not machine.can_boot):
            machine.start(machine.entry_point(images[0]))
        else:
            machine.start(None)
