"""All the bits of a recording, in one pass. The tuning is sought afresh wherever it stops giving good ones."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from machines.core.arrays import Floats
from machines.files import note_progress
from machines.tape.recording import MARGIN_S, Recording
from machines.tape.tones import NO_BITS, Bits, Keying, Tuning, best_joint, hear_bits, tune


class Stream(NamedTuple):
    symbols: bytes  # 0, 1, or ? for what is neither
    ends_s: Floats
    lows_s: Floats  # for how long each has the low tone


def _joined(first: Bits, second: Bits) -> Bits:
    return Bits(*map(np.concatenate, zip(first, second, strict=True)))


def _with_second(bits: Bits, recording: Recording, second: int, tuning: Tuning) -> Bits:
    """Add the bits that end in a second. One that ends on its very border must be neither lost nor doubled."""
    heard = hear_bits(recording.excerpt(second), tuning)
    after_s = second - MARGIN_S / 8
    if len(bits.ends_s):
        after_s = max(after_s, bits.ends_s[-1] + tuning.burst_cycles / tuning.low_hz / 2)
    return _joined(bits, heard.between(after_s, second + 1))


def _seconds(recording: Recording, keying: Keying, count: int) -> Iterator[Bits]:
    """Yield the bits a second late, as a record may begin too near the end of one for its tuning to be found there."""
    tuning, held = None, NO_BITS
    for second in range(count):
        note_progress(recording.path, second / count)
        if tuning:
            held = _with_second(held, recording, second, tuning)
        if not held.between(second, math.inf).are_good:
            better = tune(recording.excerpt(second), keying, tuning)
            if better and better != tuning:
                tuning = better
                again = _with_second(_with_second(NO_BITS, recording, second - 1, tuning), recording, second, tuning)
                border_s = _border(held, second - 1)
                joint_s = best_joint(held.between(border_s, math.inf), again, border_s)
                held = _joined(held.between(-math.inf, joint_s), again.between(joint_s, math.inf))
        settled_s = second - MARGIN_S
        yield held.between(-math.inf, settled_s)
        held = held.between(settled_s, math.inf)
    note_progress(recording.path, 1)
    yield held


def _border(bits: Bits, second: int) -> float:
    """Return a time near the start of a second, at which none of the bits is about to end or has just done so."""
    index = int(bits.ends_s.searchsorted(second))
    if 0 < index < len(bits.ends_s) and bits.merits[index]:
        return float(bits.ends_s[index - 1 : index + 1].mean())
    return second


def read_stream(recording: Recording, keying: Keying, until_s: float) -> Stream:
    symbols, ends_s, lows_s = bytearray(), bytearray(), bytearray()  # which grow in place
    for bits in _seconds(recording, keying, math.floor(min(recording.seconds, until_s)) + 1):
        symbols += bits.symbols.tobytes()
        ends_s += bits.ends_s.tobytes()
        lows_s += bits.lows_s.astype(np.float32).tobytes()
    return Stream(bytes(symbols), np.frombuffer(ends_s), np.frombuffer(lows_s, np.float32))
