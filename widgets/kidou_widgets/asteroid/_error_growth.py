"""How the error of a predicted position grows."""

from typing import Any

import numpy as np

from kidou import asteroid
from kidou.core import parse_time
from kidou.core._i18n import _
from kidou.core._time import TimeLike, from_unix, to_unix

from .._plot import COLOURS
from ..views._chart import Chart, Series
from ._sources import OrbitBoard


class ErrorGrowth(OrbitBoard):
    """The 1σ radial, transverse and normal errors from ``start`` to ``stop``: the paper's Figure 7.

    ``source`` is an orbit, a fit, or a `Residuals` widget to follow. Where a fit has radar data, the
    errors without them are dashed.
    """

    def __init__(self, source: Any, start: TimeLike, stop: TimeLike) -> None:
        self._source = source
        self._unix = np.linspace(to_unix(parse_time(start)), to_unix(parse_time(stop)), 700)
        self.chart = self._own(
            Chart(
                "errors",
                _("Error of the position"),
                _("Time (UTC)"),
                _("1σ (km)"),
                pens=6,
                height=280,
                log="y",
                timed=True,
            )
        )
        super().__init__()
        self._begin(source)
        self._arrange([(800, [self.chart])])
        self._ready = True
        self._orbit_changed(None)

    def reset(self) -> None:
        """Draw it afresh."""
        self._orbit_changed(None)

    def _refresh(self) -> None:
        fit, time = getattr(self._source, "fit", self._source), from_unix(self._unix)
        x, names = self._unix * 1000, (_("radial"), _("transverse"), _("normal"))
        errors = self.orbit.errors(time).value.T
        series = [Series(x, errors[k], names[k], COLOURS[k]) for k in range(3)]
        if isinstance(fit, asteroid.Fit) and fit.orbit is self.orbit and fit.radar_used.any():
            optical = fit.observations[fit.used].without_radar()
            errors = (
                asteroid.fit_orbit(optical, reject=None, start=self.orbit)
                .orbit.errors(time)
                .value.T
            )
            labels = [_("{name}, no radar").format(name=name) for name in names]
            series += [Series(x, errors[k], labels[k], COLOURS[k], "dashed") for k in range(3)]
        self.chart.show(series, provenance=self.orbit.provenance)
