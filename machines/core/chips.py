"""What can be seen inside a machine, and the part that works a board which has no processor."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO, ClassVar


class Chips:
    """The registers and the memory that `probe` and the debugger show. By default there are none."""

    last_address: ClassVar[int] = -1
    cell_bytes: ClassVar[int] = 1  # at each address

    def registers(self) -> dict[str, int]:
        return {}

    def registers_in_words(self) -> dict[str, str]:
        """Return the registers as the debugger writes them, by their labels."""
        return {name.upper(): str(value) for name, value in self.registers().items()}

    @property
    def first_of_interest(self) -> int:
        """The address from which the debugger shows the memory at first."""
        return 0

    def dump(self, addresses: range) -> bytes:
        return b""

    def poke(self, address: int, value: int) -> None:
        raise NotImplementedError


class Script(Chips, ABC):
    """Works a board's chips as a file describes, in place of a processor. Snapshots carry that file."""

    file_kind: ClassVar[str]  # what the user would call such a file, as in "a TOML scene"

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}  # those that `open` read, by name, with the script itself first
        self.notes: list[str] = []  # what the user should be told about them

    @abstractmethod
    def open(self, path: Path, packed: Mapping[str, bytes] | None = None) -> None:
        """Read a script and begin it. With `packed`, read from there and not from the disk; see `files.packing`."""

    def open_with(self, path: Path, source: Path, file: BinaryIO) -> None:
        """Do as `open` does, with this source in place of the one that the script names, if the machine takes one."""
        raise NotImplementedError

    @property
    @abstractmethod
    def step_s(self) -> float:
        """The time that one step of the debugger covers."""

    @property
    def records(self) -> dict[str, Any]:
        """The records that hold its own state, by their names in a snapshot."""
        return {}
