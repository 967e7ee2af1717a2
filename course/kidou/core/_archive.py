"""Unpacking a ZIP or TAR archive, inside one folder and within limits."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from ._errors import KidouError
from ._i18n import _

MAX_UNPACKED_BYTES = 2 * 2**30
MAX_MEMBERS = 5000
_ENDINGS = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")

# A member's name and size, and a way to open it, which a link or a device lacks.
_Member = tuple[str, int, Callable[[], IO[bytes] | None] | None]


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(_ENDINGS)


def unpack(archive: Path, folder: Path) -> None:
    """Write the archive's plain files below ``folder``. Anything that could leave it is refused."""
    total = 0
    try:
        for count, (name, size, opener) in enumerate(_members(archive)):
            parts = PurePosixPath(name.replace("\\", "/")).parts
            if opener is None or ".." in parts or name.startswith(("/", "\\")) or ":" in name[:2]:
                raise KidouError(
                    _(
                        "{name} is a link, or points outside the archive. Pack plain files only."
                    ).format(name=name),
                    source=archive.name,
                )
            total += size
            if total > MAX_UNPACKED_BYTES or count >= MAX_MEMBERS:
                raise KidouError(
                    _(
                        "The archive holds over {size} GB or {most:,} files. Pack only xis and auxil."
                    ).format(size=MAX_UNPACKED_BYTES >> 30, most=MAX_MEMBERS),
                    source=archive.name,
                )
            if not name.endswith("/") and (stream := opener()):
                target = folder.joinpath(*parts)
                target.parent.mkdir(parents=True, exist_ok=True)
                with stream, target.open("wb") as copy:
                    while chunk := stream.read(2**20):  # neither format reads past its stated size
                        copy.write(chunk)
    except (
        *(tarfile.TarError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError),
        *(EOFError, RuntimeError),  # RuntimeError: a password, or an unknown compression
    ):
        raise KidouError(
            _("The archive is damaged or locked. Pack it again as a plain ZIP or TAR."),
            source=archive.name,
        ) from None


def _members(archive: Path) -> Iterator[_Member]:
    if archive.name.lower().endswith(".zip"):
        with zipfile.ZipFile(archive) as packed:
            for info in packed.infolist():
                link = info.external_attr >> 28 == 0xA
                yield info.filename, info.file_size, None if link else partial(packed.open, info)
    else:
        with tarfile.open(archive) as tar:
            for member in tar:
                plain = member.isfile() or member.isdir()
                yield member.name, member.size, partial(tar.extractfile, member) if plain else None
