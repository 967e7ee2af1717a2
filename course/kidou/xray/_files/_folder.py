"""Finding the files of an observation, in the archive's layout or loose in a folder."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ._housekeeping import kind_of

_DEPTH = 4
_MOST_FOLDERS = 500
_OTHER_BUSINESS = {"hxd", "products", "log", "bat", "uvot", "tdrss"}
_EVENT_FOLDERS = {"event_uf", "event_cl", "event"}


def files_in(folder: Path, depth: int = _DEPTH) -> Iterator[Path]:
    """The files in and below a folder. Of ``x`` and ``x.gz``, only the first."""
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        deep = len(Path(parent).relative_to(folder).parts) >= depth or count > _MOST_FOLDERS
        folders[:] = sorted(
            name
            for name in folders
            if not (deep or name in _OTHER_BUSINESS or name.startswith("."))
        )
        for name in sorted(names):
            twin = name.endswith(".gz") and name[:-3] in names
            if not (twin or name.startswith(".")):
                yield Path(parent, name)


def event_candidates(files: list[Path]) -> list[Path]:
    """The files to read events from: the unfiltered ones if there are any, each stretch once."""
    named = [file for file in files if re.search(r"\.evt(\.gz)?$", file.name, re.IGNORECASE)]
    named = named or [
        file
        for file in files
        if re.search(r"\.(fits?|fts|ftz)(\.gz)?$", file.name, re.IGNORECASE) and not kind_of(file)
    ]
    raw = [file for file in named if re.search(r"_uf\.evt", file.name)]
    covered = {_sensor(file) for file in raw}
    chosen = raw + [file for file in named if _sensor(file) not in covered]
    stems = {file.name.removesuffix(".gz") for file in chosen}

    def is_merged_elsewhere(file: Path) -> bool:
        """Telemetry part 0 holds all that parts 1 to 9 do."""
        stem = file.name.removesuffix(".gz")
        merged = re.sub(r"(?<=xi\d_)[1-9](?=_)", "0", stem)
        return merged != stem and merged in stems

    return [file for file in chosen if not is_merged_elsewhere(file)]


def _sensor(file: Path) -> str:
    match = re.match(r"ae\d{9}xi(\d)_", file.name)
    return match[1] if match else ""


def companions(event_file: Path) -> list[Path]:
    """The files that may go with one event file: its archive folder's, or those beside it."""
    parent = event_file.absolute().parent
    if parent.name in _EVENT_FOLDERS:
        instrument = parent.parent.name in ("xis", "xrt")
        return list(files_in(parent.parents[1] if instrument else parent.parent, 2))
    return list(files_in(parent, 0))


def holds_elements(file: Path) -> bool:
    return bool(re.search(r"(^|[._])tle([._]|$)", file.name, re.IGNORECASE))
