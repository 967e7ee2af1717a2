"""The weighted map: the image of a spectrum's events, by which response tools weigh the detector."""

from typing import Any

import numpy as np

from kidou.core._types import Array

from .._cuts._region import column_wcs, covered
from .._files._columns import limits
from .._files._events import EventList
from ._image import coordinates, image


def weighted_map(
    events: EventList, plane: tuple[str, str, int] | None
) -> tuple[Array | None, dict[str, Any]]:
    """The map in two columns with a binning, and its keywords; or none if the events lack them.

    Where a region was given in the same columns, the map is cut to it and is -1 outside it.
    """
    if plane is None or not set(plane[:2]) <= set(events.columns):
        return None, {}
    columns, binning = plane[:2], plane[2]
    whole = image(events, columns, binning)
    counts, (x0, y0) = whole.counts.astype(np.float32), whole.corner
    cropped = any(place.columns == columns for place in events._regions)
    if cropped:
        inside = np.concatenate(list(covered(events, columns)))
        for axis in (0, 1):
            inside = np.logical_or.reduceat(inside, range(0, inside.shape[axis], binning), axis)
        inside |= counts > 0
        counts[~inside] = -1
        if inside.any():
            rows, across = (np.flatnonzero(inside.any(axis)) for axis in (1, 0))
            counts = counts[rows[0] : rows[-1] + 1, across[0] : across[-1] + 1]
            x0, y0 = x0 + int(across[0]) * binning, y0 + int(rows[0]) * binning
    keys = coordinates(events, columns, (x0, y0), binning)
    keys |= {"HDUNAME": "WMAP", "HDUCLASS": "OGIP", "HDUCLAS1": "IMAGE", "HDUCLAS2": "WMAP"}
    keys |= {"HDUVERS": "2.0.0", "CONTENT": "SPECTRUM", "WMAPFIX": cropped, "WMREBIN": binning}
    keys |= {"MTYPE1": columns[0][:-1] or "SKY", "MFORM1": ",".join(columns)}
    keys |= {"AXLEN1": counts.shape[1], "AXLEN2": counts.shape[0], "SKYBIN": binning}
    keys["TOTCTS"] = int(whole.counts.sum())
    world = column_wcs(events, columns)
    for axis, (letter, name, low) in enumerate(zip("XY", columns, (x0, y0), strict=True), 1):
        keys[f"{letter}-OFFSET"] = (low - limits(events, name)[0]) // binning + 1
        unbinned = {f"DRPIX{axis}": f"CRPIX{axis}", f"DDELT{axis}": f"CDELT{axis}"}
        keys |= {key: world[own] for key, own in unbinned.items() if own in world}
        if (optic := events.keyword(f"OPTIC{events._rows.columns[name].number}")) is not None:
            keys[f"OPTIC{axis}"] = optic
    if "CDELT1" in world:
        keys["PIXSIZE"] = abs(keys["CDELT1"])
    return counts, keys
