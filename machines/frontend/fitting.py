"""Which machines a file might be for, whether it was dropped on the window or named on the command line."""

import itertools
import math
import re
import shlex
from pathlib import Path

from machines.asm.preprocessor import Preprocessor, numbered
from machines.core.machine import Machine
from machines.errors import InputError
from machines.files import decode_lines, read_bytes, read_head
from machines.formats import kinds as file_kinds
from machines.formats.kinds import Kind, NotAProgram
from machines.formats.programs import SAMPLE_LINES, WRITERS
from machines.frontend import snapshot, taped_programs
from machines.frontend.specs import Spec
from machines.registry import MACHINES

TELLING_INSTRUCTIONS = 4  # fewer could be chance words, as in the title of a hex dump


def is_snapshot(path: Path) -> bool:
    return path.suffix.lower() == snapshot.SUFFIX


def _readers(file_kind: Kind) -> list[type[Machine]]:
    """Return the machines that make a program of such a file."""
    return [
        kind for kind in MACHINES.values() if any(map(file_kind.has_suffix, kind.own_suffixes + kind.program_suffixes))
    ]


def _likeliest(readers: list[type[Machine]], path: Path) -> list[type[Machine]]:
    """Return the readers whose signature is in the file, or failing that, those that need none."""
    text = "\n".join(decode_lines(read_head(path, file_kinds.LARGEST_TOML)))
    signed = [kind for kind in readers if kind.signature and re.search(kind.signature, text)]
    return signed or [kind for kind in readers if not kind.signature]


def _refuse_source(path: Path) -> None:
    """Raise NotAProgram for a file that is of use only beside another."""
    for kind in MACHINES.values():
        if what := kind.source_kind(path):
            raise NotAProgram(
                f"{path}: this is {what}, which needs a file that says what is wired to its pins. "
                f"'phosphene new {kind.name} SHAPE' writes one; then "
                f"'phosphene play {kind.name} SHAPE.toml --load {shlex.quote(str(path))}'"
            )


def check_kind(kind: type[Machine], spec: Spec, is_rom: bool = False) -> None:
    """Raise NotAProgram for a picture, a document or the like, unless the machine reads it. Name any that does."""
    path, address, record = spec
    if taped_programs.is_tape(path):
        taped_programs.check_tape(kind, path, address, is_rom)
        return
    if record is not None:
        raise NotAProgram(f"{path}: #{record} chooses a record of a cassette, and this is not a WAV")
    if address is None:
        _refuse_source(path)
    finding = file_kinds.obstacle(path, read_bytes(path), forced=address is not None)
    if not finding:
        return
    readers = _readers(finding.kind)
    if kind in readers and address is None and not is_rom:
        return
    advice = [
        f"the {reader.title} reads it: 'phosphene play {reader.name} {shlex.quote(str(path))}'"
        for reader in _likeliest(readers, path)
    ]
    raise finding.refusal(path, "; ".join(advice))


def _instructions_known(kind: type[Machine], path: Path, lines: list[str]) -> int:
    """Count the mnemonics of a machine in a source and its includes. Every condition counts as false."""
    if not kind.processor_type:
        return 0
    mnemonics = kind.processor_type.instruction_set.mnemonics
    preprocessor = Preprocessor(mnemonics, lambda line, text: 0, lambda name: False, lambda line, cause: None)
    statements = itertools.islice(preprocessor.statements(numbered(path, lines)), SAMPLE_LINES)
    return sum(statement.operation in mnemonics for statement in statements)


def _without_strangers(path: Path, kinds: list[type[Machine]]) -> list[type[Machine]]:
    """Leave out the machines that know under half as many of a source's instructions as another does.

    Assembling would show that too, but it can take many seconds: a loop in another dialect may never end.
    """
    try:
        lines = decode_lines(read_bytes(path))[:SAMPLE_LINES]
        known = {kind: _instructions_known(kind, path, lines) for kind in kinds}
    except InputError:
        return kinds
    most = max(known.values())
    return [kind for kind in kinds if most < TELLING_INSTRUCTIONS or 2 * known[kind] >= most]


def candidates(path: Path, forced: bool = False) -> list[type[Machine]]:
    """Return the machines that might run a file, going by its name and a glance at it, with the likeliest first.

    Raise NotAProgram if it is of a kind that none reads. `forced` says that the user calls it a raw binary.
    """
    if taped_programs.is_tape(path):
        return [taped_programs.machine_for(path)]
    if not forced:
        _refuse_source(path)
    if finding := file_kinds.obstacle(path, read_bytes(path), forced):
        if readers := _likeliest(_readers(finding.kind), path):
            return readers
        raise finding.refusal(path)
    suffix = path.suffix.lower()
    kinds = [kind for kind in MACHINES.values() if suffix in kind.own_suffixes]
    kinds = _likeliest(kinds or [kind for kind in MACHINES.values() if suffix in kind.program_suffixes], path)
    if suffix in WRITERS or not kinds:
        kinds += [kind for kind in MACHINES.values() if kind.processor_type]
    kinds = list(dict.fromkeys(kinds))
    return _without_strangers(path, kinds) if len(kinds) > 1 else kinds


def complaints(refusal: InputError) -> float:
    """Return a figure that grows with the mistakes in a refusal. A source's own assembler finds the fewest."""
    return math.inf if isinstance(refusal, NotAProgram) else str(refusal).count("\n")
