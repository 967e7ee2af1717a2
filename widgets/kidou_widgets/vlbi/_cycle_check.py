"""Catching a phase delay that is whole cycles wrong."""

import astropy.units as u
import numpy as np

from kidou import vlbi
from kidou.core import Provenance
from kidou.core._i18n import _

from .._plot import COLOURS, GREY
from ..teaching._calculator import Calculator, Menu, Slider
from ..views._board import Board
from ..views._chart import Chart, Series

_SECONDS, _NOISE = 120, 10 * u.deg
_APART = np.linspace(0, 10, 41)


class CycleCheck(Board):
    """Two simulated minutes of SELENE's tones, correlated again with a delay ``wrong`` cycles too large.

    ``controls.values`` holds the ``cycles`` to take off, the averaging ``seconds``, the two
    sources' mean ``elevation`` and its ``difference`` in degrees, and the TECU at the ``zenith``.
    """

    def __init__(self, wrong: int = 2) -> None:
        self._wrong, self.cascade = wrong, vlbi.Cascade()
        self.chart = self._own(
            Chart("leftover", _("Phase left over"), _("Time (s)"), _("Phase (°)"), height=220)
        )
        self.ionosphere = self._own(
            Chart(
                "ionosphere-left",
                _("The ionosphere between two sources"),
                _("Difference in elevation (°)"),
                _("Electrons (TECU)"),
                pens=4,
                height=150,
            )
        )
        super().__init__()
        inputs: dict[str, Slider | Menu] = {
            "seconds": Menu(_("Averaging"), 1, {s: f"{s} s" for s in (1, 5, 10, 20, 60)}),
            "cycles": Slider(_("Cycles to take off"), 0, -4, 4),
            "difference": Slider(_("Difference in elevation (°)"), 0, 0, 10, 0.1),
            "elevation": Slider(_("Mean elevation (°)"), 25, 10, 85),
            "zenith": Slider(_("Uncorrected at the zenith (TECU)"), 1, 0, 10, 0.5),
        }
        self.controls = self._own(Calculator(self._show, inputs))
        self._arrange([(580, [self.chart]), (400, [self.controls])], [(800, [self.ionosphere])])

    def _show(
        self, seconds: int, cycles: float, difference: float, elevation: float, zenith: float
    ) -> dict[str, str]:
        cascade, apart = self.cascade, np.append(_APART, difference) * u.deg
        *curve, electrons = vlbi.ionosphere_left(elevation * u.deg, apart, zenith)
        true = np.full(_SECONDS, 10.0) * u.ns
        used = (
            true
            - cascade.phase_advance(electrons)
            + (self._wrong - cycles) * cascade.ambiguities.phase_delay
        )
        left = cascade.leftover(cascade.phases(true, electrons, _NOISE, seed=3), used).value
        short, wide = left.reshape(-1, seconds, 2).mean(axis=1).T
        time, step = (np.arange(len(wide)) + 0.5) * seconds, cascade.leftover_step.value
        rungs = [0, _SECONDS, np.nan] * 9, np.repeat(np.arange(-4, 5) * step, 3)
        self.chart.show(
            [
                Series(*rungs, _("whole cycles"), GREY, "dashed"),
                Series(time, short, _("short lane"), COLOURS[4], "dots", 4 if seconds < 5 else 6),
                Series(time, wide, _("wide lane"), COLOURS[0], "dots", 4 if seconds < 5 else 9),
            ],
            x=(0, _SECONDS),
            y=(-65, 65),
            provenance=Provenance(simulated=True),
        )
        limit = cascade.electron_limit
        self.ionosphere.show(
            [
                Series(_APART, curve, _("left between them")),
                Series([0, 10], [limit] * 2, _("the paper's limit"), GREY, "dashed"),
                Series([0, 10], [limit / 2] * 2, _("the check errs"), COLOURS[1], "dashed"),
                Series([difference], [electrons], "", COLOURS[1], "dots", 10),
            ],
            x=(0, 10),
            y=(0, 1.6),
        )
        return {
            _("Wide lane, mean"): f"{wide.mean():+.1f}°",
            _("Noise of one point"): f"{np.sqrt(2 / seconds) * _NOISE.value:.1f}°",
            _("Electrons left"): f"{electrons:.2f} TECU",
        }
