"""Numbers and expressions, in the spellings of Zilog and Motorola source alike, or of Microchip's."""

import operator
import re
from collections.abc import Callable

NAME = r"(?:[A-Za-z_.]|@(?=[A-Za-z_]))[A-Za-z0-9_.]*"  # one that starts with @ is local to the label before it
MAX_DEPTH = 64
MOST_QUOTED = 40  # characters of the source that a message repeats
_BITS = 64
_LIMIT = 1 << _BITS - 1
_LONGEST_NUMBER = _BITS + len("0b")

_NUMBER_FORMS = [
    (re.compile(pattern, re.IGNORECASE), base)
    for pattern, base in (
        (r"(?:[$#&]|0x)([0-9a-f]+)", 16),
        (r"([0-9][0-9a-f]*)h", 16),
        (r"(?:%|0b)([01]+)", 2),
        (r"([01]+)b", 2),
        (r"@([0-7]+)", 8),
        (r"([0-7]+)[oq]", 8),
        (r"([0-9]+)d?", 10),
    )
]
_NUMBER = re.compile(r"[$%#&][0-9A-Za-z]+|@?[0-9][0-9A-Za-z]*")
_MICROCHIP_NUMBER = re.compile(r"\.([0-9]\w*)|([bodh])'([^']*)'|[0-9]\w*", re.IGNORECASE)
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_CHARACTER = re.compile(r"[aA]?'([ -~])'|\"([ -~])\"")
_NAME = re.compile(rf"{NAME}|:\++|:-+")  # `:+` is the next label that has no name, and `:-` the one before
_HERE = re.compile(r"[$*]")
_OPEN, _CLOSE = re.compile(r"\("), re.compile(r"\)")
_PREFIX = re.compile(r"[-+~!<>]|(?:low|high|upper|not|\.not|\.lobyte|\.hibyte)\b(?=\s*[\w$(.])", re.IGNORECASE)
_INFIX = re.compile(
    r"<<|>>|<>|[<>=!]=|&&|\|\||[-+*/%&|^<>=]|\.?(?:mod|sh[lr]|and|x?or|eq|ne|[lg][te])\b", re.IGNORECASE
)
_SPACE = re.compile(r"\s*")


class LineError(Exception):
    """What is wrong with the line being assembled."""


def _divide(left: int, right: int) -> int:
    if right == 0:
        raise LineError("division by zero")
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


def _shift_count(count: int) -> int:
    if not 0 <= count < _BITS:
        raise LineError(f"cannot shift by {count}")
    return count


_PREFIX_OPERATORS: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "+": operator.pos,
    **dict.fromkeys(("~", "not"), operator.invert),
    **dict.fromkeys(("!", ".not"), operator.not_),
    "upper": lambda value: value >> 16 & 0xFF,
    **dict.fromkeys(("<", "low", ".lobyte"), lambda value: value & 0xFF),
    **dict.fromkeys((">", "high", ".hibyte"), lambda value: value >> 8 & 0xFF),
}
_LOOSEST_FIRST: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"<<": lambda left, right: left << _shift_count(right), ">>": lambda left, right: left >> _shift_count(right)},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _divide, "%": lambda left, right: left - right * _divide(left, right)},
)
_INFIX_OPERATORS = {sign: (rank, apply) for rank, signs in enumerate(_LOOSEST_FIRST) for sign, apply in signs.items()}
_SYNONYMS = {"=": "==", "<>": "!=", ".and": "&&", ".or": "||", "and": "&", "or": "|", "xor": "^", "mod": "%"}
_SYNONYMS |= {"shl": "<<", "shr": ">>", "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_TIGHTEST = len(_LOOSEST_FIRST)


def parse_number(text: str) -> int:
    for form, base in _NUMBER_FORMS:
        if len(text) <= _LONGEST_NUMBER and (match := form.fullmatch(text)):
            return int(match[1], base)
    raise LineError(f"'{text[:MOST_QUOTED]}' is not a number (write hex as $1F, 0x1F or 1Fh)")


def _microchip_number(match: re.Match[str], radix: int) -> int:
    """Return the value of `.12` (decimal), of `h'1F'` and the like, or of bare digits in the current radix."""
    decimal, base_letter, quoted = match.groups()
    if decimal:
        digits, base = decimal, 10
    elif base_letter:
        digits, base = quoted, _BASES[base_letter.lower()]
    else:
        digits, base = match[0], radix
    if 0 < len(digits) <= _BITS and all(digit in "0123456789abcdef"[:base] for digit in digits.lower()):
        return int(digits, base)
    if decimal or base_letter or digits.isdigit():
        raise LineError(f"{match[0][:MOST_QUOTED]} is not a number in base {base}")
    return parse_number(digits)


class _Parser:
    def __init__(self, text: str, here: int, look_up: Callable[[str], int], radix: int | None) -> None:
        self.text = text
        self.here = here
        self.look_up = look_up
        self.radix = radix
        self.position = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Skip spaces, and move past `pattern` if it comes next."""
        if space := _SPACE.match(self.text, self.position):
            self.position = space.end()
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def unexpected(self, wanted: str) -> LineError:
        rest = self.text[self.position :]
        return LineError(f"expected {wanted}, found '{rest[:MOST_QUOTED]}'" if rest else f"{wanted} is missing")

    def term(self, depth: int) -> int:
        if self.radix and (match := self.take(_MICROCHIP_NUMBER)):
            return _microchip_number(match, self.radix)
        if match := self.take(_NUMBER):
            return parse_number(match[0])
        if match := self.take(_CHARACTER):
            return ord(match[1] or match[2])
        if match := self.take(_PREFIX):
            return _PREFIX_OPERATORS[match[0].lower()](self.expression(_TIGHTEST, depth + 1))
        if match := self.take(_NAME):
            return self.look_up(match[0])
        if self.take(_HERE):
            return self.here
        if not self.take(_OPEN):
            raise self.unexpected("a value")
        value = self.expression(0, depth + 1)
        if not self.take(_CLOSE):
            raise self.unexpected("')'")
        return value

    def expression(self, loosest: int, depth: int) -> int:
        """Read terms and operators up to the first operator whose precedence is below `loosest`."""
        if depth > MAX_DEPTH:
            raise LineError(f"the expression nests more than {MAX_DEPTH} deep")
        value = self.term(depth)
        while match := self.take(_INFIX):
            sign = match[0].lower()
            precedence, apply = _INFIX_OPERATORS[_SYNONYMS.get(sign) or _SYNONYMS.get(sign.lstrip("."), sign)]
            if precedence < loosest:
                self.position = match.start()
                break
            value = apply(value, self.expression(precedence + 1, depth + 1))
            if abs(value) > _LIMIT:
                raise LineError("the value needs more than 64 bits")
        return value


def evaluate(text: str, here: int, look_up: Callable[[str], int], radix: int | None = None) -> int:
    """Return the value of `text`, with C's precedence.

    `$` or `*` alone stands for `here`. If a `radix` is given, numbers are read as Microchip's MPASM reads them.
    """
    parser = _Parser(text, here, look_up, radix)
    value = parser.expression(0, 0)
    if parser.position < len(text):
        raise parser.unexpected("an operator")
    return int(value)
