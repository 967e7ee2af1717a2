"""Trace the map of vertical cut-offs that kidou ships (`make rigidity`, some minutes)."""

import astropy.units as u
import numpy as np

from kidou.core._progress import progress_bar
from kidou.environment import trace_cutoffs
from kidou.environment._traced_map import FILE, HEIGHT_KM

YEARS = (2005, 2015, 2025)
LATITUDES, LONGITUDES = np.arange(-90, 91, 2)[:, None], np.arange(-180, 180, 4)


def main() -> None:
    layers = []
    for year in YEARS:
        with progress_bar(str(year)) as progress:
            place = LATITUDES * u.deg, LONGITUDES * u.deg, HEIGHT_KM * u.km
            cutoffs = trace_cutoffs(*place, f"{year}-01-01", progress=progress)
        layers.append(np.rint(cutoffs.effective.to_value(u.MV)).astype(np.uint16))
    np.savez_compressed(FILE, years=YEARS, megavolts=layers)


if __name__ == "__main__":
    main()
