"""The GLSL sources. A file holds both stages of one program, under `#ifdef VERTEX` and `#ifdef FRAGMENT`."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent


def source(name: str) -> str:
    """Return the text of `name`.glsl, with its `#include "other"` lines filled in."""
    text = (FOLDER / f"{name}.glsl").read_text(encoding="utf-8")
    return re.sub(r'^#include "([\w/]+)"$', lambda match: source(match[1]), text, flags=re.MULTILINE)


def stages(name: str) -> tuple[str, str]:
    """Return a program's vertex shader and fragment shader, ready to compile."""
    text = source(name)
    return f"#version 330 core\n#define VERTEX\n{text}", f"#version 330 core\n#define FRAGMENT\n{text}"
