"""Hex dumps as people type them: `0800: 3E 01 D3 04`, with `;` or `#` before a comment."""

import re

from machines.asm.image import Image, Place

_ADDRESS = re.compile(r"(?:\$|0x)?([0-9A-F]{1,4})H?\s*:|([0-9A-F]{3,4})\s+(?=[0-9A-F]{2}\b)", re.IGNORECASE)
_BYTES = re.compile(r"(?:[0-9A-F]{2})+", re.IGNORECASE)


def _split(line: str) -> tuple[int | None, list[str]]:
    code = re.split(r"[;#]", line, maxsplit=1)[0].strip()
    match = _ADDRESS.match(code)
    words = code[match.end() if match else 0 :].replace(",", " ").split()
    return (int(match[1] or match[2], 16) if match else None), words


def recognises(line: str) -> bool:
    """True for a row of bytes. `add: db 12` and `dec bc` are source, and do not count."""
    _, words = _split(line)
    as_source = not line.strip()[:1].isdigit() and any(word.lower() in ("db", "bc", "de", "defb") for word in words[:1])
    return bool(words) and not as_source and all(_BYTES.fullmatch(word) for word in words)


def could_be(line: str) -> bool:
    """True for a row of bytes even if some are misprinted, but not for one with words in it."""
    return all(len(word) <= 2 or word[0].isdigit() or _BYTES.fullmatch(word) for word in _split(line)[1])


def read(name: str, lines: list[str], origin: int) -> Image:
    """A row with no address goes on from the row before; the first from `origin`."""
    image, address = Image(name), origin
    for number, line in enumerate(lines, 1):
        place = Place(name, number)
        stated, words = _split(line)
        if wrong := next((word for word in words if not _BYTES.fullmatch(word)), None):
            raise place.error(f"{wrong[:20]!r} is not a byte in hex")
        address = address if stated is None else stated
        data = bytes.fromhex("".join(words))
        image.put(address, data, place)
        address += len(data)
    return image


def write(image: Image) -> str:
    return "".join(f"{address:04X}: {data.hex(' ').upper()}\n" for address, data in image.runs(16))
