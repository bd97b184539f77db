"""Short names for the types of numpy array that are passed round most."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
