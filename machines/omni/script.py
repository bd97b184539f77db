"""An OMNI program: a TOML scene of sprites, and of objects that show them and move."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from machines.core.arrays import Floats
from machines.formats.toml_table import Table
from machines.omni import colours, sprites
from machines.omni.heather import DEPTH, HEIGHT, WIDTH
from machines.omni.pngs import PngShelf
from machines.omni.sprites import SIZE_STEP, Sprite

MOST_OBJECTS = 400
MOST_FRAMES = 10_000  # of one object
FARTHEST = 10_000  # the limit of a channel that is not in LIMITS
SHORTEST_PERIOD_S = 0.01
LEAST_PERSPECTIVE = 8
CHANNELS = ("x", "y", "z", "yaw", "pitch", "frame")
X, Y, Z, YAW, PITCH, FRAME = range(6)
LIMITS = {"yaw": 15, "pitch": 63}
# The terms that make up a channel's motion, with their defaults.
MOTION = {"at": 0, "step": 0, "scatter": 0, "speed": 0, "swing": 0, "period": 4, "phase": 0, "phase_step": 0}
MOTION |= {"left_right": 0, "up_down": 0}


@dataclass(frozen=True)
class Script:
    """A scene that is ready to be shown. Each copy of an object has its own row in `frames`, `flat` and `motion`."""

    background: NDArray[np.int64]  # each line's colour
    centre: tuple[float, float]
    perspective: float  # how far the eye is in front of z = 0; with 0, there is none
    sprites: list[Sprite]
    frames: list[list[int]]  # each object's sprites
    flat: NDArray[np.bool_]
    motion: dict[str, Floats]  # each term as [object, channel]

    @property
    def sizes(self) -> int:
        """How many sizes a sprite has between the front and the back."""
        return 1 + round(math.log(1 + DEPTH / self.perspective, SIZE_STEP)) if self.perspective else 1

    def sizes_needed(self) -> dict[Sprite, int]:
        """Return in how many sizes each sprite is stored: all, one if its objects are flat, none if it is unused."""
        needed = dict.fromkeys(self.sprites, 0)
        for frames, flat in zip(self.frames, self.flat, strict=True):
            sizes = 1 if flat else self.sizes
            for number in set(frames):
                needed[self.sprites[number]] = max(needed[self.sprites[number]], sizes)
        return needed

    def shrink(self, pose: Floats) -> Floats:
        """Return by what the perspective divides each object's place and size."""
        return np.where(self.flat | (not self.perspective), 1, 1 + np.maximum(pose[:, Z], 0) / (self.perspective or 1))

    def size_at(self, shrink: Floats) -> NDArray[np.int64]:
        """Return the stored size that each object shows."""
        return np.minimum((np.log(shrink) / math.log(SIZE_STEP)).round().astype(np.int64), self.sizes - 1)

    def pose(self, seconds: float, stick: Floats) -> Floats:
        """Return every channel of every object. `stick` is how far the joystick is right and down, from -1 to 1."""
        terms = self.motion
        values = terms["at"] + terms["speed"] * seconds
        wrapped = terms["low"] + (values - terms["low"]) % np.maximum(terms["span"], 1e-9)
        values = np.where(terms["span"], wrapped, values)
        values += terms["swing"] * np.sin(2 * np.pi * (seconds / terms["period"] + terms["phase"]))
        return values + terms["left_right"] * stick[0] + terms["up_down"] * stick[1]


def _background(scene: Table) -> NDArray[np.int64]:
    """Return each line's colour. The scene gives one colour, or colours at some lines to blend between."""
    if not isinstance(scene.value("background", ""), dict):
        return np.full(HEIGHT, colours.nearest(scene.colour("background", "#000")))
    table = scene.table("background", None)
    for key in table.content or [""]:  # an empty table gets the same message
        if not (key.isascii() and key.isdigit() and len(key) < 4 and int(key) < HEIGHT):
            raise table.error(key, f"its keys should be lines, from 0 to {HEIGHT - 1}")
    lines, stops = zip(*sorted((int(key), table.colour(key)) for key in table.content), strict=True)
    blend = np.column_stack([np.interp(np.arange(HEIGHT), lines, channel) for channel in np.transpose(stops)])
    return np.array([colours.nearest(tuple(rgb)) for rgb in blend.round().astype(int).tolist()])


def _channel(thing: Table, name: str, copies: int, chance: np.random.Generator) -> dict[str, Floats]:
    """Return the terms of one channel for each copy of an object. The scene gives a number, or a table of terms."""
    limit = LIMITS.get(name, FARTHEST)
    if isinstance(thing.value(name, 0), dict):
        table = thing.table(name, (*MOTION, "wrap"))
    else:
        table = Table(thing.path, name, {"at": thing.number(name, 0, -limit, limit)}, None)
    terms = {key: np.full(copies, table.number(key, default)) for key, default in MOTION.items()}
    table.number("period", MOTION["period"], low=SHORTEST_PERIOD_S)  # only to refuse one that is too short
    low, high = table.numbers("wrap", 2, [0, 0])
    if "wrap" in table and high <= low:
        raise table.error("wrap", "it should be a low value and then a higher one")
    terms["at"] += terms.pop("step") * np.arange(copies) + terms.pop("scatter") * chance.uniform(-1, 1, copies)
    terms["phase"] += terms.pop("phase_step") * np.arange(copies)
    return terms | {"low": np.full(copies, low), "span": np.full(copies, high - low)}


def _frames(thing: Table, names: list[str]) -> list[int]:
    given = thing.value("sprite")
    frames = given if isinstance(given, list) and given else [given]
    if len(frames) > MOST_FRAMES:
        raise thing.error("sprite", f"the list has more than {MOST_FRAMES:,} frames")
    if unknown := [name for name in frames if not isinstance(name, str) or name not in names]:
        raise thing.error(
            "sprite", f"there is no sprite {str(unknown[0])[:40]!r}; there are {', '.join(names) or 'none'}"
        )
    return [names.index(name) for name in frames]


def read_script(path: Path, shelf: PngShelf) -> Script:
    scene = Table.read(path, ("background", "centre", "perspective", "sprites", "objects"))
    sprite_tables = scene.table("sprites", None)
    names = list(sprite_tables.content)
    if len(names) > MOST_OBJECTS:
        raise scene.error("sprites", f"there are more than {MOST_OBJECTS}")
    pictures = [sprites.read_sprite(sprite_tables.table(name, sprites.KEYS), shelf) for name in names]
    chance = np.random.default_rng(0)
    frames: list[list[int]] = []
    flat, channels = [], []
    for thing in scene.tables("objects", ("sprite", "copies", "flat", *CHANNELS)):
        copies = int(thing.number("copies", 1, 1, MOST_OBJECTS))
        if len(frames) + copies > MOST_OBJECTS:
            raise thing.error("copies", f"the scene comes to more than {MOST_OBJECTS} objects")
        frames += [_frames(thing, names)] * copies
        flat += [thing.flag("flat", False)] * copies
        channels.append([_channel(thing, name, copies, chance) for name in CHANNELS])
    if not frames:
        raise scene.error("objects", "there are none; each goes under [[objects]]")
    motion = {}
    for term in channels[0][0]:
        rows = [np.column_stack([channel[term] for channel in of_object]) for of_object in channels]
        motion[term] = np.concatenate(rows)
    across, down = scene.numbers("centre", 2, [WIDTH / 2, HEIGHT / 2])
    perspective = scene.number("perspective", low=LEAST_PERSPECTIVE) if "perspective" in scene else 0
    return Script(_background(scene), (across, down), perspective, pictures, frames, np.array(flat), motion)
