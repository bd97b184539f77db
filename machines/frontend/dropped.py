"""Finds the machine that a dropped file is for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from machines.core.machine import Machine
from machines.core.settings import Value
from machines.errors import InputError
from machines.frontend import snapshot
from machines.frontend.fitting import candidates, complaints, is_snapshot
from machines.frontend.launch import Launch, read_for
from machines.registry import MACHINES, find_machine


def _speaks_for_itself(path: Path, kind: type[Machine]) -> bool:
    """Return whether a file is plainly for this machine.

    Source assembles for one processor only, but mere bytes would load on any machine that has RAM there.
    """
    if path.suffix.lower() in kind.own_suffixes:
        return True
    return bool(kind.processor_type and read_for(kind, str(path), origin=0).listing)


def _candidates(path: Path, chosen: Launch | None) -> list[type[Machine]]:
    """Return the machines that might run a file, with the chosen one first if it is among them."""
    kinds = candidates(path)
    if chosen and MACHINES[chosen.machine] in kinds:
        kinds.insert(0, MACHINES[chosen.machine])
    return list(dict.fromkeys(kinds))


def open_dropped(
    path: Path, chosen: Launch | None, preferred: Callable[[str], Mapping[str, Value]] = lambda _: {}
) -> tuple[Launch, Machine]:
    """Set up a machine with the file, or raise the shortest of the machines' refusals.

    `chosen` is the machine that the user has picked, if any. It is tried first, and keeps its ROMs and dials.
    `preferred` gives the user's saved dials for a machine's name.
    """
    if is_snapshot(path):
        machine = snapshot.load(path)
        return Launch(find_machine(machine.name, bare=False).name, resume=path), machine
    if chosen and MACHINES[chosen.machine].source_kind(path):
        if chosen.resume:
            raise InputError(f"{path}: a snapshot keeps its own source; open the wiring's file, and drop this on that")
        launch = Launch(chosen.machine, chosen.chosen_program, chosen.settings, loads=[str(path)])
        return launch, launch.build()
    refusals: list[InputError] = []
    for kind in _candidates(path, chosen):
        launch = Launch(kind.name, str(path), preferred=preferred(kind.name)).with_random_seed()
        try:
            if chosen and chosen.machine == kind.name:
                launch = replace(launch, settings=chosen.settings, roms=chosen.roms)
            elif chosen and refusals and not _speaks_for_itself(path, kind):
                continue
            return launch, launch.build()
        except InputError as error:
            refusals.append(error)
    raise min(refusals, key=complaints)
