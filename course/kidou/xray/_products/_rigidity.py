"""The background's rate against cut-off rigidity."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core import Intervals
from kidou.core._time import to_unix
from kidou.core._types import Mask
from kidou.orbit import Track

from ._count_rates import CountRates, as_rates
from ._light_curve import LightCurve

_AFTERGLOW_S = 436.0  # the mission's own wait after a pass


@dataclass(frozen=True, eq=False)
class RigidityRelation:
    """The bins of a light curve, each with its rigidity. Get one from `rigidity_relation`."""

    curve: LightCurve
    cor: u.Quantity
    """The cut-off rigidity at the middle of each bin."""
    quiet: Mask
    """The bins that are at least half exposed, and clear of the SAA and the 436 s after it."""

    def mean_rate(self, low: u.Quantity, high: u.Quantity) -> u.Quantity:
        """All counts over all good time in the quiet bins with ``low <= cor < high``; NaN if none."""
        chosen = self.quiet & (self.cor >= low) & (self.cor < high)
        if not chosen.any():
            return np.nan * u.count / u.s
        return self.curve.counts[chosen].sum() * u.count / self.curve.exposure[chosen].sum()


def rigidity_relation(curve: LightCurve, track: Track) -> RigidityRelation:
    """Pair each bin with the track's "cor", and mark those that trapped protons do not disturb."""
    return RigidityRelation(curve, *surroundings(as_rates(curve), track, "cor", "saa_hxd"))


def saa_passes(track: Track, saa: str) -> Intervals:
    """In Unix seconds."""
    return Intervals.from_samples(track._unix, track[saa].value > 0)


def surroundings(rates: CountRates, track: Track, series: str, saa: str) -> tuple[u.Quantity, Mask]:
    """Each bin's cut-off, and whether it is quiet."""
    half, passes = rates.bin_size.to_value(u.s) / 2, saa_passes(track, saa)
    disturbed = Intervals(np.c_[passes.start - half, passes.stop + half + _AFTERGLOW_S])
    cor, exposed = track.at(series, rates.time), rates.exposure >= rates.bin_size / 2
    return cor, np.isfinite(cor) & exposed & ~disturbed.contains(to_unix(rates.time))
