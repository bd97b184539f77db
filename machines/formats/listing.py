"""Listings as a magazine or an assembler prints them: columns of mnemonic, address and bytes, in any order.

Only the addresses and the bytes count. A misprint in either mostly shows as an overlap, or as a hole between two
lines with no heading to explain it, and both are refused.
"""

import itertools
import re
from typing import NamedTuple

from machines.asm.image import Image, Place

LONGEST_LINE = 400  # beyond which there is only comment
LARGEST_HOLE = 15  # a larger one is a new block
LONGEST_HEADING = 40  # characters that are searched for a heading's address
_WORD = re.compile(r"(\s*)(\S+)")
_ADDRESS = re.compile(r"\$?([0-9A-F]{3,4})H?:?", re.IGNORECASE)
_BYTES = re.compile(r"(?:[0-9A-F]{2}){1,4}", re.IGNORECASE)
_MISPRINT = re.compile(r"[0-9A-FO]{2}|[0-9]\w?|\w[0-9]|[0-9A-F]*[0-9][0-9A-F]*O[0-9A-FO]*")
_HEADING = re.compile(r"(?:\bat|^)\s*\$?([0-9A-F]{3,4})H?\s*:?\s*$", re.IGNORECASE)
_DATA_DIRECTIVE = re.compile(r"\.?(db|dw|defb|defw|byte|word|fcb|fdb)", re.IGNORECASE)
_LIKE_ADDRESS = re.compile(r"ad[cd][abd]?|dec[ab]?|daa|ccf|bcc|defb", re.IGNORECASE)  # mnemonics that are hex too


class Word(NamedTuple):
    text: str
    starts_column: bool


def _words(line: str) -> list[Word]:
    found = _WORD.findall(line[:LONGEST_LINE].partition(";")[0].replace("|", "\t").rstrip())
    return [Word(text, not index or gap != " ") for index, (gap, text) in enumerate(found)]


def _byte_column(words: list[Word]) -> list[Word]:
    """Return the leading words that are the line's bytes.

    A wide gap ends them, unless only bytes follow it. DB is hex too, but after a gap it is taken for the directive.
    """
    for count, word in enumerate(words):
        if not _BYTES.fullmatch(word.text):
            return words[:count]
        more_bytes = _all_bytes(words[count:])
        if count and word.starts_column and (_DATA_DIRECTIVE.fullmatch(word.text) or not more_bytes):
            return words[:count]
        if count and _DATA_DIRECTIVE.fullmatch(word.text) and _is_data(words[count + 1 :], words[0].text):
            return words[:count]
    return words


def _is_data(operands: list[Word], first_byte: str) -> bool:
    """Return whether these words are the operands of a data directive that produced `first_byte`."""
    return bool(operands) and bool(re.match(rf"(\$|0x|0)?{first_byte}H?,", operands[0].text, re.IGNORECASE))


def _all_bytes(words: list[Word]) -> bool:
    return bool(words) and all(len(word.text) == 2 and _BYTES.fullmatch(word.text) for word in words)


def _find_address(words: list[Word], expected: int | None) -> tuple[int, int] | None:
    """Return the address that bytes follow, and the index of its word.

    An operand can look like an address. So the expected address is preferred, then the first that starts a column,
    and then the last of the others.
    """
    candidates = []
    for index, (word, following) in enumerate(itertools.pairwise(words)):
        if _DATA_DIRECTIVE.fullmatch(word.text):
            break
        match = _ADDRESS.fullmatch(word.text)
        if match and (_BYTES.fullmatch(following.text) or _MISPRINT.fullmatch(following.text)):
            address = int(match[1], 16)
            if address == expected or not _LIKE_ADDRESS.fullmatch(word.text):
                rank = (address == expected, word.starts_column, -index if word.starts_column else index)
                candidates.append((rank, address, index))
    if not candidates:
        return None
    _, address, index = max(candidates)
    return address, index


def _last_column(words: list[Word]) -> list[Word]:
    """Return the bytes of a line that has no address, if they stand alone in its last column."""
    first = max((index for index, word in enumerate(words) if word.starts_column), default=0)
    in_listing = first == 0 or not _ADDRESS.fullmatch(words[0].text) or _LIKE_ADDRESS.fullmatch(words[0].text)
    return words[first:] if in_listing and _all_bytes(words[first:]) else []


def recognises(line: str) -> bool:
    words = _words(line)
    if not words:
        return False
    first = words[0].text
    starts_with_address = len(first) == 4 and first[0].isdigit() and _BYTES.fullmatch(first)
    return bool(starts_with_address or _find_address(words, None) or (len(_last_column(words)) > 1 and len(words) > 3))


def _refuse_misprint(place: Place, following: Word, has_bytes: bool) -> None:
    """Raise an error if the word that follows a line's bytes looks like one more, misprinted."""
    if _DATA_DIRECTIVE.fullmatch(following.text) or (has_bytes and following.starts_column):
        return
    if _MISPRINT.fullmatch(following.text):
        raise place.error(f"{following.text!r} is not a byte in hex")


def _heading_address(line: str, word_count: int) -> int | None:
    """Return the address in a heading, which either ends with it or has nothing else."""
    heading = _HEADING.search(line[-LONGEST_HEADING:] if word_count > 1 else line[:LONGEST_HEADING])
    return int(heading[1], 16) if heading else None


def read(name: str, lines: list[str], origin: int) -> Image:
    """Read a listing. Bytes with no address go on from the line before, or from a heading such as `Delay at 0900:`."""
    image, address = Image(name), origin
    before: Place | None = None  # the line that this one should follow on from
    for number, line in enumerate(lines, 1):
        place, words = Place(name, number), _words(line)
        if found := _find_address(words, address):
            stated, index = found
            if before and 0 < stated - address <= LARGEST_HOLE:
                raise before.error(
                    f"this ends at {address - 1:04X}, but line {number} starts at {stated:04X}; is a byte missing?"
                )
            address = stated
            rest = words[index + 1 :]
            column = _byte_column(rest)
            if len(rest) > len(column):
                _refuse_misprint(place, rest[len(column)], has_bytes=bool(column))
        else:
            column = _last_column(words)
        if column:
            data = bytes.fromhex("".join(word.text for word in column))
            image.put(address, data, place)
            address += len(data)
            before = place
        elif (heading := _heading_address(line, len(words))) is not None:
            address = heading
            before = None
        elif words:
            before = None
    return image
