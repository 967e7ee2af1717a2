"""The pictures of the tour. Their few words are ASCII, as no Japanese font can be counted on."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from kidou.core._time import DAY, to_unix
from kidou.core._types import Floats
from kidou.environment._anomaly import Anomaly
from kidou.orbit import Track
from kidou.xray import LightCurve

from ._colours import COLOURS, Banded

WIDTH, HEIGHT = 560, 330
LEFT, RIGHT, TOP, BOTTOM = 60, 540, 26, 240
"""The edges of the plots, in pixels from the graph's top left corner."""

_SPLIT = 176
_SCALE = 2  # picture elements to a pixel of the screen, for sharp displays


class Graph:
    """Light curves over the rigidity, with the same scales in every stretch."""

    def __init__(
        self, track: Track, curves: Mapping[str, LightCurve], saa: Anomaly, simulated: bool
    ) -> None:
        from matplotlib import dates
        from matplotlib.figure import Figure

        self._figure = Figure((WIDTH / 100, HEIGHT / 100), 100 * _SCALE, facecolor="white")
        cor = self._axes(LEFT, RIGHT, _SPLIT + 8 if curves else TOP, BOTTOM)
        points = _broken(track._unix, track["cor"].value, 3 * np.median(np.diff(track._unix)))
        cor.plot(*points, color="#26313d", linewidth=1)
        cor.set_ylim(bottom=0)
        cor.locator_params("y", nbins=4)
        cor.set_ylabel("COR (GV)", fontsize=8)
        self._panels = [cor, *([self._rates(curves)] if curves else [])]
        self._saa = saa.label(english=True).encode("ascii", "replace").decode().replace("$", r"\$")
        for start, stop in saa.passes:
            for panel in self._panels:
                panel.axvspan(start / DAY, stop / DAY, color=COLOURS[3], alpha=0.25, linewidth=0)
        cor.xaxis.set_major_locator(dates.AutoDateLocator("UTC", minticks=3, maxticks=8))
        if simulated:
            box = {"facecolor": "#ffe2a8", "linewidth": 0, "pad": 2}
            place = RIGHT / WIDTH, 1 - 18 / HEIGHT
            self._figure.text(
                *place, "SIMULATED DATA", size=7.5, ha="right", weight="bold", bbox=box
            )

    def _axes(self, left: float, right: float, top: float, bottom: float) -> Any:
        box = left / WIDTH, 1 - bottom / HEIGHT, (right - left) / WIDTH, (bottom - top) / HEIGHT
        axes = self._figure.add_axes(box)
        axes.tick_params(labelsize=7.5, length=2.5, pad=2)
        return axes

    def _rates(self, curves: Mapping[str, LightCurve]) -> Any:
        axes, counted = self._axes(LEFT, RIGHT, TOP, _SPLIT), False
        for index, (name, curve) in enumerate(curves.items()):
            shown = (curve.fraction >= 0.5) & (curve.counts > 0)
            label = (name if name.isascii() else f"#{index + 1}").replace("$", r"\$")[:12]
            points = _broken(
                to_unix(curve.time)[shown], curve.rate.value[shown], curve.bin_size.value
            )
            colour = COLOURS[index % len(COLOURS)]
            axes.plot(*points, ".-", color=colour, linewidth=0.7, markersize=2, label=f" {label}")
            counted |= bool(shown.any())
        if counted:
            axes.set_yscale("log")
            axes.tick_params(which="minor", labelsize=6)
            axes.yaxis.set_major_formatter("{x:g}")
        axes.set_xticks([])
        axes.set_ylabel("counts/s", fontsize=8)
        style = {"fontsize": 7.5, "frameon": False, "borderpad": 0, "handletextpad": 0.2}
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, columnspacing=1, **style)
        return axes

    def add_key(self, ground: Banded, label: str) -> None:
        """A colour bar for the map on the ground."""
        axes = self._axes(LEFT + 200, RIGHT, HEIGHT - 36, HEIGHT - 26)
        axes.imshow(ground.palette[None], aspect="auto", extent=(ground.low, ground.high, 0, 1))
        axes.set_yticks([])
        self._figure.text(14 / WIDTH, 27 / HEIGHT, label, size=7.5)

    def png(self, start: float, stop: float) -> bytes:
        from matplotlib import dates

        for panel in self._panels:
            panel.set_xlim(start / DAY, stop / DAY)  # matplotlib counts days from 1970 too
        form = (
            "%H:%M:%S" if stop - start < 400 else "%H:%M" if stop - start <= DAY else "%m-%d %H:%M"
        )
        self._panels[0].xaxis.set_major_formatter(dates.DateFormatter(form, "UTC"))
        day = np.datetime64(round(start), "s").astype("datetime64[D]")
        self._panels[0].set_xlabel(f"UTC, from {day}.  Pink: {self._saa}", fontsize=8, labelpad=3)
        stream = io.BytesIO()
        self._figure.savefig(stream, format="png", dpi="figure", metadata={"Software": None})
        return stream.getvalue()


def _broken(unix: Floats, values: Floats, spacing: float) -> tuple[Floats, Floats]:
    """Days and values, with a break wherever samples are missing."""
    gaps = np.flatnonzero(np.diff(unix) > 1.5 * spacing) + 1
    return np.insert(unix, gaps, unix[gaps]) / DAY, np.insert(values, gaps, np.nan)


def bar() -> bytes:
    return _png(Image.new("RGB", (4, 4), "#e0001b"))


def satellite() -> bytes:
    """A telescope between two solar paddles."""
    image = Image.new("RGBA", (512, 512))
    pen, dark = ImageDraw.Draw(image), "#14181d"
    pen.rectangle((150, 286, 362, 314), "#c8ced6", dark, 8)
    for left in (8, 344):
        pen.rectangle((left, 220, left + 160, 380), "#1f83c9", "white", 12)
        pen.line((left + 80, 220, left + 80, 380), "white", 8)
        pen.line((left, 300, left + 160, 300), "white", 8)
    pen.rounded_rectangle((216, 60, 296, 220), 12, "#f3efe2", dark, 10)
    pen.rounded_rectangle((192, 190, 320, 420), 24, "#f0a030", dark, 10)
    pen.ellipse((206, 36, 306, 84), "#ff5a1f", dark, 10)
    tilted = image.rotate(-30, Image.Resampling.BICUBIC, expand=True)
    return _png(tilted.resize((96, 96), Image.Resampling.LANCZOS))


def _png(image: Image.Image) -> bytes:
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()
