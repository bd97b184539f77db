"""Gathers a scene's light and turns it into a picture: glow, tone mapping and sRGB."""

import weakref
from dataclasses import dataclass

import moderngl

from engine.render.canvas import Canvas, Size
from engine.render.gpu import ADD, PREMULTIPLIED, Gpu
from engine.render.projection import WHOLE, Framing
from engine.render.targets import HALF_FLOATS, Target

GLOW_HEIGHT = 180  # in pixels, of its sharpest level. It is fixed so that the glow looks the same at any size
GLOW_ASPECT = (16, 9)  # in a narrower picture, the glow goes by the width
MOST_SHRINKING = 4  # in one pass
GLOW_LEVELS = 5
GLOW_FALLOFF = 0.8  # each level's weight against the next sharper


@dataclass(frozen=True)
class Look:
    room: float  # the strength of the lamp on the hardware
    glare: float  # the share of the LEDs' light that scatters into a halo
    spill: float  # how strongly they light what is near them


@dataclass
class _Unlit:
    picture: Target
    room: float | None = None  # the lamp's strength when the picture was developed


def _scaled(size: Size, scale: float) -> Size:
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)


class Compositor:
    """Adds the LEDs' light, which a scene draws on `light`, to a backdrop: a picture of the unlit hardware.

    With a `quality` below 1 the work is done at a smaller size, and stretched. A backdrop that has been drawn at full
    size stays sharp: only what the LEDs add is stretched, and laid over it.
    """

    def __init__(self, gpu: Gpu, size: Size, quality: float = 1.0) -> None:
        self._gpu = gpu
        self.size = size
        self.quality = quality
        self.hurried = False  # whether slow artwork may be spread over several frames
        self.busy = False  # whether the latest frame left such work unfinished
        self.light = Target(gpu, _scaled(size, quality), HALF_FLOATS)
        self._reduced = Target(gpu, self.light.size, for_screen=True)
        scale = min(GLOW_HEIGHT / min(size[1], size[0] * GLOW_ASPECT[1] / GLOW_ASPECT[0]), quality)
        self._shrinking_steps = []  # a large picture needs several passes to reach the glow's size
        step = quality / MOST_SHRINKING
        while step > scale * 1.01:  # the margin keeps rounding from adding a pass
            self._shrinking_steps.append(Target(gpu, _scaled(size, step), HALF_FLOATS))
            step /= MOST_SHRINKING
        self._glow = [Target(gpu, _scaled(size, scale / 2**level), HALF_FLOATS) for level in range(GLOW_LEVELS)]

    def develop(self, backdrop: Target, look: Look, screen: Canvas, framing: Framing = WHOLE) -> None:
        """Draw the finished picture on `screen`. `framing` is the part of the backdrop to use."""
        gpu = self._gpu
        weight = 1 / sum(GLOW_FALLOFF**level for level in range(GLOW_LEVELS))
        layers = {"backdrop": backdrop.texture, "room": look.room, "window": framing.window}
        layers |= {"light": self.light.texture, "glow": self._spread_glow()}
        layers |= {"glare": look.glare * weight, "spill": look.spill * weight}
        if self.quality == 1:
            gpu.fill(screen, "develop", **layers)
        elif backdrop.size[0] < self.size[0] or backdrop.size[1] < self.size[1]:
            gpu.fill(self._reduced.canvas, "develop", **layers)
            gpu.fill(screen, "copy", source=self._reduced.texture, window=WHOLE.window)
        else:
            unlit = self._unlit(backdrop, look.room)
            gpu.fill(self._reduced.canvas, "develop_lit", **layers)
            gpu.fill(screen, "copy", source=unlit.texture, window=framing.window)
            gpu.fill(screen, "copy", PREMULTIPLIED, source=self._reduced.texture, window=WHOLE.window)

    def _unlit(self, backdrop: Target, room: float) -> Target:
        """Return the backdrop as it looks with every LED off. Only what has changed is developed again."""
        kept: weakref.WeakKeyDictionary[Target, _Unlit] = self._gpu.kept("unlit", weakref.WeakKeyDictionary)
        if backdrop not in kept:
            kept[backdrop] = _Unlit(Target(self._gpu, backdrop.size, for_screen=True))
        unlit = kept[backdrop]
        changed = backdrop.take_changes()
        if unlit.room != room:
            unlit.room = room
            changed = unlit.picture.canvas.viewport
        if changed:
            canvas = unlit.picture.canvas.clipped(changed)
            self._gpu.fill(canvas, "develop_unlit", backdrop=backdrop.texture, room=room, window=WHOLE.window)
        return unlit.picture

    def _spread_glow(self) -> moderngl.Texture:
        """Return the light blurred at many widths: halve it again and again, then add the levels back up."""
        source = self.light
        for level in (*self._shrinking_steps, *self._glow):
            self._gpu.fill(level.canvas, "glow_shrink", source=source.texture)
            source = level
        for level in reversed(self._glow[:-1]):
            self._gpu.fill(level.canvas, "glow_spread", ADD, source=source.texture, share=GLOW_FALLOFF)
            source = level
        return source.texture
