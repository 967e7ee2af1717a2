"""A geodetic session's group delays, and the fit of one baseline."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from numpy.typing import ArrayLike

from kidou.core import KidouError, Provenance
from kidou.core._errors import listing, suggestion, warn
from kidou.core._i18n import _
from kidou.core._text import plain
from kidou.core._time import DAY, from_unix
from kidou.core._types import Array, Floats, Mask

from ._atmosphere import dry_mapping, dry_zenith, usual_pressure, wet_mapping
from ._earth import Earth
from ._excess import KNOT_S, Sightlines, estimator, pieces_for, ps_per_hour
from ._geometry import delay_between, far_away
from ._sites import C, Quasar, Station

ROW = np.dtype(
    [
        ("unix", float),
        ("stations", "U16", 2),
        ("source", "U16"),
        ("delay", float),
        ("sigma", float),
        ("ionosphere", float),
        ("ionosphere_sigma", float),
        ("cable", float, 2),
        ("pressure", float, 2),
        ("good", bool),
    ]
)
"""One observation, in ns and hPa."""

_FLOOR_NS = 0.02
_LEAST_ROWS, _LONGEST_DAYS = 8, 20
_SUSPECT = 300 * u.ps


@dataclass(frozen=True, eq=False, repr=False)
class Session:
    """The ``stations``, ``sources`` and delays of an experiment."""

    stations: Mapping[str, Station]
    sources: Mapping[str, Quasar]
    provenance: Provenance
    _rows: Array

    def baselines(self) -> dict[tuple[str, str], int]:
        """How many good observations each pair of stations has, the most first."""
        pairs, counts = np.unique(
            np.sort(self._rows["stations"][self._rows["good"]]), axis=0, return_counts=True
        )
        order = np.argsort(-counts, kind="stable")
        return {(str(pairs[i, 0]), str(pairs[i, 1])): int(counts[i]) for i in order}

    def _station(self, name: str) -> Station:
        wanted = plain(name).strip().upper().replace(" ", "_")
        for key, station in self.stations.items():
            if key.upper().replace(" ", "_") == wanted:
                return station
        raise KidouError(
            _("There is no station {name}. {hint}").format(
                name=repr(name), hint=suggestion(name, self.stations)
            )
        )

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Session {self.provenance}: {len(self)} delays, {len(self.baselines())} baselines>"


@dataclass(frozen=True, eq=False, repr=False)
class DelayFit:
    """``excess`` is observed minus computed delay, and ``model`` the clock and atmosphere fitted to it.

    ``used`` marks what the fit saw. ``shift`` and its error are the second station's, if solved for.
    """

    stations: tuple[Station, Station]
    time: Time
    excess: u.Quantity
    model: u.Quantity
    used: Mask
    clock_offset: u.Quantity
    clock_rate: float
    shift: u.Quantity | None
    shift_sigma: u.Quantity | None
    provenance: Provenance

    @property
    def residuals(self) -> u.Quantity:
        return (self.excess - self.model).to(u.ps)

    @property
    def rms(self) -> u.Quantity:
        """Unweighted, of the observations that are used."""
        return np.sqrt(np.mean(self.residuals[self.used] ** 2))

    def __repr__(self) -> str:
        names = "–".join(station.name for station in self.stations)
        return (
            f"<DelayFit {names} of {self.provenance}: {self.used.sum()} delays, rms {self.rms:.1f}>"
        )


def _pressure(rows: Array, end: int, station: Station) -> Floats:
    """Where it is missing, that of the nearest times, or else the usual one for the height."""
    values, order = rows["pressure"][:, end], np.argsort(rows["unix"])
    known = order[(values[order] > 400) & (values[order] < 1200)]
    if not len(known):
        return np.full(len(rows), usual_pressure(station._place[2]))
    return np.interp(rows["unix"], rows["unix"][known], values[known])


def computed_delays(
    rows: Array, ends: tuple[Station, Station], sources: Mapping[str, Quasar]
) -> tuple[Floats, list[Floats], Floats]:
    """The delay in seconds but for clock and vapour, each end's wet mapping, and the ITRF directions.

    A row may have the stations the other way round; its delay is then of the wave that reaches the
    second at that time.
    """
    earth = Earth(from_unix(rows["unix"]))
    sight = np.array([sources[name]._direction for name in rows["source"]])
    forward, backward = (
        delay_between(earth, *pair, far_away(sight)) for pair in (ends, ends[::-1])
    )
    delay = np.where(rows["stations"][:, 0] == ends[0].name, forward, -backward)
    dates = rows["unix"].astype("datetime64[s]")
    day = 1 + (dates - dates.astype("datetime64[Y]")).astype(float) / DAY
    wet = []
    for end, station in enumerate(ends):
        local, (lat, _lon, height) = earth.local(station, sight), station._place
        sine = np.maximum(local[:, 2], 0.01)
        air = dry_zenith(_pressure(rows, end, station), lat, height) * dry_mapping(
            sine, lat, height, day
        )
        delay += (2 * end - 1) * (air - station._axis_delay(local))
        wet.append(wet_mapping(sine, lat))
    return delay, wet, erfa.rxp(earth.to_fixed, sight)


def _rows_of(session: Session, ends: tuple[Station, Station]) -> Array:
    names, rows = [station.name for station in ends], session._rows[session._rows["good"]]
    rows = rows[(np.sort(rows["stations"]) == sorted(names)).all(axis=1)]
    if len(rows) < _LEAST_ROWS:
        raise KidouError(
            _(
                "{baseline} has {count} good observations, and the fit needs {least}. Choose from: "
                "{names}."
            ).format(
                baseline="–".join(names),
                count=len(rows),
                least=_LEAST_ROWS,
                names=listing(" ".join(pair) for pair in session.baselines()),
            )
        )
    turned = rows["stations"][:, 0] != names[0]
    for name in ("delay", "ionosphere"):
        rows[name][turned] *= -1
    for name in ("cable", "pressure"):
        rows[name][turned] = rows[name][turned, ::-1]
    return rows


def fit_delays(
    session: Session,
    first: str,
    second: str,
    *,
    constraint: u.Quantity = 18 * u.ps / u.h,
    solve_position: bool = False,
    reject: float | None = None,
    only: ArrayLike | slice = slice(None),
) -> DelayFit:
    """Fit a clock line and each station's zenith delay, in half-hour pieces, to one baseline.

    ``constraint`` ties each piece's rate to zero. ``reject`` drops residuals over that many times
    their rms. With ``only``, an index, the fit sees just those and predicts the others.
    """
    ends = session._station(first), session._station(second)
    tie = ps_per_hour(constraint)
    rows = _rows_of(session, ends)
    start = session._rows["unix"].min() // KNOT_S * KNOT_S
    if rows["unix"].max() - start > _LONGEST_DAYS * DAY:
        raise KidouError(
            _(
                "The observations span over {days} days. Check their dates, or split the file."
            ).format(days=_LONGEST_DAYS)
        )
    computed, wet, fixed = computed_delays(rows, ends, session.sources)
    excess = (rows["delay"] - rows["ionosphere"] + rows["cable"] @ [-1, 1]) * 1e-9 - computed
    sigma = np.sqrt(rows["sigma"] ** 2 + rows["ionosphere_sigma"] ** 2 + _FLOOR_NS**2) * 1e-9
    lines = Sightlines(rows["unix"] - start, *wet)
    pieces = pieces_for(lines.seconds)
    design = np.column_stack([lines.design(pieces), -fixed[:, : 3 * solve_position]])
    used = np.zeros(len(rows), bool)
    used[only] = True  # type: ignore[index]
    offset = np.median(excess)  # a clock can be far off, and would cost digits
    while True:
        try:
            solve, covariance = estimator(design[used], sigma[used], pieces, tie)
        except np.linalg.LinAlgError:
            raise KidouError(
                _("The observations cannot tell the clock from the air. Give a longer session.")
            ) from None
        unknowns = solve @ (excess[used] - offset)
        model = offset + design @ unknowns
        misses = np.abs(excess - model) * used
        wild = misses > max(
            (reject or np.inf) * np.sqrt(np.mean(misses[used] ** 2)), misses.max() / 2
        )
        if not wild.any() or (used & ~wild).sum() < _LEAST_ROWS:
            break
        used &= ~wild
    fit = DelayFit(
        ends,
        from_unix(rows["unix"]),
        excess * 1e9 * u.ns,
        model * 1e9 * u.ns,
        used,
        (offset + unknowns[0]) * 1e9 * u.ns,
        float(unknowns[1] / 3600),
        None,
        None,
        session.provenance,
    )
    if solve_position:
        error = np.sqrt(covariance.diagonal()[-3:])
        fit = dataclasses.replace(fit, shift=unknowns[-3:] * C * u.m, shift_sigma=error * C * u.m)
    if fit.rms > _SUSPECT:
        warn(
            _(
                "The residuals are large. A station's position may be wrong (try --solve-position), "
                "some delays may be (try --reject 4), or a clock may have jumped."
            )
        )
    return fit
