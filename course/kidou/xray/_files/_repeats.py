"""Finding the events that two files share."""

import numpy as np

from kidou.core._types import Array, Mask

from . import _timing
from ._rows import EventFile

_SAME_TIME_S = 1e-6  # ten times the rounding of a mission time
# With its time, its place on the sensor names an event, and no new calibration changes either.
_PLACE = ("SEGMENT", "CCD_ID", "CCDNR", "DET_ID", "PIXEL", "RAWX", "RAWY", "CHIPX", "CHIPY")
_FAILING_THAT = ("DETX", "DETY", "X", "Y", "PHA", "PI")


def overlap(one: EventFile, other: EventFile) -> bool:
    """Whether the files have good time in common."""
    return (one.gti(one.clock) & other.gti(one.clock)).duration > 1e-3


def repeats(file: EventFile, other: EventFile) -> Mask:
    """Which rows of ``file`` are events that ``other`` has too."""
    tables = file.table, other.table
    if not (len(tables[0]) and len(tables[1]) and overlap(file, other)):
        return np.zeros(len(file.table), dtype=bool)
    times = np.concatenate([_timing.event_times(table, file.clock) for table in tables])
    order = np.argsort(times, kind="stable")
    key: Array = np.empty(len(times), dtype=np.int64)
    key[order] = np.cumsum(~(np.diff(times[order], prepend=-np.inf) <= _SAME_TIME_S))

    def common(names: tuple[str, ...]) -> list[str]:
        return [
            n for n in names if all(n in t.columns and t.columns[n].repeat == 1 for t in tables)
        ]

    place = common(_PLACE)
    for name in place if {"PIXEL", "RAWX", "CHIPX"} & set(place) else place + common(_FAILING_THAT):
        values, index = np.unique_inverse(np.concatenate([table.column(name) for table in tables]))
        key = np.unique_inverse(key * len(values) + index).inverse_indices
    return np.isin(key[: len(file.table)], key[len(file.table) :])
