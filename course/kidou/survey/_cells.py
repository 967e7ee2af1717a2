"""The sky in cells of nearly equal area, and the survey's progress through them."""

import functools

import numpy as np

from kidou.core._time import DAY
from kidou.core._types import Array, Floats

from . import _search
from ._flight import Flight, unit
from ._frames import TO_ECLIPTIC, to_ecliptic
from ._scans import crossings

_STEP_DEG = 1.5
_LATITUDES = np.arange(-90, 90.1, _STEP_DEG)
RINGS = np.maximum(np.rint(360 / _STEP_DEG * np.cos(np.radians(_LATITUDES))), 1).astype(int)
"""The cells in each ring of ecliptic latitude, from pole to pole. The first is at longitude 0."""


@functools.cache
def centres() -> Floats:
    lon = np.concatenate([np.arange(count) * 360 / count for count in RINGS])
    return to_ecliptic(lon, np.repeat(_LATITUDES, RINGS), "ecliptic")


def scanned(flight: Flight, moments: int) -> tuple[Array, Array]:
    """The cells whose centres are scanned, in time order, and how many by each of even ``moments``."""
    found = list(crossings(_search.direct(flight), centres()))
    cells, unix = (np.concatenate(part) for part in zip(*found, strict=True))
    order = np.argsort(unix)
    return cells[order], np.searchsorted(
        unix[order], np.linspace(flight.start, flight.stop, moments)
    )


def surroundings(flight: Flight) -> tuple[Floats, Floats]:
    """Times, and at each the directions of the Sun, the Moon, the node and 90° past it."""
    count = int(min((flight.stop - flight.start) / (DAY / 2), 8000)) + 2
    unix = np.linspace(flight.start, flight.stop, count)
    axes = (flight.on_equator(unix, phase) @ TO_ECLIPTIC.T for phase in (0, np.pi / 2))
    return unix, np.column_stack([unit(flight.sun(unix)), unit(flight.moon(unix)), *axes])
