"""Writing CSV in which text stays text."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import IO

_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?")


def inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> inert("=1+1"), inert("-1.5")
    ("'=1+1", '-1.5')
    """
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def restored(cell: str) -> str:
    """Text as it was before `inert`.

    >>> restored("'- unclear"), restored("'quoted'")
    ('- unclear', "'quoted'")
    """
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell


def write_csv(stream: IO[str], header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(inert, header))
    writer.writerows(map(inert, row) for row in rows)
