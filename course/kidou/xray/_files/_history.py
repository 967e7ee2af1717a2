"""What an event list remembers of the cuts that made it, for the files that are written from it."""

from dataclasses import dataclass
from typing import NamedTuple

from kidou.core._types import Array, Mask

from ._fits import Table

REGION_KEY = "KDREG"


@dataclass(frozen=True, eq=False)
class BadPixels:
    """The pixels that cleansis flagged, as parallel arrays."""

    chip: Array
    rawx: Array
    rawy: Array
    counts: Array
    """Events on the pixel within the PHA range."""
    hot: Mask
    """True for a hot pixel and false for a flickering one."""
    in_source: Mask
    """True where the pixel looks like the core of a real source."""

    def __len__(self) -> int:
        return len(self.chip)


class Place(NamedTuple):
    """A region that has been applied: DS9's text, and the columns that it was applied to."""

    text: str
    columns: tuple[str, str]


def stored_places(table: Table) -> tuple[Place, ...]:
    """The regions that kidou noted in a header, so that BACKSCAL survives saving and reading."""
    places: list[Place] = []
    while text := table.keyword(f"{REGION_KEY}{len(places) + 1}"):
        x, y, shapes = str(text).split(" ", 2)
        places.append(Place(shapes, (x, y)))
    return tuple(places)
