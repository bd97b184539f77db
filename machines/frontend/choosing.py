"""Works out the machine and the program from the words on a command line, which need not name the machine."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from machines.core.machine import Machine
from machines.errors import InputError
from machines.formats.kinds import NotAProgram
from machines.frontend import snapshot
from machines.frontend.fitting import candidates, complaints, is_snapshot
from machines.frontend.launch import Launch, bundled_names, owners_of
from machines.frontend.likeness import likeness
from machines.frontend.specs import exists, split_spec
from machines.frontend.spelling import did_you_mean, either, near_misses, suggesting
from machines.frontend.taped_programs import is_tape, others_on
from machines.registry import BARE_PROCESSORS, MACHINES, find_machine

TOUR_NAMES = ("tour", "demo")


class Choice(NamedTuple):
    launch: Launch
    notes: Sequence[str] = ()  # what was guessed, and how to choose otherwise


def is_tour(word: str | None) -> bool:
    return word is not None and word.lower() in TOUR_NAMES


def playable_names() -> list[str]:
    """Return every word that `play` takes on its own, other than a file's name."""
    programs = [name for kind in MACHINES.values() for name in bundled_names(kind)]
    return list(dict.fromkeys([*MACHINES, *programs, TOUR_NAMES[0]]))


def named_machine(name: str, bare: bool = True) -> type[Machine]:
    """Do as `find_machine` does, with a suggestion for a near miss."""
    with suggesting(name, MACHINES | BARE_PROCESSORS if bare else MACHINES):
        return find_machine(name, bare)


def setting_option(option: str, value: str) -> list[str]:
    """Return the `--set` that may have been meant by an option that is named like a setting."""
    names = [setting.name for kind in MACHINES.values() for setting in kind.declared_settings]
    return [f"--set {name}={value}" for name in near_misses(option.lstrip("-"), names)]


def choose(command: str, asked: Launch, bare: bool = False) -> Choice:
    """Return the launch that is meant by `asked`, whose `machine` is the first word as it was typed, or is empty.

    `command` is what stood before that word, for the advice. Only if `bare` is a processor on its own taken.
    """
    word = asked.machine
    if asked.program or word.lower() in MACHINES | BARE_PROCESSORS:
        return Choice(_with_named_machine(command, asked, bare))
    if not word and asked.resume:
        return _by_snapshot(asked, asked.resume, bare)
    if asked.resume:
        named_machine(word, bare)  # which refuses it: a snapshot brings its own program
    if is_snapshot(Path(word)):
        return _by_snapshot(asked, Path(word), bare)
    asked = replace(asked, program=word)
    if owners := owners_of(word):
        return _by_bundled_name(command, asked, word, owners)
    if word == Path(word).stem and "@" not in word and not exists(split_spec(word).path):
        machines = MACHINES | BARE_PROCESSORS if bare else MACHINES
        raise InputError(
            f"'{word}' is not among the machines for this ({', '.join(machines)}), nor a bundled program or a file"
            + (did_you_mean(near_misses(word, [*machines, *playable_names()])) or "; see `phosphene list`")
        )
    return _by_file(command, asked, word)


def _naming(command: str, kinds: Sequence[type[Machine]], program: str) -> str:
    """Return the command lines that run a program on each of these machines."""
    return either([f"{command} {kind.name} {shlex.quote(program)}" for kind in kinds])


def _with_named_machine(command: str, asked: Launch, bare: bool) -> Launch:
    program = asked.program or ""
    if program in MACHINES and asked.machine.lower() not in MACHINES | BARE_PROCESSORS:
        raise InputError(f"the machine comes first: {_naming(command, [MACHINES[program]], asked.machine)}")
    if program and asked.machine.lower() not in MACHINES | BARE_PROCESSORS and exists(Path(asked.machine)):
        first, second = shlex.quote(asked.machine), shlex.quote(program)
        raise InputError(f"a second file goes after --load: {command} {first} --load {second}")
    launch = replace(asked, machine=named_machine(asked.machine, bare).name)
    if is_snapshot(Path(program)) and not asked.resume:
        return replace(launch, program=None, resume=Path(program))
    return launch


def _by_snapshot(asked: Launch, path: Path, bare: bool) -> Choice:
    machine = snapshot.load(path)
    if not bare and machine.name in BARE_PROCESSORS:
        raise InputError(f"{path}: this is a snapshot of a bare {machine.title}, which has nothing to draw")
    return Choice(replace(asked, machine=machine.name, resume=path), [f"{path} is a snapshot of the {machine.title}"])


def _takes_options(asked: Launch, kind: type[Machine]) -> bool:
    try:
        replace(asked, machine=kind.name).check_settings_and_keys()
    except InputError:
        return False
    return True


def _by_bundled_name(command: str, asked: Launch, name: str, owners: Sequence[type[Machine]]) -> Choice:
    if len(owners) > 1:
        raise InputError(f"more than one machine has a '{name}'; say which: {_naming(command, owners, name)}")
    (kind,) = owners
    note = f"running {name} on the {kind.title}"
    return Choice(replace(asked, machine=kind.name), [note])


def _fit(machine: Machine, path: Path) -> tuple[int, bool]:
    """Return how much the file looks like the machine's code, and whether it lies where its programs usually begin."""
    processor = machine.processor
    if not processor:
        return 0, False
    return likeness(processor, path), processor.ram[0].first in processor.places


def _try_each(
    asked: Launch, path: Path, kinds: Sequence[type[Machine]]
) -> tuple[list[type[Machine]], dict[type[Machine], InputError]]:
    """Return the machines that load the program, with the likeliest first, and the refusals of the others."""
    likelihoods, refusals = {}, {}
    for kind in kinds:
        takes_options = _takes_options(asked, kind)
        try:
            machine = Launch(kind.name, asked.program, asked.settings if takes_options else {}).build()
        except InputError as error:
            refusals[kind] = error
        else:
            its_own = path.suffix.lower() in kind.own_suffixes
            likelihoods[kind] = takes_options, *_fit(machine, path), its_own
    return sorted(likelihoods, key=lambda kind: likelihoods[kind], reverse=True), refusals


def _least_refusing(command: str, spec: str, refusals: dict[type[Machine], InputError]) -> type[Machine]:
    fewest = min(map(complaints, refusals.values()))
    kinds = [kind for kind, refusal in refusals.items() if complaints(refusal) == fewest]
    if isinstance(refusals[kinds[0]], NotAProgram):  # then naming a machine would not help
        raise refusals[kinds[0]]
    if len(kinds) == 1:
        return kinds[0]
    messages = {str(refusals[kind]) for kind in kinds}
    if len(messages) == 1:
        raise InputError(f"{messages.pop()}\nIt does not show its machine; say which: {_naming(command, kinds, spec)}")
    raise InputError(
        f"{spec}: no machine can load it, and it does not show which one it is for. "
        f"To see what is wrong, say which: {_naming(command, kinds, spec)}"
    )


def _by_file(command: str, asked: Launch, spec: str) -> Choice:
    path, address, _ = split_spec(spec)
    kinds = candidates(path, forced=address is not None)
    if is_tape(path):
        note = f"{path} is a tape for the {kinds[0].title}"
        if others := others_on(path, kinds[0]):
            note += f"; it also has records for another machine: {_naming(command, others, spec)}"
        return Choice(replace(asked, machine=kinds[0].name), [note])
    fitting, refusals = _try_each(asked, path, kinds) if len(kinds) > 1 else (kinds, {})
    kind = fitting[0] if fitting else _least_refusing(command, spec, refusals)
    if kind.signature:  # which leaves no doubt
        return Choice(replace(asked, machine=kind.name))
    if len(fitting) > 1:
        note = f"{spec} fits several machines, and the {kind.title} is a guess"
        advice = f"for another: {_naming(command, fitting[1:], spec)}"
        asked = replace(asked, doubt=f"The {kind.title} is a guess. For another machine, name it before the file")
    else:
        reason = "" if fitting else ", which finds the fewest mistakes in it"
        note = f"{spec} is taken to be for the {kind.title}{reason}"
        advice = f"for another machine, name it: '{command} MACHINE {shlex.quote(spec)}'"
    return Choice(replace(asked, machine=kind.name), [f"{note}; {advice}"])
