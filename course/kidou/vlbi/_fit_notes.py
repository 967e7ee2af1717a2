"""The caveats of a fit to quasar delays."""

from collections.abc import Iterator

import numpy as np

from kidou.core._i18n import _
from kidou.core._types import Array, Floats, Mask

SUSPECT_PS = 300
_OVER_ERRORS, _MOST_ABSORBED = 1.5, 0.5
_LOWEST_HPA, _HIGHEST_HPA = 400, 1200


def has_pressure(rows: Array, end: int) -> Mask:
    return (rows["pressure"][:, end] > _LOWEST_HPA) & (rows["pressure"][:, end] < _HIGHEST_HPA)


def gaps_in(rows: Array, names: list[str], elevation: Floats, simulated: bool) -> Iterator[str]:
    """What the file lacks for one baseline, and what stands in for it."""
    for end, name in enumerate(names):
        missing = int((~has_pressure(rows, end)).sum())
        if missing == len(rows):
            message = _("{name} has no air pressures, so the usual one for its height is used.")
            yield message.format(name=name)
        elif missing:
            message = _("{name} has no air pressure for {count} delays, so it is interpolated.")
            yield message.format(name=name, count=missing)
    if not (simulated or rows["ionosphere"].any()):
        yield _("The file gives no ionospheric delays, so they are still in the residuals.")
    if below := int((elevation < 0).any(axis=0).sum()):
        yield _(
            "For {count} delays the quasar is below the horizon. Check the times and the positions."
        ).format(count=below)


def large_residuals() -> str:
    return _(
        "The residuals are large. A station's position may be wrong, some delays may be, or a "
        "clock may have jumped. Try solving for the position."
    )


def doubts(
    misses: Floats, sigma: Floats, absorbed: float, has_errors: bool, moved: tuple[str, str] | None
) -> Iterator[str]:
    """``absorbed`` is how many unknowns the fit has in effect, once its constraints are counted."""
    if absorbed > _MOST_ABSORBED * len(misses):
        yield _(
            "The model is free enough to follow the noise: it has in effect {unknowns} unknowns "
            "for {count} delays. The rms is smaller than the true scatter."
        ).format(unknowns=round(absorbed), count=len(misses))
    times = np.sqrt(np.sum((misses / sigma) ** 2) / max(len(misses) - absorbed, 1))
    if has_errors and times > _OVER_ERRORS:
        yield _(
            "The residuals are {times:.1f} times as large as the delays' errors allow. Multiply "
            "each ± by at least that."
        ).format(times=times)
    if moved:
        yield _(
            "The shift is of {second} relative to {first}. One baseline cannot tell which is "
            "misplaced."
        ).format(first=moved[0], second=moved[1])
