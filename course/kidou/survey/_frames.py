"""The three frames of the sky. The survey works on the paper's ecliptic axes of J2000."""

import erfa
import numpy as np

from kidou.core import KidouError
from kidou.core._errors import suggestion
from kidou.core._i18n import _
from kidou.core._text import plain
from kidou.core._types import Floats

TO_ECLIPTIC = erfa.rx(np.radians(23.43929111), np.eye(3))
FROM_ICRS = {
    "equatorial": np.eye(3),
    "ecliptic": TO_ECLIPTIC,
    "galactic": erfa.s2c(*erfa.g2icrs(*np.radians([[0, 90, 0], [0, 0, 90]]))),
}
_OTHER_NAMES = {
    "equatorial": ("icrs", "j2000", "fk5", "eq", "equ", "赤道", "赤道座標"),
    "ecliptic": ("ecl", "黄道", "黄道座標"),
    "galactic": ("gal", "銀河", "銀河座標"),
}


def frame_named(name: str) -> str:
    word = plain(str(name)).strip().lower()
    for frame, others in _OTHER_NAMES.items():
        if word in (frame, *others):
            return frame
    raise KidouError(
        _("There is no frame {name}. {hint}").format(
            name=repr(name), hint=suggestion(word, FROM_ICRS)
        )
    )


def to_ecliptic(lon: Floats | float, lat: Floats | float, frame: str) -> Floats:
    """Unit vectors on ecliptic axes, from degrees in a frame."""
    matrix = TO_ECLIPTIC @ FROM_ICRS[frame].T
    return np.asarray(erfa.s2c(np.radians(lon), np.radians(lat)) @ matrix.T)


def from_ecliptic(vectors: Floats, frame: str) -> tuple[Floats, Floats]:
    """The inverse of `to_ecliptic`, with longitudes from 0° to 360°."""
    lon, lat = erfa.c2s(vectors @ (FROM_ICRS[frame] @ TO_ECLIPTIC.T).T)
    return np.degrees(lon) % 360, np.degrees(lat)
