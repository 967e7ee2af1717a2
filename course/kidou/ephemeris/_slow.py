"""Costly quantities that change slowly."""

from collections.abc import Callable

import numpy as np
from astropy.time import Time

from kidou.core._types import Floats


def slowly_varying(function: Callable[[Floats], Floats], time: Time) -> Floats:
    """Evaluate a function of MJD (TT) on the whole hours round each time, and interpolate."""
    hours = np.ravel(time.tt.mjd) * 24
    before = np.floor(hours)
    nodes = np.union1d(before, before + 1)
    values = function(nodes / 24)
    index = np.searchsorted(nodes, before)
    weight = (hours - before).reshape(-1, *[1] * (values.ndim - 1))
    result = values[index] * (1 - weight) + values[index + 1] * weight
    return np.asarray(result.reshape(time.shape + values.shape[1:]))
