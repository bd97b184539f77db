"""A text file of any size, as blocks of UTF-8. It may be gzipped, or in the UTF-16 that PowerShell's `>` writes."""

import codecs
import gzip
import io
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from machines.errors import InputError, on_one_line
from machines.files import note_progress
from machines.jit.kernel import Array

BLOCK_BYTES = 1 << 18
LONGEST_PIECE = 1 << 20  # of a word or a row, which has to be in memory whole
GZIP_MAGIC = b"\x1f\x8b"
_LONGEST_QUOTE = 40

Scan = Callable[[Array, int], int]  # is given bytes and their offset in the text; returns how many it has used


def decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def quoted(data: bytes) -> str:
    return f"'{on_one_line(decoded(data[:_LONGEST_QUOTE]))}{'...' if len(data) > _LONGEST_QUOTE else ''}'"


class Mistake(Exception):
    """Something is wrong at an offset in the text. Its line is worked out only now, which keeps the kernels quick."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(cause)
        self.offset, self.cause = offset, cause


class Text:
    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        self._lacks_gzip_end = False

    def head(self, count: int) -> bytes:
        head = b""
        for block in self._all_blocks():
            head += block
            if len(head) >= count:
                break
        return head[:count]

    def blocks(self, start: int = 0) -> Iterator[bytes]:
        """Yield the text from an offset on, and show the progress."""
        offset = 0
        for block in self._all_blocks():
            if offset + len(block) > start:
                if offset and self._file.tell() < self._size:
                    note_progress(self.path, self._file.tell() / self._size)
                yield block[max(0, start - offset) :]
            offset += len(block)

    def feed(self, start: int, scan: Scan, ends: bytes, piece: str) -> list[str]:
        """Give `scan` the text from `start` on, in parts that each finish with one of the bytes in `ends`.

        What it does not use comes again with the next part. If the file stops within a `piece` that then makes no
        sense, it was cut short: return a note on that.
        """
        offset, rest = start, b""
        for block in self.blocks(start):
            rest += block
            whole = max(map(rest.rfind, ends)) + 1
            used = scan(np.frombuffer(rest, np.uint8, whole), offset)
            offset, rest = offset + used, rest[used:]
            if len(rest) > LONGEST_PIECE:
                raise Mistake(offset, f"this {piece} is longer than {LONGEST_PIECE >> 20} MB")
        try:
            is_whole = scan(np.frombuffer(rest + b"\n", np.uint8), offset) > len(rest)
        except Mistake:
            is_whole = False
        return [] if is_whole and not self._lacks_gzip_end else [self.cut_short(offset)]

    def cut_short(self, offset: int) -> str:
        return f"{self.place(offset)}: the file is cut short here, and is read as far as it goes"

    def error(self, mistake: Mistake) -> InputError:
        return InputError(f"{self.place(mistake.offset)}: {mistake.cause}")

    def place(self, offset: int) -> str:
        """Return the file's name and the line of an offset."""
        line_feeds = returns = 0
        for block in self._all_blocks():
            line_feeds += block.count(b"\n", 0, offset)
            returns += block.count(b"\r", 0, offset)
            offset -= len(block)
            if offset <= 0:
                break
        return f"{on_one_line(self.path)}:{(line_feeds or returns) + 1}"

    def _all_blocks(self) -> Iterator[bytes]:
        try:
            self._file.seek(0)
            is_gzipped = self._file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
            self._file.seek(0)
            yield from _as_utf8(gzip.GzipFile(fileobj=self._file, mode="rb") if is_gzipped else self._file)
        except EOFError:
            self._lacks_gzip_end = True
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{on_one_line(self.path)}: this gzip file is damaged: {error}") from error
        except OSError as error:
            raise InputError(f"{on_one_line(self.path)}: cannot read it: {error.strerror or error}") from error


def _as_utf8(stream: BinaryIO | gzip.GzipFile) -> Iterator[bytes]:
    read = getattr(stream, "read1", stream.read)  # `read` would lose the last block of a gzip file that is cut short
    first = stream.read(len(codecs.BOM_UTF8))
    is_utf16 = first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16")(errors="replace")
    block = first.removeprefix(codecs.BOM_UTF8) + read(BLOCK_BYTES)
    while block:
        yield decoder.decode(block).encode() if is_utf16 else block
        block = read(BLOCK_BYTES)
