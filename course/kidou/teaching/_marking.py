"""From a folder of answer files to the marks of a class."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kidou.core import KidouError
from kidou.core._csv import write_csv
from kidou.core._errors import describe, listing
from kidou.core._files import check_target, whole_file
from kidou.core._i18n import _
from kidou.core._types import PathLike

from . import _reports
from ._answers import Entry, merged, read_answers
from ._exercise import Exercise, Verdict, student_key
from ._function import Function
from ._judging import Course
from ._roster import read_roster


@dataclass
class Student:
    """One row of the gradebook."""

    id: str
    name: str
    files: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    entries: dict[str, Entry] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)

    def points(self, exercises: Sequence[Exercise]) -> float:
        return sum(
            e.points
            for e in exercises
            if e.id in self.verdicts and self.verdicts[e.id].state == "right"
        )


@dataclass(frozen=True)
class Gradebook:
    """The result of `mark`."""

    _lessons: dict[str, list[Exercise]]
    _students: list[Student]
    problems: list[str]
    """Broken and duplicate files, and differences from the roster."""

    def rows(self) -> list[dict[str, object]]:
        """A row for each student: totals, each lesson's points, and then each exercise's."""
        marked = {
            name: [e for e in found if e._marked and e._keyed]
            for name, found in self._lessons.items()
        }
        everything = [e for found in marked.values() for e in found]
        bonus = [e for e in everything if isinstance(e, Function)]
        core = [e for e in everything if e not in bonus]
        possible, rows = sum(e.points for e in core), []
        for student in self._students:
            marks: dict[str, object] = {"total": student.points(core), "possible": possible}
            marks |= {
                "percent": round(100 * student.points(core) / (possible or 1), 1),
                "bonus": student.points(bonus),
            }
            marks["hints_opened"] = sum(entry.hints for entry in student.entries.values())
            marks["solutions_opened"] = sum(entry.solution for entry in student.entries.values())
            marks |= {
                f"lesson {name}": student.points([e for e in found if e in core])
                for name, found in marked.items()
            }
            for exercise in everything:
                verdict = student.verdicts.get(exercise.id)
                tried = verdict and verdict.state not in ("blank", "recorded")
                marks[exercise.id if exercise.id not in marks else f"{exercise.id}_"] = (
                    student.points([exercise]) if tried else ""
                )
            if not student.files:
                marks = dict.fromkeys(marks, "")
            about = {"file": "; ".join(student.files), "note": " ".join(student.notes)}
            rows.append({"student_id": student.id, "name": student.name} | marks | about)
        return rows

    def write(self, path: PathLike, *, overwrite: bool = False) -> list[Path]:
        """Write ``marks.csv``, and beside it ``marks-report.html`` and the folder ``marks-feedback``."""
        table = check_target(path, overwrite)
        rows, text = self.rows(), io.StringIO()
        write_csv(text, list(rows[0]), (list(row.values()) for row in rows))
        report, folder = (
            table.with_name(table.stem + end) for end in ("-report.html", "-feedback")
        )
        # The byte-order mark is what makes Excel read Japanese names.
        pages = {
            table: "\ufeff" + text.getvalue(),
            report: _reports.class_report(self._lessons, self._students, self.problems),
        }
        for student in (student for student in self._students if student.files):
            name = "".join(
                c if c.isalnum() or c == "-" else "_"
                for c in student_key(student.id) or student.files[0]
            )[:60]
            while (page := folder / f"{name}.html") in pages:
                name += "_"
            pages[page] = _reports.feedback_page(self._lessons, student)
        folder.mkdir(exist_ok=True)
        for target in pages:
            check_target(target, overwrite)
        for target, content in pages.items():
            with whole_file(target, overwrite) as scratch:
                scratch.write_text(content, encoding="utf-8", errors="replace", newline="")
        return [table, report, folder]


def mark(
    answers: PathLike | Sequence[PathLike],
    course: PathLike | None = None,
    roster: PathLike | None = None,
    *,
    lessons: Sequence[str] = (),
    run_functions: bool = False,
    time_limit: float = 10,
) -> Gradebook:
    """Mark answer files, or folders of them, against a course (by default, kidou's own).

    Every mark is computed anew from the response and the student's id. ``lessons`` limits it to
    those whose names begin so, such as "01". Students' functions are run only with
    ``run_functions``, each in its own process for at most ``time_limit`` seconds.
    """
    listed = read_roster(roster) if roster is not None else None
    problems: list[str] = []
    students = _gather(answers if isinstance(answers, list | tuple) else [answers], problems)  # type: ignore[list-item]
    if not students:
        raise KidouError(
            "\n".join(
                [*problems, _("There is no answer file to mark. Name the folder that holds them.")]
            )
        )
    judge = Course(course)
    found = judge.lessons
    known = {exercise.id for exercises in found.values() for exercise in exercises}
    for wanted in lessons:
        if not any(name.startswith(wanted) for name in found):
            raise KidouError(
                _("There is no lesson {name}. Choose from: {names}.").format(
                    name=wanted, names=listing(found)
                )
            )
    found = {name: found[name] for name in found if not lessons or name.startswith(tuple(lessons))}
    exercises = [exercise for each in found.values() for exercise in each]
    if not any(exercise._keyed for exercise in exercises):
        raise KidouError(
            _(
                "The course holds no answers to mark by. Name the original, not an assessed hand-out."
            )
        )
    unknown = sorted({name for student in students for name in student.entries} - known)
    if unknown:
        problems.append(
            _("The course has no exercise {names}, so those answers are left out.").format(
                names=listing(unknown)
            )
        )
    seconds = time_limit if run_functions else None
    for student in students:
        judged = {
            e.id: judge.judge(e.id, student.entries.get(e.id), student.id, seconds=seconds)
            for e in exercises
        }
        student.verdicts = {name: each.verdict for name, each in judged.items()}
        classmates = {other.id: other.entries for other in students if other is not student}
        student.notes += judge.notes(student.id, judged, classmates)
    students = (
        _against_roster(students, listed)
        if listed is not None
        else sorted(students, key=lambda s: student_key(s.id))
    )
    problems += [f"{s.id} {s.name}".strip() + f": {note}" for s in students for note in s.notes]
    return Gradebook(found, students, problems)


def _files(places: Sequence[PathLike]) -> Iterator[Path]:
    for place in (Path(place).expanduser() for place in places):
        if not place.is_dir():
            yield place
            continue
        for path in sorted(place.rglob("*")):
            parts = path.relative_to(place).parts
            hidden = any(part.startswith((".", "__MACOSX")) for part in parts)
            ours = path.suffix.lower() in (".csv", ".html")  # a roster, or an earlier marking
            if path.is_file() and not (hidden or ours):
                yield path


def _gather(places: Sequence[PathLike], problems: list[str]) -> list[Student]:
    students: dict[object, Student] = {}
    for path in dict.fromkeys(_files(places)):
        try:
            answers = read_answers(path)
        except (KidouError, OSError) as error:
            problems.append(describe(error) if isinstance(error, OSError) else str(error))
            continue
        student = students.setdefault(
            student_key(answers.id) or path, Student(answers.id, answers.name)
        )
        student.files.append(path.name)
        if student_key(answers.name) != student_key(student.name):
            student.notes.append(
                _("The same id also comes with the name {name}.").format(name=answers.name)
            )
        student.entries = merged([student.entries, answers.entries])
    for student in students.values():
        if len(student.files) > 1:
            message = _("Duplicate files ({names}); the newest answer to each exercise is marked.")
            student.notes.append(message.format(names=listing(student.files)))
        if not student.id:
            student.notes.append(_("{name} has no student id.").format(name=student.files[0]))
    return list(students.values())


def _against_roster(students: list[Student], roster: dict[str, str]) -> list[Student]:
    """The roster's students in its order and by its names, and then the others."""
    others, ordered = list(students), []
    for number, name in roster.items():
        # A spreadsheet drops leading zeros.
        keys = (student_key, lambda text: student_key(text).lstrip("0"))
        student = next(
            (s for key in keys for s in others if s.id and key(s.id) == key(number)), None
        )
        if student is None:
            ordered.append(Student(number, name, notes=[_("On the roster, but no answer file.")]))
        else:
            others = [each for each in others if each is not student]
            student.name = name or student.name
            ordered.append(student)
    for student in others:
        student.notes.append(_("Not on the roster."))
    return ordered + others
