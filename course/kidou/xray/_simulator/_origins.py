"""What really caused each simulated event, and how well a screening sorts them."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kidou.core import KidouError
from kidou.core._i18n import _
from kidou.core._types import Array

from .._files._events import EventList

ORIGIN_COLUMN = "SIM_ORIGIN"


class Origin(enum.IntEnum):
    """The values of the column SIM_ORIGIN in simulated event files."""

    SKY = 0
    COSMIC_RAY = 1
    SAA = 2
    DAY_EARTH = 3
    CALIBRATION = 4
    HOT_PIXEL = 5
    FLICKERING_PIXEL = 6
    OFF_TARGET = 7


@dataclass(frozen=True)
class Score:
    """Events of each origin, in the files and after a screening. Get one from `score`."""

    raw: Mapping[Origin, int]
    kept: Mapping[Origin, int]

    def fraction(self, origin: Origin) -> float:
        """The share of one origin's events that is left; 0 if there were none."""
        return self.kept[origin] / max(self.raw[origin], 1)

    @property
    def sky_kept(self) -> float:
        """The share of the sky's events that is left."""
        return self.fraction(Origin.SKY)

    @property
    def background_left(self) -> float:
        """The share of all other events that is left."""
        raw, kept = (sum(n.values()) - n[Origin.SKY] for n in (self.raw, self.kept))
        return kept / max(raw, 1)


def score(events: EventList) -> Score:
    """Compare screened simulated events with all the events of their files, by true origin."""
    if ORIGIN_COLUMN not in events.columns:
        raise KidouError(
            _("Only simulated events know their true origin, so only they have a score.")
        )
    rows = events._rows
    raw = rows.remembered(ORIGIN_COLUMN, lambda: _tally(rows.column(ORIGIN_COLUMN)))
    return Score(dict(raw), _tally(events[ORIGIN_COLUMN]))


def _tally(values: Array) -> dict[Origin, int]:
    return {origin: int(np.count_nonzero(values == origin.value)) for origin in Origin}
