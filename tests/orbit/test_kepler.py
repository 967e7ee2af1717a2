"""Against the thesis, with its misprints corrected."""

import dataclasses

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kidou import orbit

START = "2007-05-03T23:12:08"


@pytest.mark.parametrize(
    ("name", "expected", "digits"),
    [
        ("semi_major_axis", 6943.895613, 6),
        ("mean_height", 565.7586, 4),
        ("mean_anomaly", 298.87529, 5),
        ("eccentric_anomaly", 298.8414, 4),
        ("in_plane", [3344.955, -6082.562], 3),
        ("argument_of_perigee", 186.06569, 5),
        ("ascending_node", 138.00982, 5),
        ("inertial", [-301.90, -6268.06, 2967.58], 2),
        ("sidereal_time", 209.26435, 5),
        ("longitude", 57.978, 3),
        ("latitude", 25.309, 3),
    ],
)
def test_each_step_of_chapter_4(name, expected, digits):
    steps = orbit.kepler_steps(orbit.SUZAKU, START, orbit.THESIS_TEXT)
    assert np.round(getattr(steps, name).value, digits).tolist() == expected


def test_figure_4_3():
    # The program rounds the days since the epoch to 0.4887866, which is 0.8 ms short.
    epoch = orbit.SUZAKU.epoch
    late = orbit.time_grid(START, START)[0] - 0.4887866 * u.day
    assert abs(late - epoch) < 1 * u.ms
    elements = dataclasses.replace(orbit.SUZAKU, epoch=late)
    steps = orbit.kepler_steps(
        elements, orbit.time_grid(START, "2007-05-03T23:17:08"), orbit.THESIS_PROGRAM
    )
    longitudes = [57.837491, 61.469390, 65.021553, 68.495597, 71.894406, 75.221929]
    latitudes = [25.308617, 24.018696, 22.632647, 21.158487, 19.604179, 17.977565]
    np.testing.assert_allclose(steps.longitude.value, longitudes, atol=1e-6, rtol=0)
    np.testing.assert_allclose(steps.latitude.value, latitudes, atol=1e-6, rtol=0)
    assert steps.mean_height[0].to_value(u.m) == pytest.approx(565795.612640, abs=1e-5)


def test_the_true_sidereal_time_keeps_the_track_near_sgp4():
    assert orbit.kepler_steps(orbit.SUZAKU, START).longitude.value == pytest.approx(
        57.739, abs=0.001
    )
    times = orbit.time_grid(START, "2007-05-06T02:00:19")
    kepler, sgp4 = (orbit.ground_track(orbit.SUZAKU, times, m).position for m in ("kepler", "sgp4"))
    directions = [p / np.linalg.norm(p, axis=1, keepdims=True) for p in (kepler, sgp4)]
    assert 6378 * np.linalg.norm(directions[0] - directions[1], axis=1).max() < 10


def test_drift_rates_against_the_mission_s_own(xis):
    fields = [line.split() for line in (xis / "suzaku/ae2_orbit.dat").read_text().splitlines()]
    row = next(row for row in fields if row[:1] == ["46"])
    a, inclination, node_rate, perigee_rate = (float(row[i]) for i in (7, 9, 14, 15))
    motion = np.sqrt(2.975537e15 / a**3) * u.rad / u.day
    elements = dataclasses.replace(
        orbit.SUZAKU, mean_motion=motion, inclination=inclination * u.deg
    )
    steps = orbit.kepler_steps(elements, elements.epoch + [0, 1] * u.day)
    assert np.diff(steps.ascending_node.value)[0] == pytest.approx(node_rate, abs=0.25)
    assert np.diff(steps.argument_of_perigee.value)[0] == pytest.approx(perigee_rate, abs=0.25)


@given(st.floats(0, 0.97), st.floats(0, 360))
def test_kepler_s_equation_is_solved_for_any_ellipse(e, anomaly):
    elements = dataclasses.replace(
        orbit.SUZAKU,
        eccentricity=e,
        mean_anomaly=anomaly * u.deg,
        mean_motion=0.05 * u.cycle / u.day,
    )
    steps = orbit.kepler_steps(elements, elements.epoch)
    big_e = steps.eccentric_anomaly.to_value(u.rad)
    assert np.exp(1j * (big_e - e * np.sin(big_e))) == pytest.approx(
        np.exp(1j * np.radians(anomaly))
    )
