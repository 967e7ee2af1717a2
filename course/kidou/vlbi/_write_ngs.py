"""Simulated sessions as NGS cards."""

from collections.abc import Iterable, Mapping, Sequence

import astropy.units as u
import erfa
import numpy as np

from kidou.core import parse_time
from kidou.core._time import from_unix, to_unix
from kidou.core._types import Array, Floats

from ._earth import Earth
from ._session import ROW
from ._sites import STATIONS, Quasar, Station

NOISE_NS, _HPA = 0.025, 1000


def listed_stations(*names: str) -> list[Station]:
    return [Station(name.upper()[:8], STATIONS[name].position) for name in names]


def schedule(
    stations: list[Station],
    sources: Mapping[str, Quasar],
    scans: int,
    lowest: float,
    random: np.random.RandomState,
) -> tuple[Floats, list[str]]:
    """A day's times, and for each any quasar that all the stations see above the sine ``lowest``."""
    unix = to_unix(parse_time("2015-08-04T17:00")) + 86400 // scans * np.arange(scans)
    sights = np.array([source._direction for source in sources.values()])
    zeniths = np.array([station._axes[2] for station in stations])
    heights = zeniths @ Earth(from_unix(unix)).to_fixed @ sights.T
    return unix, [random.choice(np.array(list(sources))[up]) for up in heights.min(axis=1) > lowest]


def blank_rows(unix: Floats, chosen: Sequence[str], first: Station, second: Station) -> Array:
    """One baseline's observations of the ``chosen`` sources, with no delays yet."""
    rows = np.zeros(len(unix), ROW)
    rows["unix"], rows["source"], rows["pressure"] = unix, chosen, _HPA
    rows["stations"] = first.name, second.name
    return rows


def ngs_text(
    title: str, stations: Iterable[Station], sources: Mapping[str, Quasar], rows: Array
) -> str:
    lines = ["SIMULATED by kidou. These are not real observations."]
    lines.append(f"DATA IN NGS FORMAT FROM DATABASE {title}")
    for each in stations:
        lines.append(
            "{:<10}{:15.5f}{:15.5f}{:15.5f} AZEL    .00000".format(each.name, *each._metres)
        )
    lines.append("$END")
    for name, source in sources.items():
        ra, dec = source.ra.to_value(u.rad), source.dec.to_value(u.rad)
        hms, dms = (
            "{:2d} {:2d} {:12.6f}".format(*parts)
            for _sign, parts in (erfa.a2tf(0, ra), erfa.a2af(0, dec))
        )
        lines.append(f"{name:<10}{hms} {'-' if dec < 0 else ' '}{dms}")
    lines += ["$END", "  .8212990000000D+04           GR PH", "$END"]
    for number, row in enumerate(rows, 1):
        date = str(np.datetime64(int(row["unix"]), "s")).translate(str.maketrans("-T:", "   "))
        cards = {
            1: "{:<10}{:<10}{:<9}{}".format(*row["stations"], row["source"], date),
            2: f"{row['delay']:20.8f}{NOISE_NS:10.5f}{0:32d}",
            6: "{:30.3f}{:10.3f}".format(*row["pressure"]),
        }
        lines += [f"{text:<70}{number:8d}{card:02d}" for card, text in cards.items()]
    return "\n".join([*lines, ""])
