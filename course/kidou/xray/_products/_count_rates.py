"""Count rates that need not come from events, such as those of a satellite's particle shield."""

import math
from dataclasses import dataclass, field

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou.core import KidouError, MissionClock, Provenance
from kidou.core._i18n import _
from kidou.core._types import Floats

from ._light_curve import LightCurve


@dataclass(frozen=True, eq=False, repr=False)
class CountRates:
    """The mean ``rate`` over the ``exposure`` of each bin, whose middle is at ``time``."""

    name: str
    time: Time
    rate: u.Quantity
    exposure: u.Quantity
    bin_size: u.Quantity
    provenance: Provenance = field(default_factory=Provenance)

    def __len__(self) -> int:
        return len(self.rate)

    def __repr__(self) -> str:
        return f"<CountRates {self.name} of {self.provenance}: {len(self)} × {self.bin_size}>"


def as_rates(curve: LightCurve | CountRates) -> CountRates:
    if isinstance(curve, CountRates):
        return curve
    if not isinstance(curve, LightCurve):
        raise KidouError(_('Give one light curve, such as curves["XIS0"].'))
    return CountRates(
        curve.events.sensor,
        curve.time,
        curve.rate,
        curve.exposure,
        curve.bin_size,
        curve.provenance,
    )


def sampled_rates(
    name: str,
    clock: MissionClock,
    seconds: Floats,
    values: Floats,
    bin_size: u.Quantity,
    provenance: Provenance,
) -> CountRates:
    """Average evenly spaced readings in counts a second. A counter that reads 0 is off."""
    size, pace = float(bin_size.to_value(u.s)), float(np.median(np.diff(seconds)))
    if not 0 < size < math.inf:
        raise KidouError(_("The bin size must be a positive time, such as 128 s."))
    on, origin = values > 0, seconds[0] - pace / 2
    numbers, bins, counts = np.unique(
        (seconds[on] - origin) // size, return_inverse=True, return_counts=True
    )
    rate = np.bincount(bins, values[on]) / counts * u.count / u.s
    time = clock.time(origin + (numbers + 0.5) * size)
    return CountRates(name, time, rate, counts * pace * u.s, size * u.s, provenance)
