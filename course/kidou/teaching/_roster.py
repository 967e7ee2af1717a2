"""The list of a class, as a registrar or a spreadsheet gives it."""

import re

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._table import table_rows
from kidou.core._text import read_text
from kidou.core._types import PathLike

from ._exercise import student_key

_IDS = (
    "STUDENT_ID",
    "STUDENTID",
    "STUDENT_NUMBER",
    "STUDENT_NO",
    "ID_NUMBER",
    "学籍番号",
    "学生番号",
    "学生証番号",
    "ID",
)
_NAMES = ("NAME", "FULL_NAME", "STUDENT_NAME", "STUDENT", "氏名", "学生氏名", "名前")
_NAME_PARTS = (("FIRST_NAME", "LAST_NAME"), ("姓", "名"))


def read_roster(path: PathLike) -> dict[str, str]:
    """Each student's id and name, in the file's order."""
    text = read_text(path)
    for column in _IDS:
        rows = list(table_rows(text, [column], path))
        if not rows:
            continue
        roster: dict[str, str] = {}
        seen = set()
        for line, row in rows:
            row[column] = re.sub(r"^([0-9]+)\.0$", r"\1", row.get(column, ""))  # saved as a number
            if not row[column] or student_key(row[column]) in seen:
                raise KidouError(
                    _("The student id is missing, or stands twice. Correct it."),
                    source=path,
                    line=line,
                )
            seen.add(student_key(row[column]))
            joined = (
                " ".join(row.get(part, "") for part in parts).strip() for parts in _NAME_PARTS
            )
            roster[row[column]] = next(filter(None, [*map(row.get, _NAMES), *joined]), "")
        return roster
    raise KidouError(
        _("The roster has no students. It needs a column headed id or 学籍番号."), source=path
    )
