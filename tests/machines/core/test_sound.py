from itertools import pairwise

import numpy as np
import pytest

from machines.core.sound import SAMPLE_HZ, Speaker


def square_wave(hz, cuts_s=(0, 2)):
    edges = np.arange(0, 2, 0.5 / hz)
    steps = (-1.0) ** np.arange(len(edges))
    speaker, parts = Speaker(), []
    for start, end in pairwise(cuts_s):
        inside = (start <= edges) & (edges < end)
        parts.append(speaker.play(edges[inside] - start, steps[inside], end - start))
    return np.concatenate(parts)


@pytest.mark.parametrize("hz", [441, 3001, 7919])
def test_a_square_wave_has_its_pitch_and_no_aliases(hz):
    spectrum = np.abs(np.fft.rfft(square_wave(hz)[SAMPLE_HZ:]))
    loudest = spectrum.max()
    assert spectrum.argmax() == hz
    spectrum[hz :: 2 * hz] = 0
    assert spectrum.max() < 0.001 * loudest


def test_a_pitch_above_hearing_is_silent():
    assert np.abs(square_wave(40_001)[SAMPLE_HZ:]).max() < 0.003


def test_frames_join_without_a_seam():
    whole, pieces = square_wave(441), square_wave(441, [0, *np.sort(np.random.default_rng(1).uniform(0, 2, 150)), 2])
    assert abs(len(whole) - len(pieces)) <= 1
    np.testing.assert_allclose(pieces[:90_000], whole[:90_000], atol=0.003)


def test_a_pin_left_high_falls_silent():
    samples = Speaker().play(np.array([0.0]), np.array([1.0]), 0.2)
    assert samples.max() > 0.9
    assert abs(samples[-1]) < 1e-6
