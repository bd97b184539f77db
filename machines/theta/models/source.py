"""Writes the programs: a drawing as tables for indexed.inc, and a picture in place of bitmap.asm's own."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from machines.asm.assembler import assemble
from machines.asm.hcs12 import HCS12
from machines.asm.image import Image
from machines.files import decode_lines, read_bytes
from machines.theta.board import RAM_START
from machines.theta.models import wedges
from machines.theta.models.mesh import Indices

FIRMWARE = Path(__file__).parents[1] / "firmware"
TABLE_BYTES = 9000  # the RAM below D-Bug12's, less the renderer, its stack, and four bytes a wedge for the index
WORDS_A_ROW = 12


def _assembled(path: Path, lines: list[str]) -> Image:
    assembly = assemble(FIRMWARE / f"{path.name}.asm", lines, HCS12)
    assembly.image.name, assembly.image.listing = str(path), assembly.listing
    return assembly.image


def _words(label: str, words: list[str]) -> list[str]:
    rows = (words[first : first + WORDS_A_ROW] for first in range(0, len(words), WORDS_A_ROW))
    return [label, *(f"        fdb {','.join(row)}" for row in rows)]


def wireframe_program(path: Path, paths: list[Indices]) -> Image:
    corners = np.concatenate(paths)
    # A line is known by its first corner, and every corner but the last of its path begins one.
    firsts = np.delete(np.arange(len(corners)), np.cumsum([len(path) for path in paths]) - 1)
    crossing = wedges.cycles(corners[firsts], corners[firsts + 1]) > 0
    lists = [tuple(firsts[lines].tolist()) for lines in crossing.T]
    labels = {lines: f"wedge_{lists.index(lines)}" for lines in lists}  # wedges with the same lines share a list

    source = [
        '        include "theta.inc"',
        f"        org ${RAM_START:04X}",
        '        include "indexed.inc"',
        "corners",
    ]
    for number, (x, y, z) in enumerate(corners.tolist()):
        source.append(f"c{number:<6} fdb {x},{y},{z * 256 // wedges.STEPS_A_PITCH}, 0,0")
    for lines, label in labels.items():
        source += _words(label, [*(f"c{first}" for first in lines), "0"])
    source += _words("index", [labels[lines] for lines in lists])
    return _assembled(path, [*source, "        end start"])


def bitmap_program(path: Path, lit: NDArray[np.bool_]) -> Image:
    source = decode_lines(read_bytes(FIRMWARE / "bitmap.asm"))
    rows = [f"        fdb %{left:016b},%{right:016b}" for left, right in np.packbits(lit, axis=1).view(">u2")]
    source[source.index("picture") + 1 : source.index("picture_end")] = rows
    return _assembled(path, source)
