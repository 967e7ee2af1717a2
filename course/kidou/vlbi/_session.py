"""A geodetic session's group delays, and the fit of one baseline."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from numpy.typing import ArrayLike

from kidou.core import KidouError, Provenance
from kidou.core._errors import collect_warnings, listing, unknown, warn
from kidou.core._i18n import _
from kidou.core._notes import joined
from kidou.core._tabular import Tabular
from kidou.core._text import plain
from kidou.core._time import DAY, from_unix
from kidou.core._types import Array, Floats, Mask

from ._atmosphere import dry_mapping, dry_zenith, usual_pressure, wet_mapping
from ._baseline_fit import LEAST_ROWS, solve_baseline, tilt_mapping
from ._earth import Earth
from ._excess import KNOT_S, design_matrix, pieces_for, ps_per_hour
from ._fit_notes import SUSPECT_PS, doubts, gaps_in, has_pressure, large_residuals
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
_LONGEST_DAYS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Session:
    """The ``stations``, ``sources`` and delays of an experiment, with the reader's ``notes``."""

    stations: Mapping[str, Station]
    sources: Mapping[str, Quasar]
    provenance: Provenance
    _rows: Array
    notes: tuple[str, ...] = ()

    @functools.cached_property
    def _prepared(self) -> dict[tuple[str, str], _Baseline]:
        """The geometry takes most of a fit's time, and no choice of the fit changes it."""
        return {}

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
        raise unknown(_("There is no station {name}. {hint}"), name, self.stations)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Session {self.provenance}: {len(self)} delays, {len(self.baselines())} baselines>"


@dataclass(frozen=True, eq=False, repr=False)
class DelayFit(Tabular):
    """``excess`` is observed minus computed delay, and ``model`` the clock and atmosphere fitted to it.

    ``used`` marks what the fit saw. ``azimuth`` and ``elevation`` have a row for each station,
    and ``declination`` is the quasars'.
    If solved for, the second station has a ``shift`` in x, y and z, which ``local_shift`` gives as
    east, north and up, and its air a ``tilt`` to the east and north. Their errors follow from those
    of the delays alone. ``notes`` are the caveats.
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
    azimuth: u.Quantity = () * u.deg
    elevation: u.Quantity = () * u.deg
    declination: u.Quantity = () * u.deg
    local_shift: u.Quantity | None = None
    local_shift_sigma: u.Quantity | None = None
    tilt: u.Quantity | None = None
    tilt_sigma: u.Quantity | None = None
    notes: tuple[str, ...] = ()

    _COLUMNS = "time excess model residuals used"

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
    known = order[has_pressure(rows, end)[order]]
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
    if len(rows) < LEAST_ROWS:
        raise KidouError(
            _(
                "{baseline} has {count} good observations, and the fit needs {least}. Choose from: "
                "{names}."
            ).format(
                baseline="–".join(names),
                count=len(rows),
                least=LEAST_ROWS,
                names=listing(" ".join(pair) for pair in session.baselines()),
            )
        )
    turned = rows["stations"][:, 0] != names[0]
    for name in ("delay", "ionosphere"):
        rows[name][turned] *= -1
    for name in ("cable", "pressure"):
        rows[name][turned] = rows[name][turned, ::-1]
    return rows


class _Baseline:
    """In seconds. ``local`` is each station's sight as east, north and up, and ``fixed`` in the ITRF."""

    def __init__(self, session: Session, ends: tuple[Station, Station]) -> None:
        self.rows = rows = _rows_of(session, ends)
        self.seconds = rows["unix"] - session._rows["unix"].min() // KNOT_S * KNOT_S
        if self.seconds.max() > _LONGEST_DAYS * DAY:
            raise KidouError(
                _(
                    "The observations span over {days} days. Check their dates, or split the file."
                ).format(days=_LONGEST_DAYS)
            )
        with collect_warnings() as self.remarks:
            computed, self.wet, self.fixed = computed_delays(rows, ends, session.sources)
        observed = (rows["delay"] - rows["ionosphere"] + rows["cable"] @ [-1, 1]) * 1e-9
        self.excess = observed - computed
        variance = rows["sigma"] ** 2 + rows["ionosphere_sigma"] ** 2 + _FLOOR_NS**2
        self.sigma = np.sqrt(variance) * 1e-9
        self.local = np.array([self.fixed @ station._axes.T for station in ends])


def fit_delays(
    session: Session,
    first: str,
    second: str,
    *,
    constraint: u.Quantity = 18 * u.ps / u.h,
    solve_position: bool = False,
    solve_tilt: bool = False,
    reject: float | None = None,
    only: ArrayLike | slice = slice(None),
) -> DelayFit:
    """Fit a clock line and each station's zenith delay, in half-hour pieces, to one baseline.

    ``constraint`` ties each piece's rate to zero. ``solve_position`` and ``solve_tilt`` add the
    second station's place, and a steady gradient of the air above it. ``reject`` drops residuals
    over that many times their rms. With ``only``, an index, the fit sees just those and predicts
    the others.
    """
    ends = session._station(first), session._station(second)
    names, tie = (ends[0].name, ends[1].name), ps_per_hour(constraint)
    if names not in session._prepared:
        session._prepared[names] = _Baseline(session, ends)
    seen = session._prepared[names]
    pieces = pieces_for(seen.seconds)
    tilts = tilt_mapping(seen.local[1])[:, : 2 * solve_tilt]
    design = np.column_stack(
        [design_matrix(seen.seconds, seen.wet, pieces), tilts, -seen.fixed[:, : 3 * solve_position]]
    )
    used = np.zeros(len(seen.rows), bool)
    used[only] = True  # type: ignore[index]
    found = solve_baseline(design, seen.excess, seen.sigma, used, pieces, tie, reject)
    used, unknowns, metres = found.used, found.unknowns, C * u.m
    extra: dict[str, Any] = {"shift": None, "shift_sigma": None}
    if solve_position:
        spread, axes = found.covariance[-3:, -3:], ends[1]._axes
        extra |= {
            "shift": unknowns[-3:] * metres,
            "shift_sigma": np.sqrt(spread.diagonal()) * metres,
            "local_shift": axes @ unknowns[-3:] * metres,
            "local_shift_sigma": np.sqrt((axes @ spread @ axes.T).diagonal()) * metres,
        }
    if solve_tilt:
        at = np.arange(-2, 0) - 3 * solve_position
        extra["tilt"] = (unknowns[at] * metres).to(u.mm)
        extra["tilt_sigma"] = (np.sqrt(found.covariance[at, at]) * metres).to(u.mm)
    east, north, up = np.moveaxis(seen.local, -1, 0)
    misses = (seen.excess - found.model)[used]
    alarms = [large_residuals()] if 1e12 * np.sqrt(np.mean(misses**2)) > SUSPECT_PS else []
    warn(*seen.remarks, *alarms)
    moved = names if solve_position else None
    declinations = {name: source.dec.to_value(u.deg) for name, source in session.sources.items()}
    return DelayFit(
        ends,
        from_unix(seen.rows["unix"]),
        seen.excess * 1e9 * u.ns,
        found.model * 1e9 * u.ns,
        used,
        unknowns[0] * 1e9 * u.ns,
        float(unknowns[1] / 3600),
        provenance=session.provenance,
        azimuth=np.degrees(np.arctan2(east, north)) % 360 * u.deg,
        elevation=np.degrees(np.arctan2(up, np.hypot(east, north))) * u.deg,
        declination=[declinations[name] for name in seen.rows["source"]] * u.deg,
        notes=joined(
            session.notes,
            seen.remarks,
            gaps_in(seen.rows, list(names), up, session.provenance.simulated),
            alarms,
            doubts(misses, seen.sigma[used], found.absorbed, solve_position or solve_tilt, moved),
        ),
        **extra,
    )
