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
    """The leading bytes. A wide gap ends them, unless nothing else is left; DB there is a directive."""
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
    """Whether these are a directive's operands, whose first gave the line's first byte."""
    return bool(operands) and bool(re.match(rf"(\$|0x|0)?{first_byte}H?,", operands[0].text, re.IGNORECASE))


def _all_bytes(words: list[Word]) -> bool:
    return bool(words) and all(len(word.text) == 2 and _BYTES.fullmatch(word.text) for word in words)


def _find_address(words: list[Word], expected: int | None) -> tuple[int, int] | None:
    """The address that bytes follow, and which word it is. An operand can look like one, but seldom starts a column."""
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
    return max(candidates)[1:] if candidates else None


def _last_column(words: list[Word]) -> list[Word]:
    """For a line with no address: its bytes, if they stand alone in the last column."""
    first = max((index for index, word in enumerate(words) if word.starts_column), default=0)
    in_listing = first == 0 or not _ADDRESS.fullmatch(words[0].text) or _LIKE_ADDRESS.fullmatch(words[0].text)
    return words[first:] if in_listing and _all_bytes(words[first:]) else []


def recognises(line: str) -> bool:
    words = _words(line)
    numbered = (
        bool(words) and len(words[0].text) == 4 and words[0].text[0].isdigit() and _BYTES.fullmatch(words[0].text)
    )
    return bool(numbered or _find_address(words, None) or (len(_last_column(words)) > 1 and len(words) > 3))


def read(name: str, lines: list[str], origin: int) -> Image:
    """Bytes with no address go on from the line before, or from a heading such as `Delay at 0900:`."""
    image, address = Image(name), origin
    before: Place | None = None  # the line that this one should follow on from
    for number, line in enumerate(lines, 1):
        place, words = Place(name, number), _words(line)
        if found := _find_address(words, address):
            if before and 0 < found[0] - address <= LARGEST_HOLE:
                raise before.error(
                    f"this ends at {address - 1:04X}, but line {number} starts at {found[0]:04X}; is a byte missing?"
                )
            address, rest = found[0], words[found[1] + 1 :]
            column = _byte_column(rest)
            after = [word for word in rest[len(column) :][:1] if not _DATA_DIRECTIVE.fullmatch(word.text)]
            if after and (not column or not after[0].starts_column) and _MISPRINT.fullmatch(after[0].text):
                raise place.error(f"{after[0].text!r} is not a byte in hex")
        else:
            column = _last_column(words)
        if column:
            data = bytes.fromhex("".join(word.text for word in column))
            image.put(address, data, place)
            address, before = address + len(data), place
        elif heading := _HEADING.search(line[-40:] if len(words) > 1 else line[:40]):
            address, before = int(heading[1], 16), None
        elif words:
            before = None
    return image
