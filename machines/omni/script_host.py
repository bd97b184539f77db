"""OMNI's chips as the loader and the debugger see them. A TOML scene stands in for the processor that it never got."""

from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machines.core.chips import Script
from machines.core.settings import Settings
from machines.errors import InputError
from machines.files import packing
from machines.omni import vivian
from machines.omni.heather import HEIGHT
from machines.omni.host import Host, HostState
from machines.omni.penny import LISTS
from machines.omni.script import read_script
from machines.omni.strips import PIXEL_WORDS, OutOfMemory

IN_BLANKING = -1  # as the number of a line


class ScriptHost(Script):
    file_kind = "a TOML scene"
    last_address = 0xFFFFFF
    cell_bytes = 2

    def __init__(self, board: Any, settings: Settings) -> None:
        super().__init__()
        self._board = board
        self._settings = settings
        self._host: Host | None = None
        self.state = HostState.zeroed()

    @property
    def records(self) -> dict[str, Any]:
        return {"host": self.state}

    @property
    def standard(self) -> vivian.Standard:
        return vivian.STANDARDS[str(self._settings["standard"])]

    @property
    def step_s(self) -> float:
        """One scan line."""
        return self.standard.line_states / (2 * self.standard.colour_hz)

    @property
    def first_of_interest(self) -> int:
        return LISTS

    @property
    def real_time_clock(self) -> int:
        board = self._board
        return int(board.rtc_count) + (int(board.cycles) - int(board.rtc_since)) // int(board.rtc_states)

    def open(self, path: Path, packed: Mapping[str, bytes] | None = None) -> None:
        try:
            with packing(path.parent, packed) as files:
                self._host = Host(read_script(path), self.state)
        except OutOfMemory:
            cause = f"in all their sizes they need more than the {PIXEL_WORDS:,} words that the Pennys can address"
            raise InputError(f"{path}: sprites: {cause}") from None
        self.files = files
        self._host.load(self.write)

    def prepare_picture(self, held: Set[str], frame_s: float) -> None:
        """Move the scene on by one picture, and write its lists for the chips."""
        if self._host:
            self._host.frame(self.write, held, frame_s)

    def write(self, address: int, words: NDArray[np.uint16]) -> None:
        vivian.write_words(self._board.vivian, address, words)

    def poke(self, address: int, value: int) -> None:
        self.write(address, np.array([value], np.uint16))

    def dump(self, addresses: range) -> bytes:
        chip, logical = self._board.vivian, np.array(addresses, int)
        physical = chip.map[logical >> vivian.OFFSET_BITS] << vivian.OFFSET_BITS | logical & vivian.OFFSET_MASK
        return chip.words[physical].astype(">u2").tobytes()

    def registers(self) -> dict[str, int]:
        line = int(self._board.line)
        return {
            "line": line if line < HEIGHT else IN_BLANKING,
            "mode": int(self._board.vivian.mode),
            "rtc": self.real_time_clock,
        }
