"""A close approach, seen along the asteroid's path."""

from typing import Any

import traitlets as t

from kidou import asteroid
from kidou.asteroid._for_widgets import Volley
from kidou.core._for_widgets import Progress, TimeLike, _, collect_warnings, warn

from ..views._calculator import Calculator, Menu, Switch
from ._forecast_board import ForecastBoard
from ._pictures import approach_results, km, percent, plane_chart, show_plane, size_of
from ._sources import nearest_approach, remark_on_risk


class TargetPlane(ForecastBoard):
    """The Earth, the 3σ ellipse and any ``clones`` at the closest ``approach`` before ``until``.

    ``source`` is an orbit, a fit, or a `Residuals` widget to follow. The notes give the caveats
    and any possible impact, once the search for them has ended: `wait` for it.
    """

    approach = t.Instance(asteroid.Approach, read_only=True, allow_none=True)

    def __init__(
        self, source: Any, until: TimeLike | None = None, *, clones: int = 0, **traits: Any
    ) -> None:
        self._until, self.chart = until, plane_chart()
        self._searched: asteroid.Orbit | None = None
        self._remarks: list[str] = []
        self._volleys: dict[int, Volley] = {}
        self._probability: float | None = None
        super().__init__(**traits)
        self._begin(source)
        counts = {count: f"{count:,}" for count in sorted({0, 300, 1500, clones})}
        inputs: dict[str, Any] = {
            "b_plane": Menu(
                _("Plane"), False, {False: _("modified target plane"), True: _("B-plane")}
            ),
            "clones": Menu(_("Clones"), clones, counts),
            "close_up": Switch(_("Close up on the ellipse"), False),
        }
        self.controls = Calculator(self._show, inputs)
        self.controls.observe(self._work, "values")  # after it has shown what is known
        self._arrange([(560, [self.chart]), (340, [self.controls])])
        self._ready = True
        self._work(None)

    def _refresh(self) -> None:
        self.controls._compute(None)
        self._work(None)

    def _work(self, _change: object) -> None:
        """Do what is slow. Other orbits may come to the Earth even if the best one does not."""
        approach, count = self.approach, self.controls.values["clones"]
        wanted = approach if count and count not in self._volleys else None

        def work(progress: Progress) -> None:
            if self._searched is self.orbit:
                warn(*self._remarks)
            if wanted:
                self._volleys[count] = wanted._volley(asteroid.Clones(self.orbit, count), progress)
                self.controls._compute(None)
            if self._searched is not self.orbit:
                self._search(progress)

        if wanted or self._searched is not self.orbit:
            self._start(_("Moving the clones") if wanted else _("Searching for impacts"), work)

    def _search(self, progress: Progress) -> None:
        orbit = self.orbit
        with collect_warnings() as remarks:
            remark_on_risk(orbit, self._until, progress, self._probability is not None)
        self._searched, self._remarks = orbit, remarks
        warn(*remarks)

    def _show(self, b_plane: bool, clones: int, close_up: bool) -> dict[str, str]:
        self.stop()
        approach = self.approach
        if approach is None or approach.orbit is not self.orbit:
            approach, self._probability, self._volleys = None, None, {}
            self.chart.show([])
            try:
                approach = nearest_approach(self.orbit, self._until)
            finally:
                self.set_trait("approach", approach)
            if approach.is_linear():
                self._probability = approach.impact_probability()
        probability, volley = self._probability, self._volleys.get(clones)
        if volley:
            crossings = volley.b_plane if b_plane else volley.plane
            show_plane(self.chart, approach, close_up, b_plane, crossings)
        else:
            show_plane(self.chart, approach, close_up, b_plane)
        plane, unfit = (b_plane and approach.b_plane) or approach.plane, _("no ellipse holds")
        return approach_results(approach) | {
            _("Speed"): f"{approach.speed.value:.3f} km/s",
            _("3σ ellipse"): size_of(plane.ellipse),
            _("Nearest within 3σ"): unfit
            if probability is None
            else f"{km(approach.worst_distance.value)} km",
            _("Probability of impact"): unfit if probability is None else percent(probability),
            _("Clones that hit"): f"{volley.hits:,} / {clones:,}" if volley else "–",
        }
