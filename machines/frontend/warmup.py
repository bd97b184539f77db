"""Fills the kernel cache from child processes. Compiling holds the GIL, and would freeze a window."""

import contextlib
import gc
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from machines import IMPORT_ROOT
from machines.core.display import Digits
from machines.core.light import DriveLog
from machines.core.sound import Speaker
from machines.errors import InputError
from machines.files import make_folder, write_whole
from machines.frontend.children import creation_flags
from machines.frontend.launch import EXTRA
from machines.instruments.pulses import PulseStats, count
from machines.instruments.strays import Strays, find_strays
from machines.jit.cache import cache_is_writable, entries_in_use, is_cached, kernel_folder
from machines.registry import MACHINES

SHARED = "light, sound and instruments"  # stands in for a machine's name, for the kernels that all of them need
_THIS_MODULE = "machines.frontend.warmup"  # `__name__` is "__main__" in a child
_LOW_PRIORITY_ARGUMENT = "later"
_LOW_PRIORITY_NICENESS = 5


def _marker(name: str) -> Path:
    """Return the file that lists the entries which `name` needs, once they have been compiled."""
    return kernel_folder(_THIS_MODULE) / f"{name}.compiled"


def is_compiled(name: str) -> bool:
    """Whether every entry that the marker lists is in the cache, whole, and made for this host."""
    try:
        entries = _marker(name).read_text("ascii").split()
    except (OSError, ValueError):
        return False
    return bool(entries) and all(map(is_cached, entries))


def compile_kernels(name: str) -> None:
    """Compile or load what `name` needs, and list it in its marker. Meant for a process that has run nothing else."""
    if name == SHARED:
        Digits(DriveLog.zeroed(), 1).expose(np.zeros(0), 1)
        Speaker().play(np.zeros(0), np.zeros(0), 0.001)
        no_changes = np.zeros(0), np.zeros(0, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.int32)
        count(PulseStats.zeroed(), *no_changes)
        find_strays(Strays.zeroed(), *no_changes)
    else:
        kind = MACHINES[name.removesuffix(EXTRA)]
        kind.load_kernels()
        if name.endswith(EXTRA):
            kind.load_extra_kernels()
    with contextlib.suppress(InputError):
        make_folder(_marker(name).parent)
        with write_whole(_marker(name), durable=False) as file:
            file.write("\n".join(entries_in_use()).encode("ascii"))


def _child_environment() -> dict[str, str]:
    """Return an environment in which a child imports the same sources, and fills the same cache, as this process."""
    paths = [str(IMPORT_ROOT)]
    if inherited := os.environ.get("PYTHONPATH"):
        paths.append(inherited)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    if not cache_is_writable():
        environment["PHOSPHENE_CACHE"] = str(kernel_folder(_THIS_MODULE).parents[1])  # the temporary copy
    return environment


class Warmup:
    """Compiles what is not yet in the cache: at once what is wanted, and the rest behind it, at a low priority."""

    def __init__(self, order: Sequence[str] = ()) -> None:
        """`order` names machines in the order in which they will be wanted. Any others come after them.

        A name that ends in EXTRA is compiled only if it is among those, or once it has been asked for.
        """
        self._known: set[str] = set()
        self._waiting: list[str] = []
        for name in (SHARED, *order, *MACHINES):
            self._want(name)
        self._children: dict[str, subprocess.Popen[bytes]] = {}

    def _want(self, name: str) -> None:
        if name not in self._known and not is_compiled(name):
            self._waiting.append(name)
        self._known.add(name)

    def ready(self, name: str) -> bool:
        self._want(name)
        return not {name, SHARED} & {*self._waiting, *self._children}

    def tend(self, wanted: str | None = None, idle: bool = False) -> None:
        """Note which children have finished and start more, the `wanted` machine's first. Call this often.

        One core is left to the caller, unless that is `idle` until the wanted machine is compiled.
        """
        self._children = {name: child for name, child in self._children.items() if child.poll() is None}
        if wanted:
            self._want(wanted)
        if wanted in self._waiting:
            self._start(wanted, urgent=True)
        if SHARED in self._waiting:
            self._start(SHARED, urgent=True)
        cores = os.cpu_count() or 1
        spare_cores = cores if idle and wanted in self._children else max(cores - 1, 1)
        if self._waiting and len(self._children) < spare_cores:
            self._start(self._waiting[0], urgent=False)

    def _start(self, name: str, urgent: bool) -> None:
        """Start a child that compiles `name`. If it fails, the parent will compile, and report the error itself."""
        self._waiting.remove(name)
        command = [sys.executable, "-P", "-m", _THIS_MODULE, name]
        if not urgent:
            command.append(_LOW_PRIORITY_ARGUMENT)
        with contextlib.suppress(OSError):
            self._children[name] = subprocess.Popen(
                command,
                env=_child_environment(),
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=creation_flags(low_priority=not urgent),
            )

    def stop(self) -> None:
        for child in self._children.values():
            child.kill()
            child.wait()


if __name__ == "__main__":
    if _LOW_PRIORITY_ARGUMENT in sys.argv and hasattr(os, "nice"):
        os.nice(_LOW_PRIORITY_NICENESS)
    gc.disable()  # the compiler leaves little garbage, and looking for it would take a tenth of the time
    compile_kernels(sys.argv[1])
