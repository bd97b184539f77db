"""Finds the machine that a dropped file is for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from machines.core.machine import Machine
from machines.core.settings import Value
from machines.errors import InputError
from machines.formats.programs import WRITERS
from machines.frontend import snapshot
from machines.frontend.launch import Launch, read_for
from machines.registry import MACHINES, find_machine


def _speaks_for_itself(path: Path, kind: type[Machine]) -> bool:
    """Source assembles for one processor only, but mere bytes would load on any machine that has RAM there."""
    return path.suffix.lower() in kind.own_suffixes or bool(kind.ram and read_for(kind, str(path), 0).listing)


def open_dropped(
    path: Path, chosen: Launch | None, preferred: Callable[[str], Mapping[str, Value]] = lambda _: {}
) -> tuple[Launch, Machine]:
    """`chosen` is the machine that the user has picked, if any. It is tried first, and keeps its ROMs and dials."""
    suffix = path.suffix.lower()
    if suffix == snapshot.SUFFIX:
        machine = snapshot.load(path)
        return Launch(find_machine(machine.name, MACHINES).name, resume=path), machine
    owners = [kind for kind in MACHINES.values() if suffix in kind.own_suffixes]
    kinds = [*owners, *(kind for kind in MACHINES.values() if kind.ram and (suffix in WRITERS or not owners))]
    if chosen and MACHINES[chosen.machine] in kinds:
        kinds.insert(0, MACHINES[chosen.machine])
    refusals: list[InputError] = []
    for kind in dict.fromkeys(kinds):
        staying = chosen and chosen.machine == kind.name
        launch = Launch(kind.name, str(path), preferred=preferred(kind.name)).with_random_seed()
        if chosen and staying:
            launch = replace(launch, settings=chosen.settings, roms=chosen.roms)
        try:
            if staying or not (chosen and refusals) or _speaks_for_itself(path, kind):
                return launch, launch.build()
        except InputError as error:
            refusals.append(error)
    raise min(refusals, key=lambda error: str(error).count("\n"))
