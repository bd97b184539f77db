"""MOS Technology's paper tape: `;`, a count, an address, the bytes, and the 16-bit sum of all three.

The last record has a count of 0, and the number of records in place of an address.
"""

import re

from machines.asm.image import Image, Place

RECORD_BYTES = 24
FRAMING_BYTES = 5  # a record's count, address and sum
_RECORD = re.compile(r";((?:[0-9A-F]{2}){5,})", re.IGNORECASE)


def recognises(line: str) -> bool:
    return re.fullmatch(r"\s*;[0-9A-F]{6}\w*\s*", line, re.IGNORECASE) is not None


def read(name: str, lines: list[str]) -> Image:
    """Read one tape, or several in a row. As on a KIM-1, a line with no semicolon is leader and is skipped."""
    image = Image(name)
    place = Place(name)
    count = 0  # the records since the last end of a tape
    for number, line in enumerate(lines, 1):
        if ";" not in line:
            continue
        place, text = Place(name, number), line[line.index(";") :].strip()
        match = _RECORD.fullmatch(text)
        record = bytes.fromhex(match[1]) if match else b""
        if not record or len(record) != record[0] + FRAMING_BYTES:
            raise place.error(f"{text[:24]!r} is not a whole, well-formed record")
        address, data, checksum = int.from_bytes(record[1:3]), record[3:-2], int.from_bytes(record[-2:])
        if checksum != sum(record[:-2]) and (data or checksum != address):  # some tools end by repeating the number
            raise place.error(f"the checksum is {checksum:04X}, but the record adds up to {sum(record[:-2]):04X}")
        if not data and address not in (count, 0):
            raise place.error(f"the tape should have {address} records, but has {count}")
        image.put(address, data, place)
        count = count + 1 if data else 0
    if count:
        raise place.error("the last record (;00...) should follow; is the tape cut short?")
    return image


def _record(address: int, data: bytes) -> str:
    record = bytes([len(data)]) + address.to_bytes(2) + data
    return f";{record.hex().upper()}{sum(record):04X}\n"


def write(image: Image) -> str:
    records = [_record(address, data) for address, data in image.runs(RECORD_BYTES)]
    return "".join([*records, _record(len(records), b"")])
