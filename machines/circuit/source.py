"""What works a circuit's pins."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from machines.circuit.netlist import Netlist
from machines.circuit.plan import Plan, Spin
from machines.core.rotor import Rotor


class Source(ABC):
    """It is asked for its nets as the wiring is read, and is then prepared. Only those two steps can refuse."""

    clock_hz: float  # of the cycles in which its changes are timed
    cycles_per_change: float  # the fewest, on average over a millisecond
    scan_s: float | None = None  # the time of one scan, if that is known
    patience_s: float  # by when it should have lit something

    def __init__(self, path: Path) -> None:
        self.path = path
        self.private = False  # whether it lies outside the wiring's folder, so that no error may quote it
        self.notes: list[str] = []  # what the user should be told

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
    def start(self, cycle: int) -> None:
        """Begin from its own time 0 at this cycle of the machine."""

    @abstractmethod
    def run(self, netlist: Netlist, first: int, deadline: int) -> None:
        """Give the netlist the changes from the cycle `first` until `deadline`."""

    @abstractmethod
    def own_seconds(self, cycle: int) -> float:
        """Return how far it is from its own time 0 at a cycle of the machine."""

    def rotor(self, spin: Spin) -> Rotor | None:
        """Return a rotor that follows the source's own index pulses, if it has any."""
        return None
