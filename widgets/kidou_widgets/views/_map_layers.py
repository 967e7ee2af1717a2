"""The fixed layers of the world map."""

import base64
import functools
import io
import json
from pathlib import Path
from typing import Any

import astropy.units as u
import ipyleaflet
import numpy as np
from PIL import Image, ImageColor

from kidou.environment import cutoff_rigidity, saa_outline

from .._plot import VIRIDIS

_WORLD = ((-90, -180), (90, 180))


def base_map() -> ipyleaflet.Map:
    """A map in plain latitude and longitude, with no tiles and so no requests."""
    return ipyleaflet.Map(
        layers=[],
        crs=ipyleaflet.projections.EPSG4326,
        center=(0, 0),
        zoom=0,
        min_zoom=-3,
        max_zoom=6,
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
    return ipyleaflet.GeoJSON(data=data, style={"className": "k-land", "interactive": False})


def saa(outline: str) -> ipyleaflet.GeoJSON:
    lat, lon = saa_outline(outline)
    ring = np.c_[lon.value, lat.value].round(2).tolist()
    data = {
        "type": "Feature",
        "properties": {},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    return ipyleaflet.GeoJSON(data=data, style={"className": "k-saa", "interactive": False})


def picture() -> ipyleaflet.ImageOverlay:
    return ipyleaflet.ImageOverlay(url="data:,", bounds=_WORLD)


@functools.lru_cache(maxsize=8)
def rigidity(height_km: int) -> dict[str, Any]:
    """The cut-off at one height as a PNG in bands of colour, with its highest value and bands."""
    lat, lon = np.ogrid[89.75:-90:-0.5, -179.75:180:0.5]
    cutoff = cutoff_rigidity(lat * u.deg, lon * u.deg, height_km * u.km).value
    step = next(
        s
        for s in (1e-4, 1e-3, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2)
        if cutoff.max() / s < 20
    )
    bands = int(cutoff.max() / step) + 1
    stops = np.array([ImageColor.getrgb(colour) for colour in VIRIDIS])
    middles = (np.arange(bands) + 0.5) / bands * (len(stops) - 1)
    palette = np.column_stack(
        [np.interp(middles, np.arange(len(stops)), channel) for channel in stops.T]
    )
    image = Image.fromarray((cutoff / step).astype(np.uint8))
    image.putpalette(palette.round().astype(np.uint8).tobytes())
    png = io.BytesIO()
    image.save(png, "PNG")
    url = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return {"url": url, "top": bands * step, "bands": bands}
