"""The simulated errors of a differential pass, each a Gaussian of known size, in seconds.

The sizes are assumed: plausible ones for Japan on a November day near solar minimum, chosen so that
what is left after correction resembles the paper's Figures 3 and 4.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import erfa
import numpy as np

from kidou.core._types import Floats, Mask

from ._atmosphere import PER_TECU, shell_mapping, wet_mapping
from ._sites import C, Station

FREQUENCY = 8.4e9
PERIOD_S = 1 / FREQUENCY
PASS_S = 6 * 3600
_PS = 1e-12
_WALK_KNOTS = np.arange(0, PASS_S, 300.0)
_WAVE_S, _WAVE_M = 80 * 60, 600e3
_SOLAR_WIND = 400e3


def wrapped(delay: Floats) -> Floats:
    """What a phase tells of a delay: the part within half a cycle of zero."""
    return delay - PERIOD_S * np.rint(delay / PERIOD_S)


@dataclass(frozen=True)
class Error:
    """``mean`` is (station, scan). The rest is ``slow`` times unit Gaussians that all the scans
    share, shaped (station, scan, n), or ``fast`` times ones that are new at each scan."""

    mean: Floats
    slow: Floats
    fast: Floats

    def draw(self, random: np.random.Generator) -> Floats:
        shared = random.standard_normal(self.slow.shape[2])
        fresh = random.standard_normal(self.fast.shape[1:])
        return self.mean + self.slow @ shared + np.sum(self.fast * fresh, axis=2)

    def draws(self, random: np.random.Generator, count: int) -> Floats:
        """Many weathers at once, shaped (count, station, scan)."""
        shared = random.standard_normal((count, self.slow.shape[2]))
        total = self.mean + np.tensordot(shared, self.slow, (1, 2))
        if self.fast.any():
            fresh = random.standard_normal((*self.fast.shape[1:], count))
            total += (self.fast.swapaxes(0, 1) @ fresh).T
        return total

    def covariance(self, weights: Floats) -> Floats:
        """Of some weighted sums, whose weights are shaped (sum, station, scan)."""
        slow = np.tensordot(weights, self.slow, 2)
        fast = np.einsum("wst,stk->wtk", weights, self.fast).reshape(len(weights), -1)
        return slow @ slow.T + fast @ fast.T


def _own(shapes: Floats) -> Floats:
    """Give each station its own Gaussians for shapes (station, scan, n)."""
    count = len(shapes)
    return (shapes[:, :, None, :] * np.eye(count)[:, None, :, None]).reshape(
        count, shapes.shape[1], -1
    )


def _error(mean: Floats, slow: Floats | None = None, fast: Floats | None = None) -> Error:
    none = np.zeros((*mean.shape, 0))
    return Error(mean, none if slow is None else slow, none if fast is None else fast)


def clocks(stations: Sequence[Station], seconds: Floats) -> Error:
    """22 ns from the first station to the last, and a rate of about 10⁻¹⁴."""
    offsets = np.linspace(0, 22e-9, len(stations))[:, None] + 0 * seconds
    return _error(offsets, _own((1e-14 * seconds + 0 * offsets)[..., None]))


def vapour(stations: Sequence[Station], seconds: Floats, local: Floats) -> Error:
    """100 ps at the zenith, wandering by 20 ps in an hour, and a tilt of the layer of 3 ps."""
    sine = local[..., 2]
    mapping = np.array(
        [wet_mapping(s, station._place[0]) for s, station in zip(sine, stations, strict=True)]
    )
    walk = np.clip((seconds[:, None] - _WALK_KNOTS) / 300, 0, 1) * 20 * np.sqrt(300 / 3600)
    zenith = np.column_stack([np.full(len(seconds), 100), walk])
    tilt = 3 * local[..., :2] / sine[..., None]
    shapes = np.concatenate([zenith + 0 * sine[..., None], tilt], axis=2)
    return _error(0 * sine, slow=_own(shapes * mapping[..., None] * _PS))


def ionosphere(stations: Sequence[Station], unix: Floats, local: Floats, sign: Floats) -> Error:
    """14 TECU by day and far more under the equatorial crest, with a wave of 80 min running south."""
    lat, lon, _height = np.array([station._place for station in stations]).T[..., None]
    hour = (unix / 3600 + lon / 15) % 24
    daily = 0.6 + 0.4 * np.cos((hour - 14) * np.pi / 9)
    crest = 24 * np.exp(-(((lat - 24) / 5.5) ** 2))
    usual = (14 + 0.25 * (36 - lat) + crest) * daily
    north = np.radians(lat) * 6371e3 + 0.4 * np.radians(lon) * 5150e3
    turn = 2 * np.pi * ((unix - unix[0]) / _WAVE_S + north / _WAVE_M)
    wave = np.stack([np.cos(turn), np.sin(turn)], axis=2) * (1.5 + crest / 15)[..., None]
    scale = sign * shell_mapping(local[..., 2]) * PER_TECU / FREQUENCY**2
    shapes = np.concatenate([wave, _own((0.02 * usual)[..., None])], axis=2)
    return _error(usual * scale, shapes * scale[..., None])


def solar_plasma(stations: Sequence[Station], from_sun: Floats) -> Error:
    """Callahan's law. The sources' rays are far apart near the Sun, so no scan says anything of another."""
    places = np.array([station._metres for station in stations])
    squares = (erfa.pm(places[:, None] - places) / _SOLAR_WIND) ** 1.5
    values, vectors = np.linalg.eigh((squares[0] + squares[:, :1] - squares) / 2)
    size = 0.013 / (FREQUENCY / 1e9) ** 2 * np.sin(np.maximum(from_sun, 0.02)) ** -1.3 / C
    fast = (vectors * np.sqrt(np.maximum(values, 0)))[:, None, :] * size[:, None]
    return _error(0 * fast[..., 0], fast=fast)


def noise(stations: Sequence[Station], is_group: Mask, cycle_s: float) -> Error:
    """On a baseline, 30 ps for a group delay and 2 ps for a phase delay, in a scan of 3 minutes."""
    size = np.where(is_group, 30, 2) * _PS * np.sqrt(360 / cycle_s / 2)
    fast = _own(np.tile(size, (len(stations), 1))[..., None])
    return _error(0 * fast[..., 0], fast=fast)
