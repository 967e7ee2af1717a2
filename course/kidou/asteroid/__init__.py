"""From an asteroid's observed positions to its orbit, its close approaches and its point of impact.

The method is that of Yamaguchi, Sakamoto, Kuroda, Ito and Yoshikawa, *Development of Trajectory
Analysis System for Asteroids* (2010).
"""

from ._clones import Clones
from ._ellipse import Ellipse
from ._encounter import Approach, TargetPlane, close_approaches
from ._entry import Entry, find_entry
from ._fit import Fit, fit_orbit
from ._forces import Forces
from ._forecast import forecast
from ._observations import Observations, Radar
from ._orbit import Elements, Orbit
from ._published import APOPHIS
from ._read import parse_observations, read_observations

__all__ = [
    "APOPHIS",
    "Approach",
    "Clones",
    "Elements",
    "Ellipse",
    "Entry",
    "Fit",
    "Forces",
    "Observations",
    "Orbit",
    "Radar",
    "TargetPlane",
    "close_approaches",
    "find_entry",
    "fit_orbit",
    "forecast",
    "parse_observations",
    "read_observations",
]
