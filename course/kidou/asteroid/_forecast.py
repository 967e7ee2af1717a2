"""A fit and what follows from it, as plain data."""

import dataclasses
from collections.abc import Iterable
from typing import Any

import astropy.units as u
import numpy as np

from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.core._time import TimeLike
from kidou.ephemeris._de405 import from_days

from ._clones import Clones, passages
from ._encounter import Approach, close_approaches
from ._entry import Entry, find_entry
from ._events import perigee
from ._fit import Fit

_USUAL_A2 = -3e-14  # au/day²: that of Apophis and of Itokawa, each some 300 m across
_ELEMENTS = ("a_au", "e", "i_deg", "node_deg", "peri_deg", "mean_anomaly_deg")


def forecast(
    fit: Fit,
    until: TimeLike | None = None,
    *,
    within: u.Quantity = 0.05 * u.au,
    height: u.Quantity = 100 * u.km,
    clones: int = 1500,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """What ``kidou asteroid --json`` prints. Where an ellipse fails, ``clones`` give the probability."""
    orbit, cloud = fit.orbit, Clones(fit.orbit, clones)
    entry, approaches = find_entry(orbit, until, height), close_approaches(orbit, until, within)
    rows = []
    for done, approach in enumerate(approaches):

        def report(fraction: float, done: int = done) -> None:
            if progress:
                progress((done + fraction) / len(approaches))

        rows.append(_approach(approach, None if approach.is_linear() else cloud, report))
    if bent := [row["time_tdb"][:10] for row in rows if not row["linear"]]:
        warn(
            _(
                "The errors are too large for an ellipse on {dates}. There the probability is the "
                "share of {count} clones that hit, and the time and place are only one possibility."
            ).format(dates=", ".join(bent), count=clones)
        )
    if approaches and not orbit.forces.a2:
        _warn_of_drift(fit, min(approaches, key=lambda each: each.distance))
    return {
        "object": orbit.name,
        "simulated": orbit.provenance.simulated,
        "epoch_tdb": orbit.epoch.tdb.isot,
        "epoch_jd_tdb": float(orbit.epoch.tdb.jd),
        "elements": _named(orbit.elements),
        "sigmas": _named(orbit.sigmas),
        "rms_arcsec": float(fit.rms.value),
        "used": int(fit.used.sum()),
        "rejected": int((~fit.used).sum()),
        "rejected_lines": fit.observations.line[~fit.used].tolist(),
        "skipped": fit.observations.skipped,
        "radar_used": int(fit.radar_used.sum()),
        "radar_rejected": int((~fit.radar_used).sum()),
        "approaches": rows,
        "entry": entry and _entry(entry),
    }


def _warn_of_drift(fit: Fit, approach: Approach) -> None:
    """A very well measured orbit can have errors far smaller than the forces that are left out."""
    middle = fit.orbit.at(from_days(np.median(fit.observations._rows["day"][fit.used])))
    pushed = middle.with_forces(dataclasses.replace(middle.forces, a2=_USUAL_A2))
    state = passages(pushed, pushed.state[None], *approach._window)[:, 1:]
    plane = approach.plane
    shift = np.linalg.norm(perigee(state)[0][0, :3] @ plane.axes.T - plane.ellipse.centre.value)
    if shift > max(3 * plane.ellipse.major.value, 1):
        warn(
            _(
                "The Yarkovsky effect is not fitted. At a usual strength it would move the approach "
                "of {date} by {shift:,.0f} km, which is more than the ellipse allows for."
            ).format(date=approach.time.isot[:10], shift=shift)
        )


def _named(values: Iterable[Any]) -> dict[str, float]:
    return {key: float(u.Quantity(v).value) for key, v in zip(_ELEMENTS, values, strict=True)}


def _approach(approach: Approach, clones: Clones | None, progress: Progress) -> dict[str, Any]:
    ellipse = approach.plane.ellipse
    return {
        "time_tdb": approach.time.isot,
        "distance_km": float(approach.distance.value),
        "speed_km_s": float(approach.speed.value),
        "impact_probability": approach.impact_probability(clones, progress),
        "linear": clones is None,
        "worst_distance_km": None if clones else float(approach.worst_distance.value),
        "major_3sigma_km": 3 * float(ellipse.major.value),
        "minor_3sigma_km": 3 * float(ellipse.minor.value),
        "time_sigma_s": float(approach.time_sigma.value),
    }


def _entry(entry: Entry) -> dict[str, Any]:
    return {
        "time": entry.time.isot,
        "lat_deg": float(entry.lat.value),
        "lon_deg": float(entry.lon.value),
        "height_km": float(entry.height.value),
        "speed_km_s": float(entry.speed.value),
        "slope_deg": float(entry.slope.value),
        "heading_deg": float(entry.heading.value),
        "major_3sigma_km": 3 * float(entry.ellipse.major.value),
        "minor_3sigma_km": 3 * float(entry.ellipse.minor.value),
        "major_azimuth_deg": float(90 - entry.ellipse.angle.value) % 180,
        "time_sigma_s": float(entry.time_sigma.value),
    }
