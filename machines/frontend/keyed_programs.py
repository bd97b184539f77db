"""Programs that go in by the keypad: typing one in for the user, and keeping one that the user typed."""

import re
from pathlib import Path

import numpy as np

from machines.asm.image import Image, Place
from machines.core.machine import Machine
from machines.core.processor import Monitor
from machines.errors import InputError
from machines.files import data_folder, make_folder, unused_name
from machines.formats.programs import parse_program
from machines.frontend.taped_programs import save_program

MOST_PASTED_BYTES = 1024
KEY_CYCLES = 45_000  # for which each key is held, and then let go
SHORTEST_GAP = 64  # untouched bytes that part one block from the next
MOST_BLOCKS_NAMED = 4
_ADDRESSED_LINE = re.compile(r"^\s*\w{4}\s+\w\w\b", re.MULTILINE)
_CLIPBOARD = Path("the clipboard")
_BARE_HEX = re.compile(r"(?:[0-9A-F]{2}[\s,]*)+", re.IGNORECASE)


def _keys_for(data: bytes, monitor: Monitor) -> list[str]:
    return [key for byte in data for key in (*f"{byte:02X}", monitor.next_key)]


def keystrokes(machine: Machine, text: str) -> list[str]:
    """Return the keys that put a pasted program into memory.

    Bare hex goes in wherever the monitor stands. Any other format brings its addresses, and ends ready to be run.
    """
    processor = machine.processor
    if not processor or not processor.monitor:
        raise InputError(f"the {machine.title} has no keypad to type on; drop a file on the window instead")
    monitor = processor.monitor
    image = parse_program(_CLIPBOARD, text.encode(errors="replace"), processor.instruction_set, processor.ram[0].first)
    if len(image.data) > MOST_PASTED_BYTES:
        raise InputError(f"{len(image.data)} bytes would take too long to type; drop them on the window as a file")
    if _BARE_HEX.fullmatch(text.strip()) and not _ADDRESSED_LINE.search(text):
        return _keys_for(bytes(image.data.values()), monitor)
    processor.check_fit([image], processor.ram)
    keys = [monitor.reset_key]
    for address, data in image.runs(MOST_PASTED_BYTES):
        keys += monitor.keys_to_seek(address) + _keys_for(data, monitor)
    return keys + monitor.keys_to_seek(processor.entry_point(image))


def type_in(machine: Machine, keys: list[str]) -> None:
    """Queue the keys in place of any still to come, each held and then let go for KEY_CYCLES."""
    hold_s = KEY_CYCLES / machine.clock_hz
    machine.key_queue.release_all(machine.seconds)
    for index, key in enumerate(keys):
        machine.key_queue.press(key, machine.seconds + (2 * index + 1) * hold_s, hold_s)


def used_memory(machine: Machine, whole: bool = False) -> Image:
    """Return the RAM that was loaded or has changed since power-on, but for the monitor's own.

    With `whole`, it is one block from the start of the program area, as a raw binary needs.
    """
    processor = machine.processor
    if not processor or machine.script:
        raise InputError(f"the {machine.title} has no program in memory to save")
    at_power_on = type(machine)(machine.settings.values).board.memory
    used = processor.memory != at_power_on
    if processor.monitor:
        for region in processor.monitor.scratch:
            used[region.first : region.last + 1] = False
    used[list(processor.places)] = True
    image = Image(f"the {machine.title}'s memory")
    regions = processor.ram[:1] if whole else processor.ram
    for region in regions:
        addresses = region.first + np.flatnonzero(used[region.first : region.last + 1])
        if not len(addresses):
            continue
        if whole:
            blocks = [range(region.first, addresses[-1] + 1)]
        else:
            breaks = np.flatnonzero(np.diff(addresses) > SHORTEST_GAP) + 1
            blocks = [range(block[0], block[-1] + 1) for block in np.split(addresses, breaks)]
        for block in blocks:
            image.put(block.start, processor.dump(block), Place(image.name))
    return image


def save_memory(machine: Machine, path: Path) -> str:
    """Write `used_memory` in the format that the name asks for. Return words for the user."""
    image = used_memory(machine, whole=path.suffix.lower() == ".bin")
    notes = save_program(type(machine), path, image, machine.settings)
    blocks = [f"{address:04X}-{address + len(data) - 1:04X}" for address, data in image.runs(len(image.data))]
    more = " and more" if len(blocks) > MOST_BLOCKS_NAMED else ""
    return "; ".join([f"Saved {', '.join(blocks[:MOST_BLOCKS_NAMED])}{more} to {path}", *notes])


class KeyedProgramKeeper:
    """Keeps what was keyed into a monitor, each time in a new file: before it runs, and before it would be lost."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._keyed = False
        self._kept = used_memory(machine).data if machine.processor and machine.processor.monitor else {}

    def note_keying(self) -> None:
        """Note that a key has gone down. It counts only if the monitor is running to take it."""
        processor = self._machine.processor
        if processor and processor.monitor and processor.in_monitor:
            self._keyed = True

    def keep(self) -> str | None:
        """Save the memory if anything new has been keyed in, and then return words for the user."""
        if not self._keyed:
            return None
        data = used_memory(self._machine).data
        if not data or data == self._kept:
            return None
        path = unused_name(self._machine.name, ".txt", make_folder(data_folder() / "keyed"))
        words = save_memory(self._machine, path)
        self._keyed = False
        self._kept = data
        return words
