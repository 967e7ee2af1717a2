"""A plot of lines, dots and bands, from which the subjects' widgets are built."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import ipywidgets
import numpy as np
import traitlets as t
from numpy.typing import ArrayLike

from kidou.core import Provenance
from kidou.core._i18n import N_, _

from .. import _plot
from .._widget import Widget, packed, reference, script, style
from ._clock import Clock

Range = tuple[float, float]


@dataclass(frozen=True)
class Series:
    """Points that are joined, set as dots, or closed and filled. A ``label`` puts it in the legend."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = _plot.COLOURS[0]
    kind: Literal["line", "dashed", "dots", "area"] = "line"
    size: float = 0
    opacity: float = 1
    error: ArrayLike | None = None
    guide: bool = False
    """Whether it is only there for comparison, so that the axes do not make room for it."""


@dataclass(frozen=True)
class Bands:
    """Stretches of the x axis to shade. ``colour`` is CSS."""

    start: ArrayLike
    stop: ArrayLike
    label: str
    colour: str


class Chart(Widget):
    """With a ``clock``, x is Unix milliseconds and there is a cursor. ``name`` is that of its files.

    A click calls ``on_click(x)``, or else sets the clock.
    """

    clock = t.Instance(Clock, allow_none=True).tag(sync=True, **ipywidgets.widget_serialization)
    _figure = reference()
    _look = t.Dict().tag(sync=True)
    _data = t.Dict().tag(sync=True)

    _esm, _css = script(__file__, "time", "export", "scales", "plot"), style(__file__)
    _TEXT: ClassVar = {
        "time": N_("Time (UTC), from {date}"),
        "keys": N_("Drag or use the arrow keys to pan; + and − zoom."),
    }

    def __init__(
        self,
        name: str,
        title: str,
        x_label: str,
        y_label: str,
        *,
        pens: int = 3,
        height: int = 190,
        log: str = "",
        clock: Clock | None = None,
        on_click: Callable[[float], None] | None = None,
    ) -> None:
        self._clicked = on_click
        figure = self._own(_plot.figure([(_plot.GREY, 1, 1)] * pens, x_label, y_label))
        look = {"name": name, "title": title, "x": x_label, "y": y_label, "height": height}
        look |= {"log": log, "clicks": on_click is not None}
        super().__init__(clock=clock, _figure=figure, _look=look)

    def show(
        self,
        series: Sequence[Series],
        bands: Sequence[Bands] = (),
        *,
        x: Range | None = None,
        y: Range | None = None,
        remark: str = "",
        provenance: Provenance | None = None,
    ) -> None:
        """Replace what is drawn. An axis with no range fits the series."""
        assert len(series) <= len(self._figure.marks)
        with self.hold_sync():
            self._data = {
                "series": [_plain(each) for each in series],
                "bands": [_plain(each) for each in bands],
                **{axis: span and list(map(float, span)) for axis, span in (("x", x), ("y", y))},
                "remark": remark,
            }
            self._credit([provenance] if provenance else [])

    def _on_click(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if self._clicked:
            self._clicked(float(message["x"]))


def _plain(part: Series | Bands) -> dict[str, Any]:
    arrays = ("x", "y", "error", "start", "stop")
    return {
        key: packed(np.ravel(value)) if key in arrays and value is not None else value
        for key, value in vars(part).items()
    }


def time_chart(name: str, title: str, y_label: str, clock: Clock, **options: Any) -> Chart:
    return Chart(name, title, _("Time (UTC)"), y_label, clock=clock, **options)
