"""The colours of kidou's pictures, and maps of the world in bands of them."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageColor

from kidou.core._types import Array, Floats

# From Okabe and Ito's set for colour-blind readers, with the blue lightened for dark themes.
COLOURS = ("#1f83c9", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#8b939e"

INFERNO = ("#000004", "#320a5e", "#781c6d", "#bc3754", "#ed6925", "#fbb61a", "#fcffa4")
VIRIDIS = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")

PIXEL_LAT, PIXEL_LON = np.ogrid[89.75:-90:-0.5, -179.75:180:0.5]
"""The middles of the pixels of a map of the world, with north at the top."""


@dataclass(frozen=True)
class Banded:
    """A PNG whose colours stand for equal steps from ``low`` to ``high``."""

    png: bytes
    low: float
    high: float
    palette: Array


def banded(values: Floats, stops: Sequence[str], low: float | None = None) -> Banded:
    """Values in at most twenty round steps. Those that are NaN or under ``low`` are transparent."""
    least, most = np.nanmin(values) if low is None else low, np.nanmax(values)
    span = max(most - least, 1e-3 * abs(most), 1e-9)
    power = 10 ** np.floor(np.log10(span / 20))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if span / (power * factor) < 19)
    first = np.floor(least / step) * step
    count = max(int((most - first) / step) + 1, 1)
    rgb = np.array([ImageColor.getrgb(colour) for colour in stops])
    middles = (np.arange(count) + 0.5) / count * (len(rgb) - 1)
    channels = [np.interp(middles, np.arange(len(rgb)), channel) for channel in rgb.T]
    palette = np.column_stack(channels).round().astype(np.uint8)
    image = Image.fromarray(
        np.where(values >= least, (values - first) / step, count).astype(np.uint8)
    )
    image.putpalette(palette.tobytes() + bytes(3))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=count)
    return Banded(png.getvalue(), float(first), float(first + count * step), palette)
