"""Differential VLBI: correcting a spacecraft's delays by a quasar's, and finding where it is."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core import KidouError
from kidou.core._errors import suggestion
from kidou.core._i18n import _
from kidou.core._time import to_unix
from kidou.core._types import Floats

from ._atmosphere import wet_mapping
from ._excess import Sightlines, estimator, pieces_for, ps_per_hour
from ._hayabusa import Pass

_SIGMA_S = 30e-12
_MAS = float((1 * u.mas).to_value(u.rad))


@dataclass(frozen=True, eq=False)
class Correction:
    """One baseline of a pass. ``excess`` and the ``model`` fitted to the quasar are for every scan.

    ``residuals`` are the spacecraft's, after correction, and ``parts`` the rms that each cause leaves.
    """

    excess: u.Quantity
    model: u.Quantity
    residuals: u.Quantity
    parts: dict[str, u.Quantity]

    @property
    def rms(self) -> u.Quantity:
        return np.sqrt(np.mean(self.residuals**2))


@dataclass(frozen=True, eq=False)
class Location:
    """The spacecraft's ``offset`` east and north of its predicted place, and the ``covariance``."""

    offset: u.Quantity
    covariance: u.Quantity

    def sigmas_to(self, offset: u.Quantity) -> float:
        """How many σ away a place is. The truth is within 2.45 in 95% of passes."""
        apart = (offset - self.offset).to_value(u.mas)
        return float(np.sqrt(apart @ np.linalg.solve(self.covariance.to_value(u.mas**2), apart)))

    def outline(self, sigmas: float = 2.45) -> u.Quantity:
        """Points round the error ellipse, shaped (181, 2)."""
        values, vectors = np.linalg.eigh(self.covariance.to_value(u.mas**2))
        turn = np.linspace(0, 2 * np.pi, 181)
        circle = np.column_stack([np.cos(turn), np.sin(turn)])
        return self.offset + sigmas * circle * np.sqrt(np.maximum(values, 0)) @ vectors.T * u.mas


def _predictor(scans: Pass, first: int, second: int, constraint: u.Quantity) -> Floats:
    """The matrix from a baseline's delays to the model at every scan. Only the quasar's count."""
    tie = ps_per_hour(constraint)
    unix, quasar = to_unix(scans.time), scans.on_quasar
    wet = (
        wet_mapping(np.sin(scans.elevations[k]).value, scans.stations[k]._place[0])
        for k in (first, second)
    )
    lines = Sightlines(unix - unix[0], *wet)
    pieces = pieces_for(lines.seconds[:-1])
    design, matrix = lines.design(pieces), np.zeros((len(unix), len(unix)))
    matrix[:, quasar] = (
        design @ estimator(design[quasar], np.full(quasar.sum(), _SIGMA_S), pieces, tie)[0]
    )
    return matrix


def _index(scans: Pass, name: str) -> int:
    names = [station.name for station in scans.stations]
    if name not in names:
        raise KidouError(
            _("There is no station {name}. {hint}").format(
                name=repr(name), hint=suggestion(name, names)
            )
        )
    return names.index(name)


def correct(
    scans: Pass, first: str, second: str, constraint: u.Quantity = 18 * u.ps / u.h
) -> Correction:
    """Fit equation 13 to the quasar, and take it from the spacecraft at its own times and elevations."""
    a, b, craft = _index(scans, first), _index(scans, second), ~scans.on_quasar
    predictor = _predictor(scans, a, b, constraint)

    def left(delays: Floats) -> Floats:
        between = delays[b] - delays[a]
        return (between - predictor @ between)[craft] * 1e12

    excess = scans.excess[b] - scans.excess[a]
    parts = {name: np.sqrt(np.mean(left(each) ** 2)) * u.ps for name, each in scans._drawn.items()}
    return Correction(excess, predictor @ excess, left(scans.excess.to_value(u.s)) * u.ps, parts)


def locate(scans: Pass, constraint: u.Quantity = 18 * u.ps / u.h) -> Location:
    """Section 3.2: solve equation 12 on the first station's baselines, move the spacecraft, and repeat.

    Neighbouring scans share their weather, so the covariance carries every random error of the pass
    through the correction and the fit. A steady one, such as the doubled ionosphere, is not in it.
    """
    count, craft = len(scans.stations), ~scans.on_quasar
    correction = np.zeros((count - 1, craft.sum(), count, len(craft)))
    for k in range(1, count):
        keep = (np.eye(len(craft)) - _predictor(scans, 0, k, constraint))[craft]
        correction[k - 1, :, k], correction[k - 1, :, 0] = keep, -keep
    flat = correction.reshape(-1, count * len(craft))
    offset, predicted = np.zeros(2), scans._delays(np.zeros(2))
    observed = scans.excess.to_value(u.s) + predicted
    for _iteration in range(3):
        computed = scans._delays(offset * _MAS)
        slopes = [
            (scans._delays((offset + 100 * step) * _MAS) - computed) / 100 for step in np.eye(2)
        ]
        weights = np.linalg.pinv(flat @ np.reshape(slopes, (2, -1)).T) @ flat
        change = weights @ (observed - computed).ravel()
        offset = offset + change
        if np.abs(change).max() < 100:  # the delay is straight to far better than a picosecond
            break
    each = weights.reshape(2, count, -1)
    covariance = sum(
        (error.covariance(each) for error in scans._errors.values()), 1e-12 * np.eye(2)
    )
    return Location(offset * u.mas, covariance * u.mas**2)
