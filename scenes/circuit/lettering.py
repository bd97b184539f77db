"""Prints words from the wiring file, which may be of any length and in any script."""

import functools
import unicodedata

from engine.render import fonts
from engine.render.artwork import Artwork, Material
from scenes.parts import SILKSCREEN

SPACING = 0.05  # between letters, in ems
SMALLEST = 0.55  # the share of their height to which letters shrink, before any are left out
MOST_LETTERS = 120


def printable(words: str) -> str:
    """Return the words in the letters that artwork has. Accents are dropped, and any other letter becomes a "?"."""
    plain = unicodedata.normalize("NFKD", " ".join(words.replace("\N{MULTIPLICATION SIGN}", "x").split()))
    letters = [letter for letter in plain if not unicodedata.combining(letter)]
    return "".join(letter if letter in fonts.LETTERS else "?" for letter in letters[:MOST_LETTERS])


@functools.lru_cache(1024)
def width_of(words: str, height: float, face: str = fonts.BOLD) -> float:
    return sum(fonts.glyph(face, letter).advance + SPACING for letter in printable(words)) * height / fonts.CAPITAL


def fitted(
    words: str, height: float, room: float, face: str = fonts.BOLD, smallest: float = SMALLEST
) -> tuple[str, float]:
    """Return the words and their height, shrunk and then cut short until they are no wider than `room`."""
    words = printable(words)
    height *= min(max(room / max(width_of(words, height, face), room), smallest), 1)
    kept = words
    while kept and width_of(words, height, face) > room * 1.001:
        kept = kept[:-1].rstrip()
        words = f"{kept}..."
    return words, height


def label(art: Artwork, x: float, y: float, words: str, height: float, room: float, ink: Material = SILKSCREEN) -> None:
    """Print words that are centred on (x, y)."""
    art.text(x, y, *fitted(words, height, room, ink.face), ink, SPACING)


def label_before(art: Artwork, x: float, y: float, words: str, height: float, room: float) -> None:
    """Print words that end at `x`."""
    label(art, x - width_of(*fitted(words, height, room)) / 2, y, words, height, room)


def label_after(art: Artwork, x: float, y: float, words: str, height: float) -> None:
    """Print words that start at `x`, and have been `fitted`."""
    art.text(x + width_of(words, height) / 2, y, words, height, SILKSCREEN, SPACING)
