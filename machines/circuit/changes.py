"""What a source gives to the wiring: a list of changes, each of one net's level, packed into an int64.

    bits 16 to 62   the time, in the source's cycles. Those of a trace are nanoseconds
    bit 15          NEW_INSTANT, on the first of the changes that happen together
    bits 2 to 14    the net's number
    bits 0 and 1    its level

Two instants can share a time, if a trace is finer than a nanosecond. They still take effect one after the other.
"""

import numpy as np
from numpy.typing import NDArray

LOW, HIGH, FLOATING = range(3)
LEVEL_MASK = 0b11
NET_SHIFT, NET_MASK = 2, 0x1FFF
NEW_INSTANT = 1 << 15
TIME_SHIFT = 16
LATEST_TIME = (1 << 47) - 1

Changes = NDArray[np.int64]
