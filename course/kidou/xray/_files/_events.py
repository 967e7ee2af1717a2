"""An event list: the rows that are left, and the good time that goes with them."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from kidou.core import Intervals, KidouError, MissionClock, Provenance
from kidou.core._i18n import _
from kidou.core._types import Array, Floats, Mask, PathLike

from . import _timing
from ._rows import EventFile, Rows

if TYPE_CHECKING:
    from .._cuts._cleansis import BadPixels
    from .._cuts._region import Region


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class EventList:
    """Events and their good time. Get one from `read_events`; a cut gives a new one.

    ``events["PI"]`` is a column as a read-only array, in any letter case. A bit column comes as
    integers, with its first bit highest.
    """

    _rows: Rows
    gti: Intervals
    """The good time, in seconds on `clock`."""
    _kept: Mask | None = None
    _regions: tuple[Region, ...] = ()
    bad_pixels: BadPixels | None = None
    """What cleansis found, if it has been run."""

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, in upper case."""
        return tuple(self._rows.columns)

    @property
    def clock(self) -> MissionClock:
        """The clock that `time` and `gti` are read on."""
        return self._rows.clock

    @property
    def provenance(self) -> Provenance:
        return self._rows.provenance

    @property
    def sensor(self) -> str:
        """The instrument's name, such as "XIS0"."""
        return self._rows.first.text("INSTRUME") or "EVENTS"

    @property
    def time(self) -> Floats:
        """Mission seconds at the middle of each event's frame, TIMEZERO included."""
        return self._subset(self._rows.time)

    @property
    def row(self) -> Array:
        """Each event's row in the files, counted from 0. It identifies an event across cuts."""
        return self._index

    @property
    def exposure(self) -> u.Quantity:
        """The length of the good time (ONTIME)."""
        return self.gti.duration * u.s

    @property
    def live_time(self) -> u.Quantity:
        """The exposure less the dead time, which in burst mode is most of it."""
        first = self._rows.first
        return self.exposure * _timing.number(first, "DEADC", _timing.number(first, "DTCOR", 1.0))

    def keyword(self, key: str, default: Any = None) -> Any:
        """A keyword of the (first) file's header."""
        return self._rows.first.keyword(key, default)

    def where(self, keep: ArrayLike) -> EventList:
        """The events for which ``keep`` is true, with the same good time."""
        chosen = np.asarray(keep)
        if chosen.dtype != bool or chosen.shape != (len(self),):
            raise KidouError(
                _("Give one true or false value for each of the {count} events.").format(
                    count=len(self)
                )
            )
        if self._kept is None:
            return dataclasses.replace(self, _kept=chosen.copy())
        kept = np.zeros(self._rows.size, dtype=bool)
        kept[self._index] = chosen
        return dataclasses.replace(self, _kept=kept)

    def during(self, intervals: Intervals) -> EventList:
        """The events and the good time that lie in ``intervals``."""
        good = self.gti if intervals is self.gti else self.gti & intervals
        inside = self._rows.within(good)
        events = self if inside is None else self._among(inside)
        return events if good == self.gti else dataclasses.replace(events, gti=good)

    def write(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Save as an OGIP event file, gzipped if the name ends in ``.gz``."""
        from ._write_events import write_events

        write_events(self, path, overwrite)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, name: str) -> Array:
        return self._subset(self._rows.column(name.upper()))

    def __repr__(self) -> str:
        return (
            f"<EventList {self.sensor} of {self.provenance}: "
            f"{len(self):,} events in {self.gti.duration:,.1f} s>"
        )

    @property
    def _mask(self) -> Mask:
        """Which of the files' rows are left."""
        return np.ones(self._rows.size, dtype=bool) if self._kept is None else self._kept

    @cached_property
    def _count(self) -> int:
        return self._rows.size if self._kept is None else int(np.count_nonzero(self._kept))

    @cached_property
    def _index(self) -> Array:
        index = np.flatnonzero(self._mask)
        index.flags.writeable = False
        return index

    def _among(self, rows: Mask) -> EventList:
        """Like `where`, but by a mask over all of the files' rows, which spares a gather."""
        return dataclasses.replace(self, _kept=rows if self._kept is None else self._kept & rows)

    def _subset(self, values: Array) -> Array:
        if self._kept is None:
            return values
        chosen = values.take(self._index, axis=0)
        chosen.flags.writeable = False
        return chosen

    def _nulls(self, name: str) -> Mask | None:
        marked = self._rows.nulls(name)
        return None if marked is None else self._subset(marked)


def read_events(paths: PathLike | Sequence[PathLike]) -> EventList:
    """Read an OGIP event file, or merge several of one sensor: common columns, united good time.

    Every row is kept, as it is in the file; a screening drops those outside the good time.
    """
    names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not names:
        raise KidouError(_("Name at least one event file."))
    return from_files([EventFile(name) for name in names])


def from_files(files: Sequence[EventFile]) -> EventList:
    from .._cuts._region import stored_regions

    rows = Rows(files)
    return EventList(rows, rows.gti, _regions=stored_regions(rows.first))
