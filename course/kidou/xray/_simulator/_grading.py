"""From one photon's charge to an event's grade."""

import math

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from kidou.core._types import Array

from .._missions._suzaku import KEV_PER_CHANNEL

_PIXEL_UM = 24.0
_CORNERS_OF_SIDE = {2: (1, 3), 4: (1, 6), 5: (3, 8), 7: (6, 8)}
_GRADE_OF_SIDE = {2: 2, 7: 2, 4: 3, 5: 4}


def charge_cloud(energy: u.Quantity, x: u.Quantity, y: u.Quantity, sigma: u.Quantity) -> Array:
    """The pulse heights (PHAS) of a Gaussian cloud that lands at (x, y) from a pixel's centre.

    Pixels are 24 µm wide, and a channel is 3.65 eV. There is no noise.

    >>> charge_cloud(3.65 * u.keV, 12 * u.um, 0 * u.um, 2 * u.um).tolist()
    [500, 0, 0, 0, 0, 500, 0, 0, 0]
    """
    edges, width = _PIXEL_UM * np.arange(-1.5, 2), sigma.to_value(u.um) * math.sqrt(2)
    across, up = (
        np.diff([math.erf((edge - c.to_value(u.um)) / width) / 2 for edge in edges]) for c in (x, y)
    )
    pixels = np.rint(np.outer(up, across).ravel() * energy.to_value(u.keV) / KEV_PER_CHANNEL)
    return pixels[[4, 0, 1, 2, 3, 5, 6, 7, 8]].astype(int)


def grade_of(phas: ArrayLike, split_threshold: int = 20) -> int:
    """The grade, 0 to 7, of one event's 3×3 pulse heights.

    They are in the order of PHAS: the centre, and then its neighbours row by row from the lower
    left. The XIS goes on to set apart grades 9 to 11, partly by the ring outside these pixels;
    here those come out as 7 or as the grade that their 3×3 pattern has.

    >>> grade_of([265, 5, 217, 1, 1, 0, 0, 5, 3])
    2
    """
    lit = set((np.flatnonzero(np.asarray(phas)[1:9] >= split_threshold) + 1).tolist())
    sides = sorted(lit & set(_CORNERS_OF_SIDE))
    touching = [corner for side in sides for corner in _CORNERS_OF_SIDE[side] if corner in lit]
    if not sides:
        return 1 if lit else 0
    if len(sides) == 1:
        return 5 if touching else _GRADE_OF_SIDE[sides[0]]
    adjacent = len(sides) == 2 and sum(sides) != 9
    return 6 if adjacent and all(touching.count(corner) == 2 for corner in touching) else 7
