"""The host processor, which the notes do not name. Once a frame it writes to Vivian's bus, and that is all.

The chips cannot scale, so under perspective it keeps each sprite in many sizes, as a game of the time would have.
"""

import heapq
import math
from collections.abc import Callable, Set
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from machines.jit.kernel import Array, Record, Within
from machines.omni import penny
from machines.omni.board import BACKGROUNDS, FIRST_LINKS, FREE, PERCEPTS
from machines.omni.heather import DEPTH, HEIGHT, WIDTH
from machines.omni.penny import LISTS, PIXELS, RECORD_WORDS, STRIP
from machines.omni.script import FRAME, LIMITS, PITCH, YAW, Script, X, Y, Z
from machines.omni.sprites import LARGEST
from machines.omni.strips import DATA, LEFT, LINES, TOP, PixelMemory
from machines.omni.vivian import NORM

Bus = Callable[[int, NDArray[np.uint16]], None]  # writes words from an address on
Numbers = NDArray[np.int64]

SIZE_STEP = 1.05  # the ratio between one stored size of a sprite and the next
STICK_S = 0.7  # how long the joystick takes from the middle to an end
MOST_RECORDS = 800  # as many as the vertical blanking has time for
COLUMN_OF_XPOS_0 = penny.X_BIAS - penny.LEFT_MARGIN
YAW_DEPTHS = penny.yaw_depths(LARGEST + 1)
POSITION_WORDS = 3  # YPOS, ZPOS and XPOS


class HostState(Record):
    seconds: Annotated[float, Within(0, 1e12)]
    stick: Annotated[Array, np.float64, 2, Within(-1, 1)]
    left_out: int  # strips for which there was no percept or no record


class Host:
    def __init__(self, script: Script, state: HostState) -> None:
        """Cut the script's sprites into strips, at every size that is needed. Raise OutOfMemory if they do not fit."""
        self._script = script
        self._state = state
        self._pixels = PixelMemory()
        self._scaled = ~script.flat & (script.perspective > 0)
        self._sizes = 1
        if script.perspective:
            self._sizes += round(math.log(1 + DEPTH / script.perspective, SIZE_STEP))
        self._frame_counts = np.array([len(frames) for frames in script.frames])
        self._frames = np.array([np.resize(frames, self._frame_counts.max()) for frames in script.frames])
        # A picture is a sprite at one size: its anchor and its middle, and its rows of `_strips`.
        anchors, pictures = [], []
        for number, sprite in enumerate(script.sprites):
            users = (self._frames == number).any(axis=1)
            if self._scaled[users].any():
                needed = self._sizes
            else:
                needed = 1 if users.any() else 0
            for size in range(self._sizes):
                pixels = sprite.at_scale(SIZE_STEP**-size) if size < needed else np.zeros((0, 0), np.int32)
                anchors.append(np.multiply(pixels.shape[::-1], [sprite.anchor, (0.5, 0.5)]))
                pictures.append(self._pixels.add(pixels))
        self._anchors, self._middles = np.array(anchors).astype(np.int64).swapaxes(0, 1)
        self._strips = np.concatenate(pictures)
        self._counts = np.array([len(strips) for strips in pictures])
        self._ends = np.cumsum(self._counts)

    def load(self, write: Bus) -> None:
        """Start the scene afresh, and write the pixels and the background, which never change."""
        self._state.seconds = self._state.stick[:] = self._state.left_out = 0
        write(0, _words([NORM]))
        write(PIXELS, self._pixels.words)
        write(LISTS + BACKGROUNDS, _words(self._script.background))

    def frame(self, write: Bus, held: Set[str], seconds: float) -> None:
        """Write the lists for the next picture, which will last for `seconds`."""
        pushed = [("RIGHT" in held) - ("LEFT" in held), ("DOWN" in held) - ("UP" in held)]
        self._state.stick[:] = np.clip(self._state.stick + np.multiply(pushed, seconds / STICK_S), -1, 1)
        positions, records, tops, bottoms = self._records(*self._place())
        first_record = FREE + positions.size
        first_links = self._link(records, tops.tolist(), bottoms.tolist(), first_record)
        write(LISTS + FIRST_LINKS, _words(first_links))
        write(LISTS + FREE, _words(np.concatenate([positions.ravel(), records.ravel()])))
        self._state.seconds += seconds

    def _place(self) -> tuple[Numbers, Numbers]:
        """Return each object's channels, with x and y on the screen, and the number of its picture."""
        script = self._script
        pose = script.pose(self._state.seconds, self._state.stick)
        shrink = np.where(self._scaled, 1 + np.maximum(pose[:, Z], 0) / (script.perspective or 1), 1)
        pose[:, :Z] = pose[:, :Z] / shrink[:, None] + script.centre
        placed = np.clip(pose, -1e6, 1e6).round().astype(np.int64)
        for channel, name in ((YAW, "yaw"), (PITCH, "pitch")):
            placed[:, channel] = np.clip(placed[:, channel], -LIMITS[name], LIMITS[name])
        size = np.minimum((np.log(shrink) / math.log(SIZE_STEP)).round().astype(np.int64), self._sizes - 1)
        sprite = self._frames[np.arange(len(pose)), placed[:, FRAME] % self._frame_counts]
        return placed, sprite * self._sizes + size

    def _records(self, placed: Numbers, pictures: Numbers) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """Return the objects' positions, and the records, top lines and bottom lines of the visible strips.

        The strips are in order from the top down. `penny` gives the layout of a record.
        """
        counts = self._counts[pictures]
        owner = np.repeat(np.arange(len(placed)), counts)
        strips = self._strips[np.arange(len(owner)) + (self._ends[pictures] - np.cumsum(counts))[owner]]
        pose = placed[owner]  # for each strip, the channels of its object
        anchor = self._anchors[pictures[owner]]
        yaw, pitch = pose[:, YAW], pose[:, PITCH]
        lines = strips[:, LINES]
        left = pose[:, X] + strips[:, LEFT] - anchor[:, 0]
        top = pose[:, Y] + strips[:, TOP] - anchor[:, 1]
        along = YAW_DEPTHS[abs(yaw), strips[:, LEFT]] - YAW_DEPTHS[abs(yaw), anchor[:, 0]]
        z = pose[:, Z] + np.sign(yaw) * along + pitch * (np.maximum(top, 0) - pose[:, Y])
        nearest = z + np.minimum(np.sign(yaw) * YAW_DEPTHS[abs(yaw), STRIP], 0) + np.minimum(pitch * lines, 0)
        seen = (left > -STRIP) & (left < WIDTH) & (top + lines > 0) & (top < HEIGHT) & (nearest < DEPTH)

        # The strips of an object share one position, its middle. A tilted one's is at mid-depth, from where
        # ZOFF reaches everywhere.
        depth = np.where(placed[:, YAW] | placed[:, PITCH], DEPTH // 2, np.clip(placed[:, Z], 0, DEPTH - 1))
        middle = placed[:, :Z] + self._middles[pictures] - self._anchors[pictures]
        positions = np.column_stack([middle[:, Y], depth, middle[:, X] - COLUMN_OF_XPOS_0]).clip(-512, 511)
        y_position, z_position, x_position = positions[owner].T
        pitch_bits = np.where(pitch < 0, penny.PITCH_FALLS, 0) | abs(pitch) << 9
        records = np.column_stack(
            [
                abs(yaw) << 12 | np.where(yaw < 0, penny.YAW_FALLS, 0) | (top - y_position).clip(-256, 255) & 0x1FF,
                strips[:, DATA] >> 16 << 14 | FREE + POSITION_WORDS * owner,
                lines << 8 | (z - z_position).clip(-128, 127) & 0xFF,
                strips[:, DATA] & 0xFFFF,
                pitch_bits | (left - COLUMN_OF_XPOS_0 - x_position) & 0x1FF,
                np.zeros_like(owner),  # the link, which `_link` fills in
            ]
        )
        order = np.flatnonzero(seen)[np.argsort(top[seen], kind="stable")]
        self._state.left_out += max(len(order) - MOST_RECORDS, 0)
        order = order[:MOST_RECORDS]
        return positions & 0x3FF, records[order], top[order], (top + lines)[order]

    def _link(self, records: Numbers, tops: list[int], bottoms: list[int], first_record: int) -> list[int]:
        """Give each strip to the percept that has been free the longest. Return each percept's first link."""
        # A heap of the line from which a percept is free, the percept, and the item of `links` that ends its list.
        free = [(-LARGEST, percept, percept - PERCEPTS) for percept in range(PERCEPTS)]
        links = [0] * (len(records) + PERCEPTS)  # what follows each record; and at the end, what each list starts with
        for index, (top, bottom) in enumerate(zip(tops, bottoms, strict=True)):
            since, percept, last = free[0]
            if since > top:
                self._state.left_out += 1
            else:
                links[last] = first_record + RECORD_WORDS * index
                heapq.heapreplace(free, (bottom, percept, index))
        records[:, RECORD_WORDS - 1] = links[:-PERCEPTS]
        return links[-PERCEPTS:]


def _words(values: Numbers | list[int]) -> NDArray[np.uint16]:
    return np.asarray(values).astype(np.uint16)
