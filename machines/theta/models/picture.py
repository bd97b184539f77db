"""Reduces a PNG to the panel's 32x32 LEDs, with the figure lit and its background dark."""

import io
import warnings

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from machines.asm.image import Place
from machines.core.arrays import Floats

SIGNATURE = b"\x89PNG"
SIZE = 32
MARGIN = 3 / 32  # of the picture, in which its background is looked for
ALIKE = 0.06  # the most by which two colours differ and still pass for one
FAINTEST = 0.025  # a line of one pixel, in a picture of 1,280
DARK = 0.4  # a figure on a clear background that is dimmer than this is taken to be drawn in dark ink
LUMA = (0.3, 0.59, 0.11)


def _decoded(name: str, data: bytes) -> Image.Image:
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            picture = ImageOps.exif_transpose(Image.open(io.BytesIO(data), formats=["PNG"]))
        if picture.mode.startswith("I"):  # 16-bit grey, which `convert` would clip
            levels = np.asarray(picture)
            opaque = levels != picture.info.get("transparency", -1)
            picture = Image.fromarray(np.dstack([levels >> 8, opaque * np.uint8(255)]).astype(np.uint8))
        return picture.convert("RGBA")
    except (Image.DecompressionBombWarning, Image.DecompressionBombError) as error:
        raise Place(name).error(f"it has more than {Image.MAX_IMAGE_PIXELS:,} pixels") from error
    except (OSError, SyntaxError, ValueError) as error:
        raise Place(name).error("this is not a whole PNG picture; is it damaged, or cut short?") from error


def _resized(picture: Image.Image) -> Floats:
    """Return the pixels at the panel's size, from 0 to 1. A small picture grows by a whole factor, to stay crisp."""
    longest = max(picture.size)
    scale = SIZE // longest if longest <= SIZE else SIZE / longest
    width, height = (max(round(side * scale), 1) for side in picture.size)
    return np.asarray(picture.resize((width, height), Image.Resampling.BOX)) / 255


def _ink(pixels: Floats) -> Floats:
    """Return how much each pixel stands out from the background, or its brightness if there is no plain background."""
    colours, alpha = pixels[..., :3], pixels[..., 3]
    brightness = colours @ LUMA
    if np.ptp(alpha) > 0.5 or alpha.max() < 0.5:
        dark_figure = (brightness * alpha).sum() < DARK * alpha.sum()
        return alpha * (1 - brightness if dark_figure else brightness)
    margin = np.ones(alpha.shape, bool)
    top, left = (max(round(side * MARGIN), 1) for side in alpha.shape)
    margin[top:-top, left:-left] = False
    contrast = np.abs(colours - np.median(colours[margin], axis=0)).max(axis=2)
    return contrast if (contrast[margin] < ALIKE).mean() > 0.5 and contrast.any() else brightness


def _threshold(ink: Floats) -> float:
    """Return the level that parts the ink into two classes as unlike as can be (Otsu's method)."""

    def unlikeness(level: float) -> float:
        low, high = ink[ink <= level], ink[ink > level]
        return low.size * high.size * (high.mean() - low.mean()) ** 2

    return max(np.unique(ink)[:-1], key=unlikeness, default=ALIKE)


def _neighbourhoods(levels: Floats) -> Floats:
    """Return the levels of the 3x3 square round each LED, along a new first axis."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(levels, 1, mode="edge"), levels.shape)
    return windows.reshape(9, *levels.shape)


def _hairlines(ink: Floats, threshold: float) -> NDArray[np.bool_]:
    """Return the LEDs of lines on a clean background that shrinking has made too faint to pass the threshold."""
    broad_ink = _neighbourhoods(_neighbourhoods(ink).min(axis=0)).max(axis=0)
    return (ink > FAINTEST) & (broad_ink < FAINTEST / 2) & (_neighbourhoods(ink).max(axis=0) <= threshold)


def read(name: str, data: bytes) -> NDArray[np.bool_]:
    """Return the LEDs to light, as [row from the top, column from the left]."""
    ink = _ink(_resized(_decoded(name, data)))
    threshold = _threshold(ink)
    lit = (ink > threshold) | _hairlines(ink, threshold)
    if not lit.any():
        raise Place(name).error("the picture is blank")
    return np.pad(lit, [((SIZE - side) // 2, (SIZE - side + 1) // 2) for side in lit.shape])
