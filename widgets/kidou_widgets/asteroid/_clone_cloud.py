"""A cloud of clones, as the years pull it apart."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou import asteroid
from kidou.asteroid._elements import TO_ECLIPTIC
from kidou.core import parse_time
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.core._time import TimeLike
from kidou.core._types import Floats
from kidou.ephemeris._de405 import AU_KM, heliocentric, to_days

from .._plot import COLOURS, GREY
from ..teaching._calculator import Calculator, Menu, Switch
from ..views._chart import Chart, Series
from ._pictures import km, percent
from ._sources import OrbitBoard


class CloneCloud(OrbitBoard):
    """``count`` clones on the ecliptic at one of some ``times``, beside the ellipse of linear theory.

    It is the paper's Figure 8. ``source`` is an orbit, a fit, or a `Residuals` widget to follow.
    """

    def __init__(self, source: Any, times: Sequence[TimeLike], count: int = 1500) -> None:
        self._times, self._count = Time([parse_time(each) for each in times]), count
        self._places: Floats | None = None
        self.chart = self._own(
            Chart(
                "clones",
                _("Clones about the best orbit"),
                "x",
                "y",
                pens=5,
                height=330,
                equal=True,
            )
        )
        super().__init__()
        self._begin(source)
        dates = {index: text[:10] for index, text in enumerate(self._times.utc.isot)}
        inputs: dict[str, Any] = {
            "date": Menu(_("Date"), 0, dates),
            "whole": Switch(_("Show the Earth's orbit"), False),
        }
        self.controls = self._own(Calculator(self._show, inputs))
        self._arrange([(560, [self.chart]), (340, [self.controls])])
        self._ready = True
        self._refresh()

    def _refresh(self) -> None:
        def work(progress: Progress) -> None:
            orbit = self.orbit
            columns = orbit._columns(to_days(self._times))
            places = asteroid.Clones(orbit, self._count).position(self._times, progress=progress)
            self._best, self._spread = columns[:, :3, 0], columns[:, :3, 1:] @ orbit._root
            self._places, self._origin_of = places.to_value(u.au), orbit.provenance
            self.controls._compute(None)

        self._start(_("Moving the clones"), work)

    def _show(self, date: int, whole: bool) -> dict[str, str]:
        labels = (
            _("Length of the cloud"),
            _("Clones inside the ellipse"),
            _("Best orbit from the Earth"),
        )
        if self._places is None:
            return dict.fromkeys(labels, "–")
        flat, day = TO_ECLIPTIC[:2], to_days(self._times[date])
        best, cloud = self._best[date], (self._places[date] - self._best[date]) @ flat.T
        ellipse = asteroid.Ellipse._of(np.zeros(2), flat @ self._spread[date] * AU_KM)
        outline = ellipse.outline().value / AU_KM
        year = heliocentric("earth", day - np.linspace(0, 365.26, 721))[:, :3] - best
        earth = year @ flat.T
        series = [
            Series(earth[:, 0], earth[:, 1], "", GREY, "dashed", guide=not whole),
            Series(cloud[:, 0], cloud[:, 1], _("clones"), COLOURS[0], "dots", 4, 0.6),
            Series(outline[:, 0], outline[:, 1], _("3σ ellipse"), COLOURS[1], size=1),
            Series(earth[:1, 0], earth[:1, 1], _("Earth"), COLOURS[2], "dots", 11, guide=not whole),
            Series(
                -flat[:1] @ best,
                -flat[1:] @ best,
                _("Sun"),
                COLOURS[4],
                "dots",
                14,
                guide=not whole,
            ),
        ]
        scale, unit = (1, "au") if whole or np.abs(outline).max() > 0.003 else (AU_KM, "km")
        self.chart.show(
            [
                dataclasses.replace(s, x=np.multiply(s.x, scale), y=np.multiply(s.y, scale))
                for s in series
            ],
            labels=(_("x on the ecliptic ({unit})").format(unit=unit), f"y ({unit})"),
            provenance=self._origin_of,
        )
        along = cloud @ ellipse._axes[0]
        length = (np.nanmax(along) - np.nanmin(along)) * AU_KM
        inside = np.mean(ellipse.sigmas_to(cloud * AU_KM * u.km) < 3)
        values = _length(length), percent(float(inside)), _length(np.linalg.norm(year[0]) * AU_KM)
        return dict(zip(labels, values, strict=True))


def _length(kilometres: float) -> str:
    return f"{km(kilometres)} km" if kilometres < 5e6 else f"{kilometres / AU_KM:.2f} au"
