"""From the spacecraft's wrapped phases to its delays."""

from collections.abc import Sequence
from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core import KidouError, Provenance
from kidou.core._errors import listing
from kidou.core._i18n import _
from kidou.core._types import Floats

from . import _checks
from ._connection import SURE, connect_phases, doubt
from ._hayabusa import Pass
from ._ladder import climb
from ._network import network
from ._trials import counted, prior_in_mas
from ._weather import PERIOD_S


@dataclass(frozen=True, eq=False)
class CycleCount:
    """The whole ``cycles`` on each of a pass's baselines. A count of zero brings the corrected
    delay nearest to that of the predicted place.

    ``delays`` are the spacecraft's observed minus computed ones with those cycles, and
    ``residuals`` what the quasar and a fitted offset leave of them, both shaped (baseline, scan).
    ``closure`` is the largest sum round a triangle in cycles, or None with two stations.
    ``chance`` is the share of simulated passes like this one that are counted rightly in this way.
    ``doubts`` lists the checks that it fails, of "closure", "residuals", "prior", "slip" and
    "chance", and the ``notes`` put them into words.
    """

    cycles: tuple[int, ...]
    delays: u.Quantity
    residuals: u.Quantity
    closure: int | None
    chance: float
    doubts: tuple[str, ...]
    notes: tuple[str, ...]
    provenance: Provenance
    _scans: Pass

    @property
    def trusted(self) -> bool:
        return not self.doubts


def _imposed(scans: Pass, cycles: int | Sequence[int]) -> Floats:
    given, count = np.asarray(cycles), len(scans.baselines)
    fits = given.dtype.kind in "iuf" and given.shape in ((), (count,))
    if not (fits and np.all(np.abs(given) < 1e6) and np.all(given == np.rint(given))):
        raise KidouError(
            _("Give one whole number of cycles for each of these baselines: {names}.").format(
                names=listing(map(scans._name, range(count)))
            )
        )
    return given * np.ones(count)


def count_cycles(
    scans: Pass,
    prior: u.Quantity,
    cycles: int | Sequence[int] | None = None,
    *,
    constraint: u.Quantity = 18 * u.ps / u.h,
) -> CycleCount:
    """Connect the phases, correct them by the quasar, and count from the shortest baseline outwards.

    ``prior`` is the 1σ error of the predicted place, or a pair for east and north. ``cycles`` sets
    the counts by hand, in the order of ``scans.baselines``; the paper takes them as 0.
    """
    net, sigmas = network(scans._plan, constraint), prior_in_mas(prior)
    imposed = None if cycles is None else _imposed(scans, cycles)
    links = [connect_phases(scans, *pair) for pair in scans.baselines]
    model = net.model(scans.excess.to_value(u.s))
    corrected = np.array([link.delays.to_value(u.s) for link in links]) - model
    corrected -= PERIOD_S * np.rint(corrected.mean(axis=1, keepdims=True) / PERIOD_S)
    counts = climb(net, corrected, sigmas) if imposed is None else imposed
    corrected += PERIOD_S * counts[:, None]

    place, left = _checks.fit(net, corrected)
    closure = int(_checks.closure(net.plan, corrected + model))
    chance = float(np.mean(~counted(net, sigmas, imposed)[1].any(axis=-1)))
    doubts = {}
    if closure:
        doubts["closure"] = _(
            "The delays round a triangle do not add up to zero. A count is wrong."
        )
    if len(bad := np.flatnonzero(_checks.rms(left) > _checks.usual_rms(net))):
        doubts["residuals"] = _(
            "More is left on {baselines} than the weather explains. A count is probably wrong."
        ).format(baselines=listing(map(scans._name, bad.tolist())))
    if _checks.far_from_prior(net, place, sigmas):
        doubts["prior"] = _(
            "The place found is further from the predicted one than the prior allows. Either the "
            "count or the prior is wrong."
        )
    if shaky := [scans._name(k) for k, link in enumerate(links) if link.notes]:
        doubts["slip"] = doubt(listing(shaky))
    if chance < SURE:
        doubts["chance"] = _(
            "This count cannot be trusted: with this prior it is right in {percent}% of "
            "simulated passes. The ellipse does not allow for a wrong count."
        ).format(percent=int(100 * chance))
    return CycleCount(
        tuple(map(int, counts)),
        (corrected + model) * 1e12 * u.ps,
        left * 1e12 * u.ps,
        closure if len(links) > 1 else None,
        chance,
        tuple(doubts),
        (*doubts.values(), *scans.notes),
        scans.provenance,
        scans,
    )
