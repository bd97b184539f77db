"""All that touches numba's insides: the dialect in which hardware is written, and the cache of compiled code."""
