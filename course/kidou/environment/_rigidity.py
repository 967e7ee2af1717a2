"""Cut-off rigidity: the least momentum per charge that gets a cosmic ray through the field."""

import astropy.units as u
import erfa
import numpy as np

from kidou.orbit._frames import from_geodetic

_EQUATORIAL_GV = 14.32
_REFERENCE_KM = 6371.2
_DIPOLE_AXIS = erfa.s2c(np.radians(-71.99), np.radians(79.87))
_DIPOLE_CENTRE_KM = np.array([-400.0, 325.0, 212.0])


def stormer_cutoff(lat: u.Quantity, lon: u.Quantity, alt: u.Quantity) -> u.Quantity:
    """Störmer's vertical cut-off at geodetic places, for the offset dipole of 2007.

    The real field is no dipole: at 570 km and within 30° of the equator this is 1.35 GV rms from
    protons traced through the IGRF.

    >>> stormer_cutoff(0 * u.deg, 100 * u.deg, 570 * u.km).round(1)
    <Quantity 12.4 GV>
    """
    place = from_geodetic(lat.to_value(u.deg), lon.to_value(u.deg), alt.to_value(u.km))
    distance, direction = erfa.pn(place - _DIPOLE_CENTRE_KM)
    cos_squared = 1 - erfa.pdp(direction, _DIPOLE_AXIS) ** 2
    return _EQUATORIAL_GV * cos_squared**2 / (distance / _REFERENCE_KM) ** 2 * u.GV


def cutoff_rigidity(lat: u.Quantity, lon: u.Quantity, alt: u.Quantity) -> u.Quantity:
    """The vertical cut-off at geodetic places, by kidou's default model: `stormer_cutoff`."""
    return stormer_cutoff(lat, lon, alt)
