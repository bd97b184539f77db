"""Reads seven-segment digits as a person would."""

from machines.core.arrays import Floats

# fmt: off
GLYPHS = {
    "": " ", "abcdef": "0", "bc": "1", "abdeg": "2", "abcdg": "3", "bcfg": "4", "acdfg": "5", "acdefg": "6",
    "abc": "7", "abcf": "7", "abcdefg": "8", "abcdfg": "9", "abcfg": "9",
    "abcefg": "A", "cdefg": "B", "adef": "C", "bcdeg": "D", "adefg": "E", "aefg": "F",
    "acdef": "G", "bcefg": "H", "ef": "I", "bcde": "J", "bcd": "J", "def": "L", "abcef": "N", "abefg": "P",
    "bcdef": "U", "abcdeg": "a", "deg": "c", "abdefg": "e", "cefg": "h", "c": "i", "e": "i", "ceg": "n", "cdeg": "o",
    "eg": "r", "defg": "t", "cde": "u", "bcdfg": "y", "g": "-", "d": "_", "dg": "=",
}
# fmt: on
SEGMENT_SHARE = 0.35  # of its digit's brightest segment, below which a segment is taken for a ghost
DIGIT_SHARE = 0.01  # of the brightest segment of all, below which a digit is taken for dark


def read_digits(duty: Floats) -> str:
    """Return one character for each row of `duty[digit, segment]`: `?` for an unknown shape, and no points."""
    segments = duty[:, :7]
    text = ""
    for digit in segments:
        threshold = max(SEGMENT_SHARE * digit.max(), DIGIT_SHARE * segments.max())
        text += GLYPHS.get("".join(name for name, on in zip("abcdefg", digit, strict=True) if on > threshold), "?")
    return text
