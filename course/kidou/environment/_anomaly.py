"""The one SAA that every picture of a track shows, and whose it is."""

import functools
from dataclasses import dataclass

import numpy as np

from kidou.core import Intervals
from kidou.core._i18n import N_, _
from kidou.orbit import Track

from ._saa import in_saa

# The series that may flag it, the best first, and the missions whose outlines they are named after.
_OUTLINES = {"saa_hxd": N_("Suzaku"), "saa": "ASCA"}
_EDGE_S = 16.0  # a mission's flag and its outline may cross the edge this far apart


@dataclass(frozen=True)
class Anomaly:
    """A track's passes through the SAA, in Unix seconds."""

    passes: Intervals
    series: str | None = None
    """The series of the track that flags them, if one does."""
    outline: str | None = None
    """The `saa_outline` that gives the same passes. Other missions' files hold only a flag."""
    mission: str = ""
    """The mission whose files flag them."""

    def label(self, english: bool = False) -> str:
        if self.mission:
            text = N_("SAA ({name}'s own)")
        elif self.outline:
            text = N_("SAA (model: {name}'s outline)")
        else:
            text = N_("SAA (the track's own)")
        name = self.mission or _OUTLINES.get(self.outline or "", "")
        return text.format(name=name) if english else _(text).format(name=name and _(name))


def flagged(track: Track, series: str) -> Intervals:
    """The Unix seconds in which a series is above zero. They do not reach across the track's gaps."""
    return Intervals.from_samples(track._unix, track[series].value > 0) & track._covered


@functools.lru_cache(maxsize=4)
def anomaly(track: Track | None) -> Anomaly:
    """The SAA that the track flags, or else Suzaku's outline."""
    if not track:
        return Anomaly(Intervals(), outline="saa_hxd")
    series = next((name for name in _OUTLINES if name in track.series), None)
    if series is None:
        modelled = track.with_series(saa_hxd=in_saa(track, "saa_hxd"))
        return Anomaly(flagged(modelled, "saa_hxd"), outline="saa_hxd")
    passes, mission = flagged(track, series), track._saa_from
    # A short track can agree with an outline by chance, so another mission's flag is given none.
    candidates = (series, "saa") if mission.upper() in ("", "SUZAKU") else ()
    edges = np.r_[passes.start, passes.stop]
    near = Intervals(np.c_[edges - _EDGE_S, edges + _EDGE_S]).contains(track._unix)
    inside = track[series].value > 0
    agreeing = (name for name in candidates if (near | (in_saa(track, name) == inside)).all())
    return Anomaly(passes, series, next(agreeing, None), mission)
