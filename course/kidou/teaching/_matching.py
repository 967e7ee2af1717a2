"""Finding each sender or file on the roster."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence

from kidou.core._i18n import _

from ._collect import Handin
from ._exercise import student_key
from ._lms import Person, Roster
from ._names import bare_id, names_agree, names_clash, same_name


def typed_ids(handin: Handin) -> list[str]:
    return list(dict.fromkeys(file.answers.id for file in handin.files if file.answers.id))


def typed_name(handin: Handin) -> str:
    return next((file.answers.name for file in handin.files if file.answers.name), "")


def known_name(handin: Handin) -> str:
    """The system's name for them, without a student id that it may hold, or else the typed one."""
    if not (sender := handin.sender) or not sender.name:
        return typed_name(handin)
    return " ".join(word for word in sender.name.split() if word not in sender.logins)


def one_person(first: Handin, second: Handin) -> bool:
    """Whether two who go by one id may be one person."""
    one, other = first.sender, second.sender
    if one and other and one.system == other.system:
        if (one.key, one.name) == (other.key, other.name):
            return True
        if one.batch == other.batch:
            return False
    if one and other and one.name and other.name:
        return names_agree(known_name(first), known_name(second))
    autosaves = (f.path for f in (*first.files, *second.files) if ".autosave." in f.path.name)
    if not (one or other) and len({path.parent for path in autosaves}) > 1:  # two homes on a hub
        return same_name(typed_name(first), typed_name(second))
    names = ({known_name(each), typed_name(each)} - {""} or {""} for each in (first, second))
    return any(names_agree(a, b) for a, b in itertools.product(*names))


class Matching:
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
        fitting = [h for h in handins if all(one_person(h, other) for other in earlier)]
        named = [
            h for h in fitting if person.name and self._called(person, known_name(h), names_agree)
        ]
        numbered = [h for h in named if person in self._with_id(typed_ids(h))]
        for group in (fitting, named, numbered):
            if all(one_person(a, b) for a, b in itertools.combinations(group, 2)):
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
        return [person for person in found if not names_clash(person.name, known_name(handin))]

    def _by_senders_name(self, handin: Handin) -> list[Person]:
        sender = handin.sender
        if not sender or not sender.name:
            return []
        names = {sender.name, known_name(handin)}
        found = [p for p in self._people if any(self._called(p, name) for name in names)]
        typed = self._with_id(typed_ids(handin))
        if sender.number:  # which the roster lacks, so this is a namesake unless it has no ids
            found = [person for person in found if not person.numbered]
        return found if len(found) == 1 else [person for person in found if person in typed]

    def _by_typed_id(self, handin: Handin) -> list[Person]:
        sender, name = handin.sender, known_name(handin)
        for person in self._with_id(typed_ids(handin)):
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
        found = [person for person in self._people if self._called(person, typed_name(handin))]
        if len(found) != 1 or found[0] in self.claims:
            return []
        if found[0].numbered:
            self.doubts[handin] = _("Found on the roster by name alone.")
        return found
