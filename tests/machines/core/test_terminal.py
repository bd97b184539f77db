import pytest
from hypothesis import given
from hypothesis import strategies as st

from machines.core.terminal import SerialLine, Terminal, parse_typing, transmit
from machines.errors import InputError

BIT = 400


def printed(data, speed=1.0):
    line = SerialLine.zeroed()
    terminal, now = Terminal(line, BIT), 0.0
    for byte in data:
        for bit in range(11):
            transmit(line, round(now), (0x600 | byte << 1) >> bit & 1)
            now += BIT * speed
    terminal.collect(round(now))
    return terminal


@given(st.text(st.characters(min_codepoint=32, max_codepoint=126), max_size=40), st.floats(0.96, 1.04))
def test_a_sender_a_little_off_speed_is_understood(text, speed):
    assert printed(text.encode(), speed).since(0) == text


def test_the_page_overprints_and_wraps():
    assert printed(b"gone\r\nabc\rx\0\n\x13123456\b7").page(4, 3) == ["xbc", "1234", "57"]


def test_typing_has_escapes():
    assert parse_typing(r"a\r\n\\\x7F") == "a\r\n\\\x7f"
    for wrong in ("\\q", "\\", "\\xFF", "\u00e9"):
        with pytest.raises(InputError, match="--type"):
            parse_typing(wrong)
