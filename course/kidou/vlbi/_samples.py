"""Small simulated stand-ins: a .cor file and an NGS file."""

import itertools
from pathlib import Path

import astropy.units as u
import numpy as np

from kidou.core import parse_time

from ._cor import cor_bytes
from ._session import computed_delays
from ._sites import Quasar
from ._spectra import CrossSpectra
from ._write_ngs import NOISE_NS, blank_rows, listed_stations, ngs_text, schedule


def write_cor_sample(folder: Path) -> None:
    """Two minutes of a faint source in 512 MHz, with a fringe at −37.3 ns and 41.7 mHz."""
    seconds, hertz = np.arange(120.0), np.arange(512) * 1e6
    noise = np.random.RandomState(1).standard_normal((120, 512, 2)) @ [1, 1j]
    fringe = 0.2 * np.exp(2j * np.pi * (hertz * -37.3e-9 + 0.0417 * seconds[:, None] + 0.1))
    spectra = CrossSpectra(
        1e-6 * (fringe + noise),
        parse_time("2023-09-19T10:21"),
        seconds,
        8192 * u.MHz,
        1 * u.MHz,
        ("KASHIMA", "MIZUSAWA"),
    )
    (folder / "simulated.cor").write_bytes(cor_bytes(spectra))


def write_ngs_sample(folder: Path) -> None:
    """A day of made-up quasars at three stations, with wandering vapour and 25 ps of noise."""
    random = np.random.RandomState(2)
    stations = listed_stations("Chichijima", "Kashima", "Mizusawa")
    seconds_of_arc = zip(
        15 * random.randint(0, 86400, 40), random.randint(0, 80 * 3600, 40), strict=True
    )
    sources = {
        f"SIM{k:02d}": Quasar("", *((place * u.arcsec).to(u.deg)))
        for k, place in enumerate(seconds_of_arc)
    }
    unix, chosen = schedule([stations[1]], sources, 360, 0.3, random)
    vapour = 0.4 + 0.004 * random.standard_normal((3, len(unix))).cumsum(axis=1)
    clocks = random.normal(0, 2000, (3, 1)) + random.normal(0, 5e-5, (3, 1)) * (unix - unix[0])
    baselines = []
    for a, b in itertools.combinations(range(3), 2):
        rows = blank_rows(unix, chosen, stations[a], stations[b])
        computed, wet, _fixed = computed_delays(rows, (stations[a], stations[b]), sources)
        delays = 1e9 * computed + clocks[b] - clocks[a] + vapour[b] * wet[1] - vapour[a] * wet[0]
        rows["delay"] = delays + random.normal(0, NOISE_NS, len(unix))
        baselines.append(rows)
    text = ngs_text("JAPAN", stations, sources, np.concatenate(baselines))
    (folder / "simulated.ngs").write_text(text, encoding="ascii")
