import dataclasses

import astropy.units as u
import numpy as np
import pytest

from kidou import environment, orbit
from kidou.environment._anomaly import anomaly


@pytest.fixture(scope="module")
def day():
    return orbit.ground_track(orbit.SUZAKU, orbit.time_grid("2007-05-04", "2007-05-05"))


def test_a_model_says_whose_outline_it_is(day):
    bare, modelled = anomaly(day), anomaly(environment.with_conditions(day))
    assert bare.passes == modelled.passes
    assert bare.label() == modelled.label() == "SAA (model: Suzaku's outline)"
    asca = anomaly(day.with_series(saa=environment.in_saa(day, "saa")))
    assert (asca.outline, asca.label()) == ("saa", "SAA (model: ASCA's outline)")
    assert asca.passes != bare.passes


def test_a_flag_gets_an_outline_only_if_it_is_suzaku_s_and_agrees(day, lockman):
    own = anomaly(lockman.track)
    assert (own.outline, own.label(), len(own.passes)) == ("saa_hxd", "SAA (SUZAKU's own)", 17)
    assert anomaly(dataclasses.replace(lockman.track, _saa_from="SWIFT")).outline is None
    late = anomaly(day.with_series(saa_hxd=np.roll(environment.in_saa(day, "saa_hxd"), 2)))
    assert (late.outline, late.label()) == (None, "SAA (the track's own)")


def test_a_pass_does_not_reach_across_a_gap(day):
    rows = np.r_[:10, 100:110]
    track = orbit.ground_track(orbit.SUZAKU, day.time[rows]).with_series(saa=np.ones(20) * u.one)
    passes = anomaly(track).passes.shifted(-track._unix[0])
    np.testing.assert_allclose(list(passes), [(0, 570), (5970, 6540)], atol=1e-3)
