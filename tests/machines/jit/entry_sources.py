"""Prints, as JSON, the files from which each real entry takes code. It runs in a process of its own.

It reads no import statement, so that it can check the cache, which does. It follows the objects that each function
refers to, and the hooks that are wired for the entry's board.
"""

import importlib
import inspect
import json
import pkgutil
import types
from collections import defaultdict
from pathlib import Path

from numba.core.dispatcher import Dispatcher

import machines
from machines.jit import kernel

wired = defaultdict(list)  # by hook and board: what implements it, and the file that says so
real_wire = kernel.wire


def noting_wire(hook, *boards):
    def register(function):
        for board in boards:
            wired[hook, board] += [function, inspect.getmodule(inspect.currentframe().f_back)]
        return real_wire(hook, *boards)(function)

    return register


def names_in(code):
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            names |= names_in(constant)
    return names


def is_ours(thing):
    name = thing.__name__ if inspect.ismodule(thing) else thing.__module__
    return name.partition(".")[0] == "machines"


def referred_to(function):
    names = names_in(function.__code__)
    things = [function.__globals__[name] for name in names if name in function.__globals__]
    things += [cell.cell_contents for cell in function.__closure__ or ()]
    for module in [thing for thing in things if inspect.ismodule(thing) and is_ours(thing)]:
        things += [getattr(module, name) for name in names if hasattr(module, name)]
    return things + list(function.__annotations__.values())


def files_of(entry):
    boards = [kind for kind in entry.__annotations__.values() if inspect.isclass(kind)]
    files, seen, pending = set(), set(), [entry]
    while pending:
        thing = pending.pop()
        thing = getattr(thing, "py_func", None) or getattr(thing, "_defn", thing)  # within an entry or an intrinsic
        has_source = inspect.isfunction(thing) or inspect.isclass(thing) or inspect.ismodule(thing)
        if not has_source or thing in seen or not is_ours(thing):
            continue
        seen.add(thing)
        files.add(Path(inspect.getfile(thing)).relative_to(machines.IMPORT_ROOT).as_posix())
        if inspect.isfunction(thing):
            pending += referred_to(thing)
            for board in boards:
                pending += wired[thing, board]
        elif inspect.isclass(thing):
            pending += [*thing.__bases__, *inspect.get_annotations(thing).values()]
    return files


def main():
    kernel.wire = noting_wire
    entries = set()
    for found in pkgutil.walk_packages(machines.__path__, "machines."):
        for thing in vars(importlib.import_module(found.name)).values():
            if isinstance(thing, Dispatcher):
                entries.add(thing.py_func)
    by_module = defaultdict(set)
    for entry in entries:  # only now is every hook wired
        by_module[entry.__module__] |= files_of(entry)
    print(json.dumps({module: sorted(paths) for module, paths in by_module.items()}))


if __name__ == "__main__":
    main()
