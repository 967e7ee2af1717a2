"""The rigidity maps of Suzaku's calibration database."""

import warnings
from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core import KidouError
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._types import Floats, PathLike
from kidou.orbit._frames import EARTH_RADIUS_KM, from_geodetic, geocentric

_MOST_CELLS = 2_000_000


@dataclass(frozen=True, eq=False, repr=False)
class RigidityMap:
    """A mission's table of cut-offs. Get one from `read_rigidity_map`."""

    name: str
    _lat: Floats
    _lon: Floats
    _values: Floats
    _distance_km: float

    def at(self, lat: u.Quantity, lon: u.Quantity, alt: u.Quantity) -> u.Quantity:
        """The cut-off at geodetic places, as Suzaku's software makes its COR and COR2 columns.

        That is a cubic spline in geocentric latitude and longitude, scaled by the inverse square
        of the distance. Beyond the map's latitudes (±35° for Suzaku's), its edge is used.
        """
        from scipy.interpolate import CubicSpline

        place = from_geodetic(lat.to_value(u.deg), lon.to_value(u.deg), alt.to_value(u.km))
        north, east = geocentric(place)
        rows = CubicSpline(self._lon, self._values.T, bc_type="periodic")(east)
        weights = CubicSpline(self._lat, np.eye(len(self._lat)), bc_type="natural")
        value = (rows * weights(np.clip(north, self._lat[0], self._lat[-1]))).sum(axis=-1)
        return value * self._distance_km**2 / (place**2).sum(axis=-1) * u.GV

    def __repr__(self) -> str:
        return f"<RigidityMap {self.name}>"


def read_rigidity_map(path: PathLike) -> RigidityMap:
    """Read a CALDB file such as ``rigidity_20000101.fits`` (COR) or ``rigidity_20060421.fits`` (COR2)."""
    from astropy.io import fits

    file = existing_file(path)
    try:
        with warnings.catch_warnings(action="ignore"), fits.open(file, memmap=False) as hdus:
            image = next(hdu for hdu in hdus if "ALTITUDE" in hdu.header and hdu.is_image)
            header = image.header
            if header["NAXIS1"] * header["NAXIS2"] > _MOST_CELLS:
                raise ValueError
            lon, lat = (
                header[f"CRVAL{n}"]
                + header[f"CDELT{n}"] * (np.arange(header[f"NAXIS{n}"]) + 1 - header[f"CRPIX{n}"])
                for n in (1, 2)
            )
            values = np.array(image.data, dtype=float)[np.ix_(np.argsort(lat), np.argsort(lon))]
            lat, lon, distance = np.sort(lat), np.sort(lon), float(header["ALTITUDE"])
        if not np.isclose(lon[-1] - lon[0], 360):  # the first column is not repeated at the end
            lon, values = np.r_[lon, 2 * lon[-1] - lon[-2]], np.c_[values, values[:, 0]]
        whole = np.isclose(lon[-1] - lon[0], 360) and -90 <= lat[0] < lat[-1] <= 90
        if not (whole and values.ndim == 2 and np.isfinite(values).all() and distance > 0):
            raise ValueError
    except (OSError, EOFError, LookupError, StopIteration, TypeError, ValueError):
        raise KidouError(
            _(
                "This is not a whole rigidity map. Name a CALDB file such as "
                "rigidity_20060421.fits, or download it again."
            ),
            source=path,
        ) from None
    values[:, -1] = values[:, 0]
    # Despite its name, the mission's ALTITUDE is counted from the Earth's centre.
    distance += EARTH_RADIUS_KM if distance < 6000 else 0
    return RigidityMap(file.name, lat, lon, values, distance)
