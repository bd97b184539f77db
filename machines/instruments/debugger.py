"""Stops a machine at an instruction or at a write, and shows the program round the place."""

import contextlib
import functools
from pathlib import Path

from machines.core import traps
from machines.core.machine import TICK_S, Machine
from machines.core.output import Observer, Output
from machines.disassembly import LONGEST, Instruction, disassemble
from machines.errors import InputError
from machines.files import decode_lines, read_bytes


class Debugger:
    """Its `run` stands in for the machine's. `stop` says why it last stopped, until it is told to go on."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.breakpoints: set[int] = set()
        self.watchpoints: set[int] = set()
        self.stop = ""
        self._stepping = False
        self._return: tuple[int, int] | None = None  # the address and the depth at which a call will be over
        self._stopped_at = -1
        self._source = functools.cache(_source_lines)

    @property
    def has_processor(self) -> bool:
        return bool(self.machine.ram)

    @property
    def hurrying(self) -> bool:
        """Whether a step is under way, which slow motion should not hold up."""
        return self._stepping or self._return is not None

    def toggle_watchpoint(self, address: int) -> None:
        if len(self.watchpoints ^ {address}) > traps.MOST_WATCHES:
            raise InputError(f"there can be {traps.MOST_WATCHES} watchpoints")
        self.watchpoints ^= {address}

    def go_on(self) -> None:
        self.stop, self._stopped_at = "", self.machine.cycles
        self._stepping, self._return = False, None

    def step(self, over: bool = False) -> None:
        """Go on to the next instruction, or with `over` to the one after a call."""
        self.go_on()
        if over and self.has_processor and (now := self.instruction(self.machine.registers()["pc"])).is_call:
            self._return = self._after(now), self.machine.call_depth
        else:
            self._stepping = True

    def forget(self) -> None:
        """The machine has been restarted, or put back in time."""
        self.go_on()
        self._stopped_at = -1
        self._source.cache_clear()

    def run(self, ticks: int, observe: Observer, tick_s: float = TICK_S) -> None:
        machine = self.machine
        if not (ticks and (self.hurrying or self.breakpoints or self.watchpoints)):
            machine.run(ticks, observe, tick_s)
        elif not self.has_processor:
            machine.run(1, observe, machine.step_s)
            self.stop, self._stepping = "Stepped", False
        else:
            self._run_to_trap(ticks, observe, tick_s)

    def _run_to_trap(self, ticks: int, observe: Observer, tick_s: float) -> None:
        """Light and moving parts are worked out for many ticks at once. So on a hit, go back and stop short."""
        machine, state = self.machine, self.machine.board.traps
        before = machine.capture()
        outputs: list[Output] = []
        self._arm()
        machine.run(ticks, outputs.append, tick_s)
        state.armed = 0
        if state.hit:
            machine.restore(before)
            outputs.clear()
            self._run_to(int(state.hit_cycle), outputs.append, tick_s)
        for output in outputs:
            observe(output)
        if state.hit:
            self._stopped_at = machine.cycles if state.hit == traps.BREAK else -1
            self.stop = self._reason()
            if self.stop:
                self._stepping, self._return = False, None

    def _arm(self) -> None:
        state, watched = self.machine.board.traps, sorted(self.watchpoints)
        state.breaks[:] = state.written[watched] = state.hit = traps.NO_HIT
        state.breaks[[*self.breakpoints, *(self._return or ())[:1]]] = 1
        state.watches[: len(watched)], state.watch_count = watched, len(watched)
        state.armed, state.stepping, state.after = 1, self._stepping, self._stopped_at

    def _run_to(self, cycle: int, observe: Observer, tick_s: float) -> None:
        """Half a cycle short, so that no rounding lets the next instruction begin."""
        seconds = (cycle - 0.5 - self.machine.time.due_cycles) / self.machine.clock_hz
        if seconds > 0:
            ticks, rest_s = divmod(seconds, tick_s)
            self.machine.run(int(ticks), observe, tick_s)
            self.machine.run(int(rest_s > 0), observe, rest_s or tick_s)

    def _reason(self) -> str:
        state = self.machine.board.traps
        address = int(state.hit_address)
        if state.hit == traps.WATCH:
            return f"{address:04X} was written by {self.machine.locate(int(state.hit_pc))}"
        if address in self.breakpoints:
            return f"Breakpoint at {address:04X}"
        return "" if self._return and self.machine.call_depth > self._return[1] else "Stepped"

    def instruction(self, address: int) -> Instruction:
        processor = self.machine.instruction_set
        return disassemble(processor.name, self.machine.code_at(address * processor.unit, LONGEST), address)

    def _after(self, instruction: Instruction) -> int:
        return instruction.address + len(instruction.code) // self.machine.instruction_set.unit & 0xFFFF

    def listing(self, address: int, before: int, count: int) -> list[Instruction]:
        """Instructions round `address`. Going back, the longest run that lands on it is the likeliest."""
        lines: list[Instruction] = []
        for start in range(max(address - 4 * before, 0), address + 1):
            lines = [self.instruction(start)]
            while start <= lines[-1].address < address and self._fits_source(lines[-1], address):
                lines.append(self.instruction(self._after(lines[-1])))
            if lines[-1].address == address:
                break
        lines = lines[-before - 1 :]
        while len(lines) < count:
            lines.append(self.instruction(self._after(lines[-1])))
        return lines

    def _fits_source(self, instruction: Instruction, known: int) -> bool:
        """Whether it starts a source line and ends in it, where the instruction at `known` has one."""
        unit, places = self.machine.instruction_set.unit, self.machine.places
        if known * unit not in places or not places[known * unit].line:
            return True
        first = instruction.address * unit
        place = places.get(first)
        return places.get(first - 1) != place == places.get(first + len(instruction.code) - 1) is not None

    def source(self, address: int) -> str:
        place = self.machine.places.get(address * self.machine.instruction_set.unit)
        return "".join(self._source(place.file)[place.line - 1 : place.line]) if place and place.line else ""


def _source_lines(file: str) -> list[str]:
    with contextlib.suppress(InputError, OSError, ValueError):
        if Path(file).is_file():
            return [" ".join(line.split()) for line in decode_lines(read_bytes(Path(file)))]
    return []
