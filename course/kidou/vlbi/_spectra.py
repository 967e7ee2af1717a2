"""Cross-spectra, and the fringe in them."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field

import astropy.units as u
import numpy as np
from astropy.time import Time
from scipy import fft

from kidou.core import KidouError, Provenance
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._types import Array, Floats

_FALSE_ALARM = 1e-3
_MOST_CELLS = 2**25
_RAYLEIGH_MEDIAN = np.sqrt(2 * np.log(2))


@dataclass(frozen=True, eq=False, repr=False)
class CrossSpectra:
    """X Y* of one band, shaped (time, frequency). A late second station makes its phase rise with frequency.

    ``seconds`` count from ``start``, and the frequencies from ``band_edge`` in steps of ``resolution``.
    ``clock`` is the second station's delay less the first's, as the correlator assumed it.
    """

    values: Array
    start: Time
    seconds: Floats
    band_edge: u.Quantity
    resolution: u.Quantity
    stations: tuple[str, str] = ("", "")
    source: str = ""
    clock: u.Quantity = 0 * u.ns
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def frequencies(self) -> u.Quantity:
        """From the band's edge."""
        return np.arange(self.values.shape[1]) * self.resolution

    def first(self, count: int) -> CrossSpectra:
        """The first few spectra."""
        return dataclasses.replace(self, values=self.values[:count], seconds=self.seconds[:count])

    def band(self, centre: u.Quantity, width: u.Quantity) -> Array:
        """At each time, the sum over a ``width`` about a frequency on the sky."""
        apart = np.abs(self.band_edge + self.frequencies - centre)
        return self.values[:, apart <= max(width, self.resolution) / 2].sum(axis=1)

    def stopped(self, delay: u.Quantity, rate: u.Quantity) -> Array:
        """The values with the turning of a delay and a fringe rate taken out."""
        in_time, in_band = self._turns(delay.to_value(u.s), rate.to_value(u.Hz))
        return self.values * in_time[0, :, None] * in_band[:, 0]

    def plane(self, delays: u.Quantity, rates: u.Quantity) -> Floats:
        """The signal-to-noise ratio of the sum at each trial, shaped (rate, delay)."""
        in_time, in_band = self._turns(delays.to_value(u.s), rates.to_value(u.Hz))
        return np.abs(in_time @ (self.values @ in_band)) / self._noise()

    def _turns(self, delays: Floats | float, rates: Floats | float) -> tuple[Array, Array]:
        hertz = self.frequencies.to_value(u.Hz)
        cycles = np.outer(rates, self.seconds), np.outer(hertz, delays)
        in_time, in_band = (np.exp(-2j * np.pi * each).astype(self.values.dtype) for each in cycles)
        return in_time, in_band

    def _noise(self) -> float:
        """Of the sum's real part. Nearly every trial holds no fringe, so their median gives it."""
        if "_sigma" not in vars(self):
            sums = np.abs(fft.fft2(self.values)).ravel()
            vars(self)["_sigma"] = float(np.median(sums) / _RAYLEIGH_MEDIAN) or np.inf
        return float(vars(self)["_sigma"])

    def __repr__(self) -> str:
        return (
            f"<CrossSpectra of {self.provenance}: {self.values.shape[0]} × {self.values.shape[1]}>"
        )


@dataclass(frozen=True)
class Fringe:
    """What is left over from the correlator's model. ``phase`` is at the start and the band's edge.

    Noise alone reaches the ``threshold`` in one search of a thousand.
    """

    delay: u.Quantity
    rate: u.Quantity
    phase: u.Quantity
    snr: float
    threshold: float
    delay_sigma: u.Quantity

    @property
    def detected(self) -> bool:
        return self.snr > self.threshold


def find_fringe(spectra: CrossSpectra) -> Fringe:
    """The delay and rate at which the spectra add up best: a padded 2-D FFT, and then finer grids."""
    values, seconds, hertz = spectra.values, spectra.seconds, spectra.resolution.to_value(u.Hz)
    if not np.any(values):
        raise KidouError(_("The spectra are all zero. Correlate again, or give another file."))
    gaps = np.diff(np.unique(seconds))
    step = float(np.median(gaps)) if len(gaps) else 1.0
    slots = np.rint((seconds - seconds.min()) / step).astype(int)
    if (slots.max() + 1) * values.shape[1] > _MOST_CELLS:
        raise KidouError(
            _("The scan is too long to search at once, or its times are wrong. Split it.")
        )
    even = np.zeros((slots.max() + 1, values.shape[1]), np.complex64)
    np.add.at(even, slots, values)
    shape = [fft.next_fast_len(2 * size) if size > 1 else 1 for size in even.shape]
    power = np.abs(fft.fft2(even, shape))
    row, column = np.unravel_index(power.argmax(), power.shape)
    rate, delay = fft.fftfreq(shape[0], step)[row], fft.fftfreq(shape[1], hertz)[column]
    reach, grid = (
        np.array([(shape[0] > 1) / (shape[0] * step), 1 / (shape[1] * hertz)]),
        np.linspace(-1, 1, 9),
    )
    exact = dataclasses.replace(spectra, values=values.astype(complex))
    for _level in range(8):
        rates, delays = rate + reach[0] * grid, delay + reach[1] * grid
        in_time, in_band = exact._turns(delays, rates)
        sums = in_time @ (exact.values @ in_band)
        row, column = np.unravel_index(np.abs(sums).argmax(), sums.shape)
        rate, delay, reach = rates[row], delays[column], reach / 4
    snr = float(np.abs(sums[row, column]) / spectra._noise())
    fringe = Fringe(
        delay * 1e9 * u.ns,
        rate * 1e3 * u.mHz,
        np.angle(sums[row, column], deg=True) * u.deg,
        snr,
        float(np.sqrt(2 * np.log(power.size / _FALSE_ALARM))),
        1e9 * np.sqrt(12) / (2 * np.pi * hertz * values.shape[1] * max(snr, 1e-9)) * u.ns,
    )
    if not fringe.detected:
        warn(
            _(
                "No fringe is found: noise alone can reach the highest peak, {snr:.1f}. Its delay "
                "and rate mean nothing."
            ).format(snr=snr)
        )
    return fringe
