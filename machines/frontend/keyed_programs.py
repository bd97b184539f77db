"""Programs that go in by the keypad: typing one in for the user, and keeping one that the user typed."""

import re
from pathlib import Path

import numpy as np

from machines.asm.image import Image, Place
from machines.core.machine import Machine
from machines.errors import InputError
from machines.files import data_folder, make_folder, unused_name
from machines.formats.programs import parse_program, write_program

MOST_PASTED_BYTES = 1024
KEY_CYCLES = 45_000  # for which each key is held, and then let go
SHORTEST_GAP = 64  # untouched bytes that part one block from the next
_CLIPBOARD = Path("the clipboard")
_BARE_HEX = re.compile(r"(?:[0-9A-F]{2}[\s,]*)+", re.IGNORECASE)


def _keys_for(data: bytes) -> list[str]:
    return [key for byte in data for key in (*f"{byte:02X}", "+")]


def keystrokes(machine: Machine, text: str) -> list[str]:
    """Bare hex goes in where the monitor stands. Any other format brings its addresses, and ends ready for GO."""
    if not machine.monitor:
        raise InputError(f"the {machine.title} has no keypad to type on; drop a file on the window instead")
    image = parse_program(_CLIPBOARD, text.encode(errors="replace"), machine.instruction_set, machine.ram[0].first)
    if len(image.data) > MOST_PASTED_BYTES:
        raise InputError(f"{len(image.data)} bytes would take too long to type; drop them on the window as a file")
    if _BARE_HEX.fullmatch(text.strip()) and not re.search(r"^\s*\w{4}\s+\w\w\b", text, re.MULTILINE):
        return _keys_for(bytes(image.data.values()))
    machine.check_fit([image], machine.ram)
    keys: list[str] = []
    for address, data in image.runs(MOST_PASTED_BYTES):
        keys += machine.keys_to_seek(address, after_reset=not keys) + _keys_for(data)
    return keys + machine.keys_to_seek(machine.entry_point(image), after_reset=False)


def type_in(machine: Machine, keys: list[str]) -> None:
    hold_s = KEY_CYCLES / machine.clock_hz
    machine.let_go()
    for index, key in enumerate(keys):
        machine.press(key, machine.seconds + (2 * index + 1) * hold_s, hold_s)


def used_memory(machine: Machine, whole: bool = False) -> Image:
    """The RAM that was loaded or has changed since power-on, but for the monitor's own.

    With `whole`, it is one block from the start of the program area, as a raw binary needs.
    """
    if not machine.ram:
        raise InputError(f"the {machine.title} has no program in memory to save")
    used = machine.memory != type(machine)(machine.settings.values).memory
    for region in machine.scratch:
        used[region.first : region.last + 1] = False
    used[list(machine.places)] = True
    image = Image(f"the {machine.title}'s memory")
    for region in machine.ram[:1] if whole else machine.ram:
        addresses = region.first + np.flatnonzero(used[region.first : region.last + 1])
        breaks = np.flatnonzero(np.diff(addresses) > (region.last if whole else SHORTEST_GAP)) + 1
        for block in filter(len, np.split(addresses, breaks)):
            first = region.first if whole else int(block[0])
            image.put(first, machine.dump(range(first, block[-1] + 1)), Place(image.name))
    return image


def save_memory(machine: Machine, path: Path) -> str:
    """Write `used_memory` in the format that the name asks for. Returns words for the user."""
    image = used_memory(machine, whole=path.suffix.lower() == ".bin")
    write_program(path, image)
    blocks = [f"{address:04X}-{address + len(data) - 1:04X}" for address, data in image.runs(0x10000)]
    return f"Saved {', '.join(blocks[:4])}{' and more' * (len(blocks) > 4)} to {path}"


class KeyedProgramKeeper:
    """Keeps what was keyed into a monitor, each time in a new file: before it runs, and before it would be lost."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._keyed = False
        self._kept = used_memory(machine).data if machine.monitor else {}

    def note_keying(self) -> None:
        """A key has gone down. It counts if the monitor is there to take it."""
        machine = self._machine
        self._keyed |= bool(machine.monitor and machine.rom and machine.rom.holds(machine.registers()["pc"]))

    def keep(self) -> str | None:
        """Returns words for the user, if there was anything new."""
        if not self._keyed or (data := used_memory(self._machine).data) in ({}, self._kept):
            return None
        words = save_memory(
            self._machine, unused_name(self._machine.name, ".txt", make_folder(data_folder() / "keyed"))
        )
        self._keyed, self._kept = False, data
        return words
