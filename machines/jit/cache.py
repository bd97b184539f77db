"""Keeps compiled kernels on disk. Whatever is wrong with the cache costs a compilation, and no more."""

import contextlib
import functools
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.codegen import get_host_cpu_features

from machines import IMPORT_ROOT
from machines.files import cache_folder
from machines.jit.pruning import note_use, prune
from machines.jit.sources import source_digests

_KEY_DIGITS = 16
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_dispatchers: dict[str, Any] = {}  # numba's dispatcher for every entry, by its module and name


@functools.cache
def host() -> tuple[str, str, str]:
    """Return the system, the CPU and its features: all that numba's machine code depends on in this computer."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    return (
        llvmlite.binding.get_process_triple(),
        llvmlite.binding.get_host_cpu_name() if name is None else name,
        get_host_cpu_features() if features is None else features,
    )


def source_digest(module: str, root: Path = IMPORT_ROOT) -> str:
    """Return a hash of `module`, of all our code that it imports, and of the host.

    Raise ImportError if a source is missing: a key that left it out would let stale code run.
    """
    versions = sys.version, numba.__version__, numba.config.BOUNDSCHECK, host()
    sources = sorted(source_digests(module, root).items())
    return hashlib.sha256(repr((versions, sources)).encode()).hexdigest()[:_KEY_DIGITS]


@functools.cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="phosphene-")


@functools.cache
def cache_is_writable() -> bool:
    try:
        (cache_folder() / "kernels").mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder() / "kernels").close()
    except OSError:
        return False
    return True


def _copy_readable_files(original: Path, copy: Path) -> None:
    if not os.access(original, os.R_OK | os.X_OK):
        return
    for source in original.rglob("*"):
        destination = copy / source.relative_to(original)
        with contextlib.suppress(OSError):
            destination.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, destination)


@functools.cache
def kernel_folder(module: str) -> Path:
    """Return the folder for the compiled entries of `module`. A read-only cache is read through a temporary copy.

    numba watches only the file of the function that it caches, and would run stale code after an edit
    to a helper elsewhere. A folder named after the content of all its sources rules that out. Each kind of
    CPU has its own too, so that hosts which share a cache never write to the same index.
    """
    folder = cache_folder() / "kernels" / f"{module}-{source_digest(module)}"
    if not cache_is_writable():
        copy = Path(_scratch_folder().name) / "kernels" / folder.name
        _copy_readable_files(folder, copy)
        folder = copy
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    note_use(folder)
    return folder


@functools.cache
def _prune_once() -> None:
    if cache_is_writable():
        prune(cache_folder() / "kernels")


def _signature_digest(signature: Iterable[Any]) -> str:
    return hashlib.sha256(str(tuple(signature)).encode()).hexdigest()[:_KEY_DIGITS]


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Adds a checksum to each of numba's data files. A flipped bit in machine code would otherwise be run."""

    def _save_data(self, name: str, data: Any) -> None:
        packed = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(packed).digest() + packed)

    def _read_checked(self, name: str) -> bytes:
        stored = Path(self._data_path(name)).read_bytes()
        checksum, packed = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(packed).digest() != checksum:
            raise OSError("damaged")
        return packed

    def _load_data(self, name: str) -> Any:
        return pickle.loads(self._read_checked(name))

    def holds(self, signature_digest: str) -> bool:
        """Whether the index lists this host's code for the signature, and that code is whole."""
        with contextlib.suppress(Exception):  # a damaged index can hold anything
            for (signature, target, _), name in self._load_index().items():
                if target == host() and _signature_digest(signature) == signature_digest:
                    return bool(self._read_checked(name))
        return False

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # a damaged pickle can raise anything
            return {}


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # The folder's name vouches for the sources, wherever they are installed and whenever they were saved.
        self._cache_file = _CheckedFiles(str(kernel_folder(function.__module__)), function.__name__, 0)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load compiled code. numba would first load its whole compiler, which takes longer than our start."""
        with contextlib.suppress(Exception):
            compiled = self._load_overload(signature, context)
            # Two processes that write at once can leave the index pointing at each other's code.
            return compiled if compiled and tuple(compiled.signature.args) == tuple(signature) else None
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)
        _prune_once()  # only now does the cache grow, and a start from a full one stays quick


def attach_cache(dispatcher: Any) -> None:
    """Make an entry keep its compiled code in our cache, in place of numba's own."""
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(kernel_folder(dispatcher.py_func.__module__))
    try:
        with contextlib.suppress(RuntimeError):  # when no folder at all can be written
            dispatcher._cache = _Cache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = usual_folder
    _dispatchers[f"{dispatcher.py_func.__module__}.{dispatcher.py_func.__name__}"] = dispatcher


def entries_in_use() -> list[str]:
    """Name each entry that this process has compiled or loaded, with its signature, for `is_cached`."""
    return [
        f"{name}:{_signature_digest(signature)}"
        for name, dispatcher in _dispatchers.items()
        for signature in dispatcher.signatures
    ]


def is_cached(entry: str) -> bool:
    """Whether this host can load one of the `entries_in_use` of another process without compiling it."""
    name, _, signature_digest = entry.partition(":")
    if name not in _dispatchers or not isinstance(cache := _dispatchers[name]._cache, _Cache):
        return False
    return bool(cache._cache_file.holds(signature_digest))
