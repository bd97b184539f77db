"""What works a circuit's pins."""

from abc import ABC, abstractmethod
from collections.abc import Set
from pathlib import Path
from typing import Any

from machines.circuit.netlist import Netlist
from machines.circuit.plan import Plan, Spin
from machines.circuit.rotors import Motor
from machines.core.advice import Advice
from machines.core.processor import Processor
from machines.core.rotor import Rotor
from machines.core.terminal import Terminal


class Source(ABC):
    """It is asked for its nets as the wiring is read, and is then prepared. Only those two steps can refuse."""

    cycles_per_change: float  # the fewest, on average over a millisecond
    scan_s: float | None = None  # the time of one scan, if that is known
    patience_s: float  # by when it should have lit something
    length_s: float | None = None  # if it has an end
    processor: Processor | None = None  # these two, once it has started
    terminal: Terminal | None = None

    def __init__(self, path: Path) -> None:
        self.path = path
        self.private = False  # whether it lies outside the wiring's folder, so that no error may quote it
        self.notes: list[str] = []  # what the user should be told

    @property
    @abstractmethod
    def clock_hz(self) -> float:
        """The rate of the cycles in which its changes are timed."""

    @abstractmethod
    def nets_named(self, name: str) -> list[int]:
        """Return the number of a net, or those of a bus from its lowest bit up, or none if it has no such name."""

    @abstractmethod
    def lacks(self, name: str) -> str:
        """Say that it has no such net, and which it has."""

    @abstractmethod
    def prepare(self, plan: Plan) -> None: ...

    @abstractmethod
    def pack(self) -> tuple[str, bytes]:
        """Return the name and the bytes with which it goes into a snapshot."""

    @property
    @abstractmethod
    def records(self) -> dict[str, Any]:
        """The records that hold its state, by their names in a snapshot."""

    @abstractmethod
    def start(self, cycle: int, motor: Motor | None) -> None:
        """Begin from its own time 0 at this cycle of the machine. `motor` turns the display, if any does."""

    @abstractmethod
    def run(self, netlist: Netlist, first: int, deadline: int) -> int:
        """Give the netlist the changes from the cycle `first` until `deadline`. Return the cycle that was reached."""

    @abstractmethod
    def own_seconds(self, cycle: int) -> float:
        """Return how far it is from its own time 0 at a cycle of the machine."""

    def rotor(self, spin: Spin) -> Rotor | None:
        """Return a rotor that follows the source's own index pulses, if it has any."""
        return None

    def spelling(self, name: str) -> str:
        """Return the name of one of its nets as a board would print it."""
        return name

    def warnings(self) -> list[Advice]:
        return []

    @property
    def dials(self) -> set[str]:
        """The names of the settings that concern it."""
        return set()

    def apply_settings(self) -> None:  # noqa: B027 (optional)
        """Take up those settings, which may have changed."""

    def hold_keys(self, held: Set[str]) -> None:  # noqa: B027 (optional)
        """From now on, have the buttons with these keys down, and the others up."""

    def restored(self) -> None:  # noqa: B027 (optional)
        """Catch up with its records, which have been put back to another time."""
