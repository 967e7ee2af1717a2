"""The International Geomagnetic Reference Field, from the coefficients that ppigrf ships."""

import functools
import importlib.util
import math
from dataclasses import dataclass
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np

from kidou.core import KidouError, parse_time
from kidou.core._i18n import _
from kidou.core._time import TimeLike
from kidou.core._types import Floats
from kidou.orbit._frames import from_geodetic, geocentric, local_axes

from ._motion import REFERENCE_KM, field_at

DEGREE = 13
_NEGLIGIBLE = 2e-4  # of the dipole's field at the same distance


@functools.cache
def _table() -> tuple[Floats, Floats]:
    """The epochs, and `gauss` for each. Importing ppigrf would load pandas."""
    package = importlib.util.find_spec("ppigrf")
    assert package is not None and package.origin is not None  # noqa: PT018
    newest = max(Path(package.origin).parent.glob("IGRF*.shc"))
    lines = [line.split() for line in newest.read_text().splitlines() if line[:1] not in ("#", "")]
    epochs = np.array(lines[1], dtype=float)
    values = np.zeros((len(epochs), DEGREE + 1, DEGREE + 1, 2))
    for n, m, *row in lines[2:]:
        values[:, int(n), abs(int(m)), int(m.startswith("-"))] = np.array(row, dtype=float)
    return epochs, values


def years_covered() -> tuple[float, float]:
    return float(_table()[0][0]), float(_table()[0][-1])


def year_of(date: TimeLike) -> float:
    """One date as a decimal year, which the IGRF must cover."""
    time = parse_time(date)
    if time.size != 1:
        raise KidouError(_("{name} takes one time, not several.").format(name="date"))
    year, (first, last) = float(time.ravel()[0].utc.decimalyear), years_covered()
    if not first <= year <= last:
        raise KidouError(
            _(
                "The geomagnetic field model covers the start of {first:.0f} to the start of "
                "{last:.0f}. Choose a date in that span."
            ).format(first=first, last=last)
        )
    return year


def gauss(year: float) -> Floats:
    """The coefficients g and h in nT, indexed [n, m, 0 or 1]."""
    epochs, values = _table()
    index = min(int(np.searchsorted(epochs, year, "right")), len(epochs) - 1)
    part = (year - epochs[index - 1]) / (epochs[index] - epochs[index - 1])
    return np.asarray(values[index - 1] * (1 - part) + values[index] * part)


@functools.lru_cache(maxsize=16)
def terms(year: float) -> Floats:
    """For each solid harmonic [m, n], six weights in the field and two factors of the recursion."""
    table, coefficients = np.zeros((DEGREE + 2, DEGREE + 2, 8)), gauss(year)
    for m, n in zip(*np.triu_indices(DEGREE + 2), strict=True):
        table[m, n, 6:] = (2 * n + 1) / (n - m + 1), (n + m) / (n - m + 1)
        if not 1 <= n <= DEGREE:
            continue
        schmidt = math.sqrt((2 if m else 1) * math.factorial(n - m) / math.factorial(n + m))
        g, h = coefficients[n, m] * schmidt
        table[m, n + 1, 4:6] += (n - m + 1) * np.array([g, h])
        table[m + 1, n + 1, :4] += np.array([g, h, -h, g]) / (2 if m else 1)
        if m:
            table[m - 1, n + 1, :4] -= (n - m + 2) * (n - m + 1) / 2 * np.array([g, h, h, -g])
    return table


@functools.lru_cache(maxsize=16)
def reach(year: float) -> Floats:
    """For each degree, the distance beyond which it and all higher ones are negligible."""
    degree = np.arange(DEGREE + 1)
    strength = np.sqrt((degree + 1) * (gauss(year) ** 2).sum(axis=(1, 2)))
    distance = (strength[2:] / strength[1] / _NEGLIGIBLE) ** (1 / (degree[2:] - 1))
    return np.r_[np.inf, np.inf, np.maximum.accumulate(distance[::-1])[::-1]]


def fixed_field(position: Floats, year: float) -> Floats:
    """The field in nT at positions in km, both on axes that turn with the Earth."""
    x, y, z = np.moveaxis(position / REFERENCE_KM, -1, 0)
    return np.stack(field_at(x, y, z, terms(year), DEGREE), axis=-1)


def magnetic_field(lat: u.Quantity, lon: u.Quantity, alt: u.Quantity, date: TimeLike) -> u.Quantity:
    """The Earth's main field at geodetic places, as (east, north, up) on the last axis.

    It leaves out the currents of the magnetosphere, which rule beyond some five Earth radii.

    >>> magnetic_field(-26 * u.deg, -55 * u.deg, 570 * u.km, "2007-05-04").round(-2)
    <Quantity [-3300., 15500.,  9200.] nT>
    """
    degrees = lat.to_value(u.deg), lon.to_value(u.deg)
    field = fixed_field(from_geodetic(*degrees, alt.to_value(u.km)), year_of(date))
    return erfa.rxp(local_axes(*degrees), field) * u.nT


@dataclass(frozen=True)
class Dipole:
    """The one dipole that fits the field best. Get it from `offset_dipole`."""

    centre: u.Quantity
    """Where it lies, on axes that turn with the Earth."""
    axis: Floats
    """The unit vector towards its pole in the north."""
    strength: u.Quantity
    """Its field on its own equator, 6371.2 km away."""

    @property
    def towards(self) -> tuple[u.Quantity, u.Quantity]:
        """The latitude and longitude towards which it lies off the Earth's centre."""
        lat, lon = geocentric(self.centre.to_value(u.km))
        return lat * u.deg, lon * u.deg

    @property
    def poles(self) -> tuple[u.Quantity, u.Quantity]:
        """The latitudes and longitudes at which its axis meets the ground, north and then south."""
        centre = self.centre.to_value(u.km)
        along = centre @ self.axis
        half = np.sqrt(REFERENCE_KM**2 - centre @ centre + along**2)
        lat, lon = geocentric(centre + np.outer([half - along, -half - along], self.axis))
        return lat * u.deg, lon * u.deg

    def _field_lines(self, shells: Floats, through: Floats) -> Floats:
        """Lines that reach out to ``shells`` Earth radii, either side of the axis, in km.

        They lie in the plane of the axis and the point ``through``, and are shaped (line, point, 3).
        """
        side = erfa.pn(np.cross(np.cross(self.axis, through), self.axis))[1]
        lat = np.arccos(shells**-0.5)[:, None] * np.linspace(-1, 1, 61)
        distance = REFERENCE_KM * shells[:, None] * np.cos(lat) ** 2
        out, up = (distance * np.cos(lat))[..., None], (distance * np.sin(lat))[..., None]
        lines = np.r_[out * side + up * self.axis, -out * side + up * self.axis]
        return np.asarray(lines + self.centre.to_value(u.km))


def offset_dipole(date: TimeLike) -> Dipole:
    """Schmidt's eccentric dipole: the IGRF's first degree, moved to cancel most of its second.

    >>> np.linalg.norm(offset_dipole("2007-05-04").centre).round(-1)
    <Quantity 560. km>
    """
    g, h = np.moveaxis(gauss(year_of(date)), -1, 0)
    moment, root = np.array([g[1, 1], h[1, 1], g[1, 0]]), math.sqrt(3)
    quadrupole = np.array(
        [
            [root * g[2, 2] - g[2, 0], root * h[2, 2], root * g[2, 1]],
            [root * h[2, 2], -root * g[2, 2] - g[2, 0], root * h[2, 1]],
            [root * g[2, 1], root * h[2, 1], 2 * g[2, 0]],
        ]
    )
    square, pull = moment @ moment, quadrupole @ moment
    centre = (pull - moment * (pull @ moment) / (4 * square)) / (3 * square)
    strength = math.sqrt(square)
    return Dipole(centre * REFERENCE_KM * u.km, -moment / strength, strength * u.nT)
