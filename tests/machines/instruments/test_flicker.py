"""Who would see a scan, for programs whose timing is known by arithmetic."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from machines.api import load
from machines.frontend.launch import Launch
from machines.instruments.flicker import SAMPLE_HZ, lowest_harmonic
from tests.support import probe, running

# One LED, lit in the first of two waits of 13 n + 2 T-states each.
PULSE = " ld a,1\n out (4),a\n ld b,{on}\n djnz $\n xor a\n out (4),a\n ld b,{off}\n djnz $\n"
BLINK = f" ld a,1\n out (3),a\nscan:\n{PULSE} jr scan"
BLINK_CYCLES = 7 + 11 + (13 * 20 + 2) + 4 + 11 + (13 * 60 + 2) + 12


@pytest.mark.parametrize(
    ("hz", "seen", "shutter"), [(48, "head-on", 15), (70, "edge", 15), (600, "trails", 125), (3600, None, 1000)]
)
def test_the_verdict_follows_the_rate(tmp_path, hz, seen, shutter):
    source = BLINK.format(on=20, off=60)
    clock_hz = hz * BLINK_CYCLES
    if clock_hz < 2e5:  # below the dial's range, so take four times as long
        source, clock_hz = BLINK.format(on=80, off=240), hz * (BLINK_CYCLES + 13 * 240)
    scan = probe(running(tmp_path, "tec1", source, clock_hz=clock_hz), 0.1, 1)["scan"]["matrix"]
    assert (scan["hz"], scan["seen"], scan["bands_from_s"]) == (pytest.approx(hz, rel=0.005), seen, 1 / shutter)


def test_bit_planes_beat_more_slowly_than_they_pulse_and_that_is_a_warning(tmp_path):
    """Four pulses come in each 25 ms, and one of them is long."""
    planes = "".join(PULSE.format(on=on, off=240 - on) for on in (200, 10, 10, 10))
    (tmp_path / "planes.asm").write_text(f" ld a,1\n out (3),a\nscan:\n{planes} jp scan")
    board = load("tec1", tmp_path / "planes.asm", clock_hz=5e5)
    board.run(1)
    (warning,) = board.warnings
    assert warning.startswith("Flicker: the light of column 0, row 0 beats at 40 Hz")


@pytest.mark.parametrize(
    ("launch", "display", "hz", "seen"),
    [
        (Launch("cube", "rain"), "cube", 100, "trails"),
        (Launch("theta", "pyramid"), "panel", 15, "head-on"),
        (Launch("omni"), "picture", 60, "edge"),
    ],
)
def test_moving_and_swept_pictures_have_a_verdict_and_no_warning_of_it(launch, display, hz, seen):
    result = probe(launch.build(), 0.2, 0.6)
    assert (result["scan"][display]["hz"], result["scan"][display]["seen"]) == (pytest.approx(hz, rel=0.02), seen)
    assert not any("Flicker" in warning for warning in result["warnings"])


def test_an_led_that_is_simply_on_has_none():
    assert probe(Launch("tec1", "all-on").build(), 0.1, 0.3)["scan"] == {}


@settings(max_examples=30)
@given(hz=st.floats(20, 5000), duty=st.floats(0.1, 0.7))
def test_any_pulse_train_has_its_fundamental(hz, duty):
    turns = np.arange(SAMPLE_HZ // 2) * hz / SAMPLE_HZ
    total = np.floor(turns) * duty + np.minimum(turns % 1, duty)
    found_hz, depth = lowest_harmonic(np.diff(total))
    assert (found_hz, depth) == (pytest.approx(hz, abs=0.2), pytest.approx(2 * np.sinc(duty), rel=0.08))


def test_a_ghost_is_told_with_its_time_and_its_cure():
    (warning,) = probe(Launch("kim", "ghosting").build(), 0, 0.1)["warnings"]
    digit, when_ms = re.match(
        r"Ghosting: (digit \d) is selected at ([\d.]+) ms, 8 µs before its segments have changed; blank first", warning
    ).groups()
    assert float(when_ms) < 1
    assert f"segments change while {digit} is selected, at 0227 (ghosting.asm, line" in warning
