"""Keeps on disk what is slow to draw or to build, until any source that could change it does."""

import contextlib
import functools
import hashlib
import importlib.resources
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.render.gpu import Gpu
from machines.errors import InputError
from machines.files import cache_folder, make_folder, write_whole

MOST_FILES = 20
DRAWING_PACKAGES = ("engine", "scenes", "shaders")


@functools.cache
def _sources_digest() -> str:
    """Return a hash of the content of every source that has a hand in drawing."""
    digest = hashlib.sha256()
    for package in DRAWING_PACKAGES:
        for path in sorted(Path(str(importlib.resources.files(package))).rglob("*.*")):
            if path.suffix in (".py", ".glsl"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def _path(gpu: Gpu, key: object) -> Path:
    """What one driver drew is never shown by another, so a faulty one spoils nothing but its own pictures."""
    name = hashlib.sha256(repr((key, gpu.driver, _sources_digest())).encode()).hexdigest()[:24]
    return cache_folder() / "artwork" / f"{name}.npz"


def fetch(gpu: Gpu, key: object) -> NDArray[Any] | None:
    with contextlib.suppress(Exception), np.load(_path(gpu, key)) as stored:  # a damaged file can raise anything
        values = stored["values"]
        with contextlib.suppress(OSError):
            os.utime(_path(gpu, key))
        return values
    return None


def put(gpu: Gpu, key: object, values: NDArray[Any]) -> None:
    with contextlib.suppress(InputError, OSError):
        folder = make_folder(_path(gpu, key).parent)
        with write_whole(_path(gpu, key), durable=False) as file:
            np.savez(file, values=values)
        for old in sorted(folder.glob("*.npz"), key=lambda path: path.stat().st_mtime)[:-MOST_FILES]:
            old.unlink()


def cached(gpu: Gpu, key: object, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    if (values := fetch(gpu, key)) is None:
        put(gpu, key, values := make())
    return values
