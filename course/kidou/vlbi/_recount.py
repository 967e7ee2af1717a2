"""Kikuchi's check for a wrong cycle, on simulated tones."""

import astropy.units as u
import numpy as np

from kidou.core import Provenance

from ._cascade import Cascade

SECONDS = 120
_NOISE, _TRUE_DELAY = 10 * u.deg, 10 * u.ns


class Recount:
    """Two minutes, correlated again with tone 1's phase delay, counted with ``too_many`` cycles.

    Each tone has 10° of noise in a second, and each point is the mean of ``average`` seconds.
    The phases left in the two lanes at some ``seconds``, and one point's ``error``, are in degrees.
    """

    provenance = Provenance(simulated=True)

    def __init__(self, cascade: Cascade, too_many: int, electrons: float, average: int) -> None:
        true, cycle = np.ones(SECONDS) * _TRUE_DELAY, cascade.ambiguities.phase_delay
        counted = true - cascade.phase_advance(electrons) + too_many * cycle
        left = cascade.leftover(cascade.phases(true, electrons, _NOISE, seed=3), counted).value
        points = SECONDS // average
        groups = left[: points * average].reshape(points, average, 2)
        self.short_lane, self.wide_lane = groups.mean(axis=1).T
        self.seconds = (np.arange(points) + 0.5) * average
        self.error = float(np.sqrt(2 / average) * _NOISE.value)
