"""Simulated passes of HAYABUSA at Itokawa, on the four days of Sekido et al.'s Table 2."""

from __future__ import annotations

import functools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from kidou.core import KidouError, Provenance
from kidou.core._errors import listing, unknown
from kidou.core._i18n import _
from kidou.core._tabular import Tabular
from kidou.core._types import Floats, Mask

from ._campaign import CAUSES, DAYS, Plan, Sights, directions, generator, scans_of, sweeps_of, swept
from ._sites import STATIONS, Station
from ._weather import PERIOD_S, wrapped


@dataclass(frozen=True, eq=False, repr=False)
class Pass(Tabular):
    """Scans in turn of a quasar and the spacecraft. ``excess`` is observed minus computed delay
    behind the first station, shaped (station, scan), and ``elevations`` are shaped alike.

    For the spacecraft ``excess`` includes the whole cycles, which only a simulation knows: an
    observer has its `phases` and `rates`. ``offset`` is the truth: how far east and north of
    Itokawa's predicted place it is.
    """

    stations: tuple[Station, ...]
    quasars: tuple[str, ...]
    time: Time
    on_quasar: Mask
    excess: u.Quantity
    elevations: u.Quantity
    separation: u.Quantity
    """The mean angle from the quasars."""
    from_sun: u.Quantity
    offset: u.Quantity
    provenance: Provenance
    _plan: Plan
    _seed: int
    _drawn: Mapping[str, Floats]

    @property
    def baselines(self) -> tuple[tuple[str, str], ...]:
        """The names of each pair of stations, the shortest first."""
        return tuple((self._plan.sites[a], self._plan.sites[b]) for a, b in self._plan.pairs)

    @property
    def phases(self) -> u.Quantity:
        """The spacecraft's observed minus computed phase in the middle of its scans, within ±180°,
        shaped (baseline, scan)."""
        delays = self._plan.between(self.excess.to_value(u.s))[:, ~self.on_quasar]
        return 360 * wrapped(delays) / PERIOD_S * u.deg

    @functools.cached_property
    def rates(self) -> u.Quantity:
        """How fast those phases turn during each scan, which has no ambiguity."""
        edges, errors = sweeps_of(self._plan)
        change = swept(edges.excess(self.offset.to_value(u.mas)))
        for name, error in errors.items():
            change = change + error.draw(generator(self._plan, self._seed, name, sweep=True))
        return 360 * self._plan.between(change) / PERIOD_S / (self._plan.cycle_s / 2) * u.deg / u.s

    @property
    def notes(self) -> tuple[str, ...]:
        """What this pass hands over that an observer would have to find."""
        if self._plan.reference == "group":
            return ()
        return (
            _(
                "The quasar's phase delay was the paper's future work. It has an ambiguity of its "
                "own, which this simulation takes as solved."
            ),
        )

    @property
    def _sights(self) -> Sights:
        return scans_of(self._plan)[0]

    def _station(self, name: str) -> int:
        _check_stations([name], self._plan.sites)
        return self._plan.sites.index(name)

    def _baseline(self, first: str, second: str) -> tuple[int, int]:
        """Its place among the `baselines`, and −1 if it is listed the other way round."""
        a, b = self._station(first), self._station(second)
        if a == b:
            raise KidouError(_("Choose two or more different stations."))
        return self._plan.pairs.index((min(a, b), max(a, b))), 1 if a < b else -1

    def _name(self, baseline: int) -> str:
        return "–".join(map(_, self.baselines[baseline]))

    def __repr__(self) -> str:
        return f"<Pass of {self.provenance}: {listing(s.name for s in self.stations)}>"

    def _by_column(self) -> dict[str, Any]:
        names = [station.name for station in self.stations]
        behind = {f"excess_{name}": row for name, row in zip(names, self.excess, strict=True)}
        return {"time": self.time, "on_quasar": self.on_quasar, **behind}


def _check_stations(names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise unknown(_("There is no station {name}. {hint}"), name, known)


def hayabusa_pass(
    day: int = 19,
    *,
    cycle: u.Quantity = 6 * u.min,
    separation: u.Quantity | None = None,
    reference: Literal["group", "phase"] = "group",
    offset: u.Quantity = (0, 0) * u.mas,
    without: Collection[str] = (),
    seed: int = 0,
    stations: Sequence[str] | None = None,
) -> Pass:
    """Six hours on 4, 12, 19 or 25 November 2005, with one scan of each source in every ``cycle``.

    A ``separation`` moves the quasars to that angle from the spacecraft, and ``stations`` names
    other antennas than that day's. ``reference`` is the kind of delay that is measured for the
    quasars. ``without`` switches off "clocks", "vapour", "ionosphere", "plasma" or "noise", and the
    ``seed`` chooses the weather.
    """
    for given, known in (([day], DAYS), ([reference], ("group", "phase")), (without, CAUSES)):
        if not set(given) <= set(known):
            raise KidouError(_("Choose from: {names}.").format(names=listing(known)))
    cycle_s = float(cycle.to_value(u.s))
    if not 60 <= cycle_s <= 3600 or (
        separation is not None and not 0 <= separation.to_value(u.deg) <= 15
    ):
        raise KidouError(_("Choose a cycle from 1 to 60 min, and a separation from 0° to 15°."))
    names, sites = DAYS[day]
    if stations is not None:
        sites = (stations,) if isinstance(stations, str) else tuple(stations)
        _check_stations(sites, STATIONS)
        if not len(set(sites)) == len(sites) > 1:
            raise KidouError(_("Choose two or more different stations."))
    apart = None if separation is None else float(separation.to_value(u.rad))
    plan = Plan(int(day), sites, cycle_s, apart, reference, frozenset(without))
    sights, errors = scans_of(plan)
    drawn = {name: error.draw(generator(plan, seed, name)) for name, error in errors.items()}
    excess = sights.excess(offset.to_value(u.mas)) + sum(each - each[0] for each in drawn.values())
    from_sun = erfa.sepp(sights.places, sights.earth.sun)[~sights.on_quasar]
    return Pass(
        plan.stations,
        names,
        sights.earth.time,
        sights.on_quasar.copy(),
        excess * 1e9 * u.ns,
        np.degrees(np.arcsin(sights.local[..., 2])) * u.deg,
        np.degrees(erfa.sepp(*directions(plan)).mean()) * u.deg,
        np.degrees(from_sun.mean()) * u.deg,
        offset,
        Provenance(f"HAYABUSA 2005-11-{plan.day:02d}", simulated=True),
        plan,
        seed,
        drawn,
    )
