"""The forecast for Apophis, day by day through Christmas 2004."""

from typing import Any

import numpy as np
import traitlets as t

from kidou import asteroid, datasets
from kidou.asteroid._for_widgets import DAYS, Night, night, simulated_nights
from kidou.core import Provenance
from kidou.core._for_widgets import Progress, _, collect_warnings, warn
from kidou.orbit._for_widgets import EARTH_RADIUS_KM

from .._plot import COLOURS, GREY
from ..views._busy_board import BusyBoard
from ..views._calculator import Calculator, Menu, Slider
from ..views._chart import Chart, Series, ring
from ..views._download_button import STANDS_IN, offer
from ._pictures import size_of

_UNIT_KM, _MOON_KM = 1000, 384_400


class ApophisNights(BusyBoard):
    """A slider through December 2004, with the ``charts`` "plane" and "history" of the risk for 2029.

    It opens on simulated positions. If the real ones are downloaded, a menu chooses them. Their days
    are worked out once, beside the kernel, from when they are chosen or the slider first reaches
    its end: `wait` for that.
    """

    def __init__(self, **traits: Any) -> None:
        self._nights: dict[str, dict[int, Night]] = {
            "simulated": {each.day: each for each in simulated_nights()},
            "real": {},
        }
        self._real: asteroid.Observations | None = None
        x, y = (_("{axis} (1,000 km)").format(axis=axis) for axis in "TR")
        title, day = _("Where it could pass in 2029"), _("Day of December 2004")
        self.charts = {
            "plane": Chart("plane", title, x, y, pens=5, height=190, equal=True),
            "history": Chart("history", _("Probability of impact"), day, "%", height=140),
        }
        super().__init__(**traits)
        self._offers = offer("apophis", self._take_real)
        self._make_controls(real=not self._offers)

    def _make_controls(self, real: bool) -> None:
        inputs: dict[str, Any] = {
            "day": Slider(_("Day of December 2004"), DAYS[0], DAYS[0], DAYS[-1])
        }
        if real:
            kinds = {"simulated": _("simulated"), "real": _("real")}
            inputs["data"] = Menu(_("Data"), "simulated", kinds)
        self.controls = Calculator(self._show, inputs)
        self.controls.observe(self._work, "values")  # after it has shown what is known
        self._arrange(
            [(800, [self.controls])],
            [(500, [self.charts["plane"]]), (400, [self.charts["history"]])],
            *([(800, [each])] for each in self._offers),
        )

    def _take_real(self) -> None:
        self._renew_controls(lambda: self._make_controls(real=True), data="real")

    @property
    def _on_real(self) -> bool:
        return self.controls.values.get("data") == "real"

    @t.validate("_job")
    def _unless_ahead(self, proposal: Any) -> dict[str, Any]:
        """Work that nobody is waiting for shows no progress bar."""
        return proposal["value"] if self._on_real else {}

    def _work(self, _change: object) -> None:
        values = self.controls.values
        ahead = "data" in values and values["day"] == DAYS[-1] and self._worker is None
        busy = self._worker and self._worker[0].is_alive()
        if (self._on_real or ahead) and not busy and len(self._nights["real"]) < len(DAYS):
            self._start(_("Working out each day's forecast"), self._work_out)

    def _work_out(self, progress: Progress) -> None:
        if self._real is None:
            with collect_warnings() as reasons:
                found = datasets.apophis()
            if found.provenance.simulated:  # the real file is damaged, or has gone
                if self._on_real:
                    warn(*(reasons or [_(STANDS_IN)]))
                self.controls.values = {"data": "simulated"}
                return
            self._real = found
        done = self._nights["real"]
        while left := [day for day in DAYS if day not in done]:
            day = min(left, key=lambda each: abs(each - self.controls.values["day"]))
            done[day] = night(self._real, day, lambda _part: progress(len(done) / len(DAYS)))
            shown = None if self._on_real else self.controls.values
            while shown != self.controls.values:  # the slider may move while this draws
                shown = self.controls.values
                self.controls._compute(None)

    def _show(self, day: float, data: str = "simulated") -> dict[str, str]:
        nights, origin = dict(self._nights[data]), Provenance("Apophis", data == "simulated")
        now, past = nights.get(round(day)), [each for each in DAYS if each <= round(day)]
        chances = [100 * nights[each].probability if each in nights else np.nan for each in past]
        top = 110 * max([each.probability for each in nights.values()], default=0) or 1
        self.charts["history"].show(
            [
                Series(past, chances, "", COLOURS[1]),
                Series(past, chances, "", COLOURS[1], "dots", 7),
            ],
            x=(DAYS[0] - 0.4, DAYS[-1] + 0.4),
            y=(-0.06 * top, top),
            provenance=origin,
        )
        labels = _("Positions used"), _("Probability of impact"), _("3σ ellipse")
        if now is None:
            self.charts["plane"].show([], remark=_("Computing…"), provenance=origin)
            return dict.fromkeys(labels, "–")
        self._show_plane(now, nights[min(nights)], origin)
        warn(*now.notes)
        count = _("{count}, with those of March") if now.day == DAYS[-1] else "{count}"
        values = count.format(count=now.positions), _odds(now), size_of(now.ellipse)
        return dict(zip(labels, values, strict=True))

    def _show_plane(self, now: Night, first: Night, origin: Provenance) -> None:
        (x, y), (old_x, old_y) = (
            each.ellipse.outline().value.T / _UNIT_KM for each in (now, first)
        )
        best = now.ellipse.centre.value / _UNIT_KM
        reach_km = float(np.hypot(x, y).max()) * _UNIT_KM
        close = reach_km < _MOON_KM / 2  # too small to see beside the first
        earlier = _("on {day} December").format(day=first.day)
        series = [
            Series(old_x, old_y, earlier, GREY, size=1, opacity=0.7, guide=close),
            Series(x, y, _("3σ ellipse"), COLOURS[1], size=3),
        ]
        if close:
            earth, capture = EARTH_RADIUS_KM / _UNIT_KM, now.radius.value / _UNIT_KM
            series += [
                ring(earth, _("Earth"), COLOURS[2], kind="area"),
                ring(capture, _("hits the Earth within this"), COLOURS[2], kind="dashed"),
            ]
        else:
            series += [
                Series([0], [0], _("Earth (enlarged)"), COLOURS[2], "dots", 9),
                ring(_MOON_KM / _UNIT_KM, _("the Moon's distance"), GREY, kind="dashed"),
            ]
        series.append(Series(best[:1], best[1:], _("best orbit"), COLOURS[0], "dots", 6))
        self.charts["plane"].show(series, focus=(0, 0), provenance=origin)


def _odds(now: Night) -> str:
    if now.probability < now.completeness:
        return _("under 1 in {count:,.0f}").format(count=1 / now.completeness)
    return _("{percent:.2g}% (1 in {count:,.0f})").format(
        percent=100 * now.probability, count=float(f"{1 / now.probability:.2g}")
    )
