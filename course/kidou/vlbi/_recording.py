"""Sampled voltages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou.core import KidouError, Provenance, parse_time
from kidou.core._i18n import _
from kidou.core._time import TimeLike
from kidou.core._types import Array, Floats

Delay = Callable[[Floats], Floats]
"""A delay in seconds, from the seconds since the start at which the wave reaches the first station."""


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """Real samples of some upper sidebands, whose zero frequencies are ``band_edges`` on the sky.

    ``fetch(first, stop)`` gives samples shaped (channel, sample), so that none need be in memory.
    """

    station: str
    start: Time
    sample_rate: u.Quantity
    band_edges: u.Quantity
    length: int
    fetch: Callable[[int, int], Array]
    provenance: Provenance = field(default_factory=Provenance)

    @classmethod
    def from_samples(
        cls,
        samples: Array,
        start: TimeLike,
        sample_rate: u.Quantity,
        band_edges: u.Quantity,
        station: str = "",
    ) -> Recording:
        """From an array shaped (channel, sample), such as a `numpy.memmap`."""
        if np.ndim(samples) != 2 or len(samples) != np.size(band_edges) or np.iscomplexobj(samples):
            raise KidouError(_("Give real samples, with one row for each band edge."))
        edges, length = np.atleast_1d(band_edges), samples.shape[1]
        return cls(
            station, parse_time(start), sample_rate, edges, length, lambda a, b: samples[:, a:b]
        )

    @property
    def duration(self) -> u.Quantity:
        return (self.length / self.sample_rate).to(u.s)

    def read(self, first: int, count: int) -> Array:
        """Some samples. Beyond the ends of the recording they are zero."""
        low, high = (min(max(at, 0), self.length) for at in (first, first + count))
        if high - low == count:
            return self.fetch(low, high)
        samples = np.zeros((len(self.band_edges), count), np.float32)
        if high > low:
            samples[:, low - first : high - first] = self.fetch(low, high)
        return samples

    def __repr__(self) -> str:
        size = f"{len(self.band_edges)} × {self.duration:g}"
        return f"<Recording of {self.provenance} at {self.station}: {size}>"


def check_alike(first: Recording, second: Recording) -> None:
    same = first.sample_rate == second.sample_rate and np.array_equal(
        first.band_edges, second.band_edges
    )
    if not (same and abs((first.start - second.start).sec) < 1e-9):
        raise KidouError(
            _("Two recordings must have the same start, sample rate and bands. Choose two that do.")
        )
