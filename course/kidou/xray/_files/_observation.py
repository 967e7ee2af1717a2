"""An observation: each sensor's events, with the housekeeping and the orbit that go with them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import MappingProxyType

from astropy.time import Time

from kidou.core import Intervals, KidouError, MissionClock, Provenance
from kidou.core._errors import listing, warn
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._types import PathLike
from kidou.orbit import Track

from . import _folder
from ._columns import mode_notes
from ._events import EventList, from_files
from ._housekeeping import Housekeeping, kind_of
from ._rows import EventFile, NoEvents
from ._track import observed_track

_IMAGING_MODES = ("", "5X5", "3X3", "2X2", "TIMING")


@dataclass(frozen=True, eq=False, repr=False)
class Observation:
    """Get one from `read_observation` or `kidou.datasets`."""

    path: Path
    events: Mapping[str, EventList]
    """The events of each sensor, with its edit modes merged."""
    housekeeping: Housekeeping
    _element_files: tuple[Path, ...] = ()

    @property
    def _first(self) -> EventList:
        return next(iter(self.events.values()))

    @property
    def provenance(self) -> Provenance:
        return self._first.provenance

    @property
    def clock(self) -> MissionClock:
        return self._first.clock

    @property
    def _span(self) -> tuple[float, float]:
        return _span(list(self.events.values()))

    @property
    def start(self) -> Time:
        """The start of the first good time of any sensor."""
        return self.clock.time(self._span[0])

    @property
    def stop(self) -> Time:
        """The end of the last good time of any sensor."""
        return self.clock.time(self._span[1])

    @cached_property
    def track(self) -> Track:
        """Where the satellite was, with the series of `kidou.environment.with_conditions`.

        It comes from the EHK file; failing that from two-line elements in the folder, or from any
        housekeeping table of positions. A series that the files hold is taken from them.
        """
        return observed_track(self._first, self.housekeeping, self._element_files, self._span)

    def __repr__(self) -> str:
        return f"<Observation {self.provenance}: {', '.join(self.events)}>"


def _span(lists: Sequence[EventList]) -> tuple[float, float]:
    good = Intervals([pair for events in lists for pair in events.gti])
    if good:
        return float(good.start[0]), float(good.stop[-1])
    stated = float(lists[0].keyword("TSTART", 0.0))
    return stated, stated


def read_observation(path: PathLike, housekeeping: Sequence[PathLike] = ()) -> Observation:
    """Read an observation's folder, or one event file with the housekeeping found near it.

    A folder may be laid out as the archive does it, or hold the files loose. Unfiltered event
    files are preferred to cleaned ones. ``housekeeping`` names further HK, EHK or MKF files.
    The limits of window, burst and P-sum data are issued as warnings.
    """
    place = Path(path).expanduser()
    if place.is_dir():
        files = list(_folder.files_in(place))
        sensors = _sensors(_event_files(place, files))
    else:
        place = existing_file(path)
        files = _folder.companions(place)
        sensors = _sensors([EventFile(place)])
    return assemble(place, sensors, files, housekeeping)


def assemble(
    place: Path, sensors: dict[str, EventList], files: list[Path], named: Sequence[PathLike] = ()
) -> Observation:
    """An observation from its events and the files that lie near them."""
    lists = list(sensors.values())
    tables = Housekeeping([*named, *filter(kind_of, files)], lists[0].clock)
    start, stop = _span(lists)
    tables._span = Intervals([(start - 64, stop + 64)])
    for events in lists:
        for note in mode_notes(events):
            warn(note)
    elements = tuple(filter(_folder.holds_elements, files))
    return Observation(place, MappingProxyType(sensors), tables, elements)


def _event_files(folder: Path, files: list[Path]) -> list[EventFile]:
    found: dict[object, EventFile] = {}
    for candidate in _folder.event_candidates(files):
        try:
            file = EventFile(candidate)
        except NoEvents:
            continue
        table = file.table
        if table.text("EDITMODE") in _IMAGING_MODES or not table.text("INSTRUME").startswith("XIS"):
            ends = table.rows[:1].tobytes() + table.rows[-1:].tobytes()
            found.setdefault((file.mode, len(table), ends or candidate), file)  # a copy counts once
    if not found:
        raise KidouError(
            _("The folder holds no event file. Name the folder that contains xis and auxil."),
            source=folder,
        )
    numbers = sorted({file.table.text("OBS_ID") for file in found.values()})
    if len(numbers) > 1:
        raise KidouError(
            _("The folder holds several observations: {names}. Name the folder of one.").format(
                names=listing(numbers)
            ),
            source=folder,
        )
    return list(found.values())


def _sensors(files: list[EventFile]) -> dict[str, EventList]:
    """Merge the files of each sensor. Its lesser clock modes get names of their own."""
    groups: dict[object, list[EventFile]] = {}
    for file in files:
        groups.setdefault(file.mode, []).append(file)
    sensors: dict[str, EventList] = {}
    for events in sorted(map(from_files, groups.values()), key=len, reverse=True):
        name = events.sensor
        if name in sensors:
            first = events._rows.first
            mode = "window" if first.keyword("WINOPT") else first.text("CLK_MODE")
            name += "-" + (mode or first.text("DATAMODE") or "other").lower()
            name += str(len(sensors)) if name in sensors else ""
            warn(
                _("{sensor} was run in several modes, which are kept apart: see {name}.").format(
                    sensor=events.sensor, name=name
                )
            )
        sensors[name] = events
    return dict(sorted(sensors.items()))
