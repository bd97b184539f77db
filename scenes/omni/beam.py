"""How bright each part of the picture looks by how long ago the beam passed, when the beam can be seen to move."""

import math

import numpy as np

from engine.render.eye import STORES
from machines.core.arrays import Floats

AGES = np.linspace(0, 1, 1024) ** 4  # in pictures; tv_beam.glsl undoes the power
PHOSPHOR = ((0.62, 45e-6), (0.38, 1.2e-3))  # shares of its light, and their time constants: guesses
ADAPTED = 0.25  # the power of the peak that is left once the viewer has adapted to it


def _impression(ages_s: Floats, span_s: float, decay_s: float, photographed: bool) -> Floats:
    """What is seen, a second, of a flash of 1 that decays."""
    if photographed:
        return (np.exp(-np.maximum(ages_s - span_s, 0) / decay_s) - np.exp(-ages_s / decay_s)) / span_s
    # The eye's stores where they are slower than the phosphor, and the phosphor's decay where they are faster.
    total_s = span_s + decay_s
    steps = ages_s * STORES / total_s
    stores = steps ** (STORES - 1) * np.exp(-steps) / math.factorial(STORES - 1) * STORES
    return (span_s * stores + decay_s * np.exp(-ages_s / total_s)) / total_s**2


def brightness_by_age(picture_s: float, span_s: float, photographed: bool) -> Floats:
    """At each of AGES, against a steady picture's. `span_s` is the eye's or the shutter's, in machine time."""
    passes = min(math.ceil(4 * span_s / picture_s) + 1, 400)
    ages_s = (AGES + np.arange(passes)[:, None]) * picture_s
    seen = sum(share * _impression(ages_s, span_s, decay_s, photographed) for share, decay_s in PHOSPHOR)
    brightness = np.sum(seen, axis=0) * picture_s
    return brightness * min(brightness.max() ** (ADAPTED - 1), 1)
