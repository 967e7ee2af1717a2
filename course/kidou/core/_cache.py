"""The cache: folders that are built once, whole, however many kernels ask at the same time."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

import platformdirs
from filelock import FileLock


def cache_folder() -> Path:
    """``KIDOU_CACHE``, or the user's usual cache folder."""
    chosen = os.environ.get("KIDOU_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_cache_path("kidou")


def data_folder() -> Path | None:
    """``KIDOU_DATA``, the folder that is searched before any download."""
    chosen = os.environ.get("KIDOU_DATA")
    return Path(chosen).expanduser().absolute() if chosen else None


def build_once(
    name: str,
    build: Callable[[Path], None],
    *,
    resume: bool = False,
    again: bool = False,
    whole: Callable[[Path], bool] = Path.is_dir,
) -> Path:
    """The cache's folder ``name``, which ``build`` fills first if it is not there.

    The folder gets its name only when ``build`` has returned, so one that exists is whole. With
    ``resume``, ``build`` finds what an interrupted run left. With ``again``, a folder that has
    proved damaged is replaced, unless another process has replaced it in the meantime. So
    is one that fails the test ``whole``.
    """
    folder = cache_folder() / name
    seen = folder.stat().st_mtime_ns if folder.is_dir() else None
    if seen is not None and not again and whole(folder):
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.with_name(f".{folder.name}.lock")):
        if folder.is_dir() and folder.stat().st_mtime_ns != seen and whole(folder):
            return folder
        scratch = folder.with_name(f".{folder.name}.part")
        if not resume:
            shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(exist_ok=True)
        build(scratch)
        shutil.rmtree(folder, ignore_errors=True)
        scratch.rename(folder)
    return folder
