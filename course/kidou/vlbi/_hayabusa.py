"""Simulated passes of HAYABUSA at Itokawa, on the four days of Sekido et al.'s Table 2."""

from __future__ import annotations

import functools
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from kidou.core import KidouError, Provenance, parse_time
from kidou.core._errors import listing
from kidou.core._i18n import _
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


def sky_axes(direction: Floats) -> Floats:
    """East and north on the sky, as the rows of (..., 2, 3) matrices."""
    east = erfa.pn(np.cross([0, 0, 1], direction))[1]
    return np.stack([east, np.cross(erfa.pn(direction)[1], east)], axis=-2)


def shifted(place: Floats, offset: Floats) -> Floats:
    """A place moved east and north on the sky, by radians."""
    return place + erfa.pm(place)[..., None] * (offset @ sky_axes(place))


@dataclass(frozen=True, eq=False, repr=False)
class Pass:
    """Scans in turn of a quasar and the spacecraft. ``excess`` is observed minus computed delay
    behind the first station, shaped (station, scan), and ``elevations`` are shaped alike.

    The spacecraft's are phase delays whose whole cycles are taken as known. ``offset`` is the truth:
    how far east and north of Itokawa's predicted place it is.
    """

    stations: tuple[Station, ...]
    quasars: tuple[str, ...]
    time: Time
    on_quasar: Mask
    excess: u.Quantity
    elevations: u.Quantity
    separation: u.Quantity
    """The mean angle from the quasars."""
    from_sun: u.Quantity
    offset: u.Quantity
    provenance: Provenance
    _earth: Earth
    _places: Floats
    _errors: Mapping[str, _weather.Error]
    _drawn: Mapping[str, Floats]

    def _delays(self, offset: Floats) -> Floats:
        """Behind the first station, with the spacecraft moved by radians."""
        return _delays(self._earth, self.stations, self._places, self.on_quasar, offset)

    def __repr__(self) -> str:
        return f"<Pass of {self.provenance}: {listing(s.name for s in self.stations)}>"


def _delays(
    earth: Earth, stations: tuple[Station, ...], places: Floats, on_quasar: Mask, offset: Floats
) -> Floats:
    moved = np.where(on_quasar[:, None], places, shifted(places, offset))
    rest = [delay_between(earth, stations[0], station, moved) for station in stations[1:]]
    return np.array([0 * rest[0], *rest])


@functools.lru_cache(maxsize=16)
def _schedule(day: int, cycle_s: float) -> tuple[Floats, Earth, Floats]:
    start = to_unix(parse_time(f"2005-11-{day:02d}")) + _STARTS_UTC
    unix = start + cycle_s / 2 * np.arange(2 * int(_weather.PASS_S // cycle_s) + 1)
    earth = Earth(from_unix(unix))
    return unix, earth, emitted_from(earth, itokawa)


def hayabusa_pass(
    day: int = 19,
    *,
    cycle: u.Quantity = 6 * u.min,
    separation: u.Quantity | None = None,
    reference: Literal["group", "phase"] = "group",
    offset: u.Quantity = (0, 0) * u.mas,
    without: Collection[str] = (),
    seed: int = 0,
) -> Pass:
    """Six hours on 4, 12, 19 or 25 November 2005, with one scan of each source in every ``cycle``.

    A ``separation`` moves the quasars to that angle from the spacecraft. ``reference`` is the kind of
    delay that is measured for them. ``without`` switches off "clocks", "vapour", "ionosphere",
    "plasma" or "noise", and the ``seed`` chooses the weather.
    """
    for given, known in (([day], DAYS), ([reference], ("group", "phase")), (without, CAUSES)):
        if not set(given) <= set(known):
            raise KidouError(_("Choose from: {names}.").format(names=listing(known)))
    cycle_s = float(cycle.to_value(u.s))
    if not 60 <= cycle_s <= 3600 or (
        separation is not None and not 0 <= separation.to_value(u.deg) <= 15
    ):
        raise KidouError(_("Choose a cycle from 1 to 60 min, and a separation from 0° to 15°."))
    (names, sites), (unix, earth, craft) = DAYS[day], _schedule(day, cycle_s)
    stations, scan = tuple(STATIONS[name] for name in sites), np.arange(len(unix))
    on_quasar, middle = scan % 2 == 0, erfa.pn(craft[len(craft) // 2])[1]
    quasars = np.array([QUASARS[name]._direction for name in names])
    if separation is not None:
        aside = erfa.pn(quasars - np.outer(quasars @ middle, middle))[1]
        quasars = np.cos(separation).value * middle + np.sin(separation).value * aside
    places = np.where(on_quasar[:, None], far_away(quasars[scan // 2 % len(names)]), craft)
    sight, seconds = erfa.pn(places)[1], unix - unix[0]
    local = np.array([earth.local(station, sight) for station in stations])
    is_group, from_sun = on_quasar & (reference == "group"), erfa.sepp(sight, earth.sun)
    every = (
        _weather.clocks(stations, seconds),
        _weather.vapour(stations, seconds, local),
        _weather.ionosphere(stations, unix, local, np.where(is_group, 1.0, -1.0)),
        _weather.solar_plasma(stations, from_sun),
        _weather.noise(stations, is_group, cycle_s),
    )
    errors = {name: error for name, error in zip(CAUSES, every, strict=True) if name not in without}
    drawn = {
        name: error.draw(np.random.default_rng([seed, day, CAUSES.index(name)]))
        for name, error in errors.items()
    }
    true, predicted = (
        _delays(earth, stations, places, on_quasar, each)
        for each in (offset.to_value(u.rad), np.zeros(2))
    )
    excess = true - predicted + sum(each - each[0] for each in drawn.values())
    return Pass(
        stations,
        names,
        earth.time,
        on_quasar,
        excess * 1e9 * u.ns,
        np.degrees(np.arcsin(local[..., 2])) * u.deg,
        np.degrees(erfa.sepp(quasars, middle).mean()) * u.deg,
        np.degrees(from_sun[~on_quasar].mean()) * u.deg,
        offset,
        Provenance(f"HAYABUSA 2005-11-{day:02d}", simulated=True),
        earth,
        places,
        errors,
        drawn,
    )
