"""The filters that have been entered and wait for an ``extract``."""

import math
import re
from collections.abc import Callable
from pathlib import Path

from astropy.time import Time

from kidou.core import Intervals, KidouError, MissionClock
from kidou.core._files import is_gzip
from kidou.core._i18n import _
from kidou.core._text import excerpt, read_text

from .._cuts._cut import Cut, Times
from .._cuts._ranges import Ranges, spelled
from .._cuts._region import Region
from .._files._timing import read_gti
from ._command import Command, as_number
from ._vocabulary import expand, unsupported

FOREVER = 1e15
"""What a script writes for an interval with no end."""


class Filters:
    """Filters of different kinds intersect.

    Within a kind, times and regions unite, conditions on the housekeeping intersect, and new ranges
    for a column take the place of its old ones.
    """

    def __init__(self) -> None:
        self._entered: list[tuple[str, Cut]] = []

    def add(self, kind: str, cut: Cut) -> None:
        for index, (old_kind, old) in enumerate(self._entered):
            merged = _merged(old, cut) if old_kind == kind else None
            if merged:
                self._entered[index] = (kind, merged)
                return
        self._entered.append((kind, cut))

    def clear(self, *kinds: str) -> None:
        """Forget the filters of these kinds, or all of them."""
        self._entered = [entry for entry in self._entered if kinds and entry[0] not in kinds]

    def entries(self) -> list[tuple[str, Cut]]:
        return list(self._entered)


def cleared_kinds(word: str) -> tuple[str, ...]:
    """The kinds of filter that ``clear WORD`` forgets."""
    return {"hksel": ("hk",), "selection": ("hk", "mkf")}.get(word, (word,))


def _merged(old: Cut, new: Cut) -> Cut | None:
    if isinstance(old, Ranges) and isinstance(new, Ranges):
        return Ranges(spelled(dict(old._columns) | dict(new._columns)))
    if isinstance(old, Times) and isinstance(new, Times):
        return Times(old.intervals | new.intervals)
    if isinstance(old, Region) and isinstance(new, Region) and old.columns == new.columns:
        return Region(f"{old.text}; {new.text}", old.columns)
    return None


def time_filter(
    command: Command, find: Callable[[str], Path], clock: Callable[[], MissionClock]
) -> Times:
    """Read ``filter time file|scc|ut|mjd``."""
    how = expand(
        command.need("", "file, scc, ut, mjd"),
        ("file", "scc", "ut", "mjd"),
        ("cursor",),
        command.name,
    )
    if how == "cursor":
        raise unsupported("filter time cursor")
    if how == "file":
        listed = command.need("", _("the GTI file"), whole=True)
        try:
            paths = [find(listed)]
        except KidouError:
            paths = [find(name) for name in listed.replace(",", " ").split() or [listed]]
        return Times(Intervals([pair for path in paths for pair in _read_times(path, clock)]))
    spans = [command.need("", _("the start and stop"), whole=True)]
    while more := command.script.answer(
        "", "", lambda text: text[0].isdigit() or text in ("x", "X")
    ):
        if more in ("x", "X"):
            break
        spans.append(more)
    return Times(Intervals([_span(text, how, clock) for text in spans]))


def _span(text: str, how: str, clock: Callable[[], MissionClock]) -> tuple[float, float]:
    ends = [end.strip(' "') for end in (text.split(",") if "," in text else text.split())]
    if len(ends) != 2:
        raise KidouError(
            _("Cannot read the interval {text}. Write it as START, STOP.").format(
                text=excerpt(text)
            )
        )
    if how == "ut":
        start, stop = (float(clock().seconds(end)) for end in ends)
    elif how == "mjd":
        days = Time([as_number("MJD", end) for end in ends], format="mjd", scale=clock().scale)
        start, stop = clock().seconds(days)
    else:
        numbers = (as_number(name, end) for name, end in zip(("START", "STOP"), ends, strict=True))
        start, stop = (n * math.inf if abs(n) >= FOREVER else n for n in numbers)
    if start > stop:
        raise KidouError(_("The stop time is before the start time. Swap them."))
    return start, stop


def _read_times(path: Path, clock: Callable[[], MissionClock]) -> Intervals:
    """A FITS GTI file, or text with a start and a stop on each line."""
    with path.open("rb") as stream:
        if is_gzip(path) or stream.read(6) == b"SIMPLE":
            return read_gti(path, clock())
    pairs: list[tuple[float, float]] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        text = re.sub(r"[#!].*", "", line).replace(";", ",").strip(" \t,")
        if text and (pairs or not re.search("start", text, re.IGNORECASE)):
            try:
                pairs.append(_span(text, "scc", clock))
            except KidouError as error:
                raise KidouError(error.message, source=path, line=number) from None
    if not pairs:
        raise KidouError(
            _("The file has no table of START and STOP times. Give a GTI file."), source=path
        )
    return Intervals(pairs)
