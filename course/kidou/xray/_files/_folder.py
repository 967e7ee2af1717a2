"""Finding the files of an observation, in the archive's layout or loose in a folder."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_DEPTH = 4
_MOST_FOLDERS = 500
_OTHER_BUSINESS = {"hxd", "products", "log", "bat", "uvot", "tdrss"}
_EVENT_FOLDERS = {"event_uf", "event_cl", "event"}
_ARCHIVE_FOLDERS = {*_EVENT_FOLDERS, "auxil", "hk"}


def files_in(folder: Path, depth: int = _DEPTH, *, everywhere: bool = False) -> Iterator[Path]:
    """The files in and below a folder. Of ``x`` and ``x.gz``, only the first.

    The folders of products and of other instruments are left, unless it is to look ``everywhere``.
    """
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        deep = len(Path(parent).relative_to(folder).parts) >= depth or count > _MOST_FOLDERS
        folders[:] = sorted(
            name
            for name in folders
            if not (deep or name.startswith((".", "__MACOSX")))
            and (everywhere or name not in _OTHER_BUSINESS)
        )
        for name in sorted(names):
            twin = name.endswith(".gz") and name[:-3] in names
            if not (twin or name.startswith(".")):
                yield Path(parent, name)


def is_other_business(file: Path, folder: Path) -> bool:
    """Whether a file lies in a folder of products, or of an instrument that kidou does not screen."""
    return bool(_OTHER_BUSINESS & set(file.relative_to(folder).parts[:-1]))


def bare_name(file: Path) -> str:
    return file.name.lower().removesuffix(".gz")


def namesakes(files: Iterable[Path]) -> dict[Path, Path]:
    """For each file that has another's name, the one to read: the archive's own, or the highest."""
    ranked = sorted(files, key=lambda f: (f.parent.name not in _ARCHIVE_FOLDERS, len(f.parts)))
    first = {bare_name(file): file for file in reversed(ranked)}
    return {file: first[bare_name(file)] for file in ranked if first[bare_name(file)] != file}


def companions(event_file: Path) -> list[Path]:
    """The files that may go with one event file: its archive folder's, or those beside it."""
    parent = event_file.absolute().parent
    if parent.name not in _EVENT_FOLDERS:
        return list(files_in(parent, 0))
    root = parent.parent
    of_an_instrument = root.name in ("xis", "xrt") or (root.parent / "auxil").is_dir()
    if of_an_instrument and not (root / "auxil").is_dir():
        root = root.parent
    return list(files_in(root, 2))


def is_named_events(file: Path) -> bool:
    return bare_name(file).endswith((".evt", ".evts"))


def is_named_fits(file: Path) -> bool:
    return bare_name(file).endswith((".fits", ".fit", ".fts", ".ftz"))


def holds_elements(file: Path) -> bool:
    return bool(re.search(r"(^|[._])tle([._]|$)", file.name, re.IGNORECASE))
