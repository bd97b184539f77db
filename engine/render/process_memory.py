"""Keeps a process that runs for days small and free of pauses."""

import ctypes
import functools
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # of mallopt


@functools.cache
def _glibc() -> bool:
    return platform.libc_ver()[0] == "glibc"


@functools.cache
def return_large_blocks() -> None:
    """glibc would keep the memory of freed textures, and a pool of its own for each of the renderer's threads."""
    if _glibc():
        for option, value in ((_MMAP_THRESHOLD, 4 << 20), (_TRIM_THRESHOLD, 24 << 20), (_ARENA_MAX, 1)):
            ctypes.CDLL(None).mallopt(option, value)


def trim() -> None:
    """After a scene has been let go, whose memory lies scattered among what is still in use."""
    if _glibc():
        ctypes.CDLL(None).malloc_trim(0)


@functools.cache
def settle() -> None:
    """Once all is imported: numba's many objects would make each full collection last several frames."""
    gc.freeze()
