"""The declarations at the top of a value change dump, each of which runs from a `$keyword` to `$end`."""

import array
import re
from collections.abc import Iterator
from fractions import Fraction

from machines.circuit.traces.collector import is_usable_tick
from machines.circuit.traces.names import WIDEST_BUS, Variable
from machines.circuit.traces.text import Mistake, Text, decoded, quoted
from machines.circuit.traces.vcd_kernel import key_of

MOST_VARIABLES = 2_000_000
_LONGEST_DECLARATION = 1 << 14  # all that is kept of a comment, and the limit of a name with its scopes
_KEYWORD = re.compile(rb"\$[a-z_]{1,30}(?=\s)|(?<!\S)#[0-9]", re.IGNORECASE)
_END = re.compile(rb"\$end(?=\s)")
_LONGEST_MATCH = 32
_RANGE = re.compile(r"(.+?) ?\[ ?(-?[0-9]{1,9}) ?(?:: ?(-?[0-9]{1,9}) ?)?\]")
_TIMESCALE = re.compile(rb"([0-9]{1,12}(?:\.[0-9]{1,12})?)([munpf]?)s(?:ec)?")
_PREFIX_POWERS = {b"": 9, b"m": 6, b"u": 3, b"n": 0, b"p": -3, b"f": -6}
_NOT_LOGIC = {b"real", b"realtime", b"shortreal", b"real_parameter", b"string", b"event"}
_STRUCTURE = {b"$var", b"$scope", b"$upscope", b"$enddefinitions"}


class _Cursor:
    """Searches onward through a text, and holds only a block of it."""

    def __init__(self, text: Text) -> None:
        self.offset = 0  # just after the last match
        self._blocks = text.blocks()
        self._buffer, self._buffer_offset = b"", 0
        self._is_at_end = False

    def pass_over(self, pattern: re.Pattern[bytes]) -> tuple[bytes, bytes]:
        """Return the start of what lies before the next match, and the match, which is empty if there is none."""
        before = b""
        while True:
            position = self.offset - self._buffer_offset
            if match := pattern.search(self._buffer, position):
                self.offset = self._buffer_offset + match.end()
                return before + self._buffer[position : match.start()], match[0]
            if self._is_at_end:
                self.offset = self._buffer_offset + len(self._buffer.rstrip())
                return before, b""
            searched = max(position, len(self._buffer) - _LONGEST_MATCH)
            before = (before + self._buffer[position:searched])[: _LONGEST_DECLARATION + 1]
            self.offset = self._buffer_offset + searched
            block = next(self._blocks, None)
            self._is_at_end = block is None
            dropped = max(0, searched - 1)  # a pattern may look one byte behind
            self._buffer = self._buffer[dropped:] + (b"\n" if block is None else block)
            self._buffer_offset += dropped


def _tick_ns(words: list[bytes], offset: int) -> Fraction:
    match = _TIMESCALE.fullmatch(b"".join(words).lower().replace("µ".encode(), b"u"))
    tick_ns = Fraction(match[1].decode()) * Fraction(10) ** _PREFIX_POWERS[match[2]] if match else Fraction()
    if not is_usable_tick(tick_ns):
        raise Mistake(offset, f"{quoted(b' '.join(words))} is no timescale. Expected one such as 1 ns or 100 ps")
    return tick_ns


def _plain(words: list[bytes]) -> str:
    """Return a name without the backslashes that escape it in Verilog and in VHDL."""
    return decoded(b" ".join(word.strip(b"\\") or word for word in words))


def _variable(scope: str, reference: str, key: int, width: int) -> Variable:
    if match := _RANGE.fullmatch(reference):
        left, right = int(match[2]), int(match[3] or match[2])
        if abs(left - right) + 1 == width:
            return Variable(scope + match[1], key, left, right)
        reference = match[1] if match[3] else f"{match[1]}[{left}]"  # a packed array; or one word of a memory
    return Variable(scope + reference, key, width - 1, 0) if width > 1 else Variable(scope + reference, key)


class Header:
    """Its fields are complete once `read` has been run to its end."""

    def __init__(self) -> None:
        self.tick_ns: Fraction | None = None
        self.logic_keys = array.array("q")  # of the variables' codes
        self.other_keys = array.array("q")
        self.end = 0

    def read(self, text: Text) -> Iterator[Variable]:
        scopes = [""]  # the prefix of a name at each depth
        for offset, keyword, words in self._declarations(text):
            if keyword == b"$var":
                yield from self._declare(scopes[-1], words, offset)
            elif keyword == b"$scope":
                name = _plain(words[1:])
                scopes.append(f"{scopes[-1]}{name}." if name else scopes[-1])
                if len(scopes) * len(scopes[-1]) > _LONGEST_DECLARATION << 8 or len(scopes) > _LONGEST_DECLARATION:
                    raise Mistake(offset, "the scopes are nested too deeply")
            elif keyword == b"$upscope" and len(scopes) > 1:
                scopes.pop()
            elif keyword == b"$timescale":
                self.tick_ns = _tick_ns(words, offset)
        if not self.logic_keys:
            raise Mistake(self.end, "the header ends here, and has no $var for a wire or a bus")

    def _declarations(self, text: Text) -> Iterator[tuple[int, bytes, list[bytes]]]:
        """Yield the offset, keyword and words of each. Text between them, such as a tool's greeting, is passed over."""
        cursor = _Cursor(text)
        while True:
            _, keyword = cursor.pass_over(_KEYWORD)
            offset = cursor.offset - len(keyword)
            if not keyword:
                raise Mistake(offset, "the file ends within its header, before $enddefinitions")
            if keyword == b"$end" or (keyword.startswith(b"#") and not self.logic_keys):
                continue
            if keyword.startswith((b"#", b"$dumpvars")):  # some writers leave out $enddefinitions
                self.end = offset
                return
            body, end = cursor.pass_over(_END)
            if keyword == b"$var" and len(body.split()) == 2:  # with enough variables, one has $end for its code
                more, end = cursor.pass_over(_END)
                body += b"$end" + more
            words = body[:_LONGEST_DECLARATION].split()
            is_structure = keyword in _STRUCTURE or keyword == b"$timescale"
            runs_on = len(body) > _LONGEST_DECLARATION or not _STRUCTURE.isdisjoint(
                words[3:] if keyword == b"$var" else words
            )
            if not end or (is_structure and runs_on):
                raise Mistake(offset, f"this {keyword.decode()} is not complete, or has no $end")
            if keyword == b"$enddefinitions":
                self.end = cursor.offset
                return
            yield offset, keyword, words

    def _declare(self, scope: str, words: list[bytes], offset: int) -> Iterator[Variable]:
        if len(words) < 4:
            raise Mistake(offset, "a $var needs a type, a width, a code and a name")
        kind, width, code, *reference = words
        if not width.isdigit() or len(width) > 9 or int(width) > WIDEST_BUS:
            raise Mistake(offset, f"{quoted(width)} is no width for a $var")
        if len(self.logic_keys) + len(self.other_keys) == MOST_VARIABLES:
            raise Mistake(offset, f"there are more than {MOST_VARIABLES:,} variables. Dump only the display's scope")
        key = key_of(code, 0, len(code))
        if kind.lower() in _NOT_LOGIC or not int(width):
            self.other_keys.append(key)
        else:
            self.logic_keys.append(key)
            yield _variable(scope, _plain(reference), key, int(width))
