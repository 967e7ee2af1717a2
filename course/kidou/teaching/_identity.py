"""Whose each file is.

The sender that a system names is the student. What a student typed counts only where the system
does not tell, and two people's work is never merged: what cannot be placed gets a row of its own.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from kidou.core import KidouError
from kidou.core._errors import listing
from kidou.core._i18n import _
from kidou.core._text import excerpt

from ._answers import merged
from ._collect import Handin
from ._exercise import student_key
from ._lms import Person, Roster
from ._names import bare_id, names_agree, names_clash, same_name
from ._student import Student


def identify(
    handins: Sequence[Handin], roster: Roster | None, ids: Mapping[str, str], problems: list[str]
) -> list[Student]:
    """The roster's students in its order and by its names, and then the others."""
    corrected = _corrections(handins, ids)
    match = _Matching(handins, roster, corrected)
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


def _typed_ids(handin: Handin) -> list[str]:
    return list(dict.fromkeys(file.answers.id for file in handin.files if file.answers.id))


def _typed_name(handin: Handin) -> str:
    return next((file.answers.name for file in handin.files if file.answers.name), "")


def _name(handin: Handin) -> str:
    """The system's name for them, without a student id that it may hold, or else the typed one."""
    if not (sender := handin.sender) or not sender.name:
        return _typed_name(handin)
    return " ".join(word for word in sender.name.split() if word not in sender.logins)


def _one_person(first: Handin, second: Handin) -> bool:
    """Whether two who go by one id may be one person."""
    one, other = first.sender, second.sender
    if one and other and one.system == other.system:
        if (one.key, one.name) == (other.key, other.name):
            return True
        if one.batch == other.batch:
            return False
    if one and other and one.name and other.name:
        return names_agree(_name(first), _name(second))
    names = ({_name(each), _typed_name(each)} - {""} or {""} for each in (first, second))
    return any(names_agree(a, b) for a, b in itertools.product(*names))


def _corrections(handins: Sequence[Handin], ids: Mapping[str, str]) -> dict[Handin, str]:
    """The instructor's word on ids, each for a typed id or a file."""
    found: dict[Handin, str] = {}
    for old, new in ids.items():
        part = "/" + old.replace("\\", "/").strip("/") + "/"
        hits = [h for h in handins if any(part in f"/{file.path}/" for file in h.files)]
        hits = hits or [h for h in handins if student_key(old) in map(student_key, _typed_ids(h))]
        if not hits or not new.strip():
            message = _(
                "No file has the id or name {text}. Write --id OLD=NEW, with OLD as in the file."
            )
            raise KidouError(message.format(text=excerpt(old)))
        if not all(_one_person(a, b) for a, b in itertools.combinations(hits, 2)):
            message = _(
                "{text} fits more than one student. Name one of the files instead: {names}."
            )
            names = listing(file.path for hit in hits for file in hit.files)
            raise KidouError(message.format(text=excerpt(old), names=names))
        found |= dict.fromkeys(hits, new.strip())
    return found


class _Matching:
    """Gives handins to the roster's rows, by the surest evidence first."""

    def __init__(
        self, handins: Sequence[Handin], roster: Roster | None, corrected: Mapping[Handin, str]
    ) -> None:
        self.claims: dict[Person, list[Handin]] = {}
        self.doubts: dict[Handin, str] = {}
        self.left = list(handins)
        if roster is None:
            return
        self._people, self._system = roster.people, roster.system
        self._index: list[dict[str, list[Person]]] = [{}, {}, {}]
        for person in self._people:
            logins = {key for login in person.logins for key in (login, login.partition("@")[0])}
            keys = {student_key(person.id)}, {bare_id(person.id)}, set(map(student_key, logins))
            for index, found in zip(self._index, keys, strict=True):
                for key in found - {""}:
                    index.setdefault(key, []).append(person)
        self._claim(lambda h: self._with_id([corrected[h]]) if h in corrected else [], sure=True)
        settled = [h for h in self.left if h in corrected]
        self.left = [h for h in self.left if h not in corrected]
        self._claim(self._by_system, sure=True)
        # Where a system's own list lacks one of its senders, no likeness makes up for that.
        known = {h.sender.batch for h in handins if h.sender and self._by_key(h)}
        settled += [h for h in self.left if h.sender and h.sender.batch in known]
        self.left = [h for h in self.left if h not in settled]
        for rule in (self._by_login, self._by_senders_name, self._by_typed_id, self._by_typed_name):
            self._claim(rule)
        self.left += settled

    def _claim(self, rule: Callable[[Handin], list[Person]], sure: bool = False) -> None:
        proposed: dict[Person, list[Handin]] = {}
        for handin in self.left:
            for person in rule(handin):
                proposed.setdefault(person, []).append(handin)
        for person, handins in proposed.items():
            if accepted := handins if sure else self._undisputed(person, handins):
                self.claims.setdefault(person, []).extend(accepted)
                self.left = [handin for handin in self.left if handin not in accepted]

    def _undisputed(self, person: Person, handins: list[Handin]) -> list[Handin]:
        earlier = self.claims.get(person, [])
        fitting = [h for h in handins if all(_one_person(h, other) for other in earlier)]
        named = [h for h in fitting if person.name and self._called(person, _name(h), names_agree)]
        numbered = [h for h in named if person in self._with_id(_typed_ids(h))]
        for group in (fitting, named, numbered):
            if all(_one_person(a, b) for a, b in itertools.combinations(group, 2)):
                return group
        return []

    @staticmethod
    def _called(person: Person, name: str, alike: Callable[[str, str], bool] = same_name) -> bool:
        return any(alike(own, name) for own in (person.name, *person.other_names))

    def _with_id(self, ids: Iterable[str]) -> list[Person]:
        """The one person that some ids or logins point to."""
        found = set()
        for text in ids:
            keys = student_key(text), bare_id(text), student_key(text)
            hits = (
                index[key] for index, key in zip(self._index, keys, strict=True) if key in index
            )
            found.update(next(hits, []))
        return list(found) if len(found) == 1 else []

    def _by_key(self, handin: Handin) -> list[Person]:
        sender = handin.sender
        if not sender or sender.system != self._system:
            return []
        # A group's number is none of its members'.
        members = [p for p in self._people if p.group and same_name(p.group, sender.name)]
        return members or [p for p in self._people if p.key == sender.key]

    def _by_system(self, handin: Handin) -> list[Person]:
        sender = handin.sender
        if not sender:
            return []
        stated = self._with_id([sender.number]) or self._with_id(
            login for login in sender.logins if "@" in login
        )
        return stated or self._by_key(handin)

    def _by_login(self, handin: Handin) -> list[Person]:
        logins = handin.sender.logins if handin.sender else ()
        found = self._with_id(logins) or self._with_id(each.partition("@")[0] for each in logins)
        return [person for person in found if not names_clash(person.name, _name(handin))]

    def _by_senders_name(self, handin: Handin) -> list[Person]:
        sender = handin.sender
        if not sender or not sender.name:
            return []
        names = {sender.name, _name(handin)}
        found = [p for p in self._people if any(self._called(p, name) for name in names)]
        typed = self._with_id(_typed_ids(handin))
        if sender.number:  # which the roster lacks, so this is a namesake unless it has no ids
            found = [person for person in found if not person.numbered]
        return found if len(found) == 1 else [person for person in found if person in typed]

    def _by_typed_id(self, handin: Handin) -> list[Person]:
        sender, name = handin.sender, _name(handin)
        for person in self._with_id(_typed_ids(handin)):
            if sender and sender.number and person.numbered:
                return []
            if person.name and not self._called(person, name, names_agree):
                if any(self._called(other, name) for other in self._people):
                    return []
                if sender and sender.name:
                    if names_clash(person.name, name):
                        return []
                    self.doubts[handin] = _(
                        "The system spells the name otherwise than the roster, so the typed id decided."
                    )
            return [person]
        return []

    def _by_typed_name(self, handin: Handin) -> list[Person]:
        if handin.sender and (handin.sender.name or handin.sender.number):
            return []
        found = [person for person in self._people if self._called(person, _typed_name(handin))]
        if len(found) != 1 or found[0] in self.claims:
            return []
        if found[0].numbered:
            self.doubts[handin] = _("Found on the roster by name alone.")
        return found


def _student(number: str, name: str, handins: Sequence[Handin]) -> Student:
    student = Student(number, name, own_id=number)
    for handin in handins:
        student.senders += [handin.sender] if handin.sender else []
        student.files += handin.files
        student.notes += handin.unread
    return student


def _listed(person: Person, handins: Sequence[Handin], match: _Matching) -> Student:
    typed = [number for handin in handins for number in _typed_ids(handin)]
    number = person.id or next(iter((*person.logins, *typed)), "")
    student = _student(number, person.name or next(map(_name, handins), ""), handins)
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
        number = stated or next(iter(_typed_ids(handin)), "")
        for other, group in groups:
            alike = student_key(number) == student_key(other) != ""
            if alike and all(_one_person(handin, each) for each in group):
                group.append(handin)
                break
        else:
            groups.append((number, [handin]))
    return [_student(n, next(filter(None, map(_shown, g)), ""), g) for n, g in groups]


def _shown(handin: Handin) -> str:
    """Canvas runs a name together, so a typed one that agrees reads better."""
    name, typed = _name(handin), _typed_name(handin)
    return typed if same_name(name, typed) and " " not in name else name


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
