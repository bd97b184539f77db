"""Follows a program's jumps without running it, to tell its code from its data."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from machines.asm.context import LONGEST, InstructionSet

_TARGET = re.compile(r"[ ,]\$([0-9A-F]{4})$")


class Flow(NamedTuple):
    """How a processor's instructions lead on. Each pattern matches the start of an instruction's disassembly."""

    jumps: str = "(?!)"  # which may go to the address that they end with. Calls are among them
    dead_ends: str = "(?!)"  # which never go on to the next
    returns: str = "(?!)"
    nonsense: str = "(?!)"  # which data has, and programs seldom do
    returning_opcodes: Collection[int] = ()
    opening: bytes = b"(?!)"  # a pattern for the bytes with which a whole program sets up its stack


def jump_target(text: str, flow: Flow) -> int | None:
    """Return the address to which a disassembled instruction may go, if it names one."""
    match = _TARGET.search(text) if re.match(flow.jumps, text) else None
    return int(match[1], 16) if match else None


class Step(NamedTuple):
    after: int  # the address of the next instruction in memory
    target: int | None
    absolute: bool  # whether the target stays where it is when the program is moved
    calls: bool
    goes_on: bool
    returns: bool
    nonsense: bool
    text: str  # its disassembly


class Walk(NamedTuple):
    """All that can be reached from one address."""

    reached: set[int]  # the addresses of instructions
    called: set[int]
    stumbles: int  # how often it meets nonsense, or runs off the end of the bytes


class Code:
    def __init__(self, data: Mapping[int, int], instruction_set: InstructionSet, flow: Flow) -> None:
        self.data = data
        self._instruction_set = instruction_set
        self._flow = flow
        self._steps: dict[int, Step] = {}

    def step(self, address: int) -> Step:
        if address not in self._steps:
            self._steps[address] = self._decode(address)
        return self._steps[address]

    def _decode(self, address: int) -> Step:
        flow = self._flow
        following = bytes(self.data.get(address + offset, 0) for offset in range(LONGEST))
        _, code, text, calls = self._instruction_set.disassemble(following, address)
        target = jump_target(text, flow)
        absolute = target is not None and code[1:].endswith(target.to_bytes(2, self._instruction_set.byte_order))
        dead_end, returns, nonsense = (
            bool(re.match(kind, text)) for kind in (flow.dead_ends, flow.returns, flow.nonsense)
        )
        return Step(address + len(code), target, absolute, calls, not (dead_end or nonsense), returns, nonsense, text)

    def sweep(self) -> Iterator[tuple[int, Step]]:
        """Yield every instruction, as if there were no data."""
        after = 0
        for address in sorted(self.data):
            if address >= after:
                after = self.step(address).after
                yield address, self.step(address)

    def leads_on(self, address: int) -> bool:
        """Return whether sense follows from an address as far as the next jump, as it seldom does in data."""
        while address in self.data:
            step = self.step(address)
            if step.target is not None or not step.goes_on:
                return not step.nonsense
            address = step.after
        return False

    def walk(self, start: int, into_calls: bool = True) -> Walk:
        reached, called, stumbles = {start}, set(), 0
        waiting = [start]
        while waiting:
            step = self.step(waiting.pop())
            ways = [step.after] if step.goes_on else []
            if step.target is not None and step.calls:
                called.add(step.target)
            if step.target is not None and (into_calls or not step.calls):
                ways.append(step.target)
            # A branch may be one that is always taken, and a call one that never returns.
            sure_to_go_on = step.goes_on and step.target is None
            stumbles += step.nonsense or (sure_to_go_on and step.after not in self.data)
            for address in ways:
                if address in self.data and address not in reached:
                    reached.add(address)
                    waiting.append(address)
        return Walk(reached, called, stumbles)
