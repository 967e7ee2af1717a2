"""The class report and the students' feedback pages. All that students wrote stays text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from kidou.core._errors import collect_warnings
from kidou.core._i18n import N_, _, get_language

from ._answers import Entry
from ._exercise import Exercise, Prediction, Written
from ._function import Function

if TYPE_CHECKING:
    from ._marking import Student

_STATES = {"right": N_("Correct"), "wrong": N_("Wrong"), "unclear": N_("Unreadable")}
_STATES |= {"recorded": N_("Recorded"), "blank": N_("Not answered")}
_STYLE = """body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
font: 15px/1.55 system-ui, sans-serif; }
table { width: 100%; border-collapse: collapse; } th { background: #eef1f5; white-space: nowrap; }
td, th { padding: 5px 10px; border-bottom: 1px solid #d3d8df; text-align: left; vertical-align: top; }
td { white-space: pre-wrap; overflow-wrap: anywhere; } td:first-child { min-width: 9em; }"""


def _tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def _table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [
        "".join(_tag("th", head) for head in heads),
        *("".join(_tag("td", c) for c in row) for row in rows),
    ]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _page(title: str, parts: Iterable[str]) -> str:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    head = f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{policy}">'
    start = f'<!DOCTYPE html>\n<html lang="{get_language()}">{head}{_tag("title", title)}'
    return "\n".join([start, f"<style>{_STYLE}</style>", _tag("h1", title), *parts, "</html>\n"])


def _summary(exercise: Exercise, students: Sequence[Student]) -> list[object]:
    tried = [student for student in students if student.verdicts[exercise.id].state != "blank"]
    entries = [student.entries.get(exercise.id, Entry()) for student in students]
    judged = [s for s in tried if s.verdicts[exercise.id].state != "recorded"]
    passed = sum(student.verdicts[exercise.id].state == "right" for student in judged)
    slips: Counter[str] = Counter()
    for student in tried:  # each student counts once for each slip that they made on the way
        entry, verdicts = student.entries[exercise.id], [student.verdicts[exercise.id]]
        if isinstance(exercise, Prediction):
            slips[exercise._shown(entry.response)] += 1
        elif not isinstance(exercise, Function | Written):
            verdicts += [
                exercise.check(response, student.id)
                for response in entry.tries
                if response != entry.response
            ]
        slips.update({verdict.topic for verdict in verdicts if verdict.slip})
    commonest = "{} ({})".format(*slips.most_common(1)[0]) if slips else ""
    rate = f"{passed / len(students):.0%}" if judged else ""
    opened = sum(entry.hints for entry in entries), sum(entry.solution for entry in entries)
    return [exercise.id, len(tried), rate, commonest, *opened]


def class_report(
    lessons: dict[str, list[Exercise]], students: Sequence[Student], problems: Sequence[str]
) -> str:
    present = [student for student in students if student.files]
    parts = [
        _tag(
            "p",
            _("{count} students handed in answers. Pass rates are out of them all.").format(
                count=len(present)
            ),
        )
    ]
    if problems:
        parts += [
            _tag("h2", _("To look into")),
            "<ul>",
            *(_tag("li", problem) for problem in problems),
            "</ul>",
        ]
    heads = [
        _("Exercise"),
        _("Answered"),
        _("Pass rate"),
        _("Commonest slip or prediction"),
        _("Hints opened"),
        _("Solutions opened"),
    ]
    for lesson, exercises in lessons.items():
        with collect_warnings():
            parts += [
                _tag("h2", lesson),
                _table(heads, [_summary(exercise, present) for exercise in exercises]),
            ]
        for written in (exercise for exercise in exercises if isinstance(exercise, Written)):
            answers = ((s, s.entries.get(written.id, Entry()).response) for s in present)
            rows = [(f"{student.id} {student.name}", text) for student, text in answers if text]
            parts += [
                _tag("h3", written.id),
                _tag("p", written._text(written.prompt, "")),
                _table([_("Student"), _("Answer")], rows),
            ]
    return _page(_("Class report"), parts)


def feedback_page(lessons: dict[str, list[Exercise]], student: Student) -> str:
    parts = []
    for lesson, exercises in lessons.items():
        core = [e for e in exercises if e._marked and e._keyed and not isinstance(e, Function)]
        rows = []
        for exercise in exercises:
            verdict, response = (
                student.verdicts[exercise.id],
                student.entries.get(exercise.id, Entry()).response,
            )
            result = _(_STATES[verdict.state]) + (
                f"\n{verdict.message}" if verdict.state in ("wrong", "unclear") else ""
            )
            rows.append(
                [
                    exercise._text(exercise.prompt, student.id),
                    "" if response is None else exercise._shown(response),
                    result,
                ]
            )
        score = (
            f"{lesson}: {student.points(core):g} / {sum(exercise.points for exercise in core):g}"
        )
        parts += [_tag("h2", score), _table([_("Exercise"), _("Answer"), _("Result")], rows)]
    return _page(
        _("Feedback for {name}").format(
            name=f"{student.id} {student.name}".strip() or student.files[0]
        ),
        parts,
    )
