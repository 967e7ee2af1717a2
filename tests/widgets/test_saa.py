"""One SAA in every view, and the reasons why a bin has no dot."""

import dataclasses

import astropy.units as u
import numpy as np
import pytest

import kidou_widgets as kw
from kidou import orbit, xray


@pytest.fixture(scope="module")
def curve(lockman):
    return xray.light_curve(lockman.events["XIS0"], 128 * u.s)


def standings(plot):
    (sent,) = plot._data["sets"]
    return np.array(plot._data["standings"])[np.frombuffer(sent["standing"], "u1")]


def test_the_map_gives_up_its_region_for_another_mission_s_flag(lockman, curve):
    other = lockman.track.with_series(saa_hxd=lockman.track.lat > 25 * u.deg)
    other = dataclasses.replace(other, _saa_from="SWIFT")
    world = kw.OrbitMap()
    for track, label, region in [
        (other, "SAA (SWIFT's own)", False),
        (lockman.track, "SAA (SUZAKU's own)", True),
    ]:
        world.track = track
        shade = kw.LightCurve(curve, track=track)._data["shades"]["saa"]
        assert shade == {key: world._saa[key] for key in ("start", "stop", "label")}
        assert shade["label"] == kw.RigidityPlot(curve, track)._data["saa"] == label
        assert dict(world._data["series"])["saa_hxd"] == label
        assert (world._layers["saa"] in world.map.layers) == region
    assert kw.BackgroundFit(curve, other)._outlines["saa_hxd"] == "SAA (SWIFT's own)"


def test_each_bin_has_its_true_standing(lockman, curve):
    plot, track = kw.RigidityPlot(curve, lockman.track), lockman.track
    found, unix = standings(plot), curve.time.unix
    flagged = track.time.unix[track["saa_hxd"].value > 0]
    since = unix - np.r_[-np.inf, flagged][np.searchsorted(flagged, unix)]
    assert set(found[(since < 60) & (curve.fraction > 0.5)]) == {"in_saa"}
    assert set(found[(since > 75) & (since < 490) & (curve.fraction > 0.5)]) == {"after_saa"}
    assert "after_saa" not in found[since > 510]
    assert ((found == "quiet") == xray.rigidity_relation(curve, track).quiet).all()
    assert plot._data["last_drawn"] == 0


def test_a_bare_track_with_a_gap_gives_no_rigidity_there(lockman, curve):
    times = orbit.time_grid(lockman.start, lockman.stop)
    track = orbit.ground_track(orbit.SUZAKU, times[np.r_[:600, 900 : len(times)]])
    found, minutes = standings(kw.RigidityPlot(curve, track)), (curve.time - times[0]).sec / 60
    assert set(found[(minutes > 600) & (minutes < 899)]) == {"no_rigidity"}
    assert "no_rigidity" not in found[minutes < 599]
    assert "quiet" in found


def test_an_empty_plot_says_why(lockman, curve):
    later = orbit.ground_track(orbit.SUZAKU, orbit.time_grid("2007-05-07", "2007-05-08"))
    cases = {
        "no_track": (curve, None),
        "no_events": (None, lockman.track),
        "no_rigidity": (curve, later),
        "underexposed": (
            curve.rebin(370 * u.ks),
            orbit.ground_track(orbit.SUZAKU, orbit.time_grid("2007-05-03", "2007-05-07")),
        ),
        "": (curve, lockman.track),
    }
    assert [kw.RigidityPlot(*given)._data["empty"] for given in cases.values()] == list(cases)


def test_swift_s_bins_are_drawn_although_none_is_quiet(swift):
    plot = kw.RigidityPlot(xray.light_curve(swift.events["XRT"], 16 * u.s), swift.track)
    assert set(standings(plot)) == {"in_saa", "after_saa"}
    assert (plot._data["empty"], plot._data["last_drawn"]) == ("", 2)


def test_the_tour_s_complaint_goes_when_a_track_comes(lockman):
    button = kw.TourButton()
    button._on_save({"token": "t"}, [])
    assert "needs a track" in button._notes[0][1]
    button.track = lockman.track
    assert button._notes == []
