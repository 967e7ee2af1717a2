"""An instructor's table, as CSV or an Excel workbook, kept whole so that it can be filled in."""

import codecs
import csv
import io
import itertools
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kidou.core import KidouError
from kidou.core._errors import listing, warn
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._table import misfit, simplified
from kidou.core._text import MAX_TEXT_BYTES, read_text
from kidou.core._types import PathLike

_SEPARATORS = ",;\t|，、"
_HEADER_WITHIN_ROWS = 60
_MOST_ROWS, _MOST_COLUMNS = 100_000, 2000

Row = tuple[int, list[str]]
"""A line's number and its cells."""
Score = Callable[[list[str]], int]
"""How much like the header a row of `simplified` names is. 0 is not at all."""


@dataclass(frozen=True)
class Sheet:
    source: str
    rows: list[Row]
    top: int | None
    """The header's place among the rows, if there is one."""
    separator: str = ","
    marked: bool = False
    """Whether the text began with UTF-8's byte-order mark."""
    workbook: bytes = b""
    page: str = ""

    @property
    def header(self) -> list[str]:
        return [] if self.top is None else self.rows[self.top][1]

    def column(self, *patterns: str) -> int | None:
        """The first column whose `simplified` name fits the first of the patterns that any fits."""
        return next(iter(self.columns(*patterns)), None)

    def columns(self, *patterns: str) -> list[int]:
        names = list(map(simplified, self.header))
        return [i for each in patterns for i, name in enumerate(names) if re.fullmatch(each, name)]

    def body(self) -> Iterator[Row]:
        """The rows under the header, but for empty ones, rules and repeats of the header."""
        names = list(map(simplified, self.header))
        for line, cells in self.rows[0 if self.top is None else self.top + 1 :]:
            if names and "".join(cells[len(names) :]).strip():
                raise KidouError(misfit(self.separator), source=self.source, line=line)
            repeat = names and all(
                simplified(cell) == name for cell, name in zip(cells, names, strict=False)
            )
            if "".join(cells).strip("-=:+ \t\u3000") and not repeat:
                yield line, cells

    def filled_workbook(self, values: Mapping[tuple[int, int], object]) -> bytes:
        """The workbook with new values, each at a line's number and a column's place."""
        book, content = _load(self.workbook, self.source), io.BytesIO()
        for (line, column), value in values.items():
            book[self.page].cell(line, column + 1, value)
        book.save(content)
        return content.getvalue()


def cell(cells: Sequence[str], column: int | None) -> str:
    return cells[column].strip() if column is not None and column < len(cells) else ""


def read_sheet(path: PathLike, score: Score) -> Sheet:
    """Read a table under the row with the best score. A title may stand above that."""
    file = existing_file(path)
    with file.open("rb") if file.is_file() else io.BytesIO() as stream:
        start = stream.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        message = _("This workbook is of the old kind, or locked. Save it as plain .xlsx or CSV.")
        raise KidouError(message, source=path)
    if start == b"PK\3\4":
        return _read_workbook(file, str(path), score)
    lines = read_text(path).split("\n", _MOST_ROWS)
    _check_size(len(lines), max(map(len, lines)) // 200, path)
    heads = {s: list(itertools.islice(_rows(lines, s), _HEADER_WITHIN_ROWS)) for s in _SEPARATORS}
    found = {s: _header(rows, score) for s, rows in heads.items()}
    # No sniffer, as none knows the headings that find the header below a title.
    # Where the header does not tell, the separator is the one that most lines hold.
    separator = max(found, key=lambda s: (found[s][0], sum(len(r) > 1 for _n, r in heads[s])))
    rows = list(_rows(lines, separator))
    return Sheet(str(path), rows, found[separator][1], separator, start[:3] == codecs.BOM_UTF8)


def _check_size(rows: int, columns: int, source: object) -> None:
    if rows > _MOST_ROWS or columns > _MOST_COLUMNS:
        message = _("The table is too large for a class. Check that it is the right file.")
        raise KidouError(message, source=source)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        ahead = (lines[k] + "\n" for k in range(at, len(lines)))
        reader = csv.reader(ahead, delimiter=separator, strict=True)
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:  # a stray quote, or a space after a closing one, must not swallow rows
            alone = csv.reader([lines[at][:100_000]], delimiter=separator, skipinitialspace=True)
            cells, used = next(alone, []), 1
        if any(each.startswith(' "') for each in cells) and used == 1:
            cells = next(csv.reader([lines[at]], delimiter=separator, skipinitialspace=True))
        yield at + 1, cells
        at += used


def _header(rows: Sequence[Row], score: Score) -> tuple[int, int | None]:
    scores = [
        score([simplified(name[:100]) for name in cells[:200]])
        for _line, cells in rows[:_HEADER_WITHIN_ROWS]
    ]
    best = max(scores, default=0)
    return best, scores.index(best) if best else None


def _load(content: bytes, source: str, **how: bool) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            size = sum(info.file_size for info in packed.infolist())
        if size <= MAX_TEXT_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions that it does not know
                return openpyxl.load_workbook(io.BytesIO(content), **how)
    except (
        zipfile.BadZipFile,
        zlib.error,
        LookupError,
        OSError,
        SyntaxError,
        TypeError,
        ValueError,
    ):
        pass
    message = _("This is no table that kidou can read. Save it as .xlsx or CSV.")
    raise KidouError(message, source=source)


def _read_workbook(file: Path, source: str, score: Score) -> Sheet:
    with file.open("rb") as stream:
        content = stream.read(MAX_TEXT_BYTES)
    pages = {}
    for page in _load(content, source, data_only=True).worksheets:
        _check_size(page.max_row * page.max_column // 100, page.max_column, source)
        pages[page.title] = [(row[0].row, list(map(_shown, row))) for row in page.iter_rows()]
    found = {title: _header(rows, score) for title, rows in pages.items()}
    title = max(found, key=lambda each: found[each][0])
    if others := [each for each in found if found[each][0] and each != title]:
        message = _("{file}: only the sheet {name} is read, and not {others}.")
        warn(message.format(file=source, name=title, others=listing(others)))
    return Sheet(source, pages[title], found[title][1], workbook=content, page=title)


def _shown(stored: Any) -> str:
    value = stored.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        padded = re.fullmatch("0+", stored.number_format)
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else str(value)
