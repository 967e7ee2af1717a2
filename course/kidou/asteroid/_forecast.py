"""A fit and what follows from it, as plain data."""

from collections.abc import Iterable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.core._time import TimeLike
from kidou.ephemeris._de405 import to_days

from ._encounter import Approach, close_approaches
from ._entry import Entry, find_entry
from ._fit import Fit
from ._odds import any_of
from ._region import SAME_PASS_DAYS
from ._risk import Impact, Pass, impact_risk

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
    """What ``kidou asteroid --json`` prints: the best orbit's approaches, and `impact_risk`."""
    orbit = fit.orbit
    entry, approaches = find_entry(orbit, until, height), close_approaches(orbit, until, within)
    risk = impact_risk(orbit, until, within=within, clones=clones, progress=progress)
    days = np.array([to_days(each.time) for each in approaches])

    def approach_at(time: Time) -> int | None:
        """Which of the best orbit's approaches some other orbit's is."""
        apart = np.abs(days - to_days(time))
        return int(apart.argmin()) if (apart < SAME_PASS_DAYS).any() else None

    rows = [
        _approach(each, [hit for hit in risk.impacts if approach_at(hit.time) == at])
        for at, each in enumerate(approaches)
    ]
    notes = list(risk.notes)
    if bent := [row["time_tdb"][:10] for row in rows if not row["linear"]]:
        notes.append(
            _(
                "The errors are too large for an ellipse on {dates}. There the time and place are "
                "only one possibility."
            ).format(dates=", ".join(bent))
        )
        warn(notes[-1])
    return {
        "object": orbit.name,
        "simulated": orbit.provenance.simulated,
        "epoch_tdb": orbit.epoch.tdb.isot,
        "epoch_jd_tdb": float(orbit.epoch.tdb.jd),
        "elements": _named(orbit.elements),
        "sigmas": _named(orbit.sigmas),
        **({"a2_au_d2": orbit.forces.a2, "a2_sigma": orbit.a2_sigma} if orbit.a2_sigma else {}),
        "rms_arcsec": float(fit.rms.value),
        "used": int(fit.used.sum()),
        "rejected": int((~fit.used).sum()),
        "rejected_lines": fit.observations.line[~fit.used].tolist(),
        "skipped": fit.observations.skipped,
        "radar_used": int(fit.radar_used.sum()),
        "radar_rejected": int((~fit.radar_used).sum()),
        "approaches": rows,
        "entry": entry and _entry(entry),
        "until_tdb": risk.until.isot,
        "impact_probability": risk.probability,
        "impacts": [_impact(each) | {"approach": approach_at(each.time)} for each in risk.impacts],
        "passes": [_pass(each) | {"approach": approach_at(each.time)} for each in risk.passes],
        "completeness": risk.completeness,
        "loose_after_tdb": None if risk.loose_after is None else risk.loose_after.isot,
        "notes": notes,
    }


def _named(values: Iterable[Any]) -> dict[str, float]:
    return {key: float(u.Quantity(v).value) for key, v in zip(_ELEMENTS, values, strict=True)}


def _impact(impact: Impact) -> dict[str, Any]:
    keyhole = impact.keyhole and {
        "time_tdb": impact.keyhole.time.isot,
        "distance_km": float(impact.keyhole.distance.value),
        "width_km": float(impact.keyhole.width.value),
    }
    return {
        "time_tdb": impact.time.isot,
        "impact_probability": impact.probability,
        "keyhole": keyhole,
    }


def _pass(each: Pass) -> dict[str, Any]:
    return {
        "time_tdb": each.time.isot,
        "distance_km": float(each.distance.value),
        "speed_km_s": float(each.speed.value),
        "pass_probability": each.probability,
    }


def _approach(approach: Approach, impacts: list[Impact]) -> dict[str, Any]:
    ellipse, linear = approach.plane.ellipse, approach.is_linear()
    return {
        "time_tdb": approach.time.isot,
        "distance_km": float(approach.distance.value),
        "speed_km_s": float(approach.speed.value),
        "impact_probability": any_of(each.probability for each in impacts),
        "linear": linear,
        "worst_distance_km": float(approach.worst_distance.value) if linear else None,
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
