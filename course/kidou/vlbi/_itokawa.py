"""The path of the asteroid Itokawa, which HAYABUSA shared."""

import functools
from pathlib import Path

import astropy.units as u
import numpy as np

from kidou.core import KidouError, parse_time
from kidou.core._i18n import _
from kidou.core._interpolation import Hermite
from kidou.core._time import TimeLike
from kidou.ephemeris._de405 import AU_KM


@functools.cache
def _path() -> tuple[float, int, Hermite]:
    table = np.loadtxt(Path(__file__).with_name("itokawa.csv"), delimiter=",")
    return table[0, 0], len(table) - 1, Hermite(0, 1, table[:, 1:4], table[:, 4:])


def itokawa(time: TimeLike) -> u.Quantity:
    """Heliocentric positions on ICRF axes, from October to December 2005, to about 10 km."""
    first, length, path = _path()
    tt = parse_time(time).tt  # within 2 ms of TDB, which is 50 m
    days = np.asarray((tt.jd1 - first) + tt.jd2)
    if not (days.min() >= 0 and days.max() <= length):
        raise KidouError(
            _("Itokawa's path is known here from October to December 2005. Choose such a time.")
        )
    return path(days) * AU_KM * u.km
