"""All the places on the sky that give one phase."""

import itertools
from typing import Any

import numpy as np

from kidou import vlbi
from kidou.core import Provenance
from kidou.core._for_widgets import _
from kidou.vlbi._for_widgets import Stripes

from .._plot import COLOURS, GREY
from ..views._board import Board
from ..views._calculator import Calculator, Menu, Slider
from ..views._chart import Series
from ._passes import baseline_name, circle, sky_chart

_SITES = "Kashima", "Tsukuba", "Mizusawa", "Chichijima"
_DAY, _REACH = 19, 100


class SkyStripes(Board):
    """Move HAYABUSA on the sky of 19 November 2005, and see what one ``baseline``'s phase allows.

    There is no weather and no noise. A circle shows how well its place was known beforehand.
    """

    def __init__(self, baseline: str = "Kashima Mizusawa", **traits: Any) -> None:
        self.chart = sky_chart("sky-stripes", 4, 330)
        super().__init__(**traits)
        lengths = {
            (a, b): vlbi.STATIONS[a].distance_to(vlbi.STATIONS[b]).value
            for a, b in itertools.combinations(_SITES, 2)
        }
        baselines = {
            " ".join(pair): f"{baseline_name(*pair)}, {lengths[pair]:,.0f} km"
            for pair in sorted(lengths, key=lengths.__getitem__)
        }
        inputs: dict[str, Any] = {
            "north": Slider(_("True offset north (mas)"), 10, -60, 60, 0.1),
            "east": Slider(_("True offset east (mas)"), 0, -60, 60, 0.1),
            "baseline": Menu(_("Baseline"), baseline, baselines),
            "radius": Slider(_("Known to within (mas)"), 0, 0, 100),
        }
        self.controls = Calculator(self._show, inputs)
        self._arrange([(520, [self.chart]), (440, [self.controls])])

    def _show(self, north: float, east: float, baseline: str, radius: float) -> dict[str, str]:
        stripes, offset = Stripes(_DAY, *baseline.split()), np.array([east, north])
        ends = stripes.lines(offset, 4 * _REACH)
        x, y = np.concatenate([ends, np.nan * ends[:, :1]], axis=1).reshape(-1, 2).T
        self.chart.show(
            [
                Series(x, y, _("places with this phase"), guide=True),
                Series([0], [0], _("predicted place"), GREY, "dots", 11),
                Series([east], [north], _("HAYABUSA"), COLOURS[1], "dots", 9),
                *[circle(radius, _("known beforehand"))] * (radius > 0),
            ],
            x=(-_REACH, _REACH),
            y=(-_REACH, _REACH),
            provenance=Provenance(simulated=True),
        )
        return {
            _("Phase, observed − predicted"): f"{360 * stripes.phase(offset):+z.0f}°",
            _("Stripes in the circle"): f"{len(stripes.within(offset, radius))}" if radius else "–",
        }
