"""Convert Natural Earth's 1:110m land, as TopoJSON from world-atlas, to the map's GeoJSON.

Usage: python tools/coastlines.py land-110m.json OUT.json  (or `make coastlines`)
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Ring = NDArray[np.float64]


def flattened(ring: Ring) -> list[Ring]:
    """A ring on the flat map. One that crosses 180° is unwrapped, and drawn on both sides."""
    ring = np.c_[np.unwrap(ring[:, 0], period=360), ring[:, 1]]
    if abs(ring[-1, 0] - ring[0, 0]) > 180:  # Antarctica goes right round: close it at the pole
        ring = np.r_[ring, [[ring[-1, 0], -90], [ring[0, 0], -90], ring[0]]]
    copies = (ring + np.array([shift, 0]) for shift in (0, -360, 360))
    return [copy for copy in copies if copy[:, 0].max() > -179.9 and copy[:, 0].min() < 179.9]


def main(source: str, target: str) -> None:
    topology = json.loads(Path(source).read_text())
    scale, origin = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]

    def joined(indices: list[int]) -> Ring:
        return np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])

    polygons = []
    for outer, *holes in topology["objects"]["land"]["geometries"][0]["arcs"]:
        lakes = [joined(hole) for hole in holes]
        for shore in flattened(joined(outer)):
            west, east = shore[:, 0].min(), shore[:, 0].max()
            rings = [shore, *(lake for lake in lakes if west < lake[0, 0] < east)]
            polygons.append([ring.round(2).tolist() for ring in rings])
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    feature = {"type": "Feature", "properties": {}, "geometry": geometry}
    Path(target).write_text(json.dumps(feature, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
