"""bqplot figures whose data, ranges and ticks the browser fills in (see plot.js).

Every scale is linear. Times are Unix milliseconds and a log axis holds logarithms, each with tick
labels of ours: bqplot's date scale follows the browser's zone, and its log scale blanks at a zero.
"""

from collections.abc import Sequence

import bqplot as bq

# From Okabe and Ito's set for colour-blind readers, with the blue lightened for dark themes.
COLOURS = ("#1f83c9", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#8b939e"

INFERNO = ("#000004", "#320a5e", "#781c6d", "#bc3754", "#ed6925", "#fbb61a", "#fcffa4")
VIRIDIS = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")

Pen = tuple[str, float, float]
"""A line's colour, width and opacity."""


def figure(pens: Sequence[Pen], x_label: str | None, y_label: str) -> bq.Figure:
    """A figure with one empty line for each pen. With no ``x_label``, it has no room for one."""
    x, y = (bq.LinearScale(min=0, max=1, allow_padding=False) for _axis in "xy")
    marks = [
        bq.Lines(scales={"x": x, "y": y}, colors=[colour], stroke_width=width, opacities=[opacity])
        for colour, width, opacity in pens
    ]
    return bq.Figure(
        marks=marks,
        axes=[
            bq.Axis(scale=x, label=x_label or "", label_offset="30px"),
            bq.Axis(scale=y, label=y_label, label_offset="42px", side="left"),
        ],
        scale_x=x,
        scale_y=y,
        fig_margin={"top": 5, "right": 12, "bottom": 4 if x_label is None else 36, "left": 56},
        padding_y=0,
        display_toolbar=False,
    )
