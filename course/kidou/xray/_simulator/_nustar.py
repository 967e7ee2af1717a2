"""A stand-in for NuSTAR's shield rates. What the real ones show is put in, so it is no evidence."""

from pathlib import Path

import astropy.units as u
import numpy as np

from kidou.core import Intervals, MissionClock
from kidou.core._types import Floats
from kidou.environment import magnetic_field
from kidou.orbit import Elements, ground_track

from . import _stand_in
from ._chip import Random

_CLOCK = MissionClock(55197, 7.6601852e-4)
_START, _LENGTH_S = 198909902.0, 34_500
_POINTING = 234.05, -57.87
_SEED = 2016

_RATE, _INDEX = 1445.0, -0.43  # counts a second at 12 GV, and the power of the cut-off
_BELT_EDGE_UT, _BELT_SCALE_UT = 21.6, 0.55  # below this field, trapped protons grow by e in each
_ACTIVATION, _DECAY_S = 0.165, 550.0  # the excess as a pass ends, and its mean life
_WANDER, _WANDER_S = 0.056, 60.0  # the rms of the changes that no model explains, and their pace


def write_nustar(folder: Path) -> None:
    """Write the attitude-and-orbit file and the housekeeping of ten hours on a 6° orbit."""
    random = Random(_SEED)
    seconds = _START + np.arange(_LENGTH_S, dtype=float)
    elements = Elements(
        epoch=_CLOCK.time(_START),
        mean_motion=14.87 * u.cycle / u.day,
        eccentricity=0.001,
        inclination=6.03 * u.deg,
        ascending_node=131.9 * u.deg,
        argument_of_perigee=0 * u.deg,
        mean_anomaly=286.6 * u.deg,
    )
    track = ground_track(elements, _CLOCK.time(seconds))
    orbit = _stand_in.orbit_columns(seconds, track, _POINTING)

    # The field changes slowly, and is dear to compute.
    coarse = ground_track(elements, _CLOCK.time(seconds[::10]))
    field = magnetic_field(coarse.lat, coarse.lon, coarse.alt, coarse.time[0]).to_value(u.uT)
    depth = _BELT_EDGE_UT - np.interp(seconds, seconds[::10], np.linalg.norm(field, axis=-1))
    trapped = np.expm1(np.maximum(depth, 0) / _BELT_SCALE_UT)
    since = Intervals.from_samples(seconds, depth > 0).time_since(seconds)
    activation = _ACTIVATION * np.nan_to_num(np.exp(-since / _DECAY_S))
    cosmic = (orbit["COR_ASCA"][0] / 12) ** _INDEX * (1 + activation + _wander(random))
    counts = random.poisson(np.round(_RATE * (cosmic + 0.3 * trapped)))
    counts[orbit["SAA"][0] > 0] = 0  # the shield is switched off there

    span = Intervals([(seconds[0], seconds[-1])])
    header = _stand_in.keywords(_CLOCK, span, _POINTING, TELESCOP="NuSTAR", OBS_ID="60160619002")
    shield = {"TIME": (seconds, "s"), "SHLDLO": (counts.astype(np.int32), "count/s")}
    _stand_in.write_notice(folder, "NuSTAR observation 60160619002", "nustar")
    _stand_in.write_table_file(folder / "nu60160619002A.attorb", "PREFILTER", orbit, header)
    _stand_in.write_table_file(
        folder / "nu60160619002A_fpm.hk.gz", "HK1FPM", shield, header | {"INSTRUME": "FPMA"}
    )


def _wander(random: Random) -> Floats:
    """Noise with a memory, so that neighbouring seconds are not independent."""
    memory = np.exp(-np.arange(10 * _WANDER_S) / _WANDER_S)
    white = random.standard_normal(_LENGTH_S + len(memory) - 1)
    return np.asarray(_WANDER * np.convolve(white, memory / np.linalg.norm(memory), "valid"))
