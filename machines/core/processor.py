"""The part of a machine that runs machine code: a processor, with the memory that the board gives it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from machines.asm.context import InstructionSet
from machines.asm.image import Image, Place
from machines.core.advice import Advice, Remedy
from machines.core.chips import Chips
from machines.core.flow import Flow, Step
from machines.core.settings import Settings, Value
from machines.errors import GuestFault, InputError

ROW_BYTES = 16  # of the debugger's memory
MONITOR_SETTING, AUTO = "monitor", "auto"  # of a board that has several `monitors`


class Region(NamedTuple):
    name: str
    first: int
    last: int

    def holds(self, address: int) -> bool:
        return self.first <= address <= self.last

    def __str__(self) -> str:
        return f"{self.name} at {self.first:04X}-{self.last:04X}"


class Monitor(NamedTuple):
    """A program in ROM with which the user keys in bytes, two hex keys each, and runs them."""

    source: str  # its name among the firmware
    next_key: str  # which moves on to the next byte
    run_key: str
    reset_key: str
    keys_to_seek: Callable[[int], list[str]]  # what to press so that hex keys will go into the byte at an address
    scratch: tuple[Region, ...]  # the RAM that it writes for itself
    program_area: int | None = None  # where its programs begin, if that is not the start of the RAM
    stack: Region | None = None  # the part of `scratch` that a program's stack has, if that is below the programs


class Need(NamedTuple):
    """A setting without which a program cannot work."""

    setting: str
    value: Value
    reason: str  # what the program does, as the rest of a sentence that begins with its name


class Processor(Chips, ABC):
    """Each kind of processor has a subclass that reads its registers, and each board one of that with its memory map.

    The board's record has the processor's state in a field `cpu`, and 64K of bytes in `memory`.
    """

    instruction_set: ClassVar[InstructionSet]
    register_digits: ClassVar[Mapping[str, int]]  # the registers that the debugger shows, with their hex digits
    ram: ClassVar[tuple[Region, ...]]  # where programs can be loaded; the first is their usual place
    rom: ClassVar[Region | None] = None
    monitor: Monitor | None = None  # the usual one; or on an instance, the one that is in its ROM
    monitors: ClassVar[Mapping[str, Monitor]] = {}  # if there is a choice, by their values of MONITOR_SETTING
    boots_from: ClassVar[int | None] = None  # the first address of the ROM that is read after a reset
    flow: ClassVar[Flow] = Flow()
    last_address = 0xFFFF
    last_code_address: ClassVar[int] = 0xFFFF  # which differs where code has a space of its own
    compiled: ClassVar[bool] = False  # whether a line of its source makes many instructions

    def __init__(self, title: str, board: Any, settings: Settings) -> None:
        self._title = title
        self._settings = settings
        self.board = board
        self.memory: NDArray[np.uint8] = board.memory
        self.places: dict[int, Place] = {}  # the source line of each byte that was loaded
        self.symbols: dict[str, int] = {}
        self.guessed_start: int | None = None  # if neither the program nor the user gave one
        self.other_guesses: list[Remedy] = []

    @abstractmethod
    def registers(self) -> dict[str, int]: ...

    def registers_in_words(self) -> dict[str, str]:
        """A name that ends in an underscore is that of an alternate register, which is written with a prime."""
        return {
            name.upper().replace("_", "'"): f"{value:0{self.register_digits[name]}X}"
            for name, value in self.registers().items()
            if name in self.register_digits
        }

    @property
    def pc(self) -> int:
        return int(self.board.cpu.pc)

    @property
    @abstractmethod
    def stack(self) -> range:
        """The addresses of what has been pushed most lately."""

    @property
    def call_depth(self) -> int:
        """A figure that grows with each call, and is back where it was after the return."""
        return -int(self.board.cpu.sp)

    @property
    def can_boot(self) -> bool:
        """Whether a reset leads anywhere without a program."""
        return True

    @property
    def in_monitor(self) -> bool:
        """Whether the monitor is taking the keys for itself, as far as can be told."""
        return bool(self.monitor and self.rom and self.rom.holds(self.pc))

    def fault(self) -> tuple[int, str] | None:
        """Return the address and the cause, if the program has gone wrong."""
        return None

    def advice(self) -> list[Advice]:
        """Return what has been noticed since the program started, short of a fault. It is asked for in every frame."""
        return []

    def forget_advice(self) -> None:
        """Start noticing afresh, as another program may be about to run."""

    def warnings(self) -> list[Advice]:
        """Return the `advice`, with other guesses to try wherever the one that was made may be to blame."""
        return [self.doubting(advice) if advice.astray else advice for advice in self.advice()]

    def doubting(self, advice: Advice) -> Advice:
        """Add that the start was a guess, if it was."""
        if self.guessed_start is None:
            return advice
        words = f"{advice.words}. The start at {self.guessed_start:04X} was a guess, which --start changes"
        return Advice(words, advice.remedies or self.other_guesses)

    def remedies(self) -> list[Remedy]:
        """Return all that might put a fault right."""
        advised = [remedy for advice in self.advice() for remedy in advice.remedies]
        return [*advised, *self.other_guesses]

    def check(self) -> None:
        """Raise GuestFault if the program has gone wrong."""
        if fault := self.fault():
            address, cause = fault
            place = self.place_of(address)
            source = f"{place}: " if place else ""
            lines = [f"{source}fault at {address:04X}: {cause}", *map(str, self.warnings())]
            if len(lines) == 1 and self.other_guesses:
                lines = [str(self.doubting(Advice(lines[0].rstrip("?."))))]
            raise GuestFault("\n".join(lines))

    def place_of(self, pc: int) -> Place | None:
        return self.places.get(pc * self.instruction_set.unit)

    def label_at(self, address: int) -> str:
        """Return the name of the function that begins at an address, if the source lines do not show it."""
        return ""

    def locate(self, pc: int) -> str:
        """Return an instruction's address in words, with its source line if that is known."""
        place = self.place_of(pc)
        if place and place.line:
            return f"{pc:04X} ({place._replace(file=Path(place.file).name)})"
        return f"{pc:04X}"

    @classmethod
    def convert(cls, path: Path, data: bytes, settings: Settings) -> Image | None:
        """Make a program of a file that is not one, such as a picture, if this machine knows how."""
        return None

    @classmethod
    def needs(cls, image: Image) -> Iterable[Need]:
        """Return what a glance at a program shows that it needs."""
        return ()

    @classmethod
    def recognise(cls, image: Image, steps: Collection[Step]) -> Need | None:
        """Return which of the `monitors` a program was written for, if its reachable instructions show that."""
        return None

    def check_fit(self, images: Sequence[Image], regions: Sequence[Region]) -> None:
        """Raise InputError if any byte lies outside the regions."""
        for image in images:
            for address in image.data:
                if not any(region.holds(address) for region in regions):
                    allowed = " or ".join(map(str, regions))
                    raise image.places[address].error(
                        f"address {address:04X} is outside the {self._title}'s {allowed}{self.hint_about(address)}"
                    )

    @classmethod
    def hint_about(cls, address: int) -> str:
        """Return the end of a sentence that says that a program cannot be loaded at this address."""
        if cls.rom and cls.rom.holds(address):
            return f"; programs go at {cls.ram[0].first:04X}, and --rom FILE loads its {cls.rom}"
        return ""

    def load(self, roms: Sequence[Image], programs: Sequence[Image]) -> None:
        """Copy images to memory, each over those before it; or none of them, if one lies outside its region."""
        self.check_fit(roms, [self.rom] if self.rom else [])
        self.check_fit(programs, self.ram)
        self.places = {}
        self.symbols = {}
        for image in (*roms, *programs):
            self.memory[list(image.data)] = list(image.data.values())
            self.places |= image.places
            self.symbols |= image.symbols

    def entry_point(self, image: Image) -> int:
        """Return where a program says that it starts, or else its lowest address in the usual place for programs."""
        if image.entry is not None:
            return image.entry
        in_program_area = [address for address in image.data if self.ram[0].holds(address)]
        return min(in_program_area or image.data) // self.instruction_set.unit

    @property
    def first_of_interest(self) -> int:
        first = min(filter(self.ram[0].holds, self.places), default=self.ram[0].first)
        return first - first % ROW_BYTES

    def dump(self, addresses: range) -> bytes:
        return self.memory[addresses.start : addresses.stop].tobytes()

    def poke(self, address: int, value: int) -> None:
        in_rom = self.rom and self.rom.holds(address)
        if not in_rom and not any(region.holds(address) for region in self.ram):
            raise InputError(f"the {self._title} has neither RAM nor ROM at {address:04X}")
        self.memory[address] = value

    def code_at(self, address: int, length: int) -> bytes:
        """Return bytes as the processor would fetch them."""
        return self.memory.take(range(address, address + length), mode="wrap").tobytes()

    def word_at(self, address: int) -> int:
        return int.from_bytes(self.dump(range(address, address + 2)), self.instruction_set.byte_order)


def falling_stack(pointer: int, shown: int = 32) -> range:
    """Return the top of a stack that grows downwards, and whose pointer is on the byte that was pushed last."""
    return range(pointer, min(pointer + shown, Processor.last_address + 1))
