"""The schedule of Sekido et al.'s Table 2, with the geometry and the errors that go with it."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import erfa
import numpy as np

from kidou.core import parse_time
from kidou.core._time import from_unix, to_unix
from kidou.core._types import Floats, Mask

from . import _weather
from ._earth import Earth
from ._geometry import delay_between, emitted_from, far_away
from ._itokawa import itokawa
from ._sites import QUASARS, STATIONS, Station

DAYS: Mapping[int, tuple[tuple[str, ...], tuple[str, ...]]] = {
    4: (("1352-104",), ("Kashima", "Tsukuba", "Chichijima")),
    12: (("1430-178", "1443-162"), ("Kashima", "Tsukuba")),
    19: (("1430-178", "1443-162"), ("Kashima", "Tsukuba", "Mizusawa")),
    25: (("1514-241", "1504-166"), ("Kashima", "Tsukuba")),
}
CAUSES = ("clocks", "vapour", "ionosphere", "plasma", "noise")
_STARTS_UTC = -1.25 * 3600  # three hours before it crosses Kashima's meridian
_MAS = np.radians(1 / 3.6e6)


def shifted(place: Floats, offset: Floats) -> Floats:
    """A place moved east and north on the sky, by radians."""
    distance, direction = erfa.pn(place)
    east = erfa.pn(np.cross([0, 0, 1], place))[1]
    north = np.cross(direction, east)
    return place + distance[..., None] * (offset @ np.stack([east, north], axis=-2))


@dataclass(frozen=True)
class Plan:
    """Everything about a pass but its weather and the spacecraft's offset. Angles are in radians."""

    day: int
    sites: tuple[str, ...]
    cycle_s: float
    separation: float | None
    reference: str
    without: frozenset[str]

    @property
    def stations(self) -> tuple[Station, ...]:
        return tuple(STATIONS[name] for name in self.sites)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """Every baseline as the numbers of its stations, the shortest first."""
        places = [station._metres for station in self.stations]
        pairs = [(a, b) for b in range(len(places)) for a in range(b)]
        return sorted(pairs, key=lambda pair: erfa.pm(places[pair[0]] - places[pair[1]]))

    def between(self, by_station: Floats) -> Floats:
        """From values shaped (..., station, scan) to those of the baselines."""
        first, second = np.transpose(self.pairs)
        return by_station[..., second, :] - by_station[..., first, :]


@dataclass(frozen=True, eq=False)
class Sights:
    """Where the antennas point at some times."""

    stations: tuple[Station, ...]
    unix: Floats
    earth: Earth
    places: Floats
    on_quasar: Mask

    @functools.cached_property
    def local(self) -> Floats:
        """East, north and up, shaped (station, time, 3)."""
        sight = erfa.pn(self.places)[1]
        return np.array([self.earth.local(station, sight) for station in self.stations])

    @functools.cached_property
    def predicted(self) -> Floats:
        return self.delays(np.zeros(2))

    @functools.cached_property
    def slopes(self) -> Floats:
        """Seconds of delay for each mas east and north, shaped (2, station, time)."""
        return np.array([self.excess(100 * step) / 100 for step in np.eye(2)])

    def delays(self, offset_mas: Floats) -> Floats:
        """Behind the first station, with the spacecraft moved east and north."""
        moved = np.where(
            self.on_quasar[:, None], self.places, shifted(self.places, offset_mas * _MAS)
        )
        first, *others = self.stations
        rest = [delay_between(self.earth, first, station, moved) for station in others]
        return np.array([0 * rest[0], *rest])

    def excess(self, offset_mas: Floats) -> Floats:
        return self.delays(offset_mas) - self.predicted


@functools.lru_cache(maxsize=32)
def _schedule(day: int, cycle_s: float, edges: bool) -> tuple[Floats, Earth, Floats]:
    """The middles of the scans, or the first of those and then the moments between them."""
    start = to_unix(parse_time(f"2005-11-{day:02d}")) + _STARTS_UTC
    unix = start + cycle_s / 2 * np.arange(2 * int(_weather.PASS_S // cycle_s) + 1)
    if edges:
        unix[1:] -= cycle_s / 4
    earth = Earth(from_unix(unix))
    return unix, earth, emitted_from(earth, itokawa)


def directions(plan: Plan) -> tuple[Floats, Floats]:
    """Those of the quasars, and the spacecraft's in the middle of the pass."""
    craft = _schedule(plan.day, plan.cycle_s, False)[2]
    middle = erfa.pn(craft[len(craft) // 2])[1]
    quasars = np.array([QUASARS[name]._direction for name in DAYS[plan.day][0]])
    if plan.separation is not None:
        aside = erfa.pn(quasars - np.outer(quasars @ middle, middle))[1]
        quasars = np.cos(plan.separation) * middle + np.sin(plan.separation) * aside
    return quasars, middle


def _errors(plan: Plan, sights: Sights) -> dict[str, _weather.Error]:
    stations, unix, local = sights.stations, sights.unix, sights.local
    is_group, seconds = sights.on_quasar & (plan.reference == "group"), unix - unix[0]
    every = (
        _weather.clocks(stations, seconds),
        _weather.vapour(stations, seconds, local),
        _weather.ionosphere(stations, unix, local, np.where(is_group, 1.0, -1.0)),
        _weather.solar_plasma(stations, erfa.sepp(sights.places, sights.earth.sun)),
        _weather.noise(stations, is_group, plan.cycle_s),
    )
    return {n: error for n, error in zip(CAUSES, every, strict=True) if n not in plan.without}


@functools.lru_cache(maxsize=8)
def scans_of(plan: Plan) -> tuple[Sights, dict[str, _weather.Error]]:
    """The middle of each scan, the quasar's first and last, and the errors there."""
    (unix, earth, craft), quasars = _schedule(plan.day, plan.cycle_s, False), directions(plan)[0]
    scan = np.arange(len(unix))
    on_quasar = scan % 2 == 0
    places = np.where(on_quasar[:, None], far_away(quasars[scan // 2 % len(quasars)]), craft)
    sights = Sights(plan.stations, unix, earth, places, on_quasar)
    return sights, _errors(plan, sights)


def swept(at_edges: Floats) -> Floats:
    """The change from the start to the end of each of the spacecraft's scans."""
    return at_edges[:, 2::2] - at_edges[:, 1::2]


@functools.lru_cache(maxsize=8)
def sweeps_of(plan: Plan) -> tuple[Sights, dict[str, _weather.Error]]:
    """The edges of the spacecraft's scans, and how each error changes during those scans.

    The slow errors have the Gaussians of `scans_of`, so equal seeds draw one weather. The Sun's
    plasma is taken as steady during a scan.
    """
    unix, earth, craft = _schedule(plan.day, plan.cycle_s, True)
    sights = Sights(plan.stations, unix, earth, craft, np.zeros(len(unix), bool))
    changes = {}
    for name, error in _errors(plan, sights).items():
        # A line through noisy points rises by √12 times the error of their mean.
        fast = error.fast[:, 1::2] * (np.sqrt(12) if name == "noise" else 0)
        changes[name] = _weather.Error(swept(error.mean), swept(error.slow), fast)
    return sights, changes


def generator(plan: Plan, seed: int, cause: str, sweep: bool = False) -> np.random.Generator:
    """Each cause has its own, so that switching one off leaves the others as they were."""
    fresh = sweep and cause == "noise"
    return np.random.default_rng([seed, plan.day, CAUSES.index(cause) + fresh])
