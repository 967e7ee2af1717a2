"""The clock and atmosphere fit, on a geodetic session."""

from collections.abc import Sequence
from pathlib import Path

import astropy.units as u
import numpy as np

from kidou import datasets, vlbi
from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._text import decode
from kidou.core._types import PathLike

from .._plot import COLOURS
from .._traits import milliseconds
from ..teaching._calculator import Calculator, Menu, Slider, Switch
from ..views._chart import Chart, Series
from ..views._file_board import FileBoard


def _course_sessions() -> list[vlbi.Session]:
    first = datasets.ivs_session()
    return [first] if first.provenance.simulated else [first, datasets.ivs_session(simulated=True)]


class DelayResiduals(FileBoard):
    """One baseline's excess delay, the model that is fitted to it, and what is left.

    ``source`` is a `kidou.vlbi.Session`, an NGS file, or "ivs", which also takes uploads. ``fit`` is
    the present `kidou.vlbi.DelayFit`.
    """

    def __init__(self, source: vlbi.Session | PathLike = "ivs") -> None:
        self.excess, self.residuals = (
            self._own(Chart(name, title, _("Time (UTC)"), label, height=150, timed=True))
            for name, title, label in (
                ("excess-delay", _("O − C, less the clock"), _("Delay (ns)")),
                ("delay-residuals", _("Residuals"), _("Delay (ps)")),
            )
        )
        if isinstance(source, vlbi.Session):
            super().__init__([source])
        elif source == "ivs":
            super().__init__(_course_sessions, _("Upload an NGS file…"), "ivs")
        else:
            super().__init__([vlbi.read_session(Path(source))])

    def _parse(self, name: str, content: bytes) -> list[vlbi.Session]:
        return [vlbi.parse_session(decode(content, name), name)]

    def _build(self, sessions: Sequence[vlbi.Session]) -> Calculator:
        pairs = [(session, pair) for session in sessions for pair in session.baselines()]
        if not pairs:
            raise KidouError(_("Every observation is flagged as bad. Give another session."))
        self._pairs = pairs
        names = {
            k: "–".join(pair) + (f" ({_('simulated')})" if session.provenance.simulated else "")
            for k, (session, pair) in enumerate(pairs)
        }
        return Calculator(
            self._refit,
            {
                "baseline": Menu(_("Baseline"), 0, names),
                "constraint": Slider(_("Constraint (ps/h)"), 18, 1, 300),
                "alternate": Switch(_("Fit every other delay, and predict the rest"), False),
                "position": Switch(_("Solve for the second station's position"), False),
            },
        )

    def _lay_out(self, side: list[Calculator]) -> None:
        self._arrange([(600, [self.excess, self.residuals]), (380, side)])

    def _refit(
        self, baseline: int, constraint: float, alternate: bool, position: bool
    ) -> dict[str, str]:
        session, pair = self._pairs[baseline]
        try:
            self.fit = fit = vlbi.fit_delays(
                session,
                *pair,
                constraint=constraint * u.ps / u.h,
                solve_position=position,
                only=slice(None, None, 1 + alternate),
            )
        except KidouError:
            for chart in (self.excess, self.residuals):
                chart.show([])
            raise
        time, misses = milliseconds(fit.time), fit.residuals.value
        since = time - np.min(time)
        line = np.polynomial.Polynomial.fit(since, fit.excess.value, 1)(since)
        self.excess.show(
            [
                Series(time, fit.excess.value - line, _("observed"), kind="dots", size=5),
                Series(time, fit.model.value - line, _("model"), COLOURS[1], "dots", 2.5),
            ],
            provenance=fit.provenance,
        )
        series = [Series(time, np.where(fit.used, misses, np.nan), _("fitted"), kind="dots")]
        results = {
            _("Baseline"): f"{fit.stations[0].distance_to(fit.stations[1]).value:,.1f} km",
            _("Delays fitted"): f"{fit.used.sum():,}",
            _("rms residual"): f"{fit.rms.value:.1f} ps",
        }
        if alternate:
            others = np.where(fit.used, np.nan, misses)
            series.append(Series(time, others, _("predicted"), COLOURS[1], "dots"))
            results[_("rms of the predictions")] = f"{np.sqrt(np.nanmean(others**2)):.1f} ps"
        if fit.shift is not None:
            results[_("Shift in x, y, z")] = "{:+.3f}, {:+.3f}, {:+.3f} m".format(*fit.shift.value)
        self.residuals.show(series, provenance=fit.provenance)
        return results
