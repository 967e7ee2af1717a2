"""Close approaches to the Earth, on the target plane."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou.core import KidouError, parse_time
from kidou.core._errors import collect_warnings
from kidou.core._i18n import _
from kidou.core._progress import Progress
from kidou.core._time import DAY, TimeLike
from kidou.core._types import Floats
from kidou.ephemeris._de405 import LAST_DAY, from_days, to_days
from kidou.orbit._frames import EARTH_RADIUS_KM

from ._clones import Clones, passages
from ._ellipse import Ellipse
from ._events import TO_KM, asymptote, closest_points, derivative, geocentric, perigee
from ._forces import GM_EARTH_KM
from ._orbit import Orbit
from ._trajectory import Trajectory

_YEARS_AHEAD = 30
_MOST_BEND = 0.1
_SAFE_SIGMAS = 15
_LONGEST_WINDOW_DAYS = 60


@dataclass(frozen=True, eq=False)
class TargetPlane:
    """The plane through the Earth's centre at right angles to a velocity S.

    ``axes`` holds T, which is S × north, and R = S × T. The ``ellipse`` is on them, and a path that
    crosses within ``radius`` hits the Earth.
    """

    axes: Floats
    ellipse: Ellipse
    radius: u.Quantity


class Volley(NamedTuple):
    """Where some clones cross each plane, in km, and how many of them hit the Earth."""

    plane: Floats
    b_plane: Floats
    hits: int


@dataclass(frozen=True, eq=False, repr=False)
class Approach:
    """A least distance from the Earth's centre. An impact is followed on to its perigee.

    ``plane`` is the modified target plane, and ``b_plane`` the one across the asymptote, if there is
    one. ``time`` is TDB.
    """

    orbit: Orbit
    time: Time
    distance: u.Quantity
    speed: u.Quantity
    time_sigma: u.Quantity
    plane: TargetPlane
    b_plane: TargetPlane | None
    _widest: Floats
    """The 1σ change of the orbit's state that runs along the ellipse."""

    @property
    def worst_distance(self) -> u.Quantity:
        """The least distance within the 3σ ellipse."""
        return self.plane.ellipse.nearest(3)

    def is_linear(self) -> bool:
        """Whether the ellipse holds: orbits 3σ either way land within a tenth of their reach of its tips."""
        ellipse = self.plane.ellipse
        if not ellipse.major.value:
            return True
        states = self.orbit._values + np.outer([-3, 3], self._widest)
        reach = 3 * ellipse.major.value
        tips = ellipse.centre.value + np.outer([-reach, reach], ellipse._axes[0])
        near = passages(self.orbit, states, *self._window)[:, 1:]
        misses = np.linalg.norm(perigee(near)[0][:, :3] @ self.plane.axes.T - tips, axis=1)
        return bool((misses < _MOST_BEND * reach + 0.01).all())

    def impact_probability(
        self, clones: Clones | None = None, progress: Progress | None = None
    ) -> float:
        """The ellipse's integral over the Earth's disc, or the share of some ``clones`` that hit.

        An ellipse about a miss knows nothing of how the Earth draws in the orbits that pass nearer.
        So where the errors could reach that far, this is what `impact_risk` finds for the date.
        """
        if clones is None:
            gap = self.distance - self.plane.radius
            if 0 < gap < _SAFE_SIGMAS * self.plane.ellipse.major:
                return self._searched(progress)
            return self.plane.ellipse.probability(self.plane.radius)
        return self._volley(clones, progress).hits / clones.count

    def _searched(self, progress: Progress | None) -> float:
        from ._risk import impact_risk  # which is built on this module

        with collect_warnings():
            risk = impact_risk(self.orbit, from_days(self._window[1]), progress=progress)
        return risk._probability_between(*self._window)

    def crossings(
        self, clones: Clones, b_plane: bool = False, progress: Progress | None = None
    ) -> u.Quantity:
        """Where each clone crosses the plane, shaped (count, 2). It is NaN for one that does not come."""
        volley = self._volley(clones, progress)
        return (volley.b_plane if b_plane else volley.plane) * u.km

    def _volley(self, clones: Clones, progress: Progress | None = None) -> Volley:
        near = passages(clones.orbit, clones._values, *self._window, progress=progress)[:, 1:]
        closest = perigee(near)[0][:, :3]
        least, flat = np.linalg.norm(closest, axis=1), closest @ self.plane.axes.T
        # A clone that is bent more has its perigee off this plane, so a miss could look like a hit.
        flat *= (least / np.linalg.norm(flat, axis=1))[:, None]
        b_plane = asymptote(near)[:, :3] @ self.b_plane.axes.T if self.b_plane else flat
        return Volley(flat, b_plane, int(np.sum(least < EARTH_RADIUS_KM)))

    @property
    def _window(self) -> tuple[float, float]:
        return window_about(self.time, self.time_sigma)

    def __repr__(self) -> str:
        return f"<Approach of {self.orbit.provenance}: {self.time.isot} TDB, {self.distance:,.0f}>"


def window_about(time: Time, sigma: u.Quantity) -> tuple[float, float]:
    """The days between which every clone makes the same pass."""
    day, half = float(to_days(time)), min(0.2 + 8 * sigma.to_value(u.day), _LONGEST_WINDOW_DAYS)
    return day - half, min(day + half, LAST_DAY - 50)


def last_day(orbit: Orbit, until: TimeLike | None) -> float:
    if until is None:
        return min(orbit._day + 365.25 * _YEARS_AHEAD, LAST_DAY - 50)
    day = float(to_days(parse_time(until)))
    if day <= orbit._day:
        raise KidouError(
            _(
                "The prediction starts at the orbit's epoch, {time}. Choose a later end, or to "
                "leave out observations use --observed-until."
            ).format(time=orbit.epoch.utc.isot[:19])
        )
    return day


def close_approaches(
    orbit: Orbit, until: TimeLike | None = None, within: u.Quantity = 0.05 * u.au
) -> list[Approach]:
    """The approaches from the orbit's epoch to ``until``, or else for 30 years. An impact is the last."""
    last, reach = last_day(orbit, until), within.to_value(u.km)
    path = orbit._path(orbit._day, last)
    _columns, days, states = closest_points(path, orbit._day, last, 1, reach)
    return [
        _approach(orbit, path, day, state)
        for day, state in zip(days, states, strict=True)
        if np.linalg.norm(state[:3]) <= reach
    ]


def _plane(
    crossing: Callable[[Floats], Floats], state: Floats, root: Floats, radius: float
) -> tuple[TargetPlane, Floats]:
    """The paper's equation 3. ``crossing`` gives the state on the plane for any geocentric state."""
    place, velocity = np.split(crossing(state), 2)
    t = np.cross(velocity, [0, 0, 1])
    axes = np.array([t, np.cross(velocity, t)])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    spread = axes @ derivative(crossing, state)[:3] @ root
    return TargetPlane(axes, Ellipse._of(axes @ place, spread), radius * u.km), spread


def _approach(orbit: Orbit, path: Trajectory, day: float, state: Floats) -> Approach:
    root = TO_KM[:, None] * path.columns(day)[:, 1:] @ orbit._root
    nearest, wait = perigee(state)
    time_sigma = np.linalg.norm(derivative(lambda s: perigee(s)[1], state) @ root)
    # The conic takes over from the full forces at the ground, which others reach later.
    if wait > 1:
        before = geocentric(path, np.array(day - 2.0**-20))
        flow = np.append(state[3:], (state - before)[3:] * 2.0**20 / DAY)
        root = root - np.outer(flow, state[:3] @ root[:3]) / (state[:3] @ state[3:])
    plane, spread = _plane(lambda s: perigee(s)[0], state, root, EARTH_RADIUS_KM)
    b_plane, far_speed = None, np.linalg.norm(asymptote(state)[3:])
    if far_speed > 0.05:
        capture = np.sqrt(EARTH_RADIUS_KM**2 + 2 * GM_EARTH_KM * EARTH_RADIUS_KM / far_speed**2)
        b_plane = _plane(asymptote, state, root, capture)[0]
    along = plane.ellipse._axes[0] @ spread
    return Approach(
        orbit,
        from_days(day + wait / DAY),
        np.linalg.norm(nearest[:3]) * u.km,
        np.linalg.norm(nearest[3:]) * u.km / u.s,
        time_sigma * u.s,
        plane,
        b_plane,
        orbit._root @ along / (np.linalg.norm(along) or 1),
    )
