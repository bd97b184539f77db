"""OpenGL at its least forgiving. Mesa's llvmpipe zeroes new textures, and so hides what other drivers would show."""

import moderngl
import numpy as np

from engine.render.gpu import Gpu

TEXTURE_UNITS = 8


class StrictGpu(Gpu):
    """Leaves the state in disorder after each call, and fails on an OpenGL error or a uniform that is not given."""

    def __init__(self, context):
        super().__init__(context)
        self._rubbish = context.texture((2, 2), 4, bytes(range(100, 116)))
        self._elsewhere = context.framebuffer(context.texture((8, 8), 4))
        self._elsewhere.viewport = self._elsewhere.scissor = (1, 2, 3, 4)

    def _disorder(self):
        self.check_memory()
        self._elsewhere.use()
        self.context.enable_only(moderngl.BLEND | moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        self.context.blend_func = (moderngl.DST_COLOR, moderngl.ONE)
        for unit in range(TEXTURE_UNITS):
            self._rubbish.use(unit)

    def check_memory(self):
        assert self.context.error == "GL_NO_ERROR"

    def draw(self, canvas, vertices, blend, uniforms):
        program = self.program(vertices.shader)
        used = {name for name in program if isinstance(program[name], moderngl.Uniform)}
        assert used == set(uniforms), vertices.shader
        drawn_on = canvas.surface.framebuffer.color_attachments or ()
        assert not [value for value in uniforms.values() if any(value is texture for texture in drawn_on)]
        super().draw(canvas, vertices, blend, uniforms)
        self._disorder()

    def clear(self, *arguments):
        super().clear(*arguments)
        self._disorder()

    def copy(self, *arguments):
        super().copy(*arguments)
        self._disorder()


def fill_new_memory_with_rubbish(monkeypatch):
    """New textures start as random bytes, and new renderbuffers as magenta that hides all behind it."""
    random = np.random.default_rng(0)
    texture, framebuffer = moderngl.Context.texture, moderngl.Context.framebuffer

    def random_texture(context, size, components, data=None, dtype="f1"):
        if data is None:
            data = random.bytes(size[0] * size[1] * components * int(dtype[1]))
        return texture(context, size, components, data, dtype=dtype)

    def soiled_framebuffer(context, colours=(), depths=None):
        made = framebuffer(context, colours, depths)
        if depths:
            made.clear(1, 0, 1, 1, depth=0)
        return made

    monkeypatch.setattr(moderngl.Context, "texture", random_texture)
    monkeypatch.setattr(moderngl.Context, "framebuffer", soiled_framebuffer)
