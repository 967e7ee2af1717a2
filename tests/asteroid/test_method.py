"""Each step against something independent, and made-up objects with a known truth."""

import hashlib

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import ncx2

from kidou import asteroid, datasets
from kidou.asteroid._elements import to_elements, to_state
from kidou.asteroid._events import TO_KM
from kidou.asteroid._forces import GM_SUN
from kidou.asteroid._simulator import lines_of, simulated_files
from kidou.asteroid._trajectory import move
from kidou.core import KidouError
from kidou.core._errors import collect_warnings
from kidou.core._time import from_unix
from kidou.ephemeris._de405 import constants, heliocentric, to_days

APOPHIS = asteroid.APOPHIS


def test_the_integrator_agrees_with_scipy():
    forces = asteroid.Forces().without("asteroids", "relativity", "j2", "planets", "pluto", "moon")

    def motion(day, state):
        r, planet = state[:3], heliocentric("earthmoon", day)[:3]
        pull = (planet - r) / np.linalg.norm(planet - r) ** 3 - planet / np.linalg.norm(planet) ** 3
        return np.append(state[3:], constants()["GMB"] * pull - GM_SUN * r / np.linalg.norm(r) ** 3)

    start = APOPHIS.at("2029-03-01")
    peer = solve_ivp(
        motion, (start._day, start._day + 90), start.state, "DOP853", rtol=1e-13, atol=1e-16
    )
    ours = move(forces, start.state[:, None], start._day, start._day + 90)[:, 0]
    assert np.linalg.norm(ours[:3] - peer.y[:3, -1]) * u.au < 10 * u.m


def test_the_transition_matrix_is_the_derivative():
    stop = APOPHIS._day + 1000
    matrix = APOPHIS._columns(np.array(stop))[:, 1:]
    steps = np.diag([1e-7] * 3 + [1e-9] * 3)
    ahead, behind = (
        move(APOPHIS.forces, APOPHIS.state[:, None] + s, APOPHIS._day, stop)
        for s in (steps, -steps)
    )
    assert matrix == approx((ahead - behind) / (2 * steps.diagonal()), rel=1e-4)


@pytest.mark.parametrize("name", [f for f in vars(asteroid.Forces()) if f[0] != "a"])
def test_every_switch_does_something(name):
    start, end = APOPHIS.at("2029-04-01"), "2029-05-01"
    changed = start.with_forces(asteroid.Forces().without(name))
    assert np.linalg.norm(changed.position(end) - start.position(end)) > 0.1 * u.mm


@given(
    st.floats(0.01, 0.98) | st.floats(1.02, 5), st.lists(st.floats(1, 179), min_size=4, max_size=4)
)
def test_elements_there_and_back(e, angles):
    elements = [1.3 / (1 - e), e, *angles]
    assert to_elements(to_state(elements)) == approx(elements, rel=1e-7)


@given(st.floats(0, 30_000), st.floats(1, 30_000), st.floats(0, 6))
def test_a_round_gaussian_on_the_disc(offset, sigma, turn):
    centre = offset * np.array([np.cos(turn), np.sin(turn)]) * u.km
    ellipse = asteroid.Ellipse(centre, sigma * u.km, sigma * u.km, 30 * u.deg)
    expected = ncx2.cdf(6378**2 / sigma**2, 2, offset**2 / sigma**2)
    assert ellipse.probability(6378 * u.km) == approx(expected, rel=1e-5, abs=1e-12)
    assert ellipse.nearest().value == approx(max(offset - 3 * sigma, 0), abs=1e-6)


def test_a_thin_ellipse_on_the_disc():
    ellipse = asteroid.Ellipse([9000, 3000] * u.km, 8000 * u.km, 2 * u.km, 40 * u.deg)
    points = (
        ellipse.centre.value
        + np.random.default_rng(1).normal(size=(400_000, 2)) * [8000, 2] @ ellipse._axes
    )
    assert ellipse.probability(6378 * u.km) == approx(
        np.mean(np.hypot(*points.T) < 6378), abs=0.003
    )
    to_axis = 9000 * np.sin(np.radians(40)) - 3000 * np.cos(np.radians(40))
    assert to_axis - 6 < ellipse.nearest().value < to_axis


def observed(orbit, unix, codes, random, wild=()):
    errors = random.normal(0, 0.5, (len(unix), 2))
    errors[list(wild)] += 60
    return asteroid.parse_observations("\n".join(lines_of(orbit, "     TEST", unix, codes, errors)))


def direction(random):
    vector = random.normal(size=3)
    return vector / np.linalg.norm(vector)


@pytest.mark.parametrize("seed", range(12))
def test_an_hour_just_before_any_impact_is_enough(seed):
    random = np.random.default_rng(seed)
    unix = random.uniform(1.2e9, 1.75e9)
    up, way = direction(random), direction(random)
    way = way * -np.sign(way @ up) - 0.2 * up
    near = np.append(6500 * up, random.uniform(12, 20) * way / np.linalg.norm(way))
    truth = asteroid.Orbit(
        from_unix(unix), near / TO_KM + heliocentric("earth", to_days(from_unix(unix)))
    )
    times = np.sort(unix - 900 - random.uniform(0, 3600, 30))
    fit = asteroid.fit_orbit(
        observed(truth, times, random.choice(["K88", "G96"][: 1 + seed % 2], 30), random, [0, 14])
    )
    assert np.flatnonzero(~fit.used).tolist() == [0, 14]
    entry, true = asteroid.find_entry(fit.orbit), asteroid.find_entry(truth.at(fit.orbit.epoch))
    assert entry.ellipse.sigmas_to(entry.offsets(true.lat, true.lon)) < 3


@pytest.mark.parametrize("seed", range(12))
def test_any_arc_gives_the_true_orbit_or_none(seed):
    random = np.random.default_rng(seed)
    a, span = [0.8, 1.5, 2.7, 5.2][seed % 4], [0, 20, 700][seed % 3]
    elements = asteroid.Elements(
        a * u.au, random.uniform(0, 0.6), *random.uniform(0, [30, 360, 360, 360]) * u.deg
    )
    truth = asteroid.Orbit.from_elements("2020-01-01", elements)
    nights = np.unique(
        np.floor(np.append(random.uniform(0, span, 8), random.uniform(0, min(span, 20), 4)))
    )
    times = 1.58e9 + 86400 * (nights[:, None] + [0, 0.02, 0.04]).ravel()
    observations = observed(truth, times, ["G96"] * len(times), random)
    if not span:
        with pytest.raises(KidouError, match="do not fix an orbit"):
            asteroid.fit_orbit(observations)
        return
    orbit = asteroid.fit_orbit(observations).orbit
    miss = np.linalg.norm(orbit.position(orbit.epoch) - truth.position(orbit.epoch))
    assert miss < 3 * np.linalg.norm(orbit.errors(orbit.epoch))


def test_two_objects_under_one_name_fit_no_orbit():
    random = np.random.default_rng(0)
    times = 1.2e9 + np.sort(random.uniform(0, 5 * 86400, 20))
    lines = lines_of(APOPHIS, "99942", times, ["G96"] * 20, random.normal(0, 900, (20, 2)))
    with pytest.raises(KidouError, match="No orbit fits"):
        asteroid.fit_orbit(asteroid.parse_observations("\n".join(lines)))


def test_a_wrong_echo_is_found():
    files = simulated_files("apophis")
    radar = files["radar.tsv"].replace("\t1958", "\t1959")
    with collect_warnings() as remarks:
        fit = asteroid.fit_orbit(
            asteroid._read.gather([(files["optical.obs80"], ""), (radar, "")], None)
        )
    assert np.flatnonzero(~fit.radar_used).tolist() == [3]
    assert "2005-01-30" in remarks[0]


def test_times_that_no_path_reaches_are_refused():
    with pytest.raises(KidouError, match="2250 is outside"):
        asteroid.close_approaches(APOPHIS, "2250-06-01")
    with pytest.raises(KidouError, match="1500 is outside"):
        APOPHIS.position("1500-06-01")
    with pytest.raises(KidouError, match=r"ends on the Earth.*2008-10-07T02:4"):
        asteroid.fit_orbit(datasets.tc3(simulated=True)).orbit.position("2009-01-01")


def test_an_error_in_progress_stops_the_clones():
    def stop(fraction):
        assert fraction < 0.5
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        asteroid.Clones(APOPHIS, 5000).position("2036-01-01", progress=stop)


def test_the_simulated_files_are_marked_and_frozen():
    for observations, count in (
        (datasets.apophis(simulated=True), 1408),
        (datasets.tc3(simulated=True), 531),
    ):
        assert (observations.provenance.simulated, len(observations)) == (True, count)
    # The last digits may round differently on another processor.
    lines = [
        line
        for name in ("apophis", "2008tc3")
        for line in simulated_files(name)["optical.obs80"].split("\n")
    ]
    schedule = "".join(line[:32] + line[77:] for line in lines)
    assert hashlib.sha256(schedule.encode()).hexdigest()[:12] == "2a07754ee996"
