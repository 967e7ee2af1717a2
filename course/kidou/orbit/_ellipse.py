"""The geometry of the thesis's Figure 4.1: an ellipse, and the directions between which its angles lie."""

from dataclasses import dataclass

import erfa
import numpy as np
from astropy.time import Time

from kidou.core._types import Floats

from ._frames import teme_to_j2000


@dataclass(frozen=True)
class Ellipse:
    """Unit vectors shaped (time, 3), and an ``outline`` in km shaped (time, point, 3), in J2000."""

    equinox: Floats
    north: Floats
    node: Floats
    perigee: Floats
    normal: Floats
    outline: Floats


def ellipse(
    time: Time, a: float, e: float, inclination: float, node: Floats, perigee: Floats
) -> Ellipse:
    """From km and degrees, with a node and a perigee for each time. It may run through the Earth."""
    plane = erfa.rx(np.radians(inclination), erfa.rz(np.radians(node), np.eye(3)))
    axes = erfa.rz(np.radians(perigee), plane)
    equinox, north, rising, low, ahead, normal = (
        teme_to_j2000(vector, time)
        for vector in (*np.eye(3)[::2], plane[:, 0], *axes.swapaxes(0, 1))
    )
    anomaly = np.linspace(0, 2 * np.pi, 181)[:, None]
    along, across = a * (np.cos(anomaly) - e), a * np.sqrt(1 - e**2) * np.sin(anomaly)
    return Ellipse(
        equinox, north, rising, low, normal, along * low[:, None] + across * ahead[:, None]
    )
