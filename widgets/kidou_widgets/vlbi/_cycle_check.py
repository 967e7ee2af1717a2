"""Catching a phase delay that is whole cycles wrong."""

from collections.abc import Mapping
from typing import Any

import astropy.units as u
import numpy as np

from kidou import vlbi
from kidou.core._for_widgets import _
from kidou.vlbi._for_widgets import SECONDS, Recount

from .._plot import COLOURS, GREY
from ..views._board import Board
from ..views._calculator import Calculator, Menu, Slider
from ..views._chart import Chart, Series

_APART = np.linspace(0, 10, 41)


class CycleCheck(Board):
    """Two simulated minutes of SELENE's tones, correlated again with a delay ``wrong`` cycles too large.

    ``controls.values`` holds the ``cycles`` to take off, which is negative to add some, the
    averaging ``seconds``, the two sources' mean ``elevation`` and its ``difference`` in degrees,
    and the TECU at the ``zenith``. ``start_at`` sets some of them.
    """

    def __init__(
        self, wrong: int = 2, *, start_at: Mapping[str, Any] | None = None, **traits: Any
    ) -> None:
        self._wrong, self.cascade = wrong, vlbi.Cascade()
        self.chart = Chart(
            "leftover", _("Phase left over"), _("Time (s)"), _("Phase (°)"), height=220
        )
        self.ionosphere = Chart(
            "ionosphere-left",
            _("The ionosphere between two sources"),
            _("Difference in elevation (°)"),
            _("Electrons (TECU)"),
            pens=4,
            height=150,
        )
        super().__init__(**traits)
        inputs: dict[str, Slider | Menu] = {
            "seconds": Menu(_("Averaging"), 1, {s: f"{s} s" for s in (1, 5, 10, 20, 60)}),
            "cycles": Menu(_("Repair"), 0, {cycles: _repair(cycles) for cycles in range(-4, 5)}),
            "difference": Slider(_("Difference in elevation (°)"), 0, 0, 10, 0.1),
            "elevation": Slider(_("Mean elevation (°)"), 25, 10, 85),
            "zenith": Slider(_("Uncorrected at the zenith (TECU)"), 1, 0, 10, 0.5),
        }
        self.controls = Calculator(self._show, inputs)
        self.controls._start_at(start_at or {})
        self._arrange([(580, [self.chart]), (400, [self.controls])], [(800, [self.ionosphere])])

    def _show(
        self, seconds: int, cycles: int, difference: float, elevation: float, zenith: float
    ) -> dict[str, str]:
        cascade, apart = self.cascade, np.append(_APART, difference) * u.deg
        *curve, electrons = vlbi.ionosphere_left(elevation * u.deg, apart, zenith)
        left = Recount(cascade, self._wrong - cycles, electrons, seconds)
        step, size = cascade.leftover_step.value, 4 if seconds < 5 else 8
        rungs = [0, SECONDS, np.nan] * 9, np.repeat(np.arange(-4, 5) * step, 3)
        self.chart.show(
            [
                Series(*rungs, _("whole cycles"), GREY, "dashed"),
                Series(
                    left.seconds, left.short_lane, _("short lane"), COLOURS[3], "dots", size / 2 + 1
                ),
                Series(left.seconds, left.wide_lane, _("wide lane"), COLOURS[2], "dots", size + 1),
            ],
            x=(0, SECONDS),
            y=(-65, 65),
            provenance=left.provenance,
        )
        limit, breaking = cascade.electron_limit, cascade._breaking_electrons
        self.ionosphere.show(
            [
                Series(_APART, curve, _("left between them")),
                Series([0, 10], [limit] * 2, _("the paper's limit"), GREY, "dashed"),
                Series([0, 10], [breaking] * 2, _("the count goes wrong"), COLOURS[1], "dashed"),
                Series([difference], [electrons], "", COLOURS[1], "dots", 10),
            ],
            x=(0, 10),
            y=(0, 1.6),
        )
        return {
            _("Wide lane, mean"): f"{left.wide_lane.mean():+.1f}°",
            _("Noise of one point"): f"{left.error:.1f}°",
            _("Electrons left"): f"{electrons:.2f} TECU",
        }


def _repair(take_off: int) -> str:
    if not take_off:
        return _("leave the count as it is")
    words = _("take {count} off the count") if take_off > 0 else _("add {count} to the count")
    return words.format(count=abs(take_off))
