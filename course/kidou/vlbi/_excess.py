"""The clocks and the water vapour: equation 13 of Sekido et al."""

from collections.abc import Sequence

import astropy.units as u
import numpy as np
from scipy.linalg import cho_factor, cho_solve

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._types import Floats

KNOT_S = 1800.0
_PS, _HOUR = 1e-12, 3600.0
# A very loose tie for the other unknowns. On a short baseline both antennas look through the same
# angle, and only the difference of their zenith delays can be found.
_LOOSE = 1e-12


def design_matrix(seconds: Floats, wet: Sequence[Floats], pieces: int) -> Floats:
    """The clock's offset and rate, and for each station the zenith delay and its rates.

    ``seconds`` count from the start, and ``wet`` is the wet mapping at each of the two stations.
    """
    hours = seconds / _HOUR
    ramps = np.clip(seconds[:, None] - KNOT_S * np.arange(pieces), 0, KNOT_S) / _HOUR
    zenith = np.column_stack([np.ones_like(hours), ramps])
    air = -wet[0][:, None] * zenith, wet[1][:, None] * zenith
    return np.column_stack([np.ones_like(hours), hours, *air])


def ps_per_hour(constraint: u.Quantity) -> float:
    tie = constraint.to_value(u.ps / u.h)
    if not 1e-3 <= tie <= 1e5:
        raise KidouError(_("Choose a constraint from 0.001 to 100,000 ps/h."))
    return float(tie)


def pieces_for(seconds: Floats) -> int:
    return int(seconds.max() // KNOT_S) + 1


def estimator(
    design: Floats, sigma: Floats, pieces: int, constraint_ps_h: float
) -> tuple[Floats, Floats]:
    """The matrix from delays to the unknowns, and their covariance. Further columns may follow the 13's."""
    weights = (_PS / sigma) ** 2
    ties = np.full(design.shape[1], _LOOSE)
    ties[:2] = 0
    for start in (3, 4 + pieces):
        ties[start : start + pieces] = constraint_ps_h**-2.0
    weighted = design.T * weights
    factor = cho_factor(weighted @ design + np.diag(ties))
    return cho_solve(factor, weighted), cho_solve(factor, np.eye(len(ties))) * _PS**2
