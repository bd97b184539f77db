"""Palettes for a GIF's frames."""

import numpy as np
from PIL import Image, ImageChops, ImageStat

COLOURS = 255  # which leaves one for the pixels that have not changed
MOST_ERROR_GROWTH = 1.25  # beyond this, against the frame that it was made for, a palette is replaced
SETTLED_ONE_IN = 50  # a palette is refined until no more than one in so many samples changes its colour


class Palettes:
    """Frames share a palette while it suits them, so that what stands still costs nothing in the file."""

    def __init__(self) -> None:
        self._palette: Image.Image | None = None
        self._error = 0.0

    def reduce(self, picture: Image.Image) -> Image.Image:
        if self._palette:
            frame = picture.quantize(palette=self._palette, dither=Image.Dither.NONE)
            if _error(picture, frame) < MOST_ERROR_GROWTH * self._error:
                return frame
        self._palette = _palette(picture)
        frame = picture.quantize(palette=self._palette, dither=Image.Dither.NONE)
        self._error = _error(picture, frame)
        return frame


def _palette(picture: Image.Image) -> Image.Image:
    """Choose a palette. Rare colours count for more than their area, or the LEDs' small, hot cores would turn grey."""
    counts, colours = zip(*picture.getcolors(picture.width * picture.height) or [], strict=True)
    sample = np.repeat(np.array(colours, np.uint8), np.sqrt(counts).astype(int), axis=0)
    return Image.fromarray(sample[None]).quantize(
        COLOURS, Image.Quantize.MEDIANCUT, kmeans=len(sample) // SETTLED_ONE_IN
    )


def _error(picture: Image.Image, frame: Image.Image) -> float:
    return sum(ImageStat.Stat(ImageChops.difference(picture, frame.convert("RGB"))).rms)
