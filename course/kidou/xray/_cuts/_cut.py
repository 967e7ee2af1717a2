"""Cuts: each takes an event list to a smaller one, with the good time that goes with it."""

from __future__ import annotations

import dataclasses
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from kidou.core import Intervals
from kidou.core._errors import warn
from kidou.core._i18n import _
from kidou.core._notes import joined

from .._files import _timing
from .._files._events import EventList
from .._files._history import Place
from .._files._housekeeping import Housekeeping
from .._language._evaluate import evaluate
from .._language._grammar import parse


class Cut(ABC):
    """An immutable cut. Combine cuts with ``&``, ``|`` and ``~``.

    ``a & b`` applies one and then the other. ``a | b`` unites what each keeps, events and good
    time alike. ``~a`` keeps what ``a`` removes, and for a cut on time, the time that it removes.
    """

    @abstractmethod
    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        """The events and the good time that pass."""

    @property
    def _on_time_alone(self) -> bool:
        return False

    @property
    def _of_one_observation(self) -> bool:
        """Whether it names times, places or files that mean nothing in another observation."""
        return False

    def _reads(self, events: EventList) -> tuple[str, ...]:
        """The columns that it will ask for, so that one pass through the file can fetch them all."""
        return ()

    def _places_outside(self) -> tuple[Place, ...]:
        """The region of what it removes, if it is a cut by place and that can be told."""
        return ()

    def __and__(self, other: Cut) -> Cut:
        return Both(self, other)

    def __or__(self, other: Cut) -> Cut:
        return Either(self, other)

    def __invert__(self) -> Cut:
        return Not(self)


class _Combined(Cut):
    """A cut whose fields are all other cuts."""

    @property
    def _on_time_alone(self) -> bool:
        return all(part._on_time_alone for part in vars(self).values())

    @property
    def _of_one_observation(self) -> bool:
        return any(part._of_one_observation for part in vars(self).values())

    def _reads(self, events: EventList) -> tuple[str, ...]:
        return tuple(name for part in vars(self).values() for name in part._reads(events))


@dataclass(frozen=True)
class _Pair(_Combined):
    first: Cut
    second: Cut


class Both(_Pair):
    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        return self.second.apply(self.first.apply(events, housekeeping), housekeeping)


class Either(_Pair):
    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        one, two = self.first.apply(events, housekeeping), self.second.apply(events, housekeeping)
        either = dataclasses.replace(events, _kept=one._mask | two._mask, gti=one.gti | two.gti)
        if one._regions != two._regions:
            return _of_unknown_area(either)
        return dataclasses.replace(
            either, _regions=one._regions, notes=joined(one.notes, two.notes)
        )


@dataclass(frozen=True)
class Not(_Combined):
    cut: Cut

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        passed = self.cut.apply(events, housekeeping)
        places = (*events._regions, *self.cut._places_outside())
        rest = dataclasses.replace(
            events._among(~passed._mask), _regions=places, notes=passed.notes
        )
        if places == events._regions != passed._regions:
            return _of_unknown_area(rest)
        return rest.during(~passed.gti) if self._on_time_alone else rest


def _of_unknown_area(events: EventList) -> EventList:
    note = _(
        "The area of these combined regions is not known, so BACKSCAL and the scaling of a "
        "background leave it out. Write the shapes as one region, or give area_ratio."
    )
    warn(note)
    return dataclasses.replace(events, notes=joined(events.notes, [note]))


@dataclass(frozen=True)
class Where(Cut):
    """Keep the events for which a row filter is true: xselect's ``select event``."""

    expression: str

    def __post_init__(self) -> None:
        parse(self.expression)

    def _reads(self, events: EventList) -> tuple[str, ...]:
        return tuple(parse(self.expression).names)

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        return events.where(evaluate(parse(self.expression), events._source))


@dataclass(frozen=True)
class During(Cut):
    """Keep the times at which a condition on the housekeeping holds: xselect's ``select hk``.

    ``Sn_`` at the start of a name stands for the sensor's own number, as in ``Sn_DTRATE<3``.
    DYE_ELV is read from BR_EARTH in files that call it so. ``prefr`` and ``postfr`` are those of
    `Housekeeping.good_time`.
    """

    expression: str
    prefr: float | None = None
    postfr: float | None = None

    _on_time_alone = True

    def __post_init__(self) -> None:
        parse(self.expression)

    def _files_for(self, events: EventList, housekeeping: Housekeeping | None) -> Housekeeping:
        return Housekeeping() if housekeeping is None else housekeeping._for(events._instrument)

    def _spelled_for(self, events: EventList, housekeeping: Housekeeping) -> str:
        text = self.expression
        if number := re.fullmatch(r"XIS(\d)", events.sensor):
            text = re.sub(r"\bSn_", f"S{number[1]}_", text, flags=re.IGNORECASE)
        wanted = "DYE_ELV" in text.upper()
        if wanted and "DYE_ELV" not in housekeeping and "BR_EARTH" in housekeeping:
            text = re.sub(r"\bDYE_ELV\b", "BR_EARTH", text, flags=re.IGNORECASE)
        return text

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        files = self._files_for(events, housekeeping)
        text = self._spelled_for(events, files)
        for _part, tables in files._plan(parse(text)):
            _timing.warn_if_mixed(_timing.is_barycentred(events._rows.first), tables[0])
        return events.during(files.good_time(text, self.prefr, self.postfr))


@dataclass(frozen=True)
class DuringIn(During):
    """The same, in housekeeping files that were named for it, whatever the observation has."""

    files: Housekeeping = dataclasses.field(kw_only=True)

    _of_one_observation = True

    def _files_for(self, events: EventList, housekeeping: Housekeeping | None) -> Housekeeping:
        return self.files


@dataclass(frozen=True)
class Times(Cut):
    """Keep the given intervals, in mission seconds: xselect's ``filter time``."""

    intervals: Intervals

    _on_time_alone = True
    _of_one_observation = True

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        return events.during(self.intervals)


@dataclass(frozen=True)
class WholeFrames(Cut):
    """Move the edges of the good time to the nearest frame edge, as Swift's pipeline does.

    An event stands for its whole frame, so this is the time in which the kept events were
    collected. Frames are counted in steps of TIMEDEL from the start of the file's own intervals.
    """

    def apply(self, events: EventList, housekeeping: Housekeeping | None = None) -> EventList:
        frame, own = _timing.frame_time(events._rows.first), events._rows.gti
        events = events.during(events.gti)
        if not frame or not events.gti:
            return events
        origin = own.start[np.searchsorted(own.start, events.gti.start, "right") - 1, None]
        edges = np.c_[events.gti.start, events.gti.stop]
        snapped = Intervals(origin + np.round((edges - origin) / frame) * frame)
        return dataclasses.replace(events, gti=snapped).during(snapped)
