"""Tables on standard output."""

import sys
from collections.abc import Iterable, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from kidou.core._csv import write_csv

    write_csv(sys.stdout, header, rows)
