"""Finds an OpenGL that is new enough, and says what to do when there is none."""

import os
import sys
from typing import Any

import moderngl

from machines.errors import Unavailable

REQUIRED_VERSION = 330
SOFTWARE_SWITCH = "LIBGL_ALWAYS_SOFTWARE"
MOST_DEVICES = 8  # that EGL is asked for, in search of its software renderer
_SOFTWARE_NAMES = ("llvmpipe", "softpipe", "software", "swiftshader", "basic render")
_REMEDIES = {
    "win32": "Install your graphics card's driver from its maker.",
    "darwin": "Every Mac since 2012 has it; run from a desktop session, not over SSH.",
}
_INSTALL_MESA = (
    "Install Mesa, which also works without a graphics card:\n"
    "  Debian, Ubuntu:  sudo apt install libgl1 libegl1 libgl1-mesa-dri\n"
    "  Fedora:          sudo dnf install mesa-dri-drivers mesa-libGL mesa-libEGL\n"
    "  Arch:            sudo pacman -S mesa"
)


class NoOpenGL(Unavailable):
    def __init__(self, cause: object) -> None:
        remedy = _REMEDIES.get(sys.platform, _INSTALL_MESA)
        super().__init__(f"Phosphene needs OpenGL 3.3, and could not get it ({cause}).\n{remedy}")


def is_software(context: moderngl.Context) -> bool:
    renderer = context.info["GL_RENDERER"].lower()
    return any(name in renderer for name in _SOFTWARE_NAMES)


def context_without_window() -> moderngl.Context:
    attempts: list[dict[str, Any]] = [{}]
    if sys.platform == "linux":
        # EGL lists its software renderer after the graphics cards.
        devices = MOST_DEVICES if SOFTWARE_SWITCH in os.environ else 1
        attempts = [{"backend": "egl", "device_index": index} for index in range(devices)] + attempts
    failures = []
    for options in attempts:
        try:
            return moderngl.create_context(standalone=True, require=REQUIRED_VERSION, **options)
        except Exception as error:  # glcontext raises nothing more specific
            failures.append(error)
    raise NoOpenGL(failures[0])


def software_environment() -> dict[str, str] | None:
    """Return the environment in which Mesa draws without the graphics card, or None if that cannot help.

    A Raspberry Pi's own driver stops at OpenGL 3.1, for one. Mesa reads these variables only as it loads.
    """
    if sys.platform in _REMEDIES:
        return None
    about_the_card = ("MESA_GL_VERSION_OVERRIDE", "MESA_GLSL_VERSION_OVERRIDE", "MESA_LOADER_DRIVER_OVERRIDE")
    environment = {name: value for name, value in os.environ.items() if name not in about_the_card}
    environment[SOFTWARE_SWITCH] = "1"
    return None if environment == dict(os.environ) else environment
