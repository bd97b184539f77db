"""Keeps a process that runs for days small and free of pauses."""

import ctypes
import functools
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # the numbers of mallopt's options
_LARGE_BLOCK_BYTES = 4 << 20
_MOST_SPARE_BYTES = 24 << 20


@functools.cache
def _glibc() -> bool:
    return platform.libc_ver()[0] == "glibc"


@functools.cache
def return_large_blocks() -> None:
    """Make glibc give large blocks back to the system as soon as they are freed.

    It would otherwise keep the memory of freed textures, and a separate pool for each of the driver's threads.
    """
    if _glibc():
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)
        mallopt(_TRIM_THRESHOLD, _MOST_SPARE_BYTES)
        mallopt(_ARENA_MAX, 1)


def trim() -> None:
    """Give free memory back to the system. A closed scene leaves much of it scattered among what is still in use."""
    if _glibc():
        ctypes.CDLL(None).malloc_trim(0)


@functools.cache
def settle() -> None:
    """Hide all existing objects from the garbage collector. Call this once everything is imported.

    numba's many objects would otherwise make each full collection last several frames.
    """
    gc.freeze()
