"""The track of an observation, from whatever its files hold."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

import astropy.units as u
import numpy as np

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._types import Array, Floats
from kidou.environment import with_conditions
from kidou.orbit import Track, ground_track, read_elements

from ._events import EventList
from ._fits import Table
from ._housekeeping import Housekeeping, kind_of

_POINTS = 20_000
# Each series, with its unit and the columns that may hold it.
_SERIES = {
    "cor": (u.GV, ("COR", "COR_ASCA", "COR_SAX")),
    "cor2": (u.GV, ("COR2",)),
    "saa": (u.one, ("SAA",)),
    "saa_hxd": (u.one, ("SAA_HXD",)),
    "elv": (u.deg, ("ELV",)),
    "dye_elv": (u.deg, ("DYE_ELV", "BR_EARTH")),
    "nte_elv": (u.deg, ("NTE_ELV",)),
}


def observed_track(
    events: EventList,
    housekeeping: Housekeeping,
    element_files: Sequence[Path],
    span: tuple[float, float],
) -> Track:
    """The track over ``span``, thinned to about 20,000 points and no finer than a second."""
    step = max(1.0, np.ceil((span[1] - span[0]) / _POINTS))
    tables = housekeeping._holding(["SAT_LAT", "SAT_LON", "SAT_ALT"])
    tables = tables or housekeeping._holding(["POSITION"])
    if element_files and not (tables and kind_of(tables[0].path) == "ehk"):
        seconds = np.r_[np.arange(*span, step), span[1]]
        track = ground_track(read_elements(element_files[0]), events.clock.time(seconds))
    elif tables:
        seconds, track = _from_tables(events, housekeeping, tables, span, step)
    else:
        raise KidouError(
            _("No file says where the satellite was. Add the EHK file, or its elements as a .tle.")
        )
    series = {}
    files = housekeeping if not tables else _only(housekeeping, tables)
    for name, (unit, columns) in _SERIES.items():
        if column := next((column for column in columns if column in files), None):
            values = _nearest(files.time(column), files[column], seconds)
            series[name] = (values > 0 if unit == u.one else values) * unit
    if "saa" in series:  # another mission's anomaly is not the HXD's
        series.setdefault("saa_hxd", series["saa"])
    ra, dec = (
        events.keyword(f"{axis}_NOM", events.keyword(f"{axis}_PNT")) for axis in ("RA", "DEC")
    )
    known = isinstance(ra, float | int) and isinstance(dec, float | int) and abs(dec) <= 90
    wanted = known and not {"elv", "dye_elv"} <= set(series)
    track = dataclasses.replace(track, series=series, provenance=events.provenance)
    return with_conditions(track, (ra * u.deg, dec * u.deg) if wanted else None)


def _only(housekeeping: Housekeeping, tables: list[Table]) -> Housekeeping:
    """The files of these tables alone, so that a missing series opens no further file."""
    narrowed = Housekeeping([table.path for table in tables], housekeeping._clock)
    narrowed._opened = housekeeping._opened
    return narrowed


def _from_tables(
    events: EventList,
    housekeeping: Housekeeping,
    tables: list[Table],
    span: tuple[float, float],
    step: float,
) -> tuple[Floats, Track]:
    # Swift's and NuSTAR's SAT_LAT and SAT_ALT are geocentric, so their POSITION is the safer.
    names = ["POSITION"] if "POSITION" in tables[0].columns else ["SAT_LAT", "SAT_LON", "SAT_ALT"]
    seconds = np.concatenate([housekeeping._times(table) for table in tables])
    place = np.concatenate([np.column_stack([t.column(name) for name in names]) for t in tables])
    usable = np.isfinite(place).all(axis=1) & (np.abs(place) < 1e9).all(axis=1) & place.any(axis=1)
    rows = np.flatnonzero(usable & (seconds > span[0] - 64) & (seconds < span[1] + 64))
    if not len(rows):
        raise KidouError(
            _("The table has no positions at the time of the events. Check that it is theirs."),
            source=tables[0].path,
        )
    rows = rows[np.unique(seconds[rows] // step, return_index=True)[1]]
    time, place = events.clock.time(seconds[rows]), place[rows]
    if names == ["POSITION"]:
        metres = tables[0].text(f"TUNIT{tables[0].columns['POSITION'].number}") == "M"
        return seconds[rows], Track.from_position(time, place * (u.m if metres else u.km))
    lat, lon, alt = place.T
    return seconds[rows], Track(time, lat * u.deg, ((lon + 180) % 360 - 180) * u.deg, alt * u.km)


def _nearest(times: Floats, values: Array, at: Floats) -> Floats:
    """The value of the nearest row, and NaN where no row is within 64 s."""
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[order]
    index = np.searchsorted((times[1:] + times[:-1]) / 2, at)
    return np.where(np.abs(times[index] - at) <= 64, values[index], np.nan)
