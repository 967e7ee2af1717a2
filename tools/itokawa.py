"""Rebuild the table of Itokawa's path in late 2005 (`make itokawa`), from JPL's orbit 237."""

from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.time import Time

from kidou import asteroid

TABLE = Path(__file__).parents[1] / "course/kidou/vlbi/itokawa.csv"
ELEMENTS = asteroid.Elements(
    1.324135178668783 * u.au,
    0.2801500981413037,
    *[1.620938690165939, 69.07562356929041, 162.853569017811, 41.26158479412086] * u.deg,
)


def main() -> None:
    orbit = asteroid.Orbit.from_elements(Time(2461000.5, format="jd", scale="tdb"), ELEMENTS)
    orbit = orbit.with_forces(asteroid.Forces(a2=-2.855043652646294e-14)).at("2005-11-15")
    days = 2453644.5 + np.arange(92)
    rows = [[day, *orbit.at(Time(day, format="jd", scale="tdb")).state] for day in days]
    header = "JD TDB, and the heliocentric ICRF state in au and au/day. Built by make itokawa."
    np.savetxt(TABLE, rows, ["%.1f"] + ["%.12f"] * 6, ",", header=header)


if __name__ == "__main__":
    main()
