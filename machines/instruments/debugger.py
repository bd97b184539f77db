"""Stops a machine at an instruction or at a write. One with no processor can only be stepped through time."""

from typing import NamedTuple

from machines.core import traps
from machines.core.clock import TICK_S
from machines.core.machine import Machine
from machines.core.output import Observer, Output
from machines.core.processor import Processor
from machines.errors import InputError
from machines.instruments.listing import Listing

NOT_STOPPED = -1  # as the cycle of the latest stop


class _Return(NamedTuple):
    """Where a call that is being stepped over will be done."""

    address: int
    depth: int


class Debugger:
    """Its `run` stands in for the machine's. `stop` says why it last stopped, until it is told to go on."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.listing = Listing(machine.processor) if machine.processor else None
        self.breakpoints: set[int] = set()
        self.watchpoints: set[int] = set()
        self.stop = ""
        self._stepping = False
        self._return: _Return | None = None
        self._stopped_at = NOT_STOPPED  # no breakpoint counts at this cycle, so that the machine can leave it

    @property
    def hurrying(self) -> bool:
        """Whether a step is under way, which slow motion should not hold up."""
        return self._stepping or self._return is not None

    def toggle_breakpoint(self, address: int) -> None:
        self.breakpoints ^= {address}

    def toggle_watchpoint(self, address: int) -> None:
        if len(self.watchpoints ^ {address}) > traps.MOST_WATCHES:
            raise InputError(f"there can be {traps.MOST_WATCHES} watchpoints")
        self.watchpoints ^= {address}

    def go_on(self) -> None:
        self.stop = ""
        self._stopped_at = self.machine.cycles
        self._end_step()

    def step(self, over: bool = False) -> None:
        """Go on to the next instruction, or with `over` to the one after a call."""
        self.go_on()
        processor = self.machine.processor
        if over and processor and self.listing:
            instruction = self.listing.instruction(processor.pc)
            if instruction.is_call:
                self._return = _Return(self.listing.address_after(instruction), processor.call_depth)
                return
        self._stepping = True

    def forget(self) -> None:
        """Drop what no longer holds once the machine has been restarted, or put back in time."""
        self.go_on()
        self._stopped_at = NOT_STOPPED
        self.listing = Listing(self.machine.processor) if self.machine.processor else None

    def run(self, ticks: int, observe: Observer, tick_s: float = TICK_S) -> None:
        machine = self.machine
        if not ticks or not (self.hurrying or self.breakpoints or self.watchpoints):
            machine.run(ticks, observe, tick_s)
        elif machine.processor:
            self._run_to_trap(machine.processor, ticks, observe, tick_s)
        else:
            machine.run(1, observe, machine.script.step_s if machine.script else TICK_S)
            self.stop = "Stepped"
            self._end_step()

    def _end_step(self) -> None:
        self._stepping = False
        self._return = None

    def _run_to_trap(self, processor: Processor, ticks: int, observe: Observer, tick_s: float) -> None:
        """Light and moving parts are worked out for many ticks at once. So on a hit, go back and stop short."""
        machine, state = self.machine, processor.board.traps
        before = machine.capture()
        outputs: list[Output] = []
        self._arm(processor)
        machine.run(ticks, outputs.append, tick_s, on_trial=True)
        state.armed = 0
        if state.hit:
            machine.restore(before)
            self._run_to(int(state.hit_cycle), observe, tick_s)
        else:
            for output in outputs:
                machine.record(output)
                observe(output)
        if state.hit:
            self._stopped_at = machine.cycles if state.hit == traps.BREAK else NOT_STOPPED
            self.stop = self._reason(processor)
            if self.stop:
                self._end_step()

    def _arm(self, processor: Processor) -> None:
        state, watched = processor.board.traps, sorted(self.watchpoints)
        state.hit = traps.NO_HIT
        state.breaks[:] = 0
        state.breaks[list(self.breakpoints)] = 1
        if self._return:
            state.breaks[self._return.address] = 1
        state.written[watched] = 0
        state.watches[: len(watched)] = watched
        state.watch_count = len(watched)
        state.stepping = self._stepping
        state.after = self._stopped_at
        state.armed = 1

    def _run_to(self, cycle: int, observe: Observer, tick_s: float) -> None:
        """Run to half a cycle short of `cycle`, so that no rounding lets the next instruction begin."""
        seconds = (cycle - 0.5 - self.machine.clock.due_cycles) / self.machine.clock_hz
        if seconds > 0:
            ticks, rest_s = divmod(seconds, tick_s)
            self.machine.run(int(ticks), observe, tick_s)
            if rest_s:
                self.machine.run(1, observe, rest_s)

    def _reason(self, processor: Processor) -> str:
        """Say why the machine has stopped, or return "" if it should run on."""
        state = processor.board.traps
        address = int(state.hit_address)
        if state.hit == traps.WATCH:
            return f"{address:04X} was written by {processor.locate(int(state.hit_pc))}"
        if address in self.breakpoints:
            return f"Breakpoint at {address:04X}"
        if self._return and processor.call_depth > self._return.depth:  # a recursive call has returned, not ours
            return ""
        return "Stepped"
