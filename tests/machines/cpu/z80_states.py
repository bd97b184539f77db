"""Runs one Z80 instruction, on our core or on the `z80` package, from registers named as in SingleStepTests."""

import gzip
import json

import z80

from machines.cpu.z80.bare import run
from machines.cpu.z80.state import AFTER_PREFIX, registers

# Our names for the registers, where they differ.
RENAMED = {"wz": "memptr", "im": "mode", "af_": "af_alt", "bc_": "bc_alt", "de_": "de_alt", "hl_": "hl_alt"}
PLAIN = ("pc", "sp", "a", "f", "i", "r", "ix", "iy", "iff1", "iff2", "q", *RENAMED)

# The package's names for the registers that it exposes.
PEER_NAMES = {name: name for name in ("pc", "sp", "a", "f", "b", "c", "d", "e", "h", "l", "ix", "iy")}
PEER_NAMES |= {f"{pair}_": f"alt_{pair}" for pair in ("af", "bc", "de", "hl")}

# It has no setters for the others, so they are reached in its block of state, as (offset, size).
STATE_FIELDS = {"wz": (12, 2), "r": (36, 1), "i": (37, 1), "iff1": (38, 1), "iff2": (39, 1), "im": (42, 1)}
INTERRUPTS_DEFERRED, HALTED, PENDING_INDEX_PREFIX = 40, 41, 43

TICKS_PER_FRAME = 100_000  # where its count of T-states wraps

NO_PORT_ACCESS = (-1, 0)


def read_vectors(shared):
    with gzip.open(shared / "vectors/z80.jsonl.gz") as lines:
        yield from map(json.loads, lines)


def set_registers(cpu, initial):
    for name in PLAIN:
        cpu[RENAMED.get(name, name)] = initial[name]
    for high, low in ("bc", "de", "hl"):
        cpu[high + low] = initial[high] << 8 | initial[low]
    cpu.r_bit7, cpu.halted = initial["r"] & 0x80, 0


def execute(board, port_input):
    """Run one instruction with its prefixes on our core. The result has every key that `Peer.execute` gives."""
    cpu = board.cpu
    board.port, board.port_data = NO_PORT_ACCESS
    board.port_input = port_input
    began = cpu.cycles
    run(board, began + 1)
    while cpu.after == AFTER_PREFIX:
        run(board, cpu.cycles + 1)
    final = registers(cpu) | {"wz": int(cpu.memptr), "halted": int(cpu.halted), "cycles": int(cpu.cycles - began)}
    return final | {"port": int(board.port), "port_data": int(board.port_data)}


class Peer:
    """The `z80` package, an independent emulator."""

    def __init__(self):
        self._machine = z80.Z80Machine()
        self._state = self._machine.get_state_view()
        self._machine.set_input_callback(self._read_port)
        self._machine.set_output_callback(self._write_port)
        self.memory = self._machine.memory
        self._port_input, self._port_access = 0, NO_PORT_ACCESS

    def _read_port(self, port):
        self._port_access = (port, self._port_input)
        return self._port_input

    def _write_port(self, port, value):
        self._port_access = (port, value)

    def execute(self, initial, port_input):
        """Run one instruction with its prefixes. Returns the registers, the T-states, and any IN or OUT."""
        machine, state = self._machine, self._state
        for name, peer_name in PEER_NAMES.items():
            setattr(machine, peer_name, initial[name])
        for name, (offset, size) in STATE_FIELDS.items():
            state[offset : offset + size] = initial[name].to_bytes(size, "little")
        state[INTERRUPTS_DEFERRED] = state[HALTED] = 0
        self._port_input, self._port_access = port_input, NO_PORT_ACCESS

        began = machine.frame_tick
        while machine.frame_tick == began or state[PENDING_INDEX_PREFIX]:
            machine.ticks_to_stop = 1
            machine.run()

        final = {name: getattr(machine, peer_name) for name, peer_name in PEER_NAMES.items()}
        for name, (offset, size) in STATE_FIELDS.items():
            final[name] = int.from_bytes(state[offset : offset + size], "little")
        final["port"], final["port_data"] = self._port_access
        return final | {"halted": state[HALTED], "cycles": (machine.frame_tick - began) % TICKS_PER_FRAME}
