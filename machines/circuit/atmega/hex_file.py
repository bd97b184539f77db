"""A sketch from an Intel HEX file, which has its bytes and no names."""

from collections.abc import Iterator, Sequence

from machines.asm.image import Place
from machines.circuit.atmega.memories import DATA_SPACE, END_OF_SPACES, Chunk, laid_out, sketch_of
from machines.circuit.atmega.recognising import begins_with_vectors, built_for, other_processor, words_of
from machines.circuit.atmega.sketch import FLASH_BYTES, Sketch
from machines.formats import records

TELLING_BYTES = 64  # at a program's start, that are enough to tell its processor
PIC14_CONFIGURATION, PIC18_CONFIGURATION = (0x400E, 0x1000E), range(0x30_0000, 0x30_0010)
PIC32_FLASH = range(0x1D00_0000, 0x2000_0000)


def has_vectors(lines: Sequence[str]) -> bool:
    """Return whether the first lines of a file put the vector table of an AVR at address 0."""
    return begins_with_vectors(laid_out(_chunks("", lines), 0, TELLING_BYTES))


def read_hex(file: str, lines: Sequence[str]) -> Sketch:
    chunks = _chunks(file, lines)
    # The shared reader finds what is wrong with a file. It is spared the sound records that it would refuse.
    hidden = {chunk.place.line for chunk in chunks if chunk.end > 0x10000 or _is_optiboots_version(chunk)}
    hidden.update(_entry_lines(file, lines))
    image = records.read_intel(file, ["" if number in hidden else line for number, line in enumerate(lines, 1)])
    if processor := _other_processor(chunks):
        raise built_for(file, processor)
    sketch = sketch_of(file, chunks)
    return Sketch(sketch.flash, sketch.eeprom, notes=[*image.notes, *sketch.notes])


def _is_optiboots_version(chunk: Chunk) -> bool:
    """That is the last word of the flash, and in Debian's build it lies on top of the code."""
    return len(chunk.data) == 2 and chunk.end in (0x4000, FLASH_BYTES)


def _sound_records(file: str, lines: Sequence[str]) -> Iterator[tuple[int, Chunk]]:
    """Yield the type and content of each record that is whole, and pass over the rest."""
    for number, line in enumerate(lines, 1):
        if not records.is_intel(line):
            continue
        try:
            record = bytes.fromhex(line.partition(";")[0].strip().removeprefix(":"))
        except ValueError:
            continue
        if len(record) == record[0] + 5 and sum(record) % 256 == 0:
            yield record[3], Chunk(int.from_bytes(record[1:3]), record[4:-1], Place(file, number))


def _chunks(file: str, lines: Sequence[str]) -> list[Chunk]:
    chunks, base = [], 0
    for kind, chunk in _sound_records(file, lines):
        if kind == records.DATA and chunk.data:
            chunks.append(chunk._replace(address=base + chunk.address))
        elif kind in (records.SEGMENT, records.UPPER_ADDRESS):
            base = int.from_bytes(chunk.data) << (4 if kind == records.SEGMENT else 16)
    return chunks


def _entry_lines(file: str, lines: Sequence[str]) -> Iterator[int]:
    """Yield the lines that give an entry address, which an AVR has no use for."""
    for kind, chunk in _sound_records(file, lines):
        if kind in (records.START_SEGMENT, records.START_ADDRESS):
            yield chunk.place.line


def _other_processor(chunks: Sequence[Chunk]) -> str:
    """Name the processor if it is plainly no AVR, or return ""."""
    code = [chunk for chunk in chunks if not DATA_SPACE <= chunk.address < END_OF_SPACES]
    if not code:
        return ""
    first = min(chunk.address for chunk in code)
    if processor := other_processor(first, laid_out(code, first, TELLING_BYTES)):
        return processor
    # No program for an AVR fits in words of 14 bits, as that leaves out every jump.
    has_14_bits = all(word < 0x4000 for chunk in code if chunk.address < 0x4000 for word in words_of(chunk.data))
    for chunk in code:
        is_pic14 = has_14_bits and any(chunk.address <= address < chunk.end for address in PIC14_CONFIGURATION)
        if (is_pic14 and first == 0) or chunk.address in PIC18_CONFIGURATION or chunk.address in PIC32_FLASH:
            return "a PIC"
    return ""
