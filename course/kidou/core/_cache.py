"""The cache: folders that are built once, whole, however many kernels and accounts ask.

It holds only public data, so whatever is put there is made readable by every account.
"""

import contextlib
import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout


def cache_folder() -> Path:
    """``KIDOU_CACHE``, or the user's usual cache folder."""
    chosen = os.environ.get("KIDOU_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else own_cache_folder()


def own_cache_folder() -> Path:
    """The user's usual cache folder, which takes what a read-only ``KIDOU_CACHE`` lacks."""
    return platformdirs.user_cache_path("kidou")


def data_folder() -> Path | None:
    """``KIDOU_DATA``, the folder that is searched before any download."""
    chosen = os.environ.get("KIDOU_DATA")
    return Path(chosen).expanduser().absolute() if chosen else None


def places(name: str) -> list[Path]:
    """Where the cache's folder ``name`` may be. The first is where this account would build it."""
    folder = cache_folder() / name
    above = next(filter(os.path.exists, folder.parents))
    touched = filter(os.path.exists, (above, folder, _lock_of(folder)))
    if all(os.access(path, os.W_OK) for path in touched):
        return [folder]
    return [own_cache_folder() / name, folder]


def share(folder: Path) -> None:
    """Let every account read what this one has in a folder, whatever its umask was."""
    for path in (folder, *folder.rglob("*")):
        with contextlib.suppress(OSError):  # it is another account's, or on a read-only disk
            mode = path.lstat().st_mode
            wanted = mode | (0o555 if stat.S_ISDIR(mode) else 0o444)
            if wanted != mode and not stat.S_ISLNK(mode):
                path.chmod(wanted)


def build_once(
    name: str,
    build: Callable[[Path], None],
    *,
    resume: bool = False,
    again: bool = False,
    whole: Callable[[Path], bool] = Path.is_dir,
    waiting: Callable[[], None] = lambda: None,
) -> Path:
    """The cache's folder ``name``, which ``build`` fills first if it is not there.

    The folder gets its name only when ``build`` has returned, so one that exists is whole. With
    ``resume``, ``build`` finds what an interrupted run left. With ``again``, a folder that has
    proved damaged is replaced, unless another process has replaced it in the meantime. So
    is one that fails the test ``whole``. ``waiting`` is called now and then while another builds,
    and may raise to give up.
    """
    candidates = places(name)
    folder = candidates[0]
    seen = folder.stat().st_mtime_ns if folder.is_dir() else None
    for place in [] if again else candidates:
        if os.path.isdir(place) and whole(place):
            return place
    _make_room(folder.parent)
    with _turn_at(folder, waiting):
        if folder.is_dir() and folder.stat().st_mtime_ns != seen and whole(folder):
            return folder
        scratch = folder.with_name(f".{folder.name}.part")
        if scratch.exists() and not os.access(scratch, os.W_OK):  # another account gave up
            scratch = Path(tempfile.mkdtemp(prefix=scratch.name, dir=folder.parent))
        if not resume:
            shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(exist_ok=True)
        build(scratch)
        share(scratch)
        shutil.rmtree(folder, ignore_errors=True)
        scratch.rename(folder)
    return folder


def _turn_at(folder: Path, waiting: Callable[[], None]) -> AbstractContextManager[object]:
    """Whoever may write beside the folder may take its lock."""
    lock = FileLock(_lock_of(folder), mode=folder.parent.stat().st_mode & 0o666 | 0o644)
    while True:
        with contextlib.suppress(Timeout):
            return lock.acquire(timeout=0.5)
        waiting()


def _lock_of(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.lock")


def _make_room(folder: Path) -> None:
    """Make a folder that all can read. In the cache, those who may write above it may write in it."""
    if folder.is_dir():
        return
    _make_room(folder.parent)
    folder.mkdir(exist_ok=True)
    inside = folder.parent.is_relative_to(cache_folder())
    with contextlib.suppress(OSError):  # another account was quicker
        folder.chmod((folder.parent if inside else folder).stat().st_mode | 0o755)
