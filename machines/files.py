"""Reading and writing the user's files, with errors that name them."""

import codecs
import contextlib
import contextvars
import io
import itertools
import os
import re
import secrets
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple

import platformdirs

from machines.errors import InputError, on_one_line

MAX_FILE_BYTES = 16 << 20
MAX_TOTAL_BYTES = 128 << 20  # of a file together with all that it names
_LONGEST_STEM = 100  # of a name that we derive from the user's, which must still fit the file system
_LINE_END = re.compile(r"\r\n|\r|\n")
_TAPE_PADDING = "\x00\x11\x13\x1a"  # NUL, XON, XOFF and Ctrl-Z, as terminals and CP/M leave them
_BLANKS = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None, "\f": None})
Stamps = dict[Path, tuple[int, int, int] | None]  # enough to tell that a file has been saved since


class _Pack(NamedTuple):
    """The files that go into a snapshot, or that came out of one."""

    folder: Path
    files: dict[str, bytes]  # by their names within the folder
    sealed: bool  # if so, they came out of one, and the disk is not read


class _Reading(NamedTuple):
    """A file that is being read, with all that has been read for it so far."""

    origin: Path
    files: dict[Path, bytes]


_readings: contextvars.ContextVar[tuple[_Reading, ...]] = contextvars.ContextVar("readings", default=())
_pipes: contextvars.ContextVar[dict[Path, bytes]] = contextvars.ContextVar("pipes")
_reads: contextvars.ContextVar[Stamps] = contextvars.ContextVar("reads")
_pack: contextvars.ContextVar[_Pack] = contextvars.ContextVar("pack")
_progress: contextvars.ContextVar[Callable[[Path, float], None]] = contextvars.ContextVar("progress")


def cache_folder() -> Path:
    return Path(os.environ.get("PHOSPHENE_CACHE") or platformdirs.user_cache_path("phosphene"))


def data_folder() -> Path:
    return Path(os.environ.get("PHOSPHENE_DATA") or platformdirs.user_data_path("phosphene"))


def settings_folder() -> Path:
    return Path(os.environ.get("PHOSPHENE_DATA") or platformdirs.user_config_path("phosphene"))


def stamp_of(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@contextlib.contextmanager
def noting_reads(stamps: Stamps) -> Iterator[None]:
    """Fill `stamps` with every file that the `with` block reads, or tries to read."""
    stamps.clear()
    token = _reads.set(stamps)
    try:
        yield
    finally:
        _reads.reset(token)


def any_changed(stamps: Stamps) -> bool:
    return any(stamp_of(path) != stamp for path, stamp in stamps.items())


@contextlib.contextmanager
def packing(folder: Path, packed: Mapping[str, bytes] | None) -> Iterator[dict[str, bytes]]:
    """Collect the files that the `with` block reads, by their names within `folder`.

    If `packed` is given, the block reads its files from there and never from the disk.
    """
    files = dict(packed or {})
    token = _pack.set(_Pack(folder, files, sealed=packed is not None))
    try:
        yield files
    finally:
        _pack.reset(token)


@contextlib.contextmanager
def reading_for(origin: Path) -> Iterator[dict[Path, bytes]]:
    """Collect what the `with` block reads from the disk. Any file but `origin` is read as one that it includes."""
    files: dict[Path, bytes] = {}
    token = _readings.set((*_readings.get(), _Reading(origin, files)))
    try:
        yield files
    finally:
        _readings.reset(token)


@contextlib.contextmanager
def remembering_pipes() -> Iterator[None]:
    """Let the `with` block read a pipe as often as it would a file. A pipe itself gives its bytes only once."""
    token = _pipes.set({})
    try:
        yield
    finally:
        _pipes.reset(token)


def name_within(folder: Path, path: Path) -> str:
    """Return the name that a file has in a snapshot."""
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def read_bytes(path: Path) -> bytes:
    """Read a file. If the user named it, it may be a pipe."""
    readings = _readings.get()
    return _read(path, may_be_pipe=not readings or path == readings[0].origin)


def read_included(path: Path) -> bytes:
    """Read a file that another file names. It must be a regular one, as a pipe or a device may never end."""
    return _read(path, may_be_pipe=False)


def _is_regular(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def open_large(path: Path) -> BinaryIO:
    """Open a file that is read a part at a time, and so may be of any size. Only a pipe is read whole."""
    if not _is_regular(path):
        return io.BytesIO(read_bytes(path))
    _reads.get({}).setdefault(path, stamp_of(path))
    for reading in _readings.get():
        reading.files.setdefault(path, b"")
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(f"{on_one_line(path)}: cannot read it: {error.strerror}") from error


@contextlib.contextmanager
def showing_progress(show: Callable[[Path, float], None]) -> Iterator[None]:
    """Have `show` told how far the `with` block has got with each large file, as a share that ends at 1."""
    token = _progress.set(show)
    try:
        yield
    finally:
        _progress.reset(token)


def note_progress(path: Path, share: float) -> None:
    if show := _progress.get(None):
        show(path, share)


def read_head(path: Path, count: int) -> bytes:
    """Return the first bytes of a file of any size."""
    with contextlib.suppress(OSError):
        if _is_regular(path):
            with path.open("rb") as file:
                return file.read(count)
    return read_bytes(path)[:count]


def _read(path: Path, may_be_pipe: bool) -> bytes:
    folder, files, sealed = _pack.get(_Pack(Path(), {}, sealed=False))
    name = name_within(folder, path)
    if not sealed:
        files[name] = _read_once(path, may_be_pipe)
    elif name not in files:
        raise InputError(f"{on_one_line(name)} is not in the snapshot")
    return files[name]


def _read_once(path: Path, may_be_pipe: bool) -> bytes:
    """Read a file from the disk, unless it has been read for the same origin already."""
    readings = _readings.get()
    if readings and path in readings[-1].files:
        return readings[-1].files[path]
    data = _read_file(path, may_be_pipe)
    for origin, files in readings:
        if len(data) + sum(map(len, files.values())) > MAX_TOTAL_BYTES:
            raise InputError(f"{origin}: with the files that it names, it is larger than {MAX_TOTAL_BYTES >> 20} MB")
        files[path] = data
    return data


def _read_file(path: Path, may_be_pipe: bool) -> bytes:
    _reads.get({}).setdefault(path, stamp_of(path))
    name, pipes = on_one_line(path), _pipes.get({})
    try:
        is_pipe = path.exists() and not (path.is_file() or path.is_dir())
        if is_pipe and not may_be_pipe:
            raise InputError(f"{name}: this is a pipe or a device, and only a regular file can be included")
        if path in pipes:
            return pipes[path]
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot read it: {getattr(error, 'strerror', error)}") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name}: larger than {MAX_FILE_BYTES >> 20} MB")
    if is_pipe:
        pipes[path] = data
    return data


def decode_lines(data: bytes) -> list[str]:
    """Return the lines of a text file, whichever encoding and line ends its editor used."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif re.match(rb"([\t-~]\x00){4}", data):  # with no byte order mark, every other byte of ASCII text is 0
        encoding = "utf-16-le"
    elif re.match(rb"(\x00[\t-~]){4}", data):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    return [line.strip(_TAPE_PADDING) for line in _LINE_END.split(text.translate(_BLANKS))]


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make this folder: {error.strerror or error}") from error
    return path


def unused_name(stem: str, suffix: str, folder: Path = Path(), taken: Collection[Path] = ()) -> Path:
    """Return the first numbered name that is neither on the disk nor among the absolute paths in `taken`."""
    names = (folder / f"{stem}-{number:03d}{suffix}" for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name) and name.resolve() not in taken).resolve()


def _cannot_write(path: Path, error: OSError) -> str:
    return f"{path}: cannot write it: {error.strerror or error}"


def check_writable(path: Path) -> None:
    """Refuse now a file that could not be written later, before any time is spent on what goes in it."""
    try:
        if path.is_dir():
            raise IsADirectoryError("it is a folder")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(_cannot_write(path, error)) from error


def _keep_beside(path: Path, partial: Path) -> Path:
    """Give finished work a free name beside `path`, or leave it where it is. Return where it can be found."""
    try:
        return partial.rename(unused_name(path.stem[:_LONGEST_STEM], path.suffix, path.parent))
    except OSError:
        return partial.resolve()


@contextlib.contextmanager
def stand_in(path: Path, durable: bool = True, worth_keeping: bool = True) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `path` only once all has gone well and is on the disk.

    If `path` cannot be replaced, as on Windows while another program has it open, the finished work is kept beside it
    and the error says where. That is not done for a file that is written again and again, as nothing would read
    the copies: one that is not `worth_keeping`, or a cache's, which need not be `durable` either.
    """
    partial = path.parent / f".{path.name[:_LONGEST_STEM]}.{secrets.token_hex(4)}.part"
    kept = None
    try:
        partial.touch(exist_ok=False)
        yield partial
        if durable:
            with partial.open("ab") as file:
                os.fsync(file.fileno())
        try:
            partial.replace(path)
        except OSError as error:
            if not (durable and worth_keeping) or not partial.exists():
                raise
            kept = _keep_beside(path, partial)
            raise InputError(f"{_cannot_write(path, error)}. It is saved as {kept} instead") from error
    except OSError as error:
        raise InputError(_cannot_write(path, error)) from error
    finally:
        if not kept:
            with contextlib.suppress(OSError):
                partial.unlink()


@contextlib.contextmanager
def write_whole(path: Path, durable: bool = True, worth_keeping: bool = True) -> Iterator[BinaryIO]:
    """Open a file that appears at `path` whole or not at all. The options are those of `stand_in`."""
    with stand_in(path, durable, worth_keeping) as partial, partial.open("wb") as file:
        yield file
