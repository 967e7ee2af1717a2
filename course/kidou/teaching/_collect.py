"""From folders and archives to who handed in what."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from kidou.core import KidouError
from kidou.core._archive import Allowance, extract, is_archive
from kidou.core._errors import describe
from kidou.core._files import existing_file
from kidou.core._i18n import N_, _
from kidou.core._types import PathLike

from ._answers import MAX_BYTES, Answers, printable, read_answers
from ._lms import FEEDBACK_PAGE, LAYOUTS, OWN_FILES, Roster, Sender
from ._roster import read_roster

_DEEPEST = 3
_TABLES_AND_PAGES = (".csv", ".html", ".xlsx")  # a roster, or an earlier marking
_LITTER = ("thumbs.db", "desktop.ini", FEEDBACK_PAGE)


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    """As the user sees it, through any archive."""
    answers: Answers


@dataclass(eq=False)
class Handin:
    """All that one sender handed in, or one file that has no sender."""

    sender: Sender | None
    files: list[File] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """For each other file, why it was not read."""


@dataclass
class Collection:
    handins: list[Handin] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    roster: Roster | None = None
    """One that came in the download."""


def collect(places: Sequence[PathLike]) -> Collection:
    """Read every answer file in some files, folders and archives."""
    with tempfile.TemporaryDirectory(prefix="kidou-") as scratch:
        tree = _Tree(Path(scratch))
        for place in places:
            tree.add_place(Path(place).expanduser())
        return _collected(tree)


class _Tree:
    """Files by the path that the user sees. Archives are unpacked into a scratch folder."""

    def __init__(self, scratch: Path) -> None:
        self.files: dict[PurePosixPath, Path | None] = {}
        self.faults: dict[PurePosixPath, str] = {}
        self._scratch, self._count = scratch, 0
        self._allowance = Allowance(N_("Download the answer files alone, or in parts."))

    def add_place(self, place: Path) -> None:
        if place.is_dir():
            for path in sorted(place.rglob("*")):
                if path.is_file() and not _is_litter(path.relative_to(place).parts):
                    self._add(PurePosixPath(path.as_posix()), path, 1)
        else:
            self._add(PurePosixPath(place.as_posix()), existing_file(place), 0)

    def _add(self, shown: PurePosixPath, file: Path | None, depth: int) -> None:
        if file is None or not is_archive(file) or depth > _DEEPEST:
            self.files[shown] = file
            return
        inner: dict[PurePosixPath, Path | None] = {}

        def place(name: PurePosixPath, size: int) -> Path | None:
            if _is_litter(name.parts):
                return None
            # A name in an archive may be too long for this disk, or stand there twice.
            self._count += 1
            short = printable(name.name[-100:]).encode()[-200:].decode(errors="ignore")
            target = self._scratch / str(self._count) / short.translate(dict.fromkeys(b':*?"<>|'))
            path = shown / name
            path = path.with_name(f"{path.name} ({self._count})") if path in inner else path
            wanted = size <= MAX_BYTES or is_archive(target) or name.name in OWN_FILES
            inner[path] = target if wanted else None
            return inner[path]

        try:
            extract(file, place, self._allowance)
        except KidouError as error:
            if not depth:
                raise
            self.files[shown], self.faults[shown] = None, error.message
            return
        for path in sorted(inner):
            self._add(path, inner[path], depth + 1)


def _is_litter(parts: Sequence[str]) -> bool:
    hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in parts)
    return hidden or parts[-1].lower().endswith(_LITTER)


def _senders(tree: _Tree) -> dict[PurePosixPath, list[Sender]]:
    """The outermost name counts, since a student chooses those inside it."""
    found: dict[PurePosixPath, list[Sender]] = {}
    for layout in LAYOUTS:
        for path, senders in layout(tree.files).items():
            depth = len(senders[0].batch.parts)
            if path not in found or depth < len(found[path][0].batch.parts):
                found[path] = senders
    return found


def _collected(tree: _Tree) -> Collection:
    senders, found = _senders(tree), Collection()
    by_sender: dict[object, Handin] = {}
    for path, file in tree.files.items():
        if path not in senders and path.name in OWN_FILES:
            if file and path.suffix != ".yml":
                _take_list(found, path, file)
        elif path not in senders and path.suffix.lower() not in _TABLES_AND_PAGES:
            try:
                found.handins.append(Handin(None, [_read(tree, path)]))
            except KidouError as error:
                found.problems.append(f"{path}: {error.message}")
        for sender in senders.get(path, ()):
            key = sender.system, sender.batch, sender.key, sender.number, sender.logins
            handin = by_sender.setdefault(key, Handin(sender))
            try:
                handin.files.append(_read(tree, path))
            except KidouError as error:
                handin.unread.append(f"{printable(path.name)}: {error.message}")
            if sender.reply and handin.sender and not handin.sender.reply:
                handin.sender = sender
    found.handins = [*_completed(by_sender.values(), found.roster), *found.handins]
    return found


def _read(tree: _Tree, path: PurePosixPath) -> File:
    file = tree.files[path]
    if file is None:
        raise KidouError(tree.faults.get(path) or _("It is too large for an answer file."))
    try:
        return File(path, read_answers(file))
    except OSError as error:
        raise KidouError(describe(error)) from None


def _take_list(found: Collection, path: PurePosixPath, file: Path) -> None:
    try:
        roster = read_roster(file)
    except KidouError as error:
        found.problems.append(str(KidouError(error.message, source=path, line=error.line)))
        return
    if found.roster is None:
        roster.sheet = replace(roster.sheet, source=str(path))
        found.roster = roster
    else:
        message = _("{file} is not used, since {other} came first.")
        found.problems.append(message.format(file=path, other=found.roster.sheet.source))


def _completed(handins: Iterable[Handin], roster: Roster | None) -> Iterator[Handin]:
    """With the names and times of the download's own list, for use under any other roster."""
    people = {person.key: person for person in roster.people} if roster else {}
    for handin in handins:
        sender = handin.sender
        if sender and roster and roster.sheet.source.startswith(f"{sender.batch}/"):
            person = people.get(sender.key)
            if person and sender.system == roster.system:
                handin.sender = replace(
                    sender, name=person.name, late=person.late, time=person.time
                )
        yield handin
