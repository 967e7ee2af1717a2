"""A simulated geodetic day with two things in it that the fit leaves out."""

import functools
import itertools

import astropy.units as u
import numpy as np

from ._baseline_fit import tilt_mapping
from ._session import computed_delays
from ._sites import C, Quasar, Station
from ._write_ngs import NOISE_NS, blank_rows, listed_stations, ngs_text, schedule

SHIFTS_MM = {"MIZUSAWA": (38, -22, 0)}
"""Where a station truly is, east, north and up of its listed place."""
TILTS_MM = {"CHICHIJI": (-2.2, -1.2)}
"""The gradient of a station's air, to the east and north."""

_SCANS, _SOURCES = 320, 60
_LOWEST = np.sin(np.radians(6))


@functools.cache
def faulty_cards() -> str:
    """As NGS cards. The vapour and the clocks are ones that the fit can follow."""
    random = np.random.RandomState(10)
    listed = listed_stations("Chichijima", "Kashima", "Mizusawa", "Tsukuba")
    true = [
        Station(s.name, s.position + SHIFTS_MM.get(s.name, (0, 0, 0)) @ s._axes * u.mm)
        for s in listed
    ]
    minutes, degrees = random.randint(0, 1440, _SOURCES), random.randint(-35, 80, _SOURCES)
    sources = {
        f"SIM{k:02d}": Quasar("", minutes[k] / 4 * u.deg, degrees[k] * u.deg)
        for k in range(_SOURCES)
    }
    unix, chosen = schedule(listed, sources, _SCANS, _LOWEST, random)
    vapour = 0.4 + 0.003 * random.standard_normal((len(listed), _SCANS)).cumsum(axis=1)
    offsets, rates = (random.normal(0, size, (len(listed), 1)) for size in (2000, 5e-5))
    clocks = offsets + rates * (unix - unix[0])
    baselines = []
    for a, b in itertools.combinations(range(len(listed)), 2):
        rows = blank_rows(unix, chosen, true[a], true[b])
        computed, wet, fixed = computed_delays(rows, (true[a], true[b]), sources)
        rows["delay"] = 1e9 * computed + random.normal(0, NOISE_NS, _SCANS)
        for sign, k, mapping in zip((-1, 1), (a, b), wet, strict=True):
            tilt = tilt_mapping(fixed @ true[k]._axes.T) @ TILTS_MM.get(true[k].name, (0, 0))
            rows["delay"] += sign * (clocks[k] + vapour[k] * mapping + 1e6 * tilt / C)
        baselines.append(rows)
    return ngs_text("PUZZLE", listed, sources, np.concatenate(baselines))
