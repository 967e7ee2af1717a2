"""The map of traced vertical cut-offs that comes with kidou. `make rigidity` rebuilds it."""

import functools
from pathlib import Path

import numpy as np

from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._types import Floats

FILE = Path(__file__).with_name("cutoffs.npz")
HEIGHT_KM = 570.0
_TRUSTED_YEARS = 1990, 2035


@functools.cache
def _layers() -> tuple[Floats, Floats]:
    """The years, and for each the GV by latitude from −90° and longitude from −180° to 180°."""
    with np.load(FILE) as stored:
        years, values = stored["years"].astype(float), stored["megavolts"] / 1000
    return years, np.concatenate([values, values[..., :1]], axis=-1)


def look_up(lat: Floats, lon: Floats, year: Floats) -> Floats:
    """The cut-off at the map's height, linear in each of geodetic latitude, longitude and time."""
    years, values = _layers()
    if (np.clip(year, *_TRUSTED_YEARS) != year).any():
        warn(
            _(
                "The rigidity map serves {first} to {last}, and the nearer end is used. For "
                "another date, trace the places with kidou cutoff."
            ).format(first=_TRUSTED_YEARS[0], last=_TRUSTED_YEARS[1])
        )
    shares = (
        (np.clip(year, *_TRUSTED_YEARS) - years[0]) / (years[-1] - years[0]),
        (lat + 90) / 180,
        (lon + 180) % 360 / 360,
    )
    cells, parts = [], []
    for share, count in zip(shares, values.shape, strict=True):
        place = share * (count - 1)
        cells.append(np.clip(np.nan_to_num(place), 0, count - 2).astype(int))
        parts.append(place - cells[-1])
    total = np.zeros(())
    for corner in np.ndindex(2, 2, 2):
        t, y, x = (part if far else 1 - part for part, far in zip(parts, corner, strict=True))
        index = tuple(cell + far for cell, far in zip(cells, corner, strict=True))
        total = total + t * y * x * values[index]
    return np.maximum(total, 0)
