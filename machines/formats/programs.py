"""Reads a program in whichever format it comes, and writes one in the format that its name asks for."""

import itertools
import re
from collections.abc import Callable
from pathlib import Path

from machines.asm.assembler import assemble
from machines.asm.context import InstructionSet
from machines.asm.image import Image, Place
from machines.errors import InputError
from machines.files import decode_lines, write_whole
from machines.formats import hexdump, listing, papertape, records

BINARY_SUFFIXES = (".bin", ".rom")
SAMPLE_LINES, MOST_TITLE_LINES = 2000, 12
_CONTROL_CODE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def _binary(image: Image) -> bytes:
    return bytes(image.data.get(address, 0xFF) for address in range(min(image.data), max(image.data) + 1))


WRITERS: dict[str, Callable[[Image], str | bytes]] = {
    ".hex": records.write_intel,
    ".s19": records.write_motorola,
    ".ptp": papertape.write,
    ".txt": hexdump.write,
    ".bin": _binary,
}
FORMAT_NAMES = {".txt": "Hex dump", ".hex": "Intel HEX", ".s19": "S-records", ".ptp": "Paper tape", ".bin": "Binary"}


def _is_title(line: str) -> bool:
    """Words or a rule, and not a damaged row of data."""
    letters = re.sub(r"\s", "", line[:200])
    return 2 * len(re.findall(r"[0-9A-F]", letters.upper())) < len(letters) and not listing.recognises(line)


def _without_title(lines: list[str]) -> list[str]:
    count = next(
        (n for n, line in enumerate(lines) if line.strip() and not _is_comment(line) and not _is_title(line)), 0
    )
    return [""] * count + lines[count:]


def _is_comment(line: str) -> bool:
    return line.lstrip()[:1] in (";", "#", "*")


def read_text(path: Path, lines: list[str], processor: InstructionSet, origin: int) -> Image:
    """A format is known by most of its first lines, so that one damaged line is reported as such."""
    name, untitled = str(path), _without_title(lines)
    content = list(
        itertools.islice((line for line in untitled if line.strip() and not _is_comment(line)), SAMPLE_LINES)
    )
    everything = list(
        itertools.islice((line for line in lines if line.strip() and not _is_comment(line)), SAMPLE_LINES)
    )

    def share(recognises: Callable[[str], object], among: list[str] = content) -> float:
        return sum(bool(recognises(line[:600])) for line in among) / max(len(among), 1)

    punched = sum(papertape.recognises(line[:600]) for line in lines[:SAMPLE_LINES])
    if punched >= max(len(everything), 2) or (punched and not everything) or path.suffix.lower() == ".ptp":
        return papertape.read(name, lines)
    titled = len(everything) - len(content) <= MOST_TITLE_LINES
    if titled and share(records.is_intel) >= 0.5:
        return records.read_intel(name, untitled)
    if titled and share(records.is_motorola) >= 0.5:
        return records.read_motorola(name, untitled)
    if titled and share(hexdump.recognises) >= 0.5 and share(hexdump.could_be) == 1:
        return hexdump.read(name, untitled, origin)
    if share(lambda line: listing.recognises(line) or hexdump.recognises(line), everything) >= 0.5:
        return listing.read(name, lines, origin)
    assembly = assemble(path, lines, processor, origin)
    assembly.image.listing = assembly.listing
    return assembly.image


def parse_program(path: Path, data: bytes, processor: InstructionSet, origin: int, address: int | None = None) -> Image:
    """With an `address` the file is a raw binary to be put there. Otherwise its content tells its format,
    and `origin` is the place for bytes that have no address of their own."""
    lines = decode_lines(data)
    sample = "".join(lines[:SAMPLE_LINES])[:4096]
    named_binary = path.suffix.lower() in BINARY_SUFFIXES and not re.match(r"(:|;|S\d)[0-9A-Fa-f]{8}", sample)
    looks_binary = len(_CONTROL_CODE.findall(sample)) > len(sample) / 20
    if address is not None or named_binary or looks_binary:
        image = Image(str(path))
        image.put(origin if address is None else address, data, Place(str(path)))
        if address is None and not named_binary:
            image.notes.append(f"{path}: this is not text, so it is loaded as a raw binary at {origin:04X}")
    elif number := next((n for n, line in enumerate(lines, 1) if _CONTROL_CODE.search(line)), 0):
        raise Place(str(path), number).error(f"this is not text; load a raw binary as {path.name}@{origin:04X}")
    else:
        image = read_text(path, lines, processor, origin)
    if not image.data:
        raise InputError(f"{path}: there is no program in it")
    return image


def write_program(path: Path, image: Image) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: the name must end in one of {', '.join(WRITERS)}")
    if not image.data:
        raise InputError(f"{image.name}: there is no program in it")
    content = WRITERS[path.suffix.lower()](image)
    with write_whole(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)
