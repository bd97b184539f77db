"""Deletes compiled kernels that nothing has used for a long time.

Age alone decides, so that versions and hosts which share a cache do not evict each other while they are in use.
"""

import contextlib
import os
import re
import time
from pathlib import Path

UNUSED_DAYS = 30
_DAY_S = 24 * 60 * 60
_OUR_FOLDER = re.compile(r"machines(\.\w+)+-[0-9a-f]{16}")
_NUMBA_FOLDER = re.compile(r"\w+_[0-9a-f]{40}")  # numba makes one in each of ours, and we leave it empty
_OUR_FILE = re.compile(r".+\.(nbi|nbc|compiled)(\.tmp\.\w+|\.\w+\.part)?")  # whole, or left by a killed writer


def note_use(folder: Path) -> None:
    """Keep `folder` from being pruned for another `UNUSED_DAYS`."""
    with contextlib.suppress(OSError):
        os.utime(folder)


def prune(kernels: Path) -> None:
    """Delete the unused folders in `kernels`. Links, and whatever Phosphene did not make, are left alone."""
    oldest = time.time() - UNUSED_DAYS * _DAY_S
    with contextlib.suppress(OSError):
        for folder in list(kernels.iterdir()):
            with contextlib.suppress(OSError):
                if _OUR_FOLDER.fullmatch(folder.name) and not folder.is_symlink() and folder.stat().st_mtime < oldest:
                    _delete(folder)


def _delete(folder: Path) -> None:
    for path in list(folder.iterdir()):
        with contextlib.suppress(OSError):
            if path.is_symlink():
                continue
            if _OUR_FILE.fullmatch(path.name):
                path.unlink()
            elif _NUMBA_FOLDER.fullmatch(path.name):
                path.rmdir()
    folder.rmdir()
