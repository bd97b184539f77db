"""The window and its OpenGL context."""

import os
import sys
from types import TracebackType
from typing import Self

import moderngl
import pygame

from engine.host import sdl
from engine.host.keyboard import Keyboard
from engine.render.canvas import Box, Canvas, Size, Surface
from engine.render.driver import NoOpenGL
from engine.render.gpu import Gpu
from engine.render.outlines import Point
from machines.errors import Unavailable

DEFAULT_SIZE = (1280, 720)
LARGEST_SHARE = 0.9 if sys.platform == "win32" else 1  # of the screen; Windows would put the title bar above it
USUAL_REFRESH_HZ = 60  # for a screen that does not tell


class NoScreen(Unavailable):
    def __init__(self) -> None:
        super().__init__("there is no screen to open a window on; `phosphene render` works without one")


def _icon() -> pygame.Surface:
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    for radius, colour in ((31, "#300806"), (24, "#d02010"), (15, "#ff6030"), (7, "#ffe0b0")):
        pygame.draw.aacircle(icon, colour, (32, 32), radius)
    return icon


class Window:
    def __init__(self, fullscreen: bool) -> None:
        os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
        os.environ.setdefault("SDL_WINDOWS_DPI_SCALING", "1")  # sizes are then in points, as on other systems
        os.environ["SDL_VIDEO_X11_WMCLASS"] = "phosphene"  # pygame has set it to the script's name
        os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
        try:
            with sdl.silenced_stderr():
                pygame.display.init()
        except pygame.error as error:
            raise NoScreen from error
        if pygame.display.get_driver() in ("offscreen", "dummy") and "SDL_VIDEODRIVER" not in os.environ:
            pygame.quit()
            raise NoScreen
        for attribute, value in (
            (pygame.GL_CONTEXT_MAJOR_VERSION, 3),
            (pygame.GL_CONTEXT_MINOR_VERSION, 3),
            (pygame.GL_CONTEXT_PROFILE_MASK, pygame.GL_CONTEXT_PROFILE_CORE),
            (pygame.GL_CONTEXT_FORWARD_COMPATIBLE_FLAG, 1),
            (pygame.GL_DEPTH_SIZE, 0),
        ):
            pygame.display.gl_set_attribute(attribute, value)
        width, height = (int(LARGEST_SHARE * side) for side in sdl.usable_size())
        size = min(DEFAULT_SIZE[0], width), min(DEFAULT_SIZE[1], height)
        try:
            self._window = pygame.Window(
                "Phosphene", size, opengl=True, resizable=True, allow_high_dpi=True, fullscreen_desktop=fullscreen
            )
            moderngl.init_context(sdl.OpenGLLoader())
        except (pygame.error, moderngl.Error) as error:
            raise NoOpenGL(error) from error
        self._window.set_icon(_icon())
        self.gpu = Gpu(moderngl.get_context(), sdl.OpenGLLoader().load_opengl_function)
        self.fullscreen = fullscreen
        sdl.library().SDL_GL_SetSwapInterval(1)  # `flip` then waits for the screen's refresh
        self.keyboard = Keyboard()
        self.minimised = False
        self._exhibiting: tuple[bool, bool] | None = None
        self._taking_text = True
        self.take_text(False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._window.destroy()
        pygame.quit()

    @property
    def size(self) -> Size:
        """The window's size in pixels."""
        return sdl.drawable_size()

    @property
    def screen(self) -> Canvas:
        """The picture that `flip` will show. What it holds at first is undefined, so all of it must be drawn."""
        return Surface(self.gpu.context.screen, self.size).canvas

    @property
    def refresh_hz(self) -> float:
        """The refresh rate of the screen that the window is on at the moment."""
        return sdl.refresh_hz() or USUAL_REFRESH_HZ

    def share_of(self, position: tuple[int, int]) -> Point:
        """Return a mouse position as shares of the window's width and height."""
        width, height = self._window.size
        return position[0] / max(width, 1), position[1] / max(height, 1)

    def set_title(self, title: str) -> None:
        title = title.encode(errors="replace").decode()  # a file's name can hold bytes that are not text
        if title != self._window.title:
            self._window.title = title

    def take_text(self, wanted: bool) -> None:
        """Turn text input on or off. While it is on, an input method can swallow the machine's keys."""
        if wanted != self._taking_text:
            self._taking_text = wanted
            if wanted:
                pygame.key.start_text_input()
            else:
                pygame.key.stop_text_input()

    def exhibit(self, awake: bool, pointer_hidden: bool) -> None:
        """Hold off the screen saver while `awake`, and hide or show the pointer."""
        if (awake, pointer_hidden) != self._exhibiting:
            self._exhibiting = awake, pointer_hidden
            pygame.display.set_allow_screensaver(not awake)
            pygame.mouse.set_visible(not pointer_hidden)

    def restore(self) -> None:
        if self.minimised:
            self._window.restore()

    def toggle_fullscreen(self) -> None:
        self.fullscreen = not self.fullscreen
        if self.fullscreen:
            self._window.set_fullscreen(desktop=True)
        else:
            self._window.set_windowed()

    def flip(self) -> None:
        """Show the picture, and wait until the screen can take another."""
        self._window.flip()
        # Some drivers wait only when the next picture is first touched, which would then pass for work.
        self.gpu.clear(self.screen.clipped(Box(0, 0, 1, 1)))
        self.gpu.finish()
