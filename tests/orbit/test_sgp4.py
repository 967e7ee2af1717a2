import dataclasses

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import get_sun
from skyfield.api import EarthSatellite, load, wgs84

from kidou import ephemeris, orbit, xray
from kidou.core import KidouError, KidouWarning, MissionClock

MOLNIYA = """1 90001U 20001A   20100.50000000  .00000100  00000-0  10000-3 0  999
2 90001  63.4000 120.0000 7200000 270.0000  10.0000  2.00600000 1234"""
GEOSTATIONARY = """1 90002U 20002A   20100.50000000 -.00000200  00000-0  00000+0 0  999
2 90002   0.0300  80.0000 0001000 200.0000  30.0000  1.00270000 1234"""


@pytest.mark.parametrize(
    ("time", "lat", "lon", "alt"),
    [
        ("2007-05-03T23:12:08", 25.4193, 57.7721, 562.20),
        ("2007-05-04T05:12:08", 18.6526, -129.9672, 567.88),
        ("2007-05-04T11:12:08", -23.4479, 59.8899, 572.45),
        ("2007-05-04T23:12:08", 21.3118, 61.7304, 561.65),
        ("2007-05-05T11:12:08", -18.9653, 63.4878, 571.05),
        ("2007-05-06T02:00:08", 26.4783, -74.7454, 568.59),
    ],
)
def test_suzaku(time, lat, lon, alt):
    track = orbit.ground_track(orbit.SUZAKU, time)
    assert [track.lat[0].value, track.lon[0].value] == pytest.approx([lat, lon], abs=1e-4)
    assert track.alt[0].value == pytest.approx(alt, abs=0.01)


@pytest.mark.parametrize("text", [MOLNIYA, GEOSTATIONARY])
def test_high_orbits_against_skyfield(text):
    times = orbit.time_grid("2020-04-08", "2020-04-12", 1 * u.h)
    track = orbit.ground_track(orbit.parse_elements(text), times)
    scale = load.timescale(builtin=True)
    theirs = EarthSatellite(*text.split("\n"), ts=scale).at(scale.from_astropy(times))
    place = wgs84.geographic_position_of(theirs)
    np.testing.assert_allclose(track.lat.value, place.latitude.degrees, atol=2e-4)
    np.testing.assert_allclose(track.lon.value, place.longitude.degrees, atol=2e-4)
    np.testing.assert_allclose(track.position.value, theirs.position.km.T, atol=0.01)
    kepler = orbit.ground_track(orbit.parse_elements(text), times, "kepler")
    assert np.linalg.norm(kepler.position - track.position, axis=1).max() < 150 * u.km


def test_swift_s_own_elements_give_its_recorded_position(xis):
    sets = orbit.read_elements(xis / "swift/SWIFT_TLE_ARCHIVE.txt.15291.48899289.gz")
    assert len(sets) == 2358
    recorded = xray.Housekeeping([xis / "swift/sw00030795038sao.fits.gz"])
    times = MissionClock(51910, 0.00074287037).time(recorded.time("POSITION"))
    (used,) = (each for each in sets if each.epoch.isot.startswith("2008-08-22T00:06"))
    miss = np.linalg.norm(
        orbit.ground_track(used, times).position.value - recorded["POSITION"], axis=1
    )
    assert miss.max() < 0.2
    nearest = min(sets, key=lambda each: abs(each.epoch.mjd - times[0].mjd))
    assert orbit.ground_track(sets, times[0]).lon == orbit.ground_track(nearest, times[0]).lon


def test_a_distant_epoch_warns():
    with pytest.warns(KidouWarning, match="29 days away"):
        orbit.ground_track(orbit.SUZAKU, "2007-06-01T12:00")


@pytest.mark.parametrize("method", ["sgp4", "kepler"])
@pytest.mark.parametrize("time", ["2007-09-01", "2009-01-01", "2030-01-01"])
def test_a_decayed_orbit_is_a_message_however_long_ago(method, time):
    falling = dataclasses.replace(
        orbit.SUZAKU, mean_motion=16.2 * u.cycle / u.day, bstar=0.002, mean_motion_dot=0.02
    )
    with pytest.raises(KidouError, match="decayed"):
        orbit.ground_track(falling, time, method)


@pytest.mark.parametrize(
    "change",
    [{"eccentricity": 0.5}, {"eccentricity": 1.2}, {"inclination": 200 * u.deg}, {"bstar": np.nan}],
)
def test_an_impossible_orbit_is_a_message(change):
    with pytest.raises(KidouError, match="impossible"):
        dataclasses.replace(orbit.SUZAKU, **change)


def test_the_sun_against_astropy():
    times = orbit.time_grid("2007-01-01", "2008-01-01", 7.3 * u.day)
    theirs = get_sun(times).cartesian.xyz.value.T
    theirs /= np.linalg.norm(theirs, axis=1, keepdims=True)
    assert (
        np.degrees(np.linalg.norm(ephemeris.sun_direction(times) - theirs, axis=1)).max() * 3600
        < 0.1
    )
