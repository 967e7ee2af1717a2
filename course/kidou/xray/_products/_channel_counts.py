"""A spectrum that is not a count of events at hand: a net one, or a file's."""

from dataclasses import dataclass, field

import astropy.units as u
import numpy as np

from kidou.core import KidouError, Provenance
from kidou.core._i18n import _
from kidou.core._tabular import Tabular
from kidou.core._types import Array, Floats, Mask, PathLike

from .._files._columns import channel_column
from .._files._write_fits import write_fits
from ._extraction import Extraction, extraction_of, saved_keywords, with_notes
from ._spectrum import Spectrum, energies, spectrum_table

GAIN_KEYS = "KDKEV0", "KDKEVCH"
"""keV at channel 0 and keV a channel, in a file that was made from other files."""


@dataclass(frozen=True, eq=False, repr=False)
class ChannelCounts(Tabular):
    """The ``counts`` of each channel in the ``exposure``, which is live time, and their ``error``.

    `read_spectrum` and `net_spectrum` give one. Net counts can be negative.
    """

    channel: Array
    counts: Floats
    error: Floats
    exposure: u.Quantity
    good: Mask
    """False for the channels that a file's QUALITY flags. The plot leaves them out."""
    backscal: float | Floats = 1.0
    """The region's area in the mission's own measure: one number, or one a channel."""
    provenance: Provenance = field(default_factory=Provenance)
    notes: tuple[str, ...] = ()
    """The caveats, which every plot and file of this spectrum repeats."""
    _areascal: float | Floats = 1.0
    _gain: tuple[float, float] | None = None
    _made: Extraction = field(default_factory=Extraction)

    _COLUMNS = "channel energy counts error good"

    @property
    def energy(self) -> u.Quantity | None:
        """The nominal energy of each channel, if the instrument's scale is known."""
        return energies(self._gain, self.channel)

    @property
    def rate(self) -> u.Quantity:
        """Counts over live time."""
        return self.counts * u.count / self.exposure

    def write(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Save as an OGIP type I spectrum of rates and errors, with the caveats in its header."""
        seconds = float(self.exposure.to_value(u.s))
        columns: dict[str, tuple[Array, str]] = {
            "RATE": (self.counts / seconds, "count/s"),
            "STAT_ERR": (self.error / seconds, "count/s"),
            "QUALITY": ((~self.good).astype(np.int16), ""),
        }
        keywords = saved_keywords(self._made, self.provenance, self.notes) | {"EXPOSURE": seconds}
        for name, scale in (("BACKSCAL", self.backscal), ("AREASCAL", self._areascal)):
            keywords.pop(name, None)
            if isinstance(scale, np.ndarray):
                columns[name] = scale, ""
            else:
                keywords[name] = scale
        own = keywords | {"HDUCLAS3": "RATE", "POISSERR": False}
        own.update(zip(GAIN_KEYS, self._gain or (0.0, 0.0), strict=True))
        write_fits(path, keywords, spectrum_table(self.channel, columns, own), overwrite=overwrite)

    def __repr__(self) -> str:
        total, seconds = self.counts[self.good].sum(), self.exposure.to_value(u.s)
        text = f"<ChannelCounts of {self.provenance}: {total:,.1f} counts in {seconds:,.1f} s>"
        return with_notes(text, self.notes)


def as_counts(spectrum: Spectrum | ChannelCounts) -> ChannelCounts:
    if isinstance(spectrum, ChannelCounts):
        return spectrum
    if not isinstance(spectrum, Spectrum):
        raise KidouError(_("Give a spectrum, as made by spectrum() or read_spectrum()."))
    events, counts = spectrum.events, spectrum.counts.astype(float)
    made = extraction_of(events).changed(CHANTYPE=spectrum._column or channel_column(events))
    return ChannelCounts(
        spectrum.channel,
        counts,
        np.sqrt(counts),
        events.live_time,
        np.ones(len(counts), dtype=bool),
        made.keywords.get("BACKSCAL", 1.0),
        events.provenance,
        events.notes,
        _gain=spectrum._gain,
        _made=made,
    )
