"""The search for impacts: never a false all-clear."""

import csv
import io
import json

import astropy.units as u
import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from kidou import asteroid, datasets
from kidou.asteroid._clones import passages
from kidou.asteroid._events import asymptote, perigee
from kidou.core import KidouError, KidouWarning
from kidou.core._errors import collect_warnings
from kidou.ephemeris._de405 import to_days

CHRISTMAS = "2004-12-25T04:40"


@pytest.fixture
def lines(asteroids, tmp_path):
    def write(start):
        every = (asteroids / "apophis/optical_2004_2020.obs80").read_text().splitlines()
        path = tmp_path / "some.obs80"
        path.write_text("\n".join(line for line in every[:300] if line[15:25] >= start))
        return path

    return write


def test_christmas_2004_by_the_command(lines, kidou):
    """2.8% pins kidou's own output, by its other method."""
    options = "--observed-until", CHRISTMAS, "--until", "2029-06-01", "--json"
    result = json.loads(kidou("asteroid", lines("2004 06"), *options).out)
    (approach,), (impact,) = result["approaches"], result["impacts"]
    assert approach["distance_km"] > 100_000
    assert approach["impact_probability"] == approx(0.028, rel=0.15)  # 20,000 clones give 2.8%
    assert impact["impact_probability"] == approach["impact_probability"]
    assert (impact["time_tdb"][:10], impact["approach"]) == ("2029-04-13", 0)
    assert impact["keyhole"] is None
    assert (result["completeness"], result["loose_after_tdb"]) == (1e-6, None)


def test_an_approach_knows_what_its_ellipse_does_not(apophis_2004):
    """2.8% pins kidou's own output, from 20,000 clones."""
    (approach,) = asteroid.close_approaches(asteroid.fit_orbit(apophis_2004(CHRISTMAS)).orbit)
    assert approach.plane.ellipse.probability(approach.plane.radius) == 0
    assert approach.impact_probability() == approx(0.028, rel=0.15)


def test_the_precovery_ends_the_risk_of_2029(apophis_2004):
    fit = asteroid.fit_orbit(apophis_2004("2004-12-28", "2004-01-01"))
    risk = asteroid.impact_risk(fit.orbit, "2029-06-01")
    assert (risk.probability < 1e-3, risk.notes, risk.passes[-1].probability) == (True, (), 1)


def test_two_nights_give_a_warning_and_what_might_happen(lines, kidou):
    options = "--observed-until", "2004-12-20", "--until", "2029-06-01"
    run = kidou("asteroid", lines("2004 12"), *options)
    assert "too loose to tell" in run.err
    assert "span only 25 hours" in run.err
    rows = list(csv.DictReader(io.StringIO(run.out)))
    assert {row["orbit"] for row in rows} == {"other"}
    assert [row["time_tdb"][:10] for row in rows if row["impact_probability"]] == ["2029-04-13"]
    assert 0 < max(float(row["pass_probability"] or 0) for row in rows) < 0.5


@pytest.fixture(scope="module")
def in_2036(with_real_data):
    with with_real_data():
        orbit = asteroid.fit_orbit(datasets.apophis()).orbit
    (impact,) = [
        each
        for each in asteroid.impact_risk(orbit, "2036-06-01").impacts
        if each.time.isot.startswith("2036-04-13")
    ]
    return orbit, impact


def test_the_keyhole_of_2029_is_as_wide_as_published(in_2036):
    keyhole = in_2036[1].keyhole
    assert keyhole.time.isot[:10] == "2029-04-13"
    assert keyhole.width.to_value(u.m) == approx(600, rel=0.1)


def test_the_keyhole_is_where_a_row_of_orbits_hits(in_2036):
    orbit, impact = in_2036
    first = asteroid.close_approaches(orbit, "2030-01-01")[-1]
    day, (low, high) = float(to_days(impact.time)), (-5, 5)
    for _round in range(4):  # close in on the nearest orbit, and then count those that hit
        sigmas = np.linspace(low, high, 96)
        states = orbit.state + np.outer(sigmas, first._widest)
        near = perigee(passages(orbit, states, day - 10, day + 10)[:, 1:])[0]
        distances = np.nan_to_num(np.linalg.norm(near[:, :3], axis=1), nan=np.inf)
        if (hit := distances < 6378).sum() > 15:
            break
        low, high = sigmas[distances.argmin() + np.array([-3, 3])]
    near = passages(orbit, states[hit][[0, -1]], *first._window)[:, 1:]
    ends = asymptote(near)[:, :3] @ first.b_plane.axes.T
    width, share = np.linalg.norm(ends[1] - ends[0]), np.ptp(ndtr(sigmas[hit]))
    assert width == approx(impact.keyhole.width.value, rel=0.1)
    assert share == approx(impact.probability, rel=0.1)


def test_a_certain_impact_is_one_impact():
    risk = asteroid.impact_risk(asteroid.fit_orbit(datasets.tc3(simulated=True)).orbit)
    assert [(each.time.isot[:13], each.probability) for each in risk.impacts] == [
        ("2008-10-07T02", 1)
    ]
    assert (risk.notes, risk.loose_after) == ((), None)


def test_the_main_belt_is_clear(asteroids):
    observations = asteroid.read_observations(asteroids / "jpl/mainbelt_optical.csv", name="609631")
    result = asteroid.forecast(asteroid.fit_orbit(observations))
    assert [result[key] for key in ("approaches", "impacts", "passes", "notes")] == [[]] * 4


def test_the_fits_caveats_stay_with_the_result():
    with pytest.warns(KidouWarning, match="scatter"):
        fit = asteroid.fit_orbit(datasets.tc3(simulated=True), sigma=0.2 * u.arcsec)
    assert "scatter" in fit.notes[0]
    with collect_warnings():
        assert asteroid.forecast(fit)["notes"] == list(fit.notes)


def test_an_orbit_without_errors_is_not_called_safe():
    with pytest.raises(KidouError, match="no errors to search"):
        asteroid.impact_risk(asteroid.APOPHIS)


def test_an_error_in_progress_stops_the_search():
    def stop(_fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        asteroid.impact_risk(asteroid.fit_orbit(datasets.tc3(simulated=True)).orbit, progress=stop)
