"""Tables on standard output, and text from a file or a pipe."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from kidou.core._csv import write_csv

    write_csv(sys.stdout, header, rows)


def read_input(path: str) -> tuple[str, str | None]:
    """The text of a file, or for "-" of standard input, and the name to give in messages."""
    from kidou.core._text import MAX_TEXT_BYTES, decode, read_text

    if path == "-":
        return decode(sys.stdin.buffer.read(MAX_TEXT_BYTES + 1)), None
    return read_text(path), path


def print_result(result: Mapping[str, object], as_json: bool) -> None:
    """One result, as JSON or as a table of one row."""
    if as_json:
        print(json.dumps(result, indent=2))
    else:
        print_table(
            list(result), [[f"{v:.9g}" if isinstance(v, float) else v for v in result.values()]]
        )
