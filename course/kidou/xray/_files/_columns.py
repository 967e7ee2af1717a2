"""What kidou knows of the instrument behind an event list."""

import math
from typing import TypeAlias

import astropy.units as u

from kidou.core import KidouError
from kidou.core._i18n import _

from . import _timing
from ._events import EventList
from ._rows import no_column

Band: TypeAlias = tuple[u.Quantity, u.Quantity] | tuple[int, int] | u.Quantity

# TELESCOP and the start of INSTRUME: keV at PI channel 0, and keV per channel.
_GAINS = {
    ("SUZAKU", "XIS"): (0.0, 0.00365),
    ("SWIFT", "XRT"): (0.0, 0.01),
    ("NICER", "XTI"): (0.0, 0.01),
    ("NUSTAR", "FPM"): (1.6, 0.04),
    ("XMM", "E"): (0.0, 0.001),
    ("CHANDRA", "ACIS"): (-0.0146, 0.0146),
}


def is_xis(events: EventList) -> bool:
    return events.sensor.startswith("XIS")


def is_psum(events: EventList) -> bool:
    first = events._rows.first
    return is_xis(events) and (
        first.text("CLK_MODE").replace("-", "") == "PSUM" or first.text("EDITMODE") == "TIMING"
    )


def swift_mode(events: EventList) -> str:
    """The DATAMODE of a Swift XRT list, and nothing for any other."""
    first = events._rows.first
    return (
        first.text("DATAMODE")
        if (first.text("TELESCOP"), events.sensor) == ("SWIFT", "XRT")
        else ""
    )


def has_channels(events: EventList) -> bool:
    return "PI" in events.columns or "PHA" in events.columns


def channel_column(events: EventList) -> str:
    """PI, or PHA in a file without it."""
    for name in ("PI", "PHA"):
        if name in events.columns:
            return name
    raise no_column("PI", events.columns)


def gain(events: EventList) -> tuple[float, float] | None:
    """keV at channel 0 and keV per channel, if the instrument is a known one."""
    telescope = events._rows.first.text("TELESCOP")
    for (mission, prefix), scale in _GAINS.items():
        if telescope == mission and events.sensor.startswith(prefix) and "PI" in events.columns:
            return scale
    return None


def channels(events: EventList, band: Band) -> tuple[int, int]:
    """The first and last channel of a band, given in energy or already in channels."""
    low, high = band
    if not low <= high:
        raise KidouError(_("The band's lower end is above its upper end. Swap them."))
    if isinstance(low, u.Quantity):
        scale = gain(events)
        if scale is None:
            raise KidouError(
                _("The energy scale of {sensor} is not known. Give the band in channels.").format(
                    sensor=events.sensor
                )
            )
        low, high = ((u.Quantity(end).to_value(u.keV) - scale[0]) / scale[1] for end in band)
    return math.ceil(max(low, -(2**31)) - 1e-6), math.floor(min(high, 2**31) + 1e-6)


def limits(events: EventList, name: str) -> tuple[int, int]:
    """A column's legal range: TLMIN to TLMAX, or else that of its values in the files."""
    rows = events._rows
    values = rows.column(name)
    low, high = (
        rows.first.keyword(f"{key}{rows.columns[name].number}") for key in ("TLMIN", "TLMAX")
    )
    if low is None or high is None:
        return (int(values.min()), int(values.max())) if len(values) else (0, 0)
    return math.ceil(float(low)), math.floor(float(high))


def image_planes(events: EventList) -> dict[str, tuple[str, str]]:
    """The pairs of columns that make an image, with the CCD's own first."""
    planes = {
        "chip": ("ACTX", "ACTY") if "ACTX" in events.columns else ("RAWX", "RAWY"),
        "detector": ("DETX", "DETY"),
        "sky": ("X", "Y"),
    }
    return {name: pair for name, pair in planes.items() if set(pair) <= set(events.columns)}


def mode_notes(events: EventList) -> list[str]:
    """The limits of the clock mode and of the file, for the user to read beside the results."""
    first, notes = events._rows.first, []
    if is_psum(events):
        notes.append(
            _(
                "P-sum mode: rows are added together, so there is no image, and the grade cut and "
                "cleansis do not apply. The cuts on time do."
            )
        )
    elif is_xis(events) and first.text("CLK_MODE") == "BURST":
        notes.append(
            _(
                "Burst mode: the CCD is exposed for {percent:.3g}% of the good time. Rates and "
                "exposures count the whole of it; spectra and the keyword EXPOSURE use the live time."
            ).format(percent=100 * _timing.number(first, "DEADC", 1.0))
        )
    if is_xis(events) and first.keyword("WINOPT", 0):
        notes.append(
            _(
                "Window mode: only {rows} rows are read out, so rates are not those of the whole "
                "chip, and the calibration corners may be absent."
            ).format(rows=first.keyword("WIN_SIZ", "?"))
        )
    tables = [len(file.gti_tables) for file in events._rows.files]
    if min(tables) == 0:
        notes.append(_("The file has no GTI table, so its whole span counts as good time."))
    if max(tables) > 1:
        notes.append(_("The file has several GTI tables. The first one is used for all events."))
    return [f"{events.sensor}: {note}" for note in notes]
