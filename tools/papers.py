"""Compute the table of docs/papers.md (`make papers`). It needs the real asteroid observations."""

import re
from collections.abc import Iterator
from pathlib import Path

import astropy.units as u
import numpy as np

from kidou import asteroid, datasets, orbit, survey, vlbi

PAGE = Path(__file__).parents[1] / "docs/papers.md"
Row = tuple[str, str, str, str]


def _shown(values: object, places: int) -> str:
    return ", ".join(f"{v:.{places}f}" for v in np.ravel(u.Quantity(values).value)).replace(
        "-", "−"
    )


def _suzaku() -> Iterator[Row]:
    s = orbit.kepler_steps(orbit.SUZAKU, "2007-05-03T23:12:08", orbit.THESIS_TEXT)
    yield "a (km)", "6943.895613", _shown(s.semi_major_axis, 6), ""
    yield (
        "M (°)",
        "298.875242",
        _shown(s.mean_anomaly, 5),
        "It rounds Δt, and labels M in revolutions.",
    )
    yield "E (°)", "298.841355", _shown(s.eccentric_anomaly, 4), ""
    yield "U, V (km)", "3344.950, −6082.565", _shown(s.in_plane, 3), ""
    angles = [s.argument_of_perigee, s.ascending_node]
    yield "ω, Ω (°)", "186.065725, 138.009848", _shown(angles, 5), "Rounded constants."
    yield "x, y, z (km)", "−301.93, −6268.10, 2967.51", _shown(s.inertial, 2), ""
    why = "Both use its sidereal time for 2007, which is that of 2008."
    yield "θG (°)", "209.26433", _shown(s.sidereal_time, 5), why
    why = "They do not follow from its steps, and their labels are swapped."
    yield "longitude, latitude (°)", "56.008, 26.798", _shown([s.longitude, s.latitude], 3), why


def _astro_f() -> Iterator[Row]:
    for printed in ("22", "2, 6", "1, 2, 3", "0, 0, 1, 1, 1"):
        edges = np.linspace(0, 90, printed.count(",") + 2) * u.deg
        strays = list(map(survey.strip_deviation, edges[:-1], edges[1:]))
        yield f"Table 1, strips of {edges[1].value:.0f}° (″)", printed, _shown(strays, 1), ""


def _asteroids() -> Iterator[Row]:
    fitted = asteroid.fit_orbit(datasets.apophis()).orbit
    names = "a (au)", "e", "i (°)", "Ω (°)", "ω (°)", "M (°)"
    sigmas = 1.817e-8, 6.471e-8, 1.651e-6, 7.567e-5, 7.537e-5, 3.209e-5
    columns = names, asteroid.APOPHIS.elements, sigmas, fitted.elements, fitted.sigmas
    for name, theirs, sigma, ours, error in zip(*columns, strict=True):
        places = -int(np.floor(np.log10(sigma)))
        both = (
            f"{_shown(v, places)} ± {_shown(e, places)}"
            for v, e in ((theirs, sigma), (ours, error))
        )
        yield f"Table 1, {name}", next(both), next(both), ""
    (near,) = asteroid.close_approaches(asteroid.APOPHIS, "2030-01-01")
    yield "Table 2, distance (km)", "37794.18", _shown(near.distance, 0), "From its own Table 1."
    yield "Table 2, speed (km/s)", "7.430686", _shown(near.speed, 4), ""
    why = "It does not follow from Table 1, for an unknown reason."
    yield "Table 2, time (TDB)", "21:45:36.859", near.time.isot[11:19], why
    early, late = (asteroid.fit_orbit(datasets.tc3()[:n], reject=None).orbit for n in (26, 531))
    first, second = (asteroid.close_approaches(o)[-1].plane.ellipse.major for o in (early, late))
    why = "It does not say which 531; these are the first."
    yield "2008 TC3, ellipse of 26 over 531 positions", "40", _shown(first / second, 0), why
    ground, why = (
        3 * asteroid.find_entry(late).ellipse.major,
        "Not reproduced; our clones agree with ours.",
    )
    yield "2008 TC3, 3σ on the ground (km)", "7", _shown(ground, 1), why


def _narrow_band() -> Iterator[Row]:
    speeds, selene = [380, 56, 2000, 2436] * u.m / u.s, vlbi.Cascade()
    low, high = (_shown(vlbi.doppler_shift(f * u.MHz, speeds), 1) for f in (2212, 8456))
    yield "Doppler, S band (kHz)", "2.8, 0.4, 14.8, 18", low, ""
    yield (
        "Doppler, X band (kHz)",
        "10.7, 1.6, 56.6, 68.9",
        high,
        "A slip in the third, and so in the sum.",
    )
    why = "They are 1σ, so a third of the counts fail at the last."
    yield "limits of the phase noise (°)", "130, 10.1, 4.3", _shown(list(selene.limits), 2), why
    error = (selene.ambiguities.wide_lane * 2**0.5 * 5 / 360).to(u.ps)
    why = "It uses a filled band's √12 for two tones."
    yield "wide lane's error at 5° (ps)", "641", _shown(error, 0), why
    yield "wide lane, one cycle wrong (°)", "−12.2", _shown(selene.leftover_step, 1), ""
    why = "Electrons advance tone 1 too, so the count fails at half of this."
    yield "limit of the electrons (TECU)", "0.85", _shown(selene.electron_limit, 2), why


def _hayabusa() -> Iterator[Row]:
    angle = vlbi.angle_error(1 * u.ns, 1300 * u.km)
    yield "1 ns on 1,300 km (mas)", "about 50", _shown(angle, 1), ""
    terms = list(vlbi.error_budget(12_000 * u.km).values())
    why = "These hold on 12,000 km."
    yield (
        "equation 11, terms 1, 2, 3 (ns)",
        "2000 and 0.2, 0.5, 0.2",
        _shown([t.to(u.ns) for t in terms[:4]], 2),
        why,
    )
    short = list(vlbi.error_budget(1300 * u.km).values())[4:]
    yield "terms 4, 5 (ps)", "0.002, 4", _shown(short, 3), "And these on 1,300 km."
    apart = [vlbi.hayabusa_pass(day).separation for day in (4, 12, 19, 25)]
    why = "Ours are from Itokawa's place at the middle of each simulated pass."
    yield "Table 2, mean separations (°)", "3.3, 2.85, 7.0, 6.45", _shown(apart, 1), why


def table() -> str:
    papers = {
        "Suzaku": _suzaku,
        "ASTRO-F": _astro_f,
        "Asteroids": _asteroids,
        "Narrow band": _narrow_band,
        "HAYABUSA": _hayabusa,
    }
    lines = ["| Paper | Figure | Printed | kidou | Note |", "|---|---|---|---|---|"]
    for name, rows in papers.items():
        lines += [
            "| " + " | ".join(("" if k else name, *row)) + " |" for k, row in enumerate(rows())
        ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    text = PAGE.read_text("utf-8")
    PAGE.write_text(
        re.sub(r"\| Paper \| Figure .*\n(\|.*\n)*", lambda _old: table(), text), "utf-8"
    )
