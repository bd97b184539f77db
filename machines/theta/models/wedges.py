"""Predicts the wedges that the firmware will find each line in, by its own arithmetic, and the time it will take.

A wedge is the two degrees of a turn that one interrupt draws.
"""

import numpy as np

from machines.core.arrays import Floats
from machines.theta.models.mesh import Indices
from machines.theta.rotor import SLOTS

STEPS_A_PITCH = 4  # of a corner's x and y
LINE_CYCLES, DOT_CYCLES, DIVIDING_CYCLES = 400, 56, 80  # fitted to the emulator's counts

_FACES = np.radians(np.arange(-1, 2 * SLOTS, 2))  # wedge n lies between faces n and n + 1
_SINES, _COSINES = np.round(256 * np.sin(_FACES)), np.round(256 * np.cos(_FACES))


def on_grid(path: Floats) -> Indices:
    return np.round(path * STEPS_A_PITCH).astype(np.int64)


def cycles(starts: Indices, ends: Indices) -> Floats:
    """Return the cycles that each line costs in each wedge, as [line, wedge]. It is 0 where the line lights nothing."""
    x, y, z = np.stack([starts, ends]).transpose(2, 0, 1)[..., None]
    # Clip each line to each wedge: `enters` and `leaves` are the fractions of the line between which it is inside.
    passed = x * _SINES + y * _COSINES
    enters, leaves = np.zeros((len(starts), SLOTS)), np.ones((len(starts), SLOTS))
    for near, far in (passed[..., 1:], -passed[..., :-1]):
        crossing = near / np.where(near == far, 1, near - far)
        enters = np.maximum(enters, np.where(near < 0, np.where(far < 0, 2, crossing), 0))
        leaves = np.minimum(leaves, np.where(far < 0, crossing, 1))
    near, far = (x * _COSINES[1:] - y * _SINES[1:]) / 256
    span = np.maximum(np.abs(far - near), np.abs(z[1] - z[0])) * (leaves - enters) / STEPS_A_PITCH
    dots = np.maximum(np.round(span), 1)
    inside = (leaves - enters) * 0x10000 >= 1  # by a margin that the firmware's rounding cannot undo
    return np.where(inside, LINE_CYCLES + DOT_CYCLES * dots + DIVIDING_CYCLES * (dots > 1), 0)
