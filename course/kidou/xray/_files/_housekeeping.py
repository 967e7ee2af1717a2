"""Housekeeping: the tables that say what the satellite was doing at each moment."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kidou.core import Intervals, KidouError, MissionClock
from kidou.core._errors import suggestion
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._types import Array, Floats, PathLike

from .._language._evaluate import evaluate, literal
from .._language._grammar import Expression, parse, pointed
from .._language._unavailable import Unavailable
from .._missions import Instrument
from . import _timing
from ._fits import Table, read_tables

# The kinds of file, in the order in which they are searched for a column.
_KINDS = {
    "ehk": r"\.ehk",
    "sensor": r"xi\d_\d\.hk",
    "hk": r"[._]hk\d?(\.fits)?",
    "mkf": r"\.mkf\d?",
    "orbit": r"(\.attorb|\.orb|_orb\.fits|sao\.fits)",
}


def kind_of(path: Path) -> str:
    """The kind of housekeeping that a file's name promises, or nothing."""
    name = path.name.lower().removesuffix(".gz")
    return next((kind for kind, end in _KINDS.items() if re.search(end + "$", name)), "")


class Housekeeping:
    """HK, EHK and filter files. A column is looked for in every table of every file.

    ``housekeeping["ELV"]`` is a column, with NaN where it is undefined, and
    ``housekeeping.time("ELV")`` its times. Files are opened only as far as a search needs.
    Times are seconds on ``clock``, or else on each file's own.
    """

    def __init__(self, paths: Sequence[PathLike] = (), clock: MissionClock | None = None) -> None:
        order = [*_KINDS, ""]
        files = dict.fromkeys(existing_file(path) for path in paths)
        self.paths = tuple(sorted(files, key=lambda file: order.index(kind_of(file))))
        self._clock = clock
        self._span: Intervals | None = None
        self._opened: dict[Path, list[Table]] = {}
        self._parts: dict[tuple[Path, ...], Housekeeping] = {}
        self._good: dict[tuple[str, float | None, float | None], Intervals] = {}

    def _part(self, paths: Sequence[Path]) -> "Housekeeping":
        """These files in place of its own, for the same time, with what is open kept open."""
        files = Housekeeping(paths, self._clock)
        files._span, files._opened = self._span, self._opened
        return files

    def _for(self, instrument: Instrument) -> "Housekeeping":
        """In the order in which the instrument trusts them, without those of another sensor."""
        own = [path for path in self.paths if instrument.owns(path.name.lower())]
        own.sort(key=lambda path: not (instrument.trusts_filter_file and kind_of(path) == "mkf"))
        if (paths := tuple(own)) != self.paths and paths not in self._parts:
            self._parts[paths] = self._part(())
            self._parts[paths].paths = paths
        return self._parts.get(paths, self)

    def _tables(self, path: Path) -> list[Table]:
        if path not in self._opened:
            timed = ((t, t.columns.get(_time_column(t))) for t in read_tables(path) if len(t))
            tables = [table for table, time in timed if time and time.repeat == 1]
            self._opened[path] = list(filter(self._in_span, tables))
        return self._opened[path]

    def _in_span(self, table: Table) -> bool:
        """Files that merely lie in the same folder may belong to another observation."""
        return self._span is None or bool(self._span.contains(self._times(table)).any())

    def _times(self, table: Table) -> Floats:
        return _timing.times(table, _time_column(table), self._clock)

    def _all(self) -> Iterator[Table]:
        return (table for path in self.paths for table in self._tables(path))

    def _holding(self, names: Sequence[str]) -> list[Table]:
        """The first table with these columns, and its like in other files of that kind."""

        def fits(table: Table) -> bool:
            present = any(name in table.columns for name in names)
            return (present or not names) and all(map(table.source.knows, names))

        first = next(filter(fits, self._all()), None)
        if first is None:
            return []
        alike = [path for path in self.paths if kind_of(path) == kind_of(first.path)]
        return [t for path in alike for t in self._tables(path) if t.name == first.name and fits(t)]

    def _with(self, name: str) -> list[Table]:
        if tables := self._holding([name]):
            return tables
        raise Unavailable(self._lacks(name))

    def _lacks(self, name: str) -> str:
        known = [column for table in self._all() for column in table.columns]
        if not known:
            return _(
                "{name} needs a housekeeping file that covers these events. Put the HK, EHK or MKF "
                "files beside the event file."
            ).format(name=name)
        hint = suggestion(name, known)
        return _("The housekeeping has no column {name}. {hint}").format(name=name, hint=hint)

    def __contains__(self, name: str) -> bool:
        return bool(self._holding([name.upper()]))

    def __getitem__(self, name: str) -> Array:
        parts = []
        for table in self._with(name.upper()):
            values, null = table.column(name.upper()), table.nulls(name.upper())
            parts.append(values if null is None else np.where(null, np.nan, values))
        return np.concatenate(parts)

    def time(self, name: str) -> Floats:
        """The times of a column's rows."""
        return np.concatenate([self._times(table) for table in self._with(name.upper())])

    def good_time(
        self, expression: str, prefr: float | None = None, postfr: float | None = None
    ) -> Intervals:
        """The intervals in which a condition holds, as the ftool ``maketime`` finds them.

        Conditions joined by ``&&`` may use columns of different tables. A good run reaches the
        fractions ``prefr`` and ``postfr`` of the way to the rows before and after it; they default
        to the table's keywords, or else to 0.5.
        """
        if not all(0 <= (fraction or 0) <= 1 for fraction in (prefr, postfr)):
            raise KidouError(_("prefr and postfr are fractions. Give them from 0 to 1."))
        key = (expression, prefr, postfr)
        if key not in self._good:  # the steps after a changed one ask the same again
            self._good = dict(list(self._good.items())[-100:]) | {key: self._maketime(*key)}
        return self._good[key]

    def _maketime(self, expression: str, prefr: float | None, postfr: float | None) -> Intervals:
        good = ~Intervals()
        for part, tables in self._plan(parse(expression)):
            united = Intervals()
            for table in tables:
                true = evaluate(part, table.source)
                united |= Intervals.from_samples(
                    self._times(table), true, *fractions(table, prefr, postfr)
                )
            good &= united
        return good

    def _plan(self, whole: Expression) -> list[tuple[Expression, list[Table]]]:
        """The parts of an expression, each with the tables that it is run on."""

        def tables_for(expression: Expression) -> list[Table]:
            names = expression.names
            return self._holding(names if any(literal(n) is None for n in names) else [])

        if tables := tables_for(whole):
            return [(whole, tables)]
        plan = [(part, tables_for(part)) for part in whole.conjuncts()]
        for part in (part for part, tables in plan if not tables):
            for step in part.program:
                if step.kind == "name" and not literal(step.value[0]) and step.value[0] not in self:
                    raise Unavailable(pointed(self._lacks(step.value[0]), whole.text, step.at))
            if not part.names:
                raise Unavailable(self._lacks(whole.text))
            raise KidouError(
                _(
                    "The columns {names} are in different tables. Join their conditions with &&."
                ).format(names=", ".join(part.names))
            )
        return plan

    def __repr__(self) -> str:
        return f"<Housekeeping: {', '.join(path.name for path in self.paths) or 'no files'}>"


def _time_column(table: Table) -> str:
    """A table of SC_POSITION gives each position for the START of an interval."""
    return "START" if "SC_POSITION" in table.columns and "TIME" not in table.columns else "TIME"


def fractions(table: Table, prefr: float | None, postfr: float | None) -> tuple[float, float]:
    """How far a good run reaches towards the rows before and after it."""
    return (
        _timing.number(table, "PREFR", 0.5) if prefr is None else prefr,
        _timing.number(table, "POSTFR", 0.5) if postfr is None else postfr,
    )
