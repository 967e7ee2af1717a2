"""Tables on standard output, and text from a file or a pipe."""

import sys
from collections.abc import Iterable, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from kidou.core._csv import write_csv

    write_csv(sys.stdout, header, rows)


def read_input(path: str) -> tuple[str, str | None]:
    """The text of a file, or for "-" of standard input, and the name to give in messages."""
    from kidou.core._text import MAX_TEXT_BYTES, decode, read_text

    if path == "-":
        return decode(sys.stdin.buffer.read(MAX_TEXT_BYTES + 1)), None
    return read_text(path), path
