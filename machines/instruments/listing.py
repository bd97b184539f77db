"""The program round an address, disassembled, with the source lines that it came from."""

from pathlib import Path

from machines.asm.context import LONGEST, Instruction
from machines.core.flow import jump_target
from machines.core.processor import Processor
from machines.instruments.sources import Sources

USUAL_LONGEST = 4  # addresses that an instruction takes up, for judging how far back to start


class Listing:
    def __init__(self, processor: Processor) -> None:
        self._processor = processor
        self._unit = processor.instruction_set.unit
        self._sources = Sources(processor)

    def instruction(self, address: int) -> Instruction:
        code = self._processor.code_at(address * self._unit, LONGEST)
        return self._processor.instruction_set.disassemble(code, address)

    def address_after(self, instruction: Instruction) -> int:
        return (instruction.address + len(instruction.code) // self._unit) & self._processor.last_code_address

    def around(self, address: int, before: int, count: int) -> list[Instruction]:
        """Return `count` instructions, of which up to `before` lead to the one at `address`.

        Code cannot be read backwards. Of the runs that land on `address`, the longest is the likeliest to be real.
        """
        lines: list[Instruction] = []
        for start in range(max(address - USUAL_LONGEST * before, 0), address + 1):
            lines = [self.instruction(start)]
            while start <= lines[-1].address < address and self._fits_source(lines[-1], address):
                lines.append(self.instruction(self.address_after(lines[-1])))
            if lines[-1].address == address:
                break
        lines = lines[-before - 1 :]
        while len(lines) < count:
            lines.append(self.instruction(self.address_after(lines[-1])))
        return lines

    def _fits_source(self, instruction: Instruction, known: int) -> bool:
        """Return whether an instruction starts a source line and ends in it. Any does if that at `known` has none."""
        known_place = self._processor.place_of(known)
        if not known_place or not known_place.line or self._processor.compiled:
            return True
        places = self._processor.places
        first = instruction.address * self._unit
        last = first + len(instruction.code) - 1
        place = places.get(first)
        return place is not None and places.get(first - 1) != place and places.get(last) == place

    def source(self, address: int) -> str:
        """Return the source line of the instruction at `address`, or "" if it is not known."""
        return self._sources.line_at(address * self._unit)

    def remark(self, instruction: Instruction) -> str:
        """Return what to write beside an instruction: its source. Compiled code has names, and each line only once."""
        processor, address = self._processor, instruction.address
        if not processor.compiled:
            return self.source(address)
        label, place = processor.label_at(address), processor.place_of(address)
        target = jump_target(instruction.text, processor.flow)
        callee = "" if target is None else processor.label_at(target)
        words = [f"{label}:" if label else "", f"to {callee}" if callee else ""]
        if place and place != processor.place_of(address - 1):
            words.append(self.source(address) or str(place._replace(file=Path(place.file).name)))
        return "  ".join(filter(None, words))
