"""The ATmega328P as the debugger and the warnings see it, with the names that its sketch's file gave."""

import bisect
from pathlib import Path

from machines.circuit.atmega.advice import advise
from machines.circuit.atmega.sketch import Function, Sketch
from machines.circuit.atmega.state import AtmegaState
from machines.circuit.atmega.timers import COMPARE, COUNT
from machines.core.advice import Advice
from machines.core.settings import Settings
from machines.cpu.avr.processor import AvrProcessor


class AtmegaProcessor(AvrProcessor):
    def __init__(self, title: str, board: AtmegaState, settings: Settings, sketch: Sketch) -> None:
        super().__init__(title, board, settings)
        self._functions = sketch.functions
        self.places = dict(sketch.places)
        self.symbols = {**sketch.variables, **{function.name: function.first for function in sketch.functions}}

    def _function_at(self, address: int) -> Function | None:
        after = bisect.bisect_right(self._functions, address, key=lambda function: function.first)
        function = self._functions[after - 1] if after else None
        return function if function and address < function.first + max(function.size, 1) else None

    def label_at(self, address: int) -> str:
        """Return the name of the function that begins at an address of the flash, or ""."""
        function = self._function_at(address)
        return function.name if function and function.first == address else ""

    def locate(self, pc: int) -> str:
        function, place = self._function_at(pc), self.place_of(pc)
        inside = f" in {function.name}" if function else ""
        line = f" ({place._replace(file=Path(place.file).name)})" if place and place.line else ""
        return f"{pc:04X}{inside}{line}"

    def poke(self, address: int, value: int) -> None:
        """The next run heeds a control register, but a timer keeps its count and its compare values for itself."""
        super().poke(address, value)
        board = self.board
        for timer, count in zip((board.timer0, board.timer1, board.timer2), COUNT, strict=True):
            size = 2 if timer.number == 1 else 1
            words = [int.from_bytes(board.memory[at : at + size], "little") for at in (count, *COMPARE[timer.number])]
            timer.count, timer.buffer[:] = words[0], words[1:]

    def advice(self) -> list[Advice]:
        return [Advice(words) for words in advise(self.board, self.locate)]
