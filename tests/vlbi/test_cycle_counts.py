"""HAYABUSA's delays from its wrapped phases."""

import dataclasses

import astropy.units as u
import numpy as np
import pytest
from scipy.special import erf

from kidou import vlbi
from kidou.core import KidouError
from kidou.vlbi._stripes import Stripes

PERIOD = (1 / (8.4 * u.GHz)).to(u.ps)
CALM = {"vapour", "ionosphere", "plasma", "noise"}
NEAR, PRIOR = (3, -7) * u.mas, 6 * u.mas
LONG = "Kashima", "Mizusawa"


def near(seed=11, **options):
    return vlbi.hayabusa_pass(19, **{"reference": "phase", "offset": NEAR, "seed": seed} | options)


def said(result, words):
    return any(words in note for note in result.notes)


def test_a_phase_forgets_whole_cycles_and_the_count_never_sees_them():
    scans = near()
    turns = np.random.default_rng(0).integers(-9, 9, scans.excess.shape) * ~scans.on_quasar
    blind = dataclasses.replace(scans, excess=scans.excess + turns * PERIOD)
    assert np.abs(scans.phases).max() <= 180 * u.deg
    assert u.allclose(blind.phases, scans.phases, atol=1e-6 * u.deg)
    found = vlbi.locate(blind, count=vlbi.count_cycles(blind, PRIOR))
    assert u.allclose(found.offset, vlbi.locate(scans).offset, atol=1e-4 * u.mas)
    assert not u.allclose(found.offset, vlbi.locate(blind).offset, atol=1 * u.mas)


def test_the_rates_are_the_slope_of_the_same_weather():
    scans = near(cycle=1 * u.min, offset=(300, 200) * u.mas, without=["plasma", "noise"])
    slope = np.gradient(np.unwrap(scans.phases.value, period=360), 60, axis=1)
    # The median leaves out the corners of the vapour's walk, which a difference rounds off.
    assert np.median(np.abs(slope - scans.rates.value)) < 0.01 * np.std(slope)


def test_rates_connect_a_phase_that_turns_many_cycles_in_a_gap():
    scans = near(offset=(10, -7) * u.arcsec, without=CALM)
    link, without = (vlbi.connect_phases(scans, *LONG, rates=rates) for rates in (True, False))
    truth = (scans.excess[2] - scans.excess[0])[~scans.on_quasar]
    assert np.abs(np.diff(truth)).max() > 5 * PERIOD
    assert np.ptp(link.delays - truth) < 0.01 * u.ps
    assert (link.slips.any(), link.notes) == (False, ())
    assert without.slips.any()
    assert said(without, "may have slipped")
    assert u.allclose(vlbi.connect_phases(scans, *LONG[::-1]).delays, -link.delays)


@pytest.mark.parametrize(("minutes", "low", "high"), [(6, 0, 0.15), (15, 0.45, 0.75), (30, 0.9, 1)])
def test_a_longer_gap_slips_as_often_as_its_chance_says(minutes, low, high):
    links = [vlbi.connect_phases(near(k, cycle=minutes * u.min), *LONG) for k in range(200)]
    slipped = np.array([link.slips.any() for link in links])
    assert low <= slipped.mean() <= high
    assert np.mean([1 - link.chance for link in links]) == pytest.approx(slipped.mean(), abs=0.08)
    assert np.mean(slipped & [not link.notes for link in links]) <= 0.02


def test_the_monte_carlo_agrees_with_single_passes_and_a_trusted_count_is_right():
    prior, right, trusted = 20 * u.mas, [], []
    for sigma, results in ((prior, right), (PRIOR, trusted)):
        for seed, draw in enumerate(np.random.default_rng(1).standard_normal((200, 2))):
            scans = near(seed, offset=draw * sigma)
            count = vlbi.count_cycles(scans, sigma)
            truth = scans._plan.between(scans.excess)[:, ~scans.on_quasar]
            slipped = np.ptp(count.delays - truth, axis=1).max() > 1 * u.ps
            if count.trusted if sigma is PRIOR else not slipped:
                results.append(np.abs(count.delays - truth).max() < 1 * u.ps)
            assert not (count.trusted and sigma is prior)
    assert np.mean(right) == pytest.approx(vlbi.try_counts(near(), prior).right, abs=0.1)  # 3σ
    assert len(trusted) > 90
    assert np.mean(trusted) >= 0.95


def test_with_no_weather_zero_is_right_within_half_a_stripe():
    scans = near(stations=LONG, without=CALM)
    north = scans._sights.slopes[1, 1, ~scans.on_quasar].mean() * u.s / u.mas
    for sigma in (10, 30) * u.mas:
        expected = erf(float(PERIOD / 2 / abs(north * sigma)) / np.sqrt(2))
        trials = vlbi.try_counts(scans, u.Quantity([0.01 * u.mas, sigma]), outwards=False)
        assert trials.right == pytest.approx(expected, abs=0.03)


def test_itokawas_orbit_is_good_enough_and_ranging_alone_is_not():
    good, poor = (vlbi.try_counts(near(), s * u.mas, outwards=False) for s in (6, 100))
    assert good.right > 0.95
    assert poor.right < 0.1
    assert min(poor.closure, poor.residuals, poor.hidden) > 0.2
    assert sum(dataclasses.astuple(poor)[:5]) == pytest.approx(1)


def test_the_short_baselines_help_the_long_ones():
    for stations in (None, ("Kashima", "Tsukuba", "Usuda", "Mizusawa")):
        zero, outwards = (
            vlbi.try_counts(near(stations=stations), 40 * u.mas, outwards=way).right
            for way in (False, True)
        )
        assert outwards > zero + (0.4 if stations else 0.1)
    far = near(offset=(60, -130) * u.mas, without=CALM)
    count = vlbi.count_cycles(far, 100 * u.mas)
    assert count.cycles == (1, 3, 3)
    assert u.allclose(vlbi.locate(far, count=count).offset, far.offset, atol=0.01 * u.mas)


def test_the_papers_short_baseline_can_be_counted_and_chichijima_cannot():
    assert vlbi.count_cycles(vlbi.hayabusa_pass(12, seed=1), PRIOR, 0).chance > 0.98
    for reference, most in (("group", 0.01), ("phase", 0.5)):
        scans = vlbi.hayabusa_pass(4, reference=reference)
        count = vlbi.count_cycles(scans, PRIOR)
        assert count.chance < most
        assert said(vlbi.locate(scans, count=count), "cannot be trusted")


@pytest.mark.parametrize(
    ("cycles", "closure", "residuals"),
    [((0, 1, 0), 1, False), ((0, 0, 1), 1, False), ((1, 0, 1), 0, True), ((0, 1, 1), 0, False)],
)
def test_what_catches_a_wrong_count(cycles, closure, residuals):
    scans = near()
    count = vlbi.count_cycles(scans, PRIOR, cycles)
    assert (count.closure, said(count, "triangle")) == (closure, bool(closure))
    assert said(count, "More is left") == ("residuals" in count.doubts) == residuals
    assert not count.trusted
    assert vlbi.count_cycles(scans, PRIOR, 0).trusted


def test_a_cycle_at_one_station_gives_a_small_wrong_ellipse_that_only_the_prior_shows():
    scans = near()
    right, wrong, vague = (
        vlbi.locate(scans, count=vlbi.count_cycles(scans, prior, cycles))
        for prior, cycles in ((PRIOR, 0), (PRIOR, (0, 1, 1)), (100 * u.mas, (0, 1, 1)))
    )
    assert u.allclose(wrong.covariance, right.covariance)
    assert right.sigmas_to(NEAR) < 2.45 < 15 < wrong.sigmas_to(NEAR)
    assert said(wrong, "than the prior allows")
    assert not said(vague, "than the prior allows")
    assert said(vague, "cannot be trusted")


def test_results_say_what_was_handed_over():
    for result in (vlbi.locate(near()), vlbi.correct(near(), *LONG)):
        assert said(result, "not counted")
        assert said(result, "future work")
    assert said(vlbi.locate(vlbi.hayabusa_pass(4)), "more than the ellipse shows")
    assert not said(vlbi.locate(near()), "more than the ellipse shows")


@pytest.mark.parametrize("minutes", [1, 60])
def test_two_stations_have_no_closure(minutes):
    scans = vlbi.hayabusa_pass(25, cycle=minutes * u.min, without=CALM | {"clocks"})
    count = vlbi.count_cycles(scans, PRIOR)
    assert (count.cycles, count.closure, count.trusted) == ((0,), None, True)


def test_the_stripes_are_a_wavelength_over_the_foreshortened_baseline():
    first, second = (vlbi.STATIONS[name] for name in LONG)
    along = vlbi.geometric_delay(first, second, vlbi.itokawa, near().time[60]) * 299_792.458
    across = np.sqrt(first.distance_to(second) ** 2 - (along * u.km / u.s).to(u.km) ** 2)
    stripes = Stripes(19, *LONG)
    assert stripes.spacing == pytest.approx(vlbi.angle_error(PERIOD, across).value, rel=0.002)
    offset = np.array([20.0, -45.0])
    ends = stripes.lines(offset, 100).reshape(-1, 2)
    assert [stripes.phase(end) for end in ends] == pytest.approx(
        [stripes.phase(offset)] * len(ends)
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: vlbi.count_cycles(near(), 6), "as an angle"),
        (lambda: vlbi.count_cycles(near(), 6 * u.km), "as an angle"),
        (lambda: vlbi.try_counts(near(), np.nan * u.mas), "as an angle"),
        (lambda: vlbi.try_counts(near(), (1, 2, 3) * u.mas), "as an angle"),
        (lambda: vlbi.count_cycles(near(), PRIOR, (0, 1)), "Kashima–Tsukuba, Tsukuba–Mizusawa"),
        (lambda: vlbi.count_cycles(near(), PRIOR, 0.5), "whole number"),
        (lambda: vlbi.count_cycles(near(), PRIOR, "0"), "whole number"),
        (lambda: vlbi.locate(near(1), count=vlbi.count_cycles(near(), PRIOR)), "same pass"),
        (lambda: vlbi.connect_phases(near(), "Kashima", "Kashima"), "different"),
        (lambda: vlbi.connect_phases(near(), "Kashima", "Usuda"), "no station"),
        (lambda: near(stations="Kashima"), "two or more"),
        (lambda: near(stations=["Kashima", "Mizusaw"]), "Mizusawa"),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(KidouError, match=words):
        call()
