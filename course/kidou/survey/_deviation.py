"""The paper's Table 1: how far the true path strays from a strip's great circle."""

import astropy.units as u
import erfa
import numpy as np

from kidou.core import KidouError
from kidou.core._i18n import _

_PRECESSION_PER_SCAN = (360 * u.deg / u.yr / (3.6 * u.arcmin / u.s)).to_value(u.one)


def strip_deviation(first: u.Quantity, last: u.Quantity) -> u.Quantity:
    """The greatest distance, for a strip between two ecliptic latitudes.

    The path is the paper's equation 3: a meridian that turns once a year, scanned at 3.6′ a second.

    >>> strip_deviation(0 * u.deg, 90 * u.deg).round(1)
    <Quantity 22. arcsec>
    """
    lat = np.linspace(first.to_value(u.rad), last.to_value(u.rad), 2001)
    if not 0 < abs(lat[-1] - lat[0]) < np.pi:
        raise KidouError(_("A strip must be longer than 0° and shorter than 180°."))
    path = erfa.s2c(_PRECESSION_PER_SCAN * lat, lat)
    pole = erfa.pn(np.cross(path[0], path[-1]))[1]
    return (np.arcsin(np.abs(path @ pole).max()) * u.rad).to(u.arcsec)
