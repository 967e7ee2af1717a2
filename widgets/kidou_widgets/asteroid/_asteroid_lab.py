"""The whole analysis, on the user's own file."""

import threading
from typing import Any

import numpy as np
import traitlets as t
from astropy.time import Time

from kidou import asteroid
from kidou.core import KidouError
from kidou.core._for_widgets import Progress, TimeLike, _, collect_warnings, decode, from_unix, warn
from kidou.ephemeris._for_widgets import LAST_DAY, from_days

from .._widget import close_all
from ..views._busy_board import BusyBoard
from ..views._calculator import Calculator, Menu, Slider, Switch
from ..views._file_bar import FileBar
from ._flyby import Flyby
from ._residuals import Residuals
from ._sources import Source, choices, offer_real, remark_on_risk, span_of
from ._target_plane import TargetPlane
from ._uploads import Uploads

_YEARS = 1, 10, 30, 100


class AsteroidLab(BusyBoard):
    """Upload observations, and see their residuals and the closest approach before ``until``.

    Its controls go back to when fewer positions were known, fit the Yarkovsky effect, and with no
    ``until`` choose how far to look. ``fit`` is the first fit with those settings. The work runs
    beside the kernel: `wait` for it.
    """

    fit = t.Instance(asteroid.Fit, read_only=True, allow_none=True)

    def __init__(
        self, source: Source | None = None, until: TimeLike | None = None, **traits: Any
    ) -> None:
        self._until, self._source = until, source
        self._uploads, self._lock, self._has_radar = Uploads(), threading.Lock(), False
        self._first: asteroid.Observations | None = None
        self._epochs: dict[int, Time] = {}
        self._chooser: list[Any] = []
        self._settings: list[Any] = []
        self._parts: list[Any] = []
        labels = {"optical": _("Upload observations…"), "radar": _("Add radar data…")}
        self.files = FileBar(labels, self._take)
        super().__init__(**traits)
        self._offers = offer_real(source, self._take_real)
        self.reset()

    def _take_real(self) -> None:
        if self._uploads == Uploads():  # an upload stays on show
            self.reset()

    def reset(self) -> None:
        """Go back to what was first on show."""
        self.stop()
        self._uploads, self._first = Uploads(), None
        self._replace(chooser=[])
        self._clear(_("MPC 80-column, ADES (PSV, CSV or XML) or JPL radar files"))
        if self._source is not None:
            with collect_warnings() as remarks:
                self._first = next(iter(choices(self._source).values()))
            self._offer_settings(self._first, remarks)

    def _replace(self, **groups: list[Any]) -> None:
        with self._lock:  # the work adds its parts from its own thread
            old = [part for name in groups for part in getattr(self, f"_{name}")]
            for name, parts in groups.items():
                setattr(self, f"_{name}", parts)
            shown = [self.files, *self._offers, *self._chooser, *self._settings, *self._parts]
            self._arrange([(800, shown)])
        close_all(old)

    def _clear(self, prompt: str) -> None:
        """Nothing of one object may stay on show under the name of the next."""
        self.stop()
        self._replace(settings=[], parts=[])
        self.files._said, self._notes = prompt, []
        self._has_radar, self._epochs = False, {}
        self.set_trait("fit", None)

    def _take(self, key: str, name: str, content: bytes) -> None:
        before, file = self._uploads, (decode(content, name), name)
        self._uploads = now = before.adding(file, key == "radar", self._has_radar)
        if now.optical is None and self._first is None:
            prompt = _("{file} holds radar data, which are kept. Now upload the observations.")
            self._clear(prompt.format(file=name))
        elif len(now.names) < 2:
            self._replace(chooser=[])
            self._choose(None)
        elif now.optical is before.optical:
            self._chooser[0]._compute(None)
        else:
            menu = Menu(_("Object"), "", {"": "–"} | {each: each for each in now.names})
            self._replace(chooser=[Calculator(self._choose, {"name": menu})])

    def _choose(self, name: str | None) -> dict[str, str]:
        uploads = self._uploads
        if name == "" and uploads.optical:
            prompt = _("{file} holds {count} objects. Choose one from the menu.")
            self._clear(prompt.format(file=uploads.optical[1], count=len(uploads.names)))
            return {}
        with collect_warnings() as remarks:
            observations = uploads.read(name, self._first)
        self._clear(str(observations.provenance))
        self._offer_settings(observations, remarks)
        return {}

    def _offer_settings(self, observations: asteroid.Observations, remarks: list[str]) -> None:
        times, count = np.sort(observations._rows["unix"]), len(observations)
        self._has_radar = len(observations.radar) > 0

        def settle(known: int, drift: bool, years: int = 30) -> dict[str, str]:
            last = from_unix(times[int(known) - 1]) if count else None
            part = observations if last is None or known == count else observations.until(last)

            def work(progress: Progress) -> None:
                warn(*remarks)
                self._analyse(part, drift, years, progress)

            self.stop()
            self._replace(parts=[])
            self.set_trait("fit", None)
            self.files._said = str(observations.provenance)
            self._start(_("Finding the orbit"), work)
            return {} if last is None else {_("Last position (UTC)"): last.iso[:16]}

        inputs: dict[str, Any] = {
            "known": Slider(_("Positions known so far"), count, min(3, count), count),
            "drift": Switch(_("Fit the Yarkovsky drift too"), False),
        }
        if self._until is None:
            inputs["years"] = Menu(_("Years to look ahead"), 30, {n: str(n) for n in _YEARS})
        self._replace(settings=[Calculator(settle, inputs)])

    def _analyse(
        self, observations: asteroid.Observations, drift: bool, years: int, progress: Progress
    ) -> None:
        epoch = self._epochs.get(len(observations))  # a switch must not move it
        fit, remarks = _fit(observations, epoch, drift, progress)
        orbit, until = fit.orbit, self._until
        self._epochs[len(observations)] = orbit.epoch
        if until is None:
            until = from_days(min(orbit._day + 365.25 * years, LAST_DAY - 50))
        comes = bool(asteroid.close_approaches(orbit, until))
        residuals = Residuals(fit)  # which shows the fit's notes
        warn(*(remark for remark in remarks if remark not in fit.notes))
        views = [TargetPlane(residuals, until), Flyby(residuals, until)] if comes else []
        self._replace(parts=[residuals, *views])
        self.set_trait("fit", fit)
        said = (
            _("{name}: the nearest approach from {start} to {end}")
            if comes
            else _(
                "The best orbit of {name} does not come within 0.05 au of the Earth after "
                "{start} and before {end}."
            )
        )
        self.files._said = said.format(name=observations.provenance, **span_of(orbit, until))
        if not comes:
            remark_on_risk(orbit, until, progress, shown=False)


def _fit(
    observations: asteroid.Observations, epoch: Time | None, drift: bool, progress: Progress
) -> tuple[asteroid.Fit, list[str]]:
    """The fit and its remarks. Names cannot always tell whose radar data are, but an orbit can."""
    try:
        with collect_warnings() as remarks:
            fit = asteroid.fit_orbit(observations, epoch=epoch, drift=drift, progress=progress)
    except KidouError:
        if not len(observations.radar):
            raise
        fit, remarks = _fit(observations.without_radar(), epoch, drift, progress)
        message = _(
            "The radar data are left out, since no orbit fits both them and the positions. "
            "Check that they are this object's."
        )
        remarks = [*remarks, message]
    return fit, remarks
