"""The linear algebra of a pass, which does not depend on its weather. Units are seconds and mas."""

import functools
from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core._types import Floats

from ._atmosphere import wet_mapping
from ._campaign import Plan, scans_of
from ._excess import design_matrix, estimator, pieces_for, ps_per_hour

_SIGMA_S = 30e-12


@dataclass(frozen=True)
class Network:
    """A ``plan``, analysed with the vapour's rates tied to zero by ``tie`` ps/h."""

    plan: Plan
    tie: float

    def predictor(self, first: int, second: int) -> Floats:
        """The matrix from a baseline's quasar delays to equation 13 at every scan."""
        sights = scans_of(self.plan)[0]
        seconds, quasar = sights.unix - sights.unix[0], sights.on_quasar
        wet = [
            wet_mapping(sights.local[k, :, 2], sights.stations[k]._place[0])
            for k in (first, second)
        ]
        pieces = pieces_for(seconds[:-1])
        design = design_matrix(seconds, wet, pieces)
        sigma = np.full(quasar.sum(), _SIGMA_S)
        return design @ estimator(design[quasar], sigma, pieces, self.tie)[0]

    @functools.cached_property
    def _predictors(self) -> Floats:
        craft = ~scans_of(self.plan)[0].on_quasar
        return np.array([self.predictor(*pair)[craft] for pair in self.plan.pairs])

    def model(self, excess: Floats) -> Floats:
        """The correction at the spacecraft's scans, shaped (..., baseline, scan), from the
        quasar's part of delays that are shaped (..., station, scan)."""
        quasar = self.plan.between(excess[..., scans_of(self.plan)[0].on_quasar])
        return np.stack([quasar[..., k, :] @ p.T for k, p in enumerate(self._predictors)], axis=-2)

    @functools.cached_property
    def slopes(self) -> Floats:
        """The delay for each mas east and north, shaped (2, baseline, spacecraft's scan)."""
        sights = scans_of(self.plan)[0]
        return self.plan.between(sights.slopes)[..., ~sights.on_quasar]

    def solver(self, slopes: Floats) -> Floats:
        """Equation 12 on the first station's baselines: weights that are shaped like ``slopes``."""
        used = slopes * np.array([first == 0 for first, _second in self.plan.pairs])[:, None]
        return np.linalg.pinv(used.reshape(2, -1).T).reshape(slopes.shape)

    def errors(self, weights: Floats) -> tuple[Floats, Floats]:
        """The mean and the covariance that the weather gives to sums of the corrected delays,
        whose weights are shaped (sum, baseline, spacecraft's scan)."""
        sights, errors = scans_of(self.plan)
        raw = np.zeros((len(weights), len(sights.stations), len(sights.unix)))
        for k, (first, second) in enumerate(self.plan.pairs):
            for station, sign in ((first, -1), (second, 1)):
                raw[:, station, ~sights.on_quasar] += sign * weights[:, k]
                raw[:, station, sights.on_quasar] -= sign * weights[:, k] @ self._predictors[k]
        mean, covariance = np.zeros(len(raw)), np.zeros((len(raw), len(raw)))
        for error in errors.values():
            mean += np.tensordot(raw, error.mean, 2)
            covariance += error.covariance(raw)
        return mean, covariance


_kept = functools.lru_cache(maxsize=8)(Network)


def network(plan: Plan, constraint: u.Quantity) -> Network:
    return _kept(plan, ps_per_hour(constraint))
