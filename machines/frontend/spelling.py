"""Finds what a mistyped name was meant to be."""

import contextlib
import difflib
import re
from collections.abc import Iterable, Iterator, Sequence

from machines.errors import InputError

LEAST_LIKENESS = 0.7
SHORTEST_PART = 3  # letters that one name must have for it to count that another contains it
MOST_SUGGESTIONS = 3


def _plain(name: str) -> str:
    """Return a name without its case and its punctuation, and with a zero as the letter that it looks like."""
    return re.sub(r"(?<=\w)[-_ ]", "", name.lower()).replace("0", "o")


def _overlap(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return len(shorter) >= SHORTEST_PART and shorter in longer


def near_misses(word: str, names: Iterable[str]) -> list[str]:
    """Return the names that `word` is most like: by the same letters in any order, a slip, or a part of the name."""
    typed = _plain(word)
    spellings = {name: _plain(name) for name in names}
    if same := [name for name, plain in spellings.items() if sorted(plain) == sorted(typed)]:
        return same[:MOST_SUGGESTIONS]
    closest = difflib.get_close_matches(typed, spellings.values(), 1, LEAST_LIKENESS)
    slips = [name for name, plain in spellings.items() if plain in closest]
    parts = [name for name, plain in spellings.items() if _overlap(typed, plain) and name not in slips]
    return (slips + parts)[:MOST_SUGGESTIONS]


def either(choices: Sequence[str]) -> str:
    return " or ".join(f"'{choice}'" for choice in choices)


def did_you_mean(suggestions: Sequence[str]) -> str:
    """Return a question to put at the end of a message that has no full stop, or nothing if there is none to ask."""
    return f". Did you mean {either(suggestions)}?" if suggestions else ""


@contextlib.contextmanager
def suggesting(word: str, names: Iterable[str]) -> Iterator[None]:
    """If the `with` block refuses `word`, add the names that are like it to the message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}{did_you_mean(near_misses(word, names))}") from error
