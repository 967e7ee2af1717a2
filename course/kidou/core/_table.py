"""Lists as people save them: any separator, a title above the header, or no header at all."""

import contextlib
import csv
import functools
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ._errors import KidouError
from ._i18n import _
from ._text import excerpt, is_comment, plain

_SEPARATORS = ("\t", ";", ",", "|", "，", "、", " ")
_UNIT = "|UNITS?|DEG(REES?)?|度|K?M|H|HOURS?|HRS?|[HD]_?M_?S|[HD][HD]_MM_SS(_?S*)|J2000|MAG|GV"
_HEADER_WITHIN_LINES = 200
_CELL_WITHIN_LINES = 30


@dataclass(frozen=True)
class Table:
    """``columns`` gives the place in a row of each column that was recognised."""

    header: list[str]
    columns: dict[str, int]
    separator: str
    _lines: list[str]
    _first: int
    _units: tuple[str, ...] = ()
    _width: int = 0

    def heading(self, key: str) -> str:
        """A column's name as `simplified`, with its unit if a row under the header gives one."""
        unit = self.cell(list(self._units), key)
        return simplified(f"{self.cell(self.header, key)} {unit}")

    @functools.cached_property
    def decimal_comma(self) -> bool:
        """Whether some number shows that commas mark decimals here."""
        cells = (cell for _line, row in itertools.islice(self.rows(), 1000) for cell in row)
        return any(
            re.fullmatch(r"[-+]?(0,[0-9]+|[0-9]+,(?![0-9]{3}$)[0-9]+)", cell) for cell in cells
        )

    def cell(self, row: list[str], key: str) -> str:
        index = self.columns.get(key, len(row))
        return row[index] if index < len(row) else ""

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each line number and row, but for empty rows, comments and repeats of the header."""
        heads = [list(map(simplified, head)) for head in (self.header, self._units) if head]
        starts, at = {head[0] for head in heads}, self._first
        while at < len(self._lines):
            cells, used = _split(self._lines, at, self.separator)
            if cells and not is_comment(cells[0]):
                ruled = len(cells) > 1 and not "".join(cells).strip("-=:+ ")
                repeat = simplified(cells[0]) in starts and list(map(simplified, cells)) in heads
                if not (ruled or repeat):
                    yield at + 1, cells
            at += used

    def check_width(self, row: list[str], unnamed: bool = False) -> None:
        """With ``unnamed``, cells may stand under empty ones at the header's end."""
        if self.header and len(row) > (self._width if unnamed else len(self.header)):
            raise KidouError(
                _(
                    "The row does not fit the header. Put quotes round a value that holds {separator}."
                ).format(separator=repr(self.separator))
            )


def simplified(name: str) -> str:
    """A column's name in capitals, with one underscore for each run of other signs.

    >>> simplified(" R.A. (deg) "), simplified("緯度（°）")
    ('RA_DEG', '緯度')
    """
    return re.sub(r"[\W_]+", "_", plain(name).upper().replace(".", "")).strip("_")


def _split(lines: list[str], at: int, separator: str) -> tuple[list[str], int]:
    """The cells of the row that starts at a line, without empty ones at its end, and its lines."""
    line, used = lines[at], 1
    cells = line.split(None if separator == " " else separator)
    if '"' in line:
        ahead = (text.strip(" ") + "\n" for text in lines[at : at + _CELL_WITHIN_LINES])
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        with contextlib.suppress(csv.Error):  # a stray quote, or a sign for seconds of arc
            cells, used = next(reader), reader.line_num
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells, used


def find_table(
    text: str,
    patterns: Mapping[str, str],
    enough: Callable[[Collection[str]], bool],
    source: object = None,
    separators: Sequence[str] = _SEPARATORS,
) -> Table:
    """The table under the first line that names ``enough`` of the columns.

    ``patterns`` match `simplified` names. With no such line, the table has no header and no columns.
    """
    lines = text.split("\n")
    for at in range(min(len(lines), _HEADER_WITHIN_LINES)):
        found: list[tuple[list[str], dict[str, list[int]], str]] = []
        for separator in separators:
            header = _split([lines[at][:10_000].lstrip("# ")], 0, separator)[0]
            names = list(map(simplified, header))
            places = {
                key: indices
                for key, pattern in patterns.items()
                if (indices := [i for i, name in enumerate(names) if re.fullmatch(pattern, name)])
            }
            # A title has spaces too, so between spaces most words must be known.
            if enough(places) and (separator != " " or 2 * len(places) > len(header)):
                found.append((header, places, separator))
        if found:
            header, places, separator = max(found, key=lambda each: len(each[1]))
            for first, *others in places.values():
                if others:
                    raise KidouError(
                        _("The columns {first} and {second} mean the same. Remove one.").format(
                            first=excerpt(header[first]), second=excerpt(header[others[0]])
                        ),
                        source=source,
                        line=at + 1,
                    )
            columns = {key: indices[0] for key, indices in places.items()}
            units = _split(lines, at + 1, separator)[0] if at + 1 < len(lines) else []
            if len(units) < 2 or not all(re.fullmatch(_UNIT, simplified(unit)) for unit in units):
                units = []
            width, start = lines[at].count(separator) + 1, at + 1 + bool(units)
            return Table(header, columns, separator, lines, start, tuple(units), width)
    sample = [line for line in lines[:_HEADER_WITHIN_LINES] if line.strip() and line[0] != "#"]
    used = {s: sum(s in line for line in sample) for s in _SEPARATORS[:-1]}
    common = (s for s, count in used.items() if count and 2 * count >= max(used.values()))
    return Table([], {}, next(common, " "), lines, 0)


def table_rows(
    text: str, required: Collection[str], source: object = None
) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line number and row under a header that has the ``required`` names, if there is one.

    >>> list(table_rows("My list\\nName;RA\\n;\\nCrab;83,6", ["RA"]))
    [(4, {'NAME': 'Crab', 'RA': '83,6'})]
    """
    patterns = {name: re.escape(name) for name in required}
    table = find_table(text, patterns, lambda found: len(found) == len(patterns), source, ",;\t|")
    names = list(map(simplified, table.header))
    for line, cells in table.rows() if names else ():
        try:
            table.check_width(cells, unnamed=True)
        except KidouError as error:
            raise KidouError(error.message, source=source, line=line) from None
        yield line, dict(zip(names, itertools.chain(cells, itertools.repeat("")), strict=False))
