"""Every machine, by its name on the command line."""

from machines.bare import Bare6502, BareHcs12, BareZ80
from machines.circuit.machine import Circuit
from machines.core.machine import Machine
from machines.cube.machine import Cube
from machines.errors import InputError
from machines.kim.machine import Kim
from machines.omni.machine import Omni
from machines.tec1.machine import Tec1
from machines.theta.machine import Theta

MACHINES: dict[str, type[Machine]] = {machine.name: machine for machine in (Tec1, Kim, Cube, Theta, Omni, Circuit)}
BARE_PROCESSORS: dict[str, type[Machine]] = {machine.name: machine for machine in (BareZ80, Bare6502, BareHcs12)}


def find_machine(name: str, bare: bool = True) -> type[Machine]:
    """Return the machine with this name. Unless `bare` is False, that can be a processor on its own."""
    among = MACHINES | BARE_PROCESSORS if bare else MACHINES
    if name.lower() not in among:
        raise InputError(f"'{name}' is not among the machines for this: {', '.join(among)}")
    return among[name.lower()]


def terminal_advice(template: str) -> str:
    """Say which machines can have a terminal. `template` spells how to turn the setting `{}` on."""
    kinds = [kind for kind in MACHINES.values() if kind.terminal_setting]
    return "; ".join(f"a {kind.title} gets one with {template.format(kind.terminal_setting)}" for kind in kinds)
