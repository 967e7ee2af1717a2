"""What the asteroid widgets can be given."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from kidou import asteroid, datasets
from kidou.asteroid._for_widgets import last_day
from kidou.core import KidouError
from kidou.core._for_widgets import PathLike, Progress, _, collect_warnings, warn
from kidou.datasets._for_widgets import tc3_with_outliers
from kidou.ephemeris._for_widgets import from_days

from ..views._download_button import DownloadButton, offer

_SETS = {"apophis": datasets.apophis, "2008tc3": tc3_with_outliers}

Source = asteroid.Observations | PathLike


def choices(source: Source) -> dict[str, asteroid.Observations]:
    """The observations under "real", "simulated" or both."""
    if isinstance(source, asteroid.Observations):
        found = [source]
    elif isinstance(source, str) and source in _SETS:
        found = [_SETS[source](), _SETS[source](simulated=True)]
    else:
        found = [asteroid.read_observations(Path(source))]
    return {"simulated" if each.provenance.simulated else "real": each for each in found}


def offer_real(source: object, use: Callable[[], None]) -> list[DownloadButton]:
    """A button, if ``source`` names a set that is not downloaded."""
    if not (isinstance(source, str) and source in _SETS):
        return []
    after = _("The real data are here. Tables that were printed before need the page opened again.")
    return offer(source, use, after)


def span_of(orbit: asteroid.Orbit, until: Any) -> dict[str, str]:
    """The dates of a forecast's ``start`` and ``end``."""
    return {"start": orbit.epoch.isot[:10], "end": from_days(last_day(orbit, until)).isot[:10]}


def nearest_approach(orbit: asteroid.Orbit, until: Any) -> asteroid.Approach:
    approaches = asteroid.close_approaches(orbit, until)
    if not approaches:
        raise KidouError(
            _(
                "The best orbit does not come within 0.05 au of the Earth from {start} to {end}. "
                "Look further ahead."
            ).format(**span_of(orbit, until))
        )
    return min(approaches, key=lambda each: each.distance)


def remark_on_risk(orbit: asteroid.Orbit, until: Any, progress: Progress, shown: bool) -> None:
    """Search the orbit's errors, and warn of its caveats and of what it finds.

    If one approach's probability is ``shown``, a search that has nothing to add to it is silent.
    """
    if orbit.covariance is None:
        return
    with collect_warnings() as caveats:
        risk = asteroid.impact_risk(orbit, until, progress=progress)
    plain = shown and (not risk.impacts or risk.impacts[0].probability == 1)
    if not plain:
        warn(*risk._findings())
    warn(*caveats)
