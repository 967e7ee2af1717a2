"""Compiling numerical loops with numba, which is imported only when one is first needed."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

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
                _made[function] = numba.njit(function, cache=True, nogil=True, **_OPTIONS)
            except RuntimeError:  # nowhere to write the cache
                _made[function] = numba.njit(function, nogil=True, **_OPTIONS)
        return _made[function]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
