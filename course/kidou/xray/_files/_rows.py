"""All the rows of one or more event files, before any cut."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from kidou.core import Intervals, KidouError, MissionClock, Provenance
from kidou.core._errors import listing, suggestion
from kidou.core._i18n import _
from kidou.core._time import to_unix
from kidou.core._types import Array, Floats, Mask, PathLike

from . import _timing
from ._fits import Column, Table, read_tables

T = TypeVar("T")
_MOST_RECENT = 15


class NoEvents(KidouError):
    """A FITS file of another kind."""


class EventFile:
    """The event table of one file, its good time, and the tables that come with it."""

    def __init__(self, path: PathLike) -> None:
        tables = read_tables(path)
        timed = [table for table in tables if "TIME" in table.columns]
        events = [t for t in timed if "EVENT" in t.name or t.text("HDUCLAS1").startswith("EVENT")]
        events = events or [t for t in timed if {"PI", "PHA"} & set(t.columns)]
        if not events:
            raise NoEvents(
                _("The file has no event table (its tables: {names}). Give an event file.").format(
                    names=listing(table.name for table in tables) or "-"
                ),
                source=path,
            )
        self.table = events[0]
        self.gti_tables = [table for table in tables if _timing.is_gti(table)]
        self.extras = [t for t in tables if t is not self.table and t not in self.gti_tables]
        clock = _timing.clock_of(self.table)
        if clock is None:
            raise KidouError(
                _("The header has no MJDREF or MJDREFI, so the times have no date. Add one."),
                source=path,
            )
        self.clock = clock

    @property
    def mode(self) -> tuple[object, ...]:
        """Files can be merged if this is the same for all of them."""
        table = self.table
        names = ("TELESCOP", "INSTRUME", "DATAMODE", "CLK_MODE")
        frame = round(_timing.frame_time(table), 4)
        return (*map(table.text, names), table.keyword("WINOPT", 0), frame)

    def gti(self, clock: MissionClock) -> Intervals:
        """The first good-time table; failing that TSTART to TSTOP, or the span of the events."""
        table = self.table
        if self.gti_tables:
            good = _timing.intervals(self.gti_tables[0], clock)
            zero = _timing.time_zero(table, None)
            if zero and len(table) and self.gti_tables[0].keyword("TIMEZERO") is None:
                # Some writers state TIMEZERO for the events alone, and mean it for both tables.
                when = _timing.event_times(table, clock)
                return good if good.contains(when).any() else good.shifted(zero)
            return good
        when = _timing.event_times(table, clock)
        when = when[np.isfinite(when)]
        stated = np.array([_timing.number(table, key) for key in ("TSTART", "TSTOP")])
        stated *= _timing.time_unit(table)
        for zero in (_timing.time_zero(table, clock), clock.offset_from(self.clock)):
            span = Intervals([stated + zero])
            if span and (not len(when) or span.contains(when).any()):
                return span
        half = _timing.frame_time(table) / 2
        return Intervals([(when.min() - half, when.max() + half)] if len(when) else [])


class Rows:
    """Merged event files: their common columns, each read when first needed and then kept."""

    def __init__(self, files: Sequence[EventFile]) -> None:
        self.files = tuple(files)
        self.tables = tuple(file.table for file in files)
        self.first: Table = self.tables[0]
        self.clock = files[0].clock
        for file in files:
            if file.mode != files[0].mode:
                raise KidouError(
                    _(
                        "{one} and {two} differ in sensor or clock mode. Read them one at a time."
                    ).format(one=self.first.path.name, two=file.table.path.name)
                )
        self.columns: dict[str, Column] = {
            name: column
            for name, column in self.first.columns.items()
            if all(
                name in table.columns and table.columns[name].repeat == column.repeat
                for table in self.tables
            )
        }
        self.size = sum(map(len, self.tables))
        self._values: dict[str, Array] = {}
        self._recent: dict[Hashable, Any] = {}
        self._nulls: dict[str, Mask | None] = {}

    @cached_property
    def gti(self) -> Intervals:
        return Intervals([pair for file in self.files for pair in file.gti(self.clock)])

    @cached_property
    def unix_ends(self) -> list[float]:
        """The start and end of the good time in Unix seconds, if there is any."""
        ends = np.r_[self.gti.start[:1], self.gti.stop[-1:]]
        return to_unix(self.clock.time(ends)).tolist() if len(ends) else []

    @cached_property
    def provenance(self) -> Provenance:
        words = (self.first.keyword(key, "") for key in ("TELESCOP", "OBJECT", "OBS_ID"))
        simulated = any(table.keyword("SIMULATE") is True for table in self.tables)
        return Provenance(" ".join(str(word) for word in words if word != ""), simulated)

    @cached_property
    def time(self) -> Floats:
        return self._filled(
            np.empty(0), lambda table, out: _timing.event_times(table, self.clock, out)
        )

    def remembered(self, key: Hashable, find: Callable[[], T]) -> T:
        """The last few answers are kept, as a changed step runs the unchanged ones after it again."""
        answer: T = self._recent.pop(key) if key in self._recent else find()
        self._recent = {**dict(list(self._recent.items())[-_MOST_RECENT:]), key: answer}
        return answer

    def passing(self, key: Hashable, find: Callable[[], Mask]) -> Mask | None:
        """A mask over the rows, `remembered` at a bit a row; or None if all pass."""
        bits = self.remembered(key, lambda: None if (mask := find()).all() else np.packbits(mask))
        return None if bits is None else np.unpackbits(bits, count=self.size).view(bool)

    def within(self, good: Intervals) -> Mask | None:
        """Which rows lie in the intervals, or None if all do."""
        return self.passing(good, lambda: good.contains(self.time))

    def _filled(self, like: Array, fill: Callable[[Table, Array], object]) -> Array:
        """One read-only array, of which each file fills its part."""
        values, first = np.empty_like(like, shape=(self.size, *like.shape[1:])), 0
        for table in self.tables:
            fill(table, values[first : (first := first + len(table))])
        values.flags.writeable = False
        return values

    def column(self, name: str) -> Array:
        if name not in self._values:
            if name not in self.columns:
                raise no_column(name, self.columns)
            like = np.concatenate([t.columns[name].decode(t.rows[name][:0]) for t in self.tables])
            if like.dtype.kind == "U":
                like = like.astype(f"U{self.columns[name].repeat}")
            self._values[name] = self._filled(like, lambda table, out: table.column(name, out))
        return self._values[name]

    def nulls(self, name: str) -> Mask | None:
        if name not in self._nulls:
            parts = [table.nulls(name) for table in self.tables]
            self._nulls[name] = None
            if any(part is not None for part in parts):
                self._nulls[name] = np.concatenate(
                    [
                        np.zeros(table.rows[name].shape, bool) if part is None else part
                        for table, part in zip(self.tables, parts, strict=True)
                    ]
                )
        return self._nulls[name]


class Unavailable(KidouError):
    """The data lack what a cut needs."""


def no_column(name: str, known: Sequence[str] | dict[str, Column]) -> Unavailable:
    return Unavailable(
        _("There is no column {name}. {hint}").format(name=name, hint=suggestion(name, known))
    )
