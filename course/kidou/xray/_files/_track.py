"""The track of an observation, from whatever its files hold."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import astropy.units as u
import numpy as np

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._types import Array, Floats
from kidou.environment import with_conditions
from kidou.orbit import Track, ground_track, read_elements

from . import _folder, _timing
from ._events import EventList
from ._fits import Table, first_columns
from ._housekeeping import Housekeeping, kind_of

_POINTS = 20_000
_GEODETIC = (("GEODETIC",), ("SAT_LAT", "SAT_LON", "SAT_ALT"))
# Beside NuSTAR's GEODETIC stands a POSITION on the axes of the date, which is 0.2° off J2000's.
# Swift's and NuSTAR's SAT_LAT and SAT_ALT are geocentric, so beside those POSITION is the safer.
_LAYOUTS = (_GEODETIC[0], ("POSITION",), ("SC_POSITION",), ("X", "Y", "Z"), _GEODETIC[1])
_RADIUS_KM = (6400, 2e6)
# Each series, with its unit and the columns that may hold it.
_SERIES = {
    "cor": (u.GV, ("COR", "COR_ASCA", "COR_SAX")),
    "cor2": (u.GV, ("COR2",)),
    "saa": (u.one, ("SAA",)),
    "elv": (u.deg, ("ELV",)),
    "dye_elv": (u.deg, ("DYE_ELV", "BR_EARTH")),
    "nte_elv": (u.deg, ("NTE_ELV",)),
}


class Positions(NamedTuple):
    """The files that say where the satellite was: tables with these columns, or else elements."""

    paths: list[Path]
    tables: Sequence[Table] = ()
    columns: tuple[str, ...] = ()


def positions(housekeeping: Housekeeping, near: Sequence[Path]) -> Positions:
    """The best source of positions among the housekeeping and the other files ``near`` it."""
    for files in map(housekeeping._part, _candidates(housekeeping.paths, near)):
        for columns in _LAYOUTS:
            if tables := [t for t in files._holding(columns) if _holds_places(t, columns)]:
                return Positions(list(dict.fromkeys(t.path for t in tables)), tables, columns)
    if elements := list(filter(_folder.holds_elements, near)):
        return Positions(elements[:1])
    raise KidouError(
        _(
            "No file says where the satellite was at this time. Add the mission's orbit file or "
            "EHK file, or its elements as a .tle."
        )
    )


def _candidates(housekeeping: Sequence[Path], near: Sequence[Path]) -> Iterator[list[Path]]:
    """Groups of files, the likeliest first, so that the others need not be opened."""
    for kind in ("ehk", "orbit", "", "mkf"):
        yield [path for path in housekeeping if kind_of(path) == kind]
    yield [path for path in near if _is_orbit_file(path)]
    yield [path for path in housekeeping if kind_of(path) == "hk"]


def _is_orbit_file(path: Path) -> bool:
    """For a file under any name, by its columns."""
    if kind_of(path) or not (_folder.is_named_fits(path) or "orb" in path.name.lower()):
        return False
    columns = first_columns(path)
    return not columns & {"PI", "PHA"} and any(set(names) <= columns for names in _LAYOUTS)


def _holds_places(table: Table, columns: tuple[str, ...]) -> bool:
    widths = [table.columns[name].repeat if name in table.columns else 0 for name in columns]
    return all(widths) and sum(widths) == 3


def observed_track(
    events: EventList, housekeeping: Housekeeping, source: Positions, span: tuple[float, float]
) -> Track:
    """The track over ``span``, thinned to about 20,000 points and no finer than a second."""
    step = max(1.0, np.ceil((span[1] - span[0]) / _POINTS))
    if source.tables:
        seconds, track = _from_tables(events, housekeeping, source, span, step)
    else:
        seconds = np.r_[np.arange(*span, step), span[1]]
        track = ground_track(read_elements(source.paths[0]), events.clock.time(seconds))
    if _timing.is_barycentred(events._rows.first):
        note = _(
            "The events are barycentred, but the track is in the spacecraft's time. The two "
            "are up to 500 s apart, which is a twelfth of an orbit."
        )
        warn(note)
        track = track._noted([note])
    series = _recorded(events, housekeeping, source, seconds)
    ra, dec = (
        events.keyword(f"{axis}_NOM", events.keyword(f"{axis}_PNT")) for axis in ("RA", "DEC")
    )
    known = isinstance(ra, float | int) and isinstance(dec, float | int) and abs(dec) <= 90
    wanted = known and not {"elv", "dye_elv"} <= set(series)
    track = dataclasses.replace(track, series=series, provenance=events.provenance)
    if "saa_hxd" in series:
        track = dataclasses.replace(track, _saa_from=str(events.keyword("TELESCOP", "")))
    return with_conditions(track, (ra * u.deg, dec * u.deg) if wanted else None)


def _recorded(
    events: EventList, housekeeping: Housekeeping, source: Positions, seconds: Floats
) -> dict[str, u.Quantity]:
    """The series that the files hold. "saa_hxd" is the flag that this instrument screens by."""
    own = housekeeping._for(events._instrument)
    groups = [own._part([table.path for table in source.tables])]
    if kind_of(source.paths[0]) != "ehk":  # which has all that there is
        groups.append(own._part([p for p in own.paths if kind_of(p) not in ("hk", "sensor")]))
    series = {}
    wanted = _SERIES | {"saa_hxd": (u.one, events._instrument.saa_columns)}
    for name, (unit, columns) in wanted.items():
        holders = ((files, column) for column in columns for files in groups if column in files)
        if holder := next(holders, None):
            files, column = holder
            values = _nearest(files.time(column), files[column], seconds)
            series[name] = (values > 0 if unit == u.one else values) * unit
    if "saa_hxd" in series:
        series.setdefault("saa", series["saa_hxd"])
    return series


def _from_tables(
    events: EventList,
    housekeeping: Housekeeping,
    source: Positions,
    span: tuple[float, float],
    step: float,
) -> tuple[Floats, Track]:
    seconds = np.concatenate([housekeeping._times(table) for table in source.tables])
    place = np.concatenate([_places(table, source.columns) for table in source.tables])
    usable = np.isfinite(place).all(axis=1) & (np.abs(place) < 1e9).all(axis=1) & place.any(axis=1)
    if source.columns not in _GEODETIC:
        radius = np.linalg.norm(np.where(usable[:, None], place, 0), axis=1)
        usable &= (radius > _RADIUS_KM[0]) & (radius < _RADIUS_KM[1])
    rows = np.flatnonzero(usable & (seconds > span[0] - 64) & (seconds < span[1] + 64))
    if not len(rows):
        raise KidouError(
            _("The table has no positions at the time of the events. Check that it is theirs."),
            source=source.paths[0],
        )
    rows = rows[np.unique(seconds[rows] // step, return_index=True)[1]]
    time, place = events.clock.time(seconds[rows]), place[rows]
    if source.columns not in _GEODETIC:
        return seconds[rows], Track.from_position(time, place * u.km)
    lat, lon, alt = place.T
    return seconds[rows], Track(time, lat * u.deg, ((lon + 180) % 360 - 180) * u.deg, alt * u.km)


def _places(table: Table, columns: tuple[str, ...]) -> Floats:
    """Three numbers a row, with lengths in km. With no unit, an orbit's size tells m from km."""
    place = np.column_stack([table.column(name) for name in columns]).astype(float)
    lengths = place[:, 2:] if columns in _GEODETIC else place
    unit = table.unit(columns[-1]).upper().rpartition(" ")[2]
    if unit in ("M", "METER", "METERS", "METRE", "METRES") or (
        unit != "KM" and (np.abs(lengths) > 1e5).any(axis=1).mean() > 0.5
    ):
        lengths /= 1000
    return place


def _nearest(times: Floats, values: Array, at: Floats) -> Floats:
    """The value of the nearest row, and NaN where no row is within 64 s."""
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[order]
    index = np.searchsorted((times[1:] + times[:-1]) / 2, at)
    return np.where(np.abs(times[index] - at) <= 64, values[index], np.nan)
