"""Which files a typed path may reach."""

import atexit
import functools
import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ._cache import cache_folder, data_folder, own_cache_folder
from ._errors import KidouError
from ._files import with_or_without_gz
from ._i18n import _
from ._types import PathLike


@dataclass(frozen=True)
class Workspace:
    """A working folder. With ``shared`` set, only it can be written, and only it and those read."""

    home: Path
    shared: tuple[Path, ...] | None = None

    def readable(self, path: PathLike) -> Path:
        """The place that a path means, if it may be read."""
        return self._inside(path, self.shared or (), twin=True)

    def writable(self, path: PathLike) -> Path:
        """The place that a path means, if it may be written."""
        return self._inside(path, (), twin=False)

    def _inside(self, path: PathLike, others: tuple[Path, ...], twin: bool) -> Path:
        if "\0" in str(path) or len(str(path)) > 4000:
            raise KidouError(_("That is not a path. Check it."))
        place = self.home / os.path.expanduser(path)
        if self.shared is not None:
            self._check(place, others, path)  # before the disk is asked what exists
        if twin:
            place = with_or_without_gz(place)
        if self.shared is not None:
            self._check(place, others, path)
        return place

    def _check(self, place: Path, others: tuple[Path, ...], typed: PathLike) -> None:
        real = Path(os.path.realpath(place))
        if not any(real.is_relative_to(root.resolve()) for root in (self.home, *others)):
            raise KidouError(
                _(
                    "A served page reads only your own folder and the course's data, and writes "
                    "only in your folder. Upload the file, or serve with --data FOLDER."
                ),
                source=typed,
            )


@functools.cache
def scratch_folder() -> Path:
    """A folder of this process's own, removed when it ends."""
    folder = tempfile.mkdtemp(prefix="kidou-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def is_served() -> bool:
    """Whether this kernel runs a Voilà page, whose visitor need not own the machine."""
    return "VOILA_KERNEL_ID" in os.environ or "VOILA_PREHEAT" in os.environ


def current_workspace() -> Workspace:
    """The working folder; but under Voilà, the visitor's own folder and the course's data."""
    if not is_served():
        return Workspace(Path.cwd())
    named = os.environ.get("KIDOU_SERVED_FOLDERS", "").split(os.pathsep)
    shared = [cache_folder(), own_cache_folder(), data_folder(), *map(Path, filter(None, named))]
    return Workspace(scratch_folder(), tuple(folder for folder in shared if folder))
