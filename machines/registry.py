"""Every machine, by its name on the command line."""

from collections.abc import Mapping

from machines.bare import Bare6502, BareHcs12, BareZ80
from machines.core.machine import Machine
from machines.cube.machine import Cube
from machines.errors import InputError
from machines.kim.machine import Kim
from machines.omni.machine import Omni
from machines.tec1.machine import Tec1
from machines.theta.machine import Theta

MACHINES: dict[str, type[Machine]] = {machine.name: machine for machine in (Tec1, Kim, Cube, Theta, Omni)}
WITH_PROCESSORS: dict[str, type[Machine]] = MACHINES | {
    machine.name: machine for machine in (BareZ80, Bare6502, BareHcs12)
}


def find_machine(name: str, among: Mapping[str, type[Machine]] = WITH_PROCESSORS) -> type[Machine]:
    if name.lower() not in among:
        raise InputError(f"'{name}' is not among the machines for this: {', '.join(among)}")
    return among[name.lower()]
