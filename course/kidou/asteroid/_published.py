"""Published orbits."""

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou.core import Provenance, parse_time
from kidou.ephemeris._de405 import heliocentric, to_days
from kidou.orbit._frames import fixed_to_j2000, from_geodetic, local_axes

from ._entry import SPIN
from ._events import TO_KM
from ._orbit import Elements, Orbit

APOPHIS = Orbit.from_elements(
    Time("2008-01-09T15:57:43.6032").tdb,
    Elements(
        0.92227942047386 * u.au,
        0.19108999052203,
        3.33133956968007 * u.deg,
        204.456926239662 * u.deg,
        126.391669170777 * u.deg,
        253.006675342956 * u.deg,
    ),
    "Apophis",
)
"""Table 1 of Yamaguchi et al., at the time of their last observation."""


def tc3() -> Orbit:
    """2008 TC3, from JPL's time and place of entry at 100 km, and its velocity over the ground."""
    time, lat, lon = parse_time("2008-10-07T02:45:30.34"), 21.0865, 30.5402
    speed, slope, heading = 12.38, np.radians(20.8), np.radians(101.1)
    course = [np.cos(slope) * np.sin(heading), np.cos(slope) * np.cos(heading), -np.sin(slope)]
    place = from_geodetic(lat, lon, 100)
    velocity = speed * (course @ local_axes(lat, lon)) + np.cross(SPIN, place)
    state = fixed_to_j2000(np.array([place, velocity]), time).ravel() / TO_KM
    state += heliocentric("earth", to_days(time))
    return Orbit(time, state, name="2008 TC3", provenance=Provenance("2008 TC3"))
