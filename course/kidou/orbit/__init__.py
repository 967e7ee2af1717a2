"""From orbital elements to a ground track, and what a telescope on board sees of the Earth."""

from ._elements import Elements
from ._kepler import THESIS_PROGRAM, THESIS_TEXT, KeplerConstants, KeplerSteps, kepler_steps
from ._pointing import EarthAngles, earth_angles
from ._propagate import ground_track, time_grid
from ._read import SUZAKU, parse_elements, read_elements
from ._track import Track

__all__ = [
    "SUZAKU",
    "THESIS_PROGRAM",
    "THESIS_TEXT",
    "EarthAngles",
    "Elements",
    "KeplerConstants",
    "KeplerSteps",
    "Track",
    "earth_angles",
    "ground_track",
    "kepler_steps",
    "parse_elements",
    "read_elements",
    "time_grid",
]
