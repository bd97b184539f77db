"""Persistence of vision, measured on the pixels of the TEC-1's scene while a Z80 blinks its 8x8."""

import numpy as np
import pytest

from engine.show.pacing import Ticker
from machines.frontend.launch import Launch
from tests.support import picture

RATES = (30, 60, 144)
BLINKER = """
        ld a,0FFh
        out (4),a
again:  ld a,0FFh
        out (3),a
        ld bc,{on}
        call wait
        xor a
        out (3),a
        ld bc,{off}
        call wait
        jr again
wait:   dec bc
        ld a,b
        or c
        jr nz,wait
        ret
"""


def brightness(renderer, tmp_path, hz, duty, fps):
    """The red light that the LEDs add to each frame of one second. They are dimmed, so that none saturates."""
    on, off = (round((1e6 / hz * share - 52) / 26) for share in (duty, 1 - duty))
    (tmp_path / "blink.asm").write_text(BLINKER.format(on=on, off=off))
    scene = renderer.open(Launch("tec1", str(tmp_path / "blink.asm"), {"brightness": 0.05}))
    dark = picture(renderer, scene)[..., 0].sum()
    scene.run(300)
    scene.watch()
    ticker, frames = Ticker(), []
    for _ in range(fps):
        scene.run(ticker.ticks(1 / fps))
        frames.append(picture(renderer, scene)[..., 0].sum() - dark)
    return np.array(frames)


def ripple(frames):
    return np.ptp(frames) / frames.mean()


def test_a_100_hz_scan_is_steady_and_as_bright_at_any_frame_rate(renderer, tmp_path):
    runs = [brightness(renderer, tmp_path, 100, 0.2, fps) for fps in RATES]
    print("100 Hz:", [f"{ripple(frames):.2%} of {frames.mean():.2f}" for frames in runs])
    assert max(map(ripple, runs)) < 0.02
    assert ripple(np.array([frames.mean() for frames in runs])) < 0.02


def test_a_10_hz_blink_is_plain_and_as_bright_at_any_frame_rate(renderer, tmp_path):
    runs = [brightness(renderer, tmp_path, 10, 0.5, fps) for fps in RATES]
    print("10 Hz:", [f"{ripple(frames):.0%} of {frames.mean():.2f}" for frames in runs])
    assert min(map(ripple, runs)) > 0.5
    assert ripple(np.array([frames.mean() for frames in runs])) < 0.02


def test_brightness_follows_duty(renderer, tmp_path):
    dim, bright = (brightness(renderer, tmp_path, 100, duty, 30).mean() for duty in (0.02, 0.04))
    assert bright / dim == pytest.approx(2, rel=0.1)
