"""The answer file that a student's browser writes. Nothing in it is trusted."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kidou.core import KidouError
from kidou.core._files import existing_file
from kidou.core._i18n import _
from kidou.core._text import read_text

FORMAT, VERSION = "kidou-answers", 1
MAX_BYTES = 5 * 2**20


@dataclass(frozen=True)
class Entry:
    """A student's work on one exercise."""

    response: Any = None
    updated: float = 0
    """Unix milliseconds, by the student's own computer."""
    hints: int = 0
    solution: bool = False
    tries: tuple[Any, ...] = ()
    """The responses that were checked, oldest first."""


@dataclass(frozen=True)
class Answers:
    name: str
    id: str
    entries: dict[str, Entry]


def read_answers(path: Path) -> Answers:
    """Read an answer file. A draft counts where nothing has been checked."""
    broken = KidouError(
        _("This is not a whole kidou answer file. Ask the student to save it again."), source=path
    )
    if existing_file(path).stat().st_size > MAX_BYTES:
        raise broken
    try:
        data = json.loads(read_text(path), parse_constant=lambda name: None)
        if data["format"] != FORMAT or type(data["version"]) is not int:
            raise broken
        if data["version"] > VERSION:
            raise KidouError(
                _("This file was saved by a newer kidou. Upgrade to open it."), source=path
            )
        name, number = (_printable(data["student"].get(key) or "") for key in ("name", "id"))
        return Answers(name, number, {key: _entry(value) for key, value in data["answers"].items()})
    except KidouError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise broken from None


def _printable(value: object) -> str:
    return "".join(filter(str.isprintable, " ".join(str(value).split())))[:100]


def _entry(data: dict[str, Any]) -> Entry:
    response, updated = data.get("response"), float(data.get("updated") or 0)
    if not math.isfinite(updated):
        raise ValueError
    return Entry(
        data.get("draft") if response in (None, "") else response,
        updated,
        max(0, min(int(data.get("hints") or 0), 99)),
        bool(data.get("solution")),
        tuple(data.get("tries") or ())[-20:],
    )
