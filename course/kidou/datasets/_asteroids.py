"""The asteroids of the course, ready to fit."""

from pathlib import Path

from kidou.asteroid import Observations, read_observations
from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _

from ._catalogue import get, locate

_PAPERS_ARC_ENDS = "2008-01-10"


def read_folder(folder: Path) -> Observations:
    optical, radar = (sorted(folder.glob(f"{kind}*")) for kind in ("optical", "radar"))
    return read_observations(optical[0] if optical else folder / "optical.obs80", *radar[:1])


def _either(name: str, simulated: bool) -> Observations:
    if not simulated and (real := locate(name)):
        try:
            return read_folder(real)
        except KidouError as error:
            warn(_("{error} The simulated observation is used instead.").format(error=error))
    try:
        return read_folder(get(f"{name}-simulated", progress=lambda _fraction: None))
    except KidouError:  # the cache is damaged, and can be made again
        return read_folder(get(f"{name}-simulated", refresh=True))


def apophis(*, simulated: bool = False) -> Observations:
    """Apophis up to January 2008, as the paper had it: real if downloaded, or else simulated."""
    return _either("apophis", simulated).until(_PAPERS_ARC_ENDS)


def tc3(*, simulated: bool = False) -> Observations:
    """The 19 hours of 2008 TC3: real if downloaded, or else simulated."""
    return _either("2008tc3", simulated)
