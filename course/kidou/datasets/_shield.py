"""A real particle count rate along a real orbit."""

import astropy.units as u
import numpy as np

from kidou.core import KidouError, Provenance
from kidou.core._i18n import _
from kidou.environment import magnetic_field, with_conditions
from kidou.orbit import Track
from kidou.xray import CountRates, Housekeeping
from kidou.xray._files._timing import clock_of
from kidou.xray._products._count_rates import sampled_rates

from ._catalogue import locate

_WEAK = 21.6 * u.uT  # where this observation's rate takes off
_TRACK_STEP = 4  # rows, which are a second apart


def nustar_shield(bin_size: u.Quantity = 64 * u.s) -> tuple[CountRates, Track]:
    """The rate in NuSTAR's anti-coincidence shield, and its track, once they have been downloaded.

    The track's "cor" is kidou's own, and "cor_asca" and "saa" are the file's. That outline misses
    many trapped protons; "weak_field" marks where the field is under 21.6 µT, which holds them all.
    """
    folder = locate("nustar")
    if folder is None:
        raise KidouError(_("The NuSTAR observation is not downloaded. Run: kidou data get nustar"))
    tables = Housekeeping([folder / "nu60160619002A.attorb", folder / "nu60160619002A_fpm.hk.gz"])
    clock, origin = clock_of(tables._with("POSITION")[0]), Provenance("NuSTAR 60160619002")
    assert clock is not None
    rows = slice(None, None, _TRACK_STEP)
    time, position = clock.time(tables.time("POSITION")[rows]), tables["POSITION"][rows] * u.km
    track = Track.from_position(time, position, origin)
    field = np.linalg.norm(magnetic_field(track.lat, track.lon, track.alt, time[0]), axis=-1)
    track = track.with_series(
        cor_asca=tables["COR_ASCA"][rows] * u.GV,
        saa=tables["SAA"][rows] > 0,
        weak_field=field < _WEAK,
    )
    rates = sampled_rates(
        "SHLDLO", clock, tables.time("SHLDLO"), tables["SHLDLO"], bin_size, origin
    )
    return rates, with_conditions(track)
