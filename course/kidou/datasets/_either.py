"""A real data set if it is there, and else its simulated twin."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from kidou.core import KidouError
from kidou.core._errors import warn
from kidou.core._i18n import _

from ._catalogue import get, locate

T = TypeVar("T")


def real_or_simulated(name: str, simulated: bool, read: Callable[[Path], T]) -> T:
    if not simulated and (real := locate(name)):
        try:
            return read(real)
        except KidouError as error:
            warn(_("{error} The simulated observation is used instead.").format(error=error))
    try:
        return read(get(f"{name}-simulated", progress=lambda _fraction: None))
    except KidouError:  # the cache is damaged, and can be made again
        return read(get(f"{name}-simulated", refresh=True))
