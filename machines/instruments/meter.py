"""Adds up a machine's light and sound."""

import numpy as np

from machines.core.arrays import Floats
from machines.core.display import Digits
from machines.core.machine import Machine
from machines.core.output import Output
from machines.instruments.digits import read_digits


class Meter:
    """An observer that sums all the outputs that it is given."""

    def __init__(self, machine: Machine) -> None:
        self._displays = machine.displays
        self.seconds = 0.0
        self.speaker_edges = 0
        self.light = {name: np.zeros((2, *display.shape)) for name, display in machine.displays.items()}

    def __call__(self, output: Output) -> None:
        self.seconds += output.seconds
        self.speaker_edges += len(output.speaker_edges_s)
        for name, light in output.light.items():
            self.light[name] += light.sum(axis=0)

    def duty(self, display: str) -> Floats:
        """Return the share of the time for which each LED was on, as `[column, row]`."""
        return np.minimum(self.light[display].sum(axis=0) / (self.seconds or 1), 1)

    @property
    def duties(self) -> dict[str, Floats]:
        """The duty of each display, in the order in which people count its LEDs."""
        return {name: shown.arrange(self.duty(name)) for name, shown in self._displays.items() if shown.reported}

    @property
    def text(self) -> str:
        """What the machine's digits read as."""
        names = [name for name, display in self._displays.items() if isinstance(display, Digits)]
        return "".join(read_digits(self.duty(name)) for name in names)
