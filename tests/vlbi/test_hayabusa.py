import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.time import Time
from tests.real_files import extra_rows

from kidou import vlbi
from kidou.core import KidouError

EVERYTHING = {"clocks", "vapour", "ionosphere", "plasma", "noise"}
OFFSET = (60, -30) * u.mas


def test_the_stations_are_the_catalogues():
    for pair, km in {
        "Kashima Usuda": 208.0,
        "Kashima Tsukuba": 54.0,
        "Kashima Mizusawa": 355.1,
        "Tsukuba Chichijima": 1020.5,
        "Mizusawa Chichijima": 1339.4,
    }.items():
        first, second = (vlbi.STATIONS[name] for name in pair.split())
        assert first.distance_to(second).value == pytest.approx(km, abs=0.1)


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("1352-104", "13:54:46.51868700 -10:41:02.6561979"),
        ("1430-178", "14:32:57.69062795 -18:01:35.2488081"),
        ("1443-162", "14:45:53.37630149 -16:29:01.6191263"),
        ("1504-166", "15:07:04.78696269 -16:52:30.2671543"),
        ("1514-241", "15:17:41.81313484 -24:22:19.4760986"),
    ],
)
def test_the_quasars_are_the_iers_s_icrf3(name, place):
    ours, theirs = vlbi.QUASARS[name], SkyCoord(place, unit=(u.hourangle, u.deg))
    assert ours.ra.value == round(theirs.ra.deg, 10)
    assert ours.dec.value == round(theirs.dec.deg, 10)


def test_itokawa_in_november_2005():
    """The places, in au, were computed for this project from NASA/JPL's orbit solution 237."""
    daily = [
        (2453675.5, -0.917233401946, -0.332815060133, -0.121739844367),
        (2453690.5, -0.750579692376, -0.552616698552, -0.224512782247),
        (2453704.5, -0.544259068636, -0.720722928897, -0.305398544178),
    ]
    november = extra_rows("data/asteroids/derived/itokawa_2005_daily.csv")[304:334]
    daily = np.array(daily + [list(row.values())[:4] for row in november], float)
    ours = vlbi.itokawa(Time(daily[:, 0], format="jd", scale="tdb"))
    assert np.abs(ours - daily[:, 1:4] * u.au).max() < 10 * u.km


@pytest.mark.parametrize(("day", "printed"), [(4, 3.3), (12, 2.85), (19, 7.0), (25, 6.45)])
def test_the_four_days_of_table_2(day, printed):
    scans = vlbi.hayabusa_pass(day)
    assert scans.separation.value == pytest.approx(printed, abs=0.6)
    assert 6.5 < scans.from_sun.value < 8.6
    assert scans.elevations.min() > 10 * u.deg
    assert scans.provenance.simulated


def test_the_error_budget():
    for km, expected in (
        (1300, [2.1e5, 21, 582, 21, 2.1e-3, 3.7]),
        (12_000, [1.94e6, 194, 582, 194, 1.94e-2, 34]),
    ):
        assert [t.value for t in vlbi.error_budget(km * u.km).values()] == pytest.approx(
            expected, rel=0.02
        )


def left(day, *pair, **options):
    return np.median(
        [
            vlbi.correct(vlbi.hayabusa_pass(day, seed=k, **options), *pair).rms.value
            for k in range(20)
        ]
    )


def test_about_100_ps_are_left_on_the_mainland_and_more_with_a_slow_cycle_or_a_far_quasar():
    """The simulated weather was sized to leave the paper's 100 ps, so this is no evidence for it."""
    pair = "Kashima", "Mizusawa"
    assert left(19, *pair) == pytest.approx(100, rel=0.25)
    assert left(19, *pair, reference="phase", cycle=60 * u.min) > left(19, *pair, reference="phase")
    dry = {"without": ["ionosphere", "noise"]}
    assert left(19, *pair, separation=15 * u.deg, **dry) > left(
        19, *pair, separation=1 * u.deg, **dry
    )


def test_the_ionosphere_doubles_at_chichijima_and_phase_delay_cures_it():
    """The doubling is theory. The size of the ionosphere, and so 150 and 700 ps, was put in."""
    pair, options = (
        ("Tsukuba", "Chichijima"),
        {"separation": 0 * u.deg, "without": EVERYTHING - {"ionosphere"}},
    )
    scans = vlbi.hayabusa_pass(4, **options)
    fit = vlbi.correct(scans, *pair, 3000 * u.ps / u.h)
    before, after = fit.excess[~scans.on_quasar].mean(), fit.residuals.mean()
    assert float(after / before) == pytest.approx(2, abs=0.03)
    assert left(4, *pair, reference="phase") < 150 < 700 < left(4, *pair)


@pytest.mark.parametrize("day", [4, 12, 19, 25])
def test_an_offset_is_recovered(day):
    for offset in (OFFSET, (10, -7) * u.arcsec):
        found = vlbi.locate(vlbi.hayabusa_pass(day, offset=offset, without=EVERYTHING - {"clocks"}))
        assert np.abs(found.offset - offset).max() < 0.01 * u.mas


@pytest.mark.parametrize("day", [12, 19])
def test_the_ellipse_has_its_coverage(day):
    passes = (vlbi.hayabusa_pass(day, reference="phase", offset=OFFSET, seed=k) for k in range(300))
    sigmas = np.array([vlbi.locate(scans).sigmas_to(OFFSET) for scans in passes])
    assert np.mean(sigmas < 2.45) == pytest.approx(0.95, abs=0.038)  # 3σ of 300 trials
    assert np.mean(sigmas < 1) == pytest.approx(0.393, abs=0.085)


def test_the_doubled_ionosphere_is_a_bias_that_the_ellipse_does_not_hold():
    assert (
        min(vlbi.locate(vlbi.hayabusa_pass(4, seed=k)).sigmas_to((0, 0) * u.mas) for k in range(30))
        > 2.45
    )


@pytest.mark.parametrize("options", [{"day": 5}, {"cycle": 1 * u.s}, {"without": ["rain"]}])
def test_mistakes_are_named(options):
    with pytest.raises(KidouError, match="Choose"):
        vlbi.hayabusa_pass(**options)


def test_a_day_may_be_a_float_as_a_slider_gives_it():
    assert vlbi.hayabusa_pass(4.0).provenance.title == "HAYABUSA 2005-11-04"
