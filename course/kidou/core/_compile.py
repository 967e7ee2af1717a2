"""Compiling numerical loops with numba, which is imported only when one is first needed."""

import contextlib
import math
import os
import shutil
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from ._files import whole_file
from ._progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

# Fused multiply-add and reordering, but NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"contract", "reassoc", "arcp", "nsz"}, "error_model": "numpy"}
_lock = threading.Lock()
_made: dict[Callable[..., Any], Callable[..., Any]] = {}
_registered: set[Callable[..., Any]] = set()


def compiled(
    function: Callable[..., Result], *helpers: Callable[..., Any]
) -> Callable[..., Result]:
    """``function`` as machine code that is cached on disk and runs without the GIL.

    ``helpers`` are the functions that it calls. They must be in the same file as it is, because
    numba's cache watches only that file.
    """
    with _lock:
        if function not in _made:
            import numba
            from numba import extending

            for helper in set(helpers) - _registered:
                extending.register_jitable(**_OPTIONS)(helper)
                _registered.add(helper)
            try:
                made: Any = numba.njit(function, cache=True, nogil=True, **_OPTIONS)
                _prepare(Path(made.stats.cache_path), Path(function.__code__.co_filename))
            except (RuntimeError, OSError):  # nowhere to write the cache, or it is another's
                made = numba.njit(function, nogil=True, **_OPTIONS)
            _made[function] = made
        return _made[function]


def _prepare(cache: Path, source: Path) -> None:
    """Bring into numba's ``cache`` what the installation's owner has compiled of a file.

    numba reads only a folder that it can write, so on a hub each student would compile again. It
    also fails on a file that it may not read, which this raises as an `OSError` in good time.
    """
    pattern = f"{source.stem}.*.nb[ci]"
    with contextlib.suppress(OSError):
        theirs = sorted(source.with_name("__pycache__").glob(pattern), key=lambda file: file.suffix)
        indexes = [(file, cache / file.name) for file in theirs if file.suffix == ".nbi"]
        if any(not b.exists() or b.stat().st_mtime < a.stat().st_mtime for a, b in indexes):
            for file in theirs:  # the code, and then the indexes that name it
                with whole_file(cache / file.name, overwrite=True) as scratch:
                    shutil.copyfile(file, scratch)
    for file in cache.glob(pattern):
        file.open("rb").close()


def cores() -> int:
    """How many cores this process may use. A hub shows it all of them, but states a quota."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(KeyError, ValueError, OverflowError):
        if (quota := math.ceil(float(os.environ["CPU_LIMIT"]))) > 0:
            return min(seen, quota)
    return seen


def on_all_cores(
    work: Callable[[Item], Result], items: Iterable[Item], progress: Progress | None = None
) -> list[Result]:
    """Do ``work`` on each item, in threads. An interrupt, or an error in ``progress``, stops it."""
    results: list[Result] = []
    waiting = list(items)
    pool = ThreadPoolExecutor(cores())
    try:
        for result in pool.map(work, waiting):
            results.append(result)
            if progress:
                progress(len(results) / len(waiting))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
