"""Lists as people save them: any separator, a title above the header, or no header at all."""

import contextlib
import csv
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from ._errors import KidouError
from ._i18n import _
from ._text import is_comment, plain

_SEPARATORS = "\t;,|，、 "
_HEADER_WITHIN_LINES = 1000
_CELL_WITHIN_LINES = 30
_REMARK = re.compile(r"\s#(?:\s|$)")

Row = tuple[int, list[str]]
"""A line's number, and its cells without the empty ones at its end."""


@dataclass(frozen=True)
class Table:
    """``remarks`` are the titles and the comments. A table that is not text has no ``separator``."""

    header: list[str]
    rows: list[Row]
    separator: str
    source: object
    remarks: list[str]
    width: int = 0
    units: list[str] = field(default_factory=list)
    meanings: list[str] = field(default_factory=list)
    """For each column, a usual name for what the file's metadata say that it is."""
    descriptions: list[str] = field(default_factory=list)
    short: Collection[int] = ()
    """The lines that have fewer separators than the header."""

    def fault(self, message: str, line: int) -> KidouError:
        if self.separator:
            return KidouError(message, source=self.source, line=line)
        place = filter(None, [self.source, _("row {number}").format(number=line)])
        return KidouError(message, source=", ".join(map(str, place)))


def misfit(separator: str) -> str:
    return _(
        "The row does not fit the header. Head every column, an index too, and put quotes round "
        "a value that holds {separator}."
    ).format(separator=repr(separator))


def cell(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def simplified(name: str) -> str:
    """A column's name in capitals, with one underscore for each run of other signs.

    >>> simplified(" R.A. (deg) "), simplified("緯度（°）")
    ('RA_DEG', '緯度')
    """
    return re.sub(r"[\W_]+", "_", plain(name).upper().replace(".", "")).strip("_")


def alike(row: list[str], heading: list[str]) -> bool:
    """Whether a row repeats a line of the header."""
    pairs = zip(map(simplified, row), map(simplified, heading), strict=True)
    return len(row) == len(heading) and all(first == second for first, second in pairs)


def _holds_a_row(text: str, separator: str, width: int) -> bool:
    below = text.partition("\n")[2]
    numbers = below and re.search(f"[0-9][{separator}][-+ ]*[0-9]", below)
    return bool(numbers) and below.count(separator) >= width - 1


def _split(lines: list[str], at: int, separator: str) -> tuple[list[str], int]:
    """The cells of the row that starts at a line, and the number of its lines."""
    line, used = lines[at], 1
    cells = line.split(None if separator == " " else separator)
    if '"' in line:
        ahead = (text.strip(" ") + "\n" for text in lines[at : at + _CELL_WITHIN_LINES])
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        with contextlib.suppress(csv.Error):  # a stray quote, or a sign for seconds of arc
            quoted = next(reader)
            # Ditto marks, or a quote left open, must not take in the rows below.
            if not any(_holds_a_row(each, separator, len(cells)) for each in quoted):
                cells, used = quoted, reader.line_num
        cells = [re.sub('^="(.*)"$', r"\1", cell) for cell in cells]  # kept as text for Excel
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1] and separator != " ":
        cells.pop()
    return cells, used


def _rows(lines: list[str], at: int, separator: str, header: list[str]) -> Iterator[Row]:
    """Without empty rows, comments, rules and repeats of the header."""
    while at < len(lines):
        cells, used = _split(lines, at, separator)
        empty = not "".join(cells).strip("-=:+| ")
        if not (empty or is_comment(cells[0]) or alike(cells, header)):
            yield at + 1, cells
        at += used


def _headings(line: str, separator: str) -> list[str]:
    line = line[:20_000].lstrip("# ")
    if separator == " " and '"' not in line:  # a unit in brackets belongs to the word before it
        return re.findall(
            r"(?i)(?:(?:object|target|source|star) (?=name|id))?\S+(?:\s+[([][^])]*[])])*", line
        )
    return _split([line], 0, separator)[0]


def find_table(
    text: str, score: Callable[[list[str]], int], source: object, separators: str = _SEPARATORS
) -> Table | None:
    """The table under its header: the first line to ``score``, by the number of columns known."""
    lines = text.split("\n")
    best, top, separator = 0, 0, ""
    for at, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        known = 0
        for sign in separators:
            header = _headings(line, sign) if sign in line or sign == separators[0] else []
            header = [] if sign == " " and known > 1 else header
            count = score(header)
            # A title has spaces too, so between spaces most words must be known, or the rows fit.
            widths = (len(_split([row], 0, sign)[0]) for row in lines[at + 1 : at + 4])
            most = 2 * count + (count > 1) > len(header)
            fits = sign != " " or most or (count > 1 and len(header) in widths)
            known = max(known, count * fits)
            if count * fits > best - (top < at and is_comment(lines[top]) and best > 0):
                best, top, separator = count, at, sign
        if best and not known and line.strip(_SEPARATORS) and not is_comment(line):
            break
    if not best:
        return None
    header = _headings(lines[top], separator)
    rows = list(_rows(lines, top + 1, separator, header))
    remarks = [*lines[:top], *filter(is_comment, lines[top + 1 :])]
    width = lines[top].count(separator) + 1
    short = {line for line, _cells in rows if lines[line - 1].count(separator) + 1 < width}
    return Table(header, rows, separator, source, remarks, width, short=short)


def bare_table(text: str, source: object) -> Table:
    """Rows with no header, parted by the first separator that is about as common as any."""
    parts = [_REMARK.split(line, 1) if "#" in line else [line] for line in text.split("\n")]
    lines = [part[0] for part in parts]
    remarks = [*filter(is_comment, lines), *("# " + part[1] for part in parts if part[1:])]
    # No sniffer: of 33 trial lists, csv.Sniffer parted 18 wrongly, CleverCSV 3, and this module 1.
    sample = list(itertools.islice((row for row in lines if row.strip() and row[0] != "#"), 200))
    used = {sign: sum(sign in row for row in sample) for sign in _SEPARATORS[:-1]}
    separator = next((s for s, n in used.items() if n and 2 * n >= max(used.values())), " ")
    rows = list(_rows(lines, 0, separator, []))
    first = [*filter(None, rows[0][1])] if rows[1:] else []
    if first[1:] and first == [*map(str, range(len(first)))]:  # how pandas heads nameless columns
        remarks.append(lines[rows.pop(0)[0] - 1])
    return Table([], rows, separator, source, remarks)


def table_rows(
    text: str, required: Collection[str], source: object = None
) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line number and row under a header that has the ``required`` names, if there is one.

    >>> list(table_rows("My list\\nName;RA\\n;\\nCrab;83,6", ["RA"]))
    [(4, {'NAME': 'Crab', 'RA': '83,6'})]
    """
    table = find_table(text, lambda row: {*required} <= {*map(simplified, row)}, source, ",;\t|")
    if not table:
        return
    names = list(map(simplified, table.header))
    for name in required:
        if names.count(name) > 1:
            raise KidouError(same_meaning(name, name), source=source)
    for index, (line, cells) in enumerate(table.rows):
        if len(cells) > table.width:
            raise table.fault(misfit(table.separator), line)
        if index or not re.fullmatch(r"(\W|_|K?M|DEG|UNITS?)*", simplified(" ".join(cells[:99]))):
            yield line, dict(zip(names, itertools.chain(cells, itertools.repeat("")), strict=False))


def same_meaning(first: str, second: str) -> str:
    message = _("The columns {first} and {second} mean the same. Remove one.")
    return message.format(first=repr(first), second=repr(second))
