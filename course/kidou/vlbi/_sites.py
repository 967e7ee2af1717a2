"""Antennas and radio sources."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import astropy.units as u
import erfa
import numpy as np

from kidou.core._types import Floats
from kidou.orbit._frames import local_axes, to_geodetic

C = 299_792_458.0


@dataclass(frozen=True, eq=False)
class Station:
    """An antenna at an ITRF ``position``. Its ``mount`` is AZEL, EQUA, X-YN or X-YE."""

    name: str
    position: u.Quantity
    mount: str = "AZEL"
    axis_offset: u.Quantity = 0 * u.m

    def distance_to(self, other: Station) -> u.Quantity:
        return erfa.pm(other._metres - self._metres) / 1000 * u.km

    @functools.cached_property
    def _metres(self) -> Floats:
        return self.position.to_value(u.m)

    @functools.cached_property
    def _place(self) -> tuple[float, float, float]:
        """Latitude and longitude in degrees, and height in km."""
        lat, lon, height = to_geodetic(self._metres / 1000)
        return float(lat), float(lon), float(height)

    @functools.cached_property
    def _axes(self) -> Floats:
        return local_axes(*self._place[:2])

    def _axis_delay(self, local: Floats) -> Floats:
        """How much sooner a wave from (east, north, up) reaches the moving axis, in seconds."""
        fixed = {"X-YE": [1, 0, 0], "X-YN": [0, 1, 0], "EQUA": self._axes[:, 2]}
        along = local @ np.asarray(fixed.get(self.mount, [0, 0, 1]), float)
        return self.axis_offset.to_value(u.m) * np.sqrt(np.maximum(1 - along**2, 0)) / C


@dataclass(frozen=True, eq=False)
class Quasar:
    """A source so far away that its waves are flat, at ICRS coordinates."""

    name: str
    ra: u.Quantity
    dec: u.Quantity

    @functools.cached_property
    def _direction(self) -> Floats:
        return erfa.s2c(self.ra.to_value(u.rad), self.dec.to_value(u.rad))


_STATIONS = {
    "Kashima": (-3997649.248, 3276690.813, 3724278.782),
    "Tsukuba": (-3957408.796, 3310229.446, 3737494.774),
    "Mizusawa": (-3857242.169, 3108785.064, 4003900.884),
    "Chichijima": (-4490618.270, 3483908.365, 2884899.227),
    "Usuda": (-3855355.424, 3427427.625, 3740971.290),
}
STATIONS: Mapping[str, Station] = MappingProxyType(
    {name: Station(name, position * u.m) for name, position in _STATIONS.items()}
)
"""The papers' antennas in November 2005, from the IVS's and VieVS's catalogues."""

_QUASARS = {
    "1352-104": (208.6938278625, -10.6840711661),
    "1430-178": (218.2403776165, -18.0264580022),
    "1443-162": (221.4724012562, -16.4837830906),
    "1504-166": (226.7699456779, -16.8750742095),
    "1514-241": (229.4242213952, -24.3720766941),
}
QUASARS: Mapping[str, Quasar] = MappingProxyType(
    {name: Quasar(name, *(place * u.deg)) for name, place in _QUASARS.items()}
)
"""HAYABUSA's reference sources, from the IERS's ICRF3."""
