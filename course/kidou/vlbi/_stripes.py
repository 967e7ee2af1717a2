"""The places on the sky that one phase cannot tell apart. Angles on the sky are in mas."""

import numpy as np

from kidou.core._types import Floats

from ._campaign import CAUSES, Plan, scans_of
from ._weather import PERIOD_S

_CYCLE_S = 2400.0  # which puts a scan of the spacecraft in the middle of the pass


class Stripes:
    """At midday. ``slope`` is the cycles that a baseline's phase turns for each mas east and north."""

    def __init__(self, day: int, first: str, second: str) -> None:
        plan = Plan(day, (first, second), _CYCLE_S, None, "group", frozenset(CAUSES))
        slopes = scans_of(plan)[0].slopes
        self.slope = slopes[:, 1, slopes.shape[2] // 2] / PERIOD_S
        self.spacing = float(1 / np.linalg.norm(self.slope))

    def phase(self, offset: Floats) -> float:
        """In cycles, within a half of zero."""
        turns = float(self.slope @ offset)
        return turns - round(turns)

    def within(self, offset: Floats, radius: float) -> Floats:
        """How far from the predicted place each stripe passes, for those within a radius."""
        most = np.ceil(radius / self.spacing) + 1
        distances = (self.phase(offset) + np.arange(-most, most + 1)) * self.spacing
        return distances[np.abs(distances) <= radius]

    def lines(self, offset: Floats, radius: float) -> Floats:
        """The ends of those stripes, shaped (stripe, 2 ends, east and north)."""
        across = self.slope * self.spacing
        along = radius * np.outer([-1, 1], [-across[1], across[0]])
        return np.outer(self.within(offset, radius), across)[:, None] + along
