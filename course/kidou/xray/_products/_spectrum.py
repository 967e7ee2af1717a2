"""Spectra: counts in each pulse-height channel."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np

from kidou.core._tabular import Tabular
from kidou.core._types import Array, PathLike

from .._cuts._region import area_fraction
from .._files._columns import channel_column, limits
from .._files._events import EventList
from .._files._write_fits import Columns, Extension, Keywords, gti_table, write_fits
from ._region_table import region_keywords, region_tables
from ._weighted_map import weighted_map


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Tabular):
    """Counts in every legal channel. Get one from `spectrum`."""

    events: EventList
    channel: Array
    counts: Array
    _column: str = ""
    _map: tuple[str, str, int] | None = None

    _COLUMNS = "channel energy counts"
    _ORIGIN = "events"

    @property
    def energy(self) -> u.Quantity | None:
        """The nominal energy of each channel, if the instrument's scale is known."""
        return energies(self._gain, self.channel)

    @property
    def _gain(self) -> tuple[float, float] | None:
        return self.events._instrument.energy_scale if self._column in ("", "PI") else None

    @property
    def backscal(self) -> float:
        """The share of the image that the region cuts left, and 1 if there were none."""
        return area_fraction(self.events)

    def write(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Save as an OGIP type I spectrum. Its EXPOSURE is the live time.

        As in xselect's, the primary image is the weighted map, and the cuts and regions are recorded.
        """
        keywords = self.events._keywords | region_keywords(self.events)
        picture, about = weighted_map(
            self.events, self._map or self.events._instrument.weighted_map
        )
        own = {
            "HDUCLAS2": "TOTAL",
            "HDUCLAS3": "COUNT",
            "CHANTYPE": self._column or channel_column(self.events),
            "POISSERR": True,
            "TOTCTS": int(self.counts.sum()),
            "BACKSCAL": self.backscal,
            "AREASCAL": 1.0,
            "QUALITY": 0,
        }
        columns = {"COUNTS": (self.counts.astype(np.int32), "count")}
        table = spectrum_table(self.channel, columns, keywords | own)
        cuts = gti_table(self.events.gti, keywords), *region_tables(self.events)
        write_fits(path, keywords | about, table, *cuts, image=picture, overwrite=overwrite)


def spectrum_table(channel: Array, columns: Columns, keywords: Keywords) -> Extension:
    """An OGIP type I table. It names no other file unless ``keywords`` do."""
    own = {
        "FILTER": "NONE",
        **dict.fromkeys(("BACKFILE", "CORRFILE", "RESPFILE", "ANCRFILE"), "none"),
        **keywords,
        "HDUCLASS": "OGIP",
        "HDUCLAS1": "SPECTRUM",
        "HDUVERS": "1.2.1",
        "DETCHANS": len(channel),
        "TLMIN1": int(channel[0]),
        "TLMAX1": int(channel[-1]),
        "CORRSCAL": 1.0,
        "SYS_ERR": 0,
        "GROUPING": 0,
    }
    return "SPECTRUM", {"CHANNEL": (channel.astype(np.int32), ""), **columns}, own


def energies(scale: tuple[float, float] | None, channel: Array) -> u.Quantity | None:
    return None if scale is None else (scale[0] + scale[1] * channel) * u.keV


def spectrum(events: EventList) -> Spectrum:
    """Count the events in each PI channel. Those with no legal channel are left out."""
    return spectrum_in(events, channel_column(events))


def spectrum_in(
    events: EventList, name: str, plane: tuple[str, str, int] | None = None
) -> Spectrum:
    """The spectrum in any column of channels, whose weighted map is in ``plane``."""
    low, high = limits(events, name)
    values, null = events[name], events._nulls(name)
    legal = (values >= low) & (values <= high)
    if null is not None:
        legal &= ~null
    offsets = (values if legal.all() else values[legal]).astype(np.intp)
    offsets -= low
    counts = np.bincount(offsets, minlength=high - low + 1)
    return Spectrum(events, np.arange(low, high + 1), counts, name, plane)
