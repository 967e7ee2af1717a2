"""Whose each file is.

The sender that a system names is the student. What a student typed counts only where the system
does not tell, and two people's work is never merged: what cannot be placed gets a row of its own.
"""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence

from kidou.core import KidouError
from kidou.core._errors import listing
from kidou.core._i18n import _
from kidou.core._text import excerpt

from ._answers import merged
from ._collect import Handin
from ._exercise import student_key
from ._lms import Person, Roster
from ._matching import Matching, one_person, typed_ids, typed_name
from ._names import bare_id, same_name
from ._student import Student


def identify(
    handins: Sequence[Handin], roster: Roster | None, ids: Mapping[str, str], problems: list[str]
) -> list[Student]:
    """The roster's students in its order and by its names, and then the others."""
    corrected = _corrections(handins, ids)
    match = Matching(handins, roster, corrected)
    students, skipped = [], []
    for person in roster.people if roster else ():
        own = match.claims.get(person, [])
        if person.role == "student" or (own and person.role == "unsure"):
            students.append(_listed(person, own, match))
        elif own:
            problems.append(
                _("{name} is no student, so their file is passed over.").format(name=person.name)
            )
        elif person.role == "unsure" and person.name:
            skipped.append(person.name)
    if skipped:
        message = _("Rows of the roster with no student id are passed over: {names}.")
        problems.append(message.format(names=listing(skipped)))
    others = sorted(_unlisted(match.left, corrected), key=lambda each: student_key(each.id))
    for student in others if roster else ():
        student.notes.append(_("Not on the roster."))
    students += others
    _tell_apart(students)
    for student in students:
        _merge_files(student, students)
    return students


def _corrections(handins: Sequence[Handin], ids: Mapping[str, str]) -> dict[Handin, str]:
    """The instructor's word on ids, each for a typed id or a file."""
    found: dict[Handin, str] = {}
    for old, new in ids.items():
        part = "/" + old.replace("\\", "/").strip("/") + "/"
        hits = [h for h in handins if any(part in f"/{file.path}/" for file in h.files)]
        hits = hits or [h for h in handins if student_key(old) in map(student_key, typed_ids(h))]
        if not hits or not new.strip():
            message = _(
                "No file has the id or name {text}. Write --id OLD=NEW, with OLD as in the file."
            )
            raise KidouError(message.format(text=excerpt(old)))
        if not all(one_person(a, b) for a, b in itertools.combinations(hits, 2)):
            message = _(
                "{text} fits more than one student. Name one of the files instead: {names}."
            )
            names = listing(file.path for hit in hits for file in hit.files)
            raise KidouError(message.format(text=excerpt(old), names=names))
        found |= dict.fromkeys(hits, new.strip())
    return found


def _student(number: str, name: str, handins: Sequence[Handin]) -> Student:
    student = Student(number, name, own_id=number)
    for handin in handins:
        student.senders += [handin.sender] if handin.sender else []
        student.files += handin.files
        student.notes += handin.unread
    return student


def _listed(person: Person, handins: Sequence[Handin], match: Matching) -> Student:
    typed = [number for handin in handins for number in typed_ids(handin)]
    number = person.id or next(iter((*person.logins, *typed)), "")
    student = _student(number, person.name or next(map(_shown, handins), ""), handins)
    student.person = person
    student.notes += dict.fromkeys(match.doubts[h] for h in handins if h in match.doubts)
    own = {bare_id(each) for each in (number, *person.logins)}
    own |= {bare_id(login.partition("@")[0]) for login in person.logins}
    known = [each for each in typed if bare_id(each) in own]
    if known or (typed and not (person.numbered and person.id)):
        student.own_id = (known or typed)[0]
    if student.files:
        student.notes += person.notes
    else:
        student.notes.append(_("On the roster, but no answer file."))
    return student


def _unlisted(handins: Sequence[Handin], corrected: Mapping[Handin, str]) -> list[Student]:
    groups: list[tuple[str, list[Handin]]] = []
    for handin in handins:
        sender = handin.sender
        stated = corrected.get(handin) or (sender.number if sender else "")
        number = stated or next(iter(typed_ids(handin)), "")
        for other, group in groups:
            alike = student_key(number) == student_key(other) != ""
            if alike and all(one_person(handin, each) for each in group):
                group.append(handin)
                break
        else:
            groups.append((number, [handin]))
    return [_student(n, next(filter(None, map(_shown, g)), ""), g) for n, g in groups]


def _shown(handin: Handin) -> str:
    """Canvas runs a name together, so a typed one that agrees reads better."""
    name, typed = handin.sender.name if handin.sender else "", typed_name(handin)
    return typed if not name or (same_name(name, typed) and " " not in name) else name


def _tell_apart(students: Sequence[Student]) -> None:
    """Give each row an id of its own, by which the written answers' points find their way back."""
    counts = Counter(student_key(student.id) for student in students)
    taken: set[str] = set()
    for student in students:
        sender = next(iter(student.senders), None)
        mark = f"{sender.system} {sender.key}" if sender else student.name
        if not student.id:
            name = student.files[0].path.name if student.files else student.name
            student.notes += (
                [_("{name} has no student id.").format(name=name)] if student.files else []
            )
            student.id = mark if sender else f"({name})"
        elif counts[student_key(student.id)] > 1:
            message = _(
                "Two students go by the id {id}. Their work is kept apart; correct one with --id."
            )
            student.notes.append(message.format(id=student.id))
            student.id += "" if student.person else f" ({mark})"
        while student_key(student.id) in taken:
            student.id += "+"
        taken.add(student_key(student.id))


def _merge_files(student: Student, students: Sequence[Student]) -> None:
    """A classmate's file that came along with one's own is no part of one's work."""
    own = bare_id(student.own_id)
    if len(student.files) > 1 and any(bare_id(file.answers.id) == own for file in student.files):
        taken = {bare_id(other.own_id) for other in students if other is not student} - {own, ""}
        mine = [
            student.name,
            *(f.answers.name for f in student.files if bare_id(f.answers.id) == own),
        ]
        for file in [file for file in student.files if bare_id(file.answers.id) in taken]:
            if not any(same_name(file.answers.name, name) for name in mine):
                student.files.remove(file)
                message = _("{name} has the id of a classmate, {id}, and is left out.")
                student.notes.append(message.format(name=file.path.name, id=file.answers.id))
    if len(student.files) > 1:
        message = _("Duplicate files ({names}); their answers are merged.")
        student.notes.append(message.format(names=listing(f.path.name for f in student.files)))
    student.entries = merged(file.answers.entries for file in student.files)
