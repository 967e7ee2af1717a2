"""The fixed layers of the world map."""

import json
from pathlib import Path
from typing import Any

import ipyleaflet
import numpy as np

from kidou.environment import saa_outline

_WORLD = ((-90, -180), (90, 180))


def base_map() -> ipyleaflet.Map:
    """A map in plain latitude and longitude, with no tiles and so no requests."""
    return ipyleaflet.Map(
        layers=[],
        crs=ipyleaflet.projections.EPSG4326,
        center=(0, 0),
        zoom=0,
        min_zoom=-3,
        max_zoom=16,
        zoom_snap=0,
        zoom_control=False,
        attribution_control=False,
        double_click_zoom=False,
        inertia=False,
        zoom_animation_threshold=0,
    )


def land() -> ipyleaflet.GeoJSON:
    """Natural Earth's coasts at 1:110 million. The CSS colours them."""
    data = json.loads(Path(__file__).with_name("land.json").read_text())
    # A style given to the layer would make ipyleaflet copy every point.
    data["properties"] = {"style": {"className": "k-land", "interactive": False}}
    return ipyleaflet.GeoJSON(data=data)


def saa() -> ipyleaflet.GeoJSON:
    return ipyleaflet.GeoJSON(data=saa_region("saa_hxd"))


def saa_region(outline: str) -> dict[str, Any]:
    lat, lon = saa_outline(outline)
    ring = np.c_[lon.value, lat.value].round(2).tolist()
    return {
        "type": "Feature",
        "properties": {"style": {"className": "k-saa", "interactive": False}},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def picture() -> ipyleaflet.ImageOverlay:
    return ipyleaflet.ImageOverlay(url="data:,", bounds=_WORLD)
