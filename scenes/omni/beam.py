"""Works out how bright a spot looks from how long ago the beam passed it, for when the beam is seen to move."""

import math

import numpy as np

from engine.render.eye import STORES
from machines.core.arrays import Floats

AGES = np.linspace(0, 1, 1024) ** 4  # in pictures. The power gives more samples to young ages; omni/beam.glsl undoes it
PHOSPHOR = ((0.62, 45e-6), (0.38, 1.2e-3))  # shares of its light, and their time constants: guesses
ADAPTED = 0.25  # once the viewer has adapted, a bright peak looks like itself to this power
REMEMBERED_SPANS = 4  # passes of the beam that are older than so many spans are left out
MOST_PASSES = 400


def _impression(ages_s: Floats, span_s: float, decay_s: float, photographed: bool) -> Floats:
    """Return how much light is seen per second, at each age, of a flash of 1 that dies away in `decay_s`."""
    if photographed:
        return (np.exp(-np.maximum(ages_s - span_s, 0) / decay_s) - np.exp(-ages_s / decay_s)) / span_s
    # This blend follows the eye's stores if they are slower than the phosphor, and the phosphor if they are faster.
    total_s = span_s + decay_s
    steps = ages_s * STORES / total_s
    stores = steps ** (STORES - 1) * np.exp(-steps) / math.factorial(STORES - 1) * STORES
    return (span_s * stores + decay_s * np.exp(-ages_s / total_s)) / total_s**2


def brightness_by_age(picture_s: float, span_s: float, photographed: bool) -> Floats:
    """Return the brightness at each of AGES, where a steady picture's is 1.

    `span_s` is the eye's persistence or the shutter's time, in the machine's seconds.
    """
    passes = min(math.ceil(REMEMBERED_SPANS * span_s / picture_s) + 1, MOST_PASSES)
    ages_s = (AGES + np.arange(passes)[:, None]) * picture_s
    seen = sum(share * _impression(ages_s, span_s, decay_s, photographed) for share, decay_s in PHOSPHOR)
    brightness = np.sum(seen, axis=0) * picture_s
    return brightness * min(brightness.max() ** (ADAPTED - 1), 1)
