"""Where a scene's light is gathered and turned into a picture: glow, tone mapping and sRGB."""

import weakref
from dataclasses import dataclass

import moderngl

from engine.render.canvas import Canvas, Size
from engine.render.gpu import ADD, PREMULTIPLIED, Gpu
from engine.render.projection import WHOLE, Framing
from engine.render.targets import HALF_FLOATS, Target

GLOW_HEIGHT = 180  # of its sharpest level, so that the glow looks the same at any size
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
    """A `quality` below 1 shrinks the picture, which is then stretched.

    Hardware that has been drawn at full size stays sharp: only what the LEDs add is stretched, and laid over it.
    """

    def __init__(self, gpu: Gpu, size: Size, quality: float = 1.0) -> None:
        self._gpu, self.size, self.quality = gpu, size, quality
        self.hurried = False  # whether slow artwork may be spread over several frames
        self.busy = False  # with such work, in the latest frame
        self.light = Target(gpu, _scaled(size, quality), HALF_FLOATS)
        self._reduced = Target(gpu, self.light.size, for_screen=True)
        scale = min(GLOW_HEIGHT / min(size[1], size[0] * 9 / 16), quality)
        self._on_the_way = []  # one shrinking pass can go down to a quarter; a large picture needs more
        step = quality / 4
        while step > scale * 1.01:
            self._on_the_way.append(Target(gpu, _scaled(size, step), HALF_FLOATS))
            step /= 4
        self._glow = [Target(gpu, _scaled(size, scale / 2**level), HALF_FLOATS) for level in range(GLOW_LEVELS)]

    def develop(self, backdrop: Target, look: Look, screen: Canvas, framing: Framing = WHOLE) -> None:
        """`framing` is the part of the backdrop to use."""
        gpu, weight = self._gpu, 1 / sum(GLOW_FALLOFF**level for level in range(GLOW_LEVELS))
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
        source = self.light
        for level in (*self._on_the_way, *self._glow):
            self._gpu.fill(level.canvas, "glow_shrink", source=source.texture)
            source = level
        for level in reversed(self._glow[:-1]):
            self._gpu.fill(level.canvas, "glow_spread", ADD, source=source.texture, share=GLOW_FALLOFF)
            source = level
        return source.texture
