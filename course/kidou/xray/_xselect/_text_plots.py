"""Plots in characters, for a terminal."""

import numpy as np

from kidou.core._i18n import _
from kidou.core._types import Array

from .._products._image import Image
from .._products._light_curve import LightCurve
from .._products._spectrum import Spectrum

Product = LightCurve | Spectrum | Image

_WIDTH, _HEIGHT = 68, 14
_SHADES = np.array(list(" .:-=+*#%@"))


def text_plot(product: Product) -> str:
    title = f"{product.events.sensor}, {product.events.provenance}"
    if not product.counts.any():
        return f"{title}\n{_('There are no events to plot.')}"
    if isinstance(product, Image):
        return f"{title}\n{_shaded(product)}"
    if isinstance(product, Spectrum):
        ends = (str(product.channel[0]), str(product.channel[-1]))
        return f"{title}\n{_bars(product.channel, product.counts, _('Counts'), ends, _('Channel'))}"
    ends = tuple(text[:19] for text in product.time[[0, -1]].isot)
    return (
        f"{title}\n{_bars(product.seconds, product.rate.value, _('Rate (counts/s)'), ends, 'UTC')}"
    )


def _bars(x: Array, y: Array, label: str, ends: tuple[str, ...], axis: str) -> str:
    """Each column shows the highest of its values, so that no spike is lost."""
    column = ((x - x[0]) / max(x[-1] - x[0], 1e-9) * (_WIDTH - 1)).round().astype(int)
    tops = np.zeros(_WIDTH)
    np.maximum.at(tops, column, y)
    levels = tops.max() * np.arange(_HEIGHT, 0, -1) / _HEIGHT
    rows = [
        f"{level:9.3g} |" + "".join(np.where(tops > level - levels[-1] * 0.999, "#", " ")).rstrip()
        for level in levels
    ]
    middle = axis.center(_WIDTH - len(ends[0]) - len(ends[1]))
    return "\n".join(
        [label, *rows, f"{0:9} +" + "-" * _WIDTH, f"{'':11}{ends[0]}{middle}{ends[1]}"]
    )


def _shaded(image: Image) -> str:
    counts = image.counts
    for axis, cells in enumerate((_WIDTH // 2, _WIDTH)):
        starts = np.unique(np.linspace(0, counts.shape[axis], cells, endpoint=False).astype(int))
        counts = np.add.reduceat(counts, starts, axis=axis)
    shade = np.ceil(np.log1p(counts) / np.log1p(counts.max()) * (len(_SHADES) - 1)).astype(int)
    rows = ["|" + "".join(row) + "|" for row in _SHADES[shade[::-1]]]
    legend = _("{x} runs across and {y} up. @ is {most} counts, on a log scale.")
    return "\n".join(
        [*rows, legend.format(x=image.columns[0], y=image.columns[1], most=counts.max())]
    )
