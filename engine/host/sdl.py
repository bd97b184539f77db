"""The few calls of SDL that pygame does not pass on, about the window, its screen, the keyboard and sound."""

import contextlib
import ctypes
import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import pygame

AUDIO_FLOAT = 0x8120 if sys.byteorder == "little" else 0x9120  # SDL's AUDIO_F32SYS
_STDERR = 2


class AudioSpec(ctypes.Structure):
    _fields_ = (
        ("freq", ctypes.c_int),
        ("format", ctypes.c_uint16),
        ("channels", ctypes.c_uint8),
        ("silence", ctypes.c_uint8),
        ("samples", ctypes.c_uint16),
        ("padding", ctypes.c_uint16),
        ("size", ctypes.c_uint32),
        ("callback", ctypes.c_void_p),
        ("userdata", ctypes.c_void_p),
    )


class _DisplayMode(ctypes.Structure):
    _fields_ = (
        ("format", ctypes.c_uint32),
        ("width", ctypes.c_int),
        ("height", ctypes.c_int),
        ("refresh_rate", ctypes.c_int),
        ("driver_data", ctypes.c_void_p),
    )


@functools.cache
def library() -> ctypes.CDLL:
    """Return the copy of SDL that pygame has loaded.

    Outside Windows, its functions can be looked up through any of pygame's modules that links to it.
    """
    module = Path(pygame.base.__file__)
    sdl = ctypes.CDLL(str(module.with_name("SDL2.dll") if sys.platform == "win32" else module))
    sdl.SDL_GL_GetProcAddress.restype = sdl.SDL_GL_GetCurrentWindow.restype = ctypes.c_void_p
    return sdl


def drawable_size() -> tuple[int, int]:
    """Return the OpenGL window's size in pixels, which on a HiDPI screen is more than its size in points."""
    width, height = ctypes.c_int(), ctypes.c_int()
    window = ctypes.c_void_p(library().SDL_GL_GetCurrentWindow())
    library().SDL_GL_GetDrawableSize(window, ctypes.byref(width), ctypes.byref(height))
    return max(width.value, 1), max(height.value, 1)


def refresh_hz() -> int:
    """Return the refresh rate of the screen that the OpenGL window is on, or 0 if it is not known."""
    mode = _DisplayMode()
    screen = library().SDL_GetWindowDisplayIndex(ctypes.c_void_p(library().SDL_GL_GetCurrentWindow()))
    library().SDL_GetCurrentDisplayMode(screen, ctypes.byref(mode))
    return mode.refresh_rate


def symbol_at(scancode: int) -> str:
    """Return what a key types with no Shift on the present layout, or "" if that is nothing, as for a dead key."""
    code = library().SDL_GetKeyFromScancode(scancode)
    return chr(code) if 0 < code <= sys.maxunicode and chr(code).isprintable() else ""


def usable_size() -> tuple[int, int]:
    """Return the first screen's size less its task bar, in points. pygame would give pixels on Windows."""
    bounds = (ctypes.c_int * 4)()
    if library().SDL_GetDisplayUsableBounds(0, bounds):
        return pygame.display.get_desktop_sizes()[0]
    return bounds[2], bounds[3]


class OpenGLLoader:
    """Lets moderngl find OpenGL wherever SDL did: through GLX, EGL, WGL or CGL."""

    def load_opengl_function(self, name: str) -> int:
        return library().SDL_GL_GetProcAddress(name.encode()) or 0

    def release(self) -> None:
        pass


@contextlib.contextmanager
def silenced_stderr() -> Iterator[None]:
    """Hide what C libraries print while SDL tries one driver after another."""
    saved = os.dup(_STDERR)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)
